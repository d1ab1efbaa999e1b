//! What a keyboard, a host or a MIDI file can send.

/// A keyboard event.
///
/// The first four describe a plain keyboard on channel 0, where a key is either down or up. The
/// others carry all that a host or a file says, and let notes of one pitch overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Midi {
    /// A key goes down; 60 is middle C.
    NoteOn(u8),
    /// A key comes up.
    NoteOff(u8),
    /// The wheel's position in semitones.
    PitchBend(f32),
    /// Releases every key, and the sustain pedal.
    AllNotesOff,
    /// A MIDI 1.0 channel message, status byte first. Notes, the wheel, its range (RPN 0), MPE zones
    /// (RPN 6), the sustain pedal and the channel mode messages are obeyed. Velocity, pressure and
    /// controllers 1 and 74 are [sources](crate::Source), and all else is passed over.
    Message([u8; 3]),
    /// A note starts. It must name its key.
    Start(Note),
    /// Notes end, unless the sustain pedal holds them.
    End(Note),
    /// Notes end, whatever the pedal does.
    Choke(Note),
    /// Notes move to this many semitones from their keys. The wheel adds to it.
    Tune(Note, f32),
    /// How notes are played, from 0 to 1, for the [sources](crate::Source) of the same names. A
    /// note's velocity follows its `Start`.
    Express(Note, Expression, f32),
}

/// A way of playing a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// How hard its key was struck.
    Velocity,
    /// How hard its key is pressed.
    Pressure,
    /// Where along its key the finger is.
    Slide,
}

/// Which notes an event means. A part that is `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// From 0 to 15.
    pub channel: Option<u8>,
    /// 60 is middle C.
    pub key: Option<u8>,
    /// The number by which a host tells overlapping notes apart.
    pub id: Option<i32>,
}

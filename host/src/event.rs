//! What a host sends with a block, in the same terms for every format.

/// Something that was played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// With its velocity, which is above 0 and at most 1.
    NoteOn(Note, f32),
    NoteOff(Note),
    /// The note ends, whatever the sustain pedal does.
    Choke(Note),
    Expression(Note, Expression, f32),
    /// A MIDI 1.0 channel message, status byte first.
    Midi([u8; 3]),
}

/// Which notes an event means. A part that is `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Note {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expression {
    /// In semitones from the key.
    Tuning,
    /// From 0 to 1.
    Pressure,
    /// MPE's slide, from 0 to 1.
    Brightness,
}

impl Note {
    /// Both formats say "any" with -1.
    pub(crate) fn new(channel: i16, key: i16, id: i32) -> Self {
        Self {
            channel: channel.try_into().ok().filter(|&it| it < 16),
            key: key.try_into().ok().filter(|&it| it < 128),
            id: (id != -1).then_some(id),
        }
    }

    /// As in MIDI, a key that goes down with no velocity comes up.
    pub(crate) fn pressed(self, velocity: f32) -> Event {
        if velocity > 0.0 {
            Event::NoteOn(self, velocity.min(1.0))
        } else {
            Event::NoteOff(self)
        }
    }
}

/// The host's clock. A part is `None` if the host does not give it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    pub is_playing: bool,
    /// Quarter notes a minute.
    pub tempo: Option<f64>,
    /// The position, in quarter notes.
    pub beats: Option<f64>,
    /// Where the present bar began, in quarter notes.
    pub bar_start: Option<f64>,
    /// The time signature: 6/8 is `[6, 8]`.
    pub meter: Option<[i32; 2]>,
}

impl Transport {
    /// Drops what no clock could say.
    pub(crate) fn checked(self) -> Self {
        Self {
            is_playing: self.is_playing,
            tempo: self.tempo.filter(|it| it.is_finite() && *it > 0.0),
            beats: self.beats.filter(|it| it.is_finite()),
            bar_start: self.bar_start.filter(|it| it.is_finite()),
            meter: self.meter.filter(|it| it.iter().all(|&part| part > 0)),
        }
    }
}

//! Every parameter as an ID and a number, so that hosts, saved state and the editor treat them alike.

use glottis_dsp::{Choice, Control, Engine, Key, MidiMode, Scale, Settings, Shaping};

/// A field of [`Settings`]. A choice's number is its place in the menu, and a switch is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Control(Control),
    Engine,
    Shaping,
    Midi,
    Key,
    Scale,
    Bypass,
    Chords,
    /// The switch of a pitch class, where C is 0.
    Note(u8),
}

const NOTES: [(&str, &str); 12] = [
    ("note-c", "Note C"),
    ("note-c#", "Note C#"),
    ("note-d", "Note D"),
    ("note-d#", "Note D#"),
    ("note-e", "Note E"),
    ("note-f", "Note F"),
    ("note-f#", "Note F#"),
    ("note-g", "Note G"),
    ("note-g#", "Note G#"),
    ("note-a", "Note A"),
    ("note-a#", "Note A#"),
    ("note-b", "Note B"),
];

/// A line of a choice's menu.
pub struct Entry {
    pub id: &'static str,
    pub name: &'static str,
}

impl Field {
    /// In the order that hosts list them. Some hosts store a parameter's place, so new ones go last.
    pub fn all() -> impl Iterator<Item = Self> {
        use Field::{Bypass, Chords, Engine, Key, Midi, Note, Scale, Shaping};
        let controls = |it: &'static [Control]| it.iter().copied().map(Self::Control);
        let (earlier, third) = Control::ALL.split_at(Control::Raw as usize);
        let (first, second) = earlier.split_at(Control::Threshold as usize);
        controls(first)
            .chain([Engine, Shaping, Midi, Key, Scale, Bypass])
            .chain(controls(second))
            .chain([Chords])
            .chain((0..12).map(Note))
            .chain(controls(third))
    }

    /// The heading that hosts list it under.
    pub fn group(self) -> &'static str {
        use Control::*;
        match self {
            Self::Control(control) => match control {
                Pitch | Formant | Vibrato | VibratoRate | Intonation => "Pitch",
                Oq | Sq | Rq | Sharpness | Follow | Raw => "Pulse",
                Breath | Whisper | Rough | Growl | Fry => "Voice Quality",
                Tune | Retune | Reference => "Tuning",
                Glide => "Keyboard",
                Lead | Humanize => "Harmony",
                V1Level | V1Steps | V1Pan | V1Formant | V1Effort => "Voice 1",
                V2Level | V2Steps | V2Pan | V2Formant | V2Effort => "Voice 2",
                V3Level | V3Steps | V3Pan | V3Formant | V3Effort => "Voice 3",
                V4Level | V4Steps | V4Pan | V4Formant | V4Effort => "Voice 4",
                _ => "Levels",
            },
            Self::Engine => "Pitch",
            Self::Shaping => "Pulse",
            Self::Midi => "Keyboard",
            Self::Key | Self::Scale => "Tuning",
            Self::Note(_) => "Notes",
            Self::Chords => "Harmony",
            Self::Bypass => "Levels",
        }
    }

    pub fn is_switch(self) -> bool {
        matches!(self, Self::Bypass | Self::Chords | Self::Note(_))
    }

    pub fn id(self) -> &'static str {
        self.id_and_name().0
    }

    pub fn name(self) -> &'static str {
        self.id_and_name().1
    }

    fn id_and_name(self) -> (&'static str, &'static str) {
        match self {
            Self::Control(control) => (control.id(), control.name()),
            Self::Engine => ("engine", "Engine"),
            Self::Shaping => ("shaping", "Shaping"),
            Self::Midi => ("midi", "MIDI"),
            Self::Key => ("key", "Key"),
            Self::Scale => ("scale", "Scale"),
            Self::Bypass => ("bypass", "Bypass"),
            Self::Chords => ("chords", "Chords"),
            Self::Note(note) => NOTES[usize::from(note)],
        }
    }

    /// Empty for what is not a choice.
    pub fn entries(self) -> Vec<Entry> {
        match self {
            Self::Engine => entries::<Engine>(),
            Self::Shaping => entries::<Shaping>(),
            Self::Midi => entries::<MidiMode>(),
            Self::Key => entries::<Key>(),
            Self::Scale => entries::<Scale>(),
            Self::Control(_) | Self::Bypass | Self::Chords | Self::Note(_) => Vec::new(),
        }
    }

    pub fn get(self, settings: &Settings) -> f32 {
        match self {
            Self::Control(control) => settings.get(control),
            Self::Engine => place(settings.engine) as f32,
            Self::Shaping => place(settings.shaping) as f32,
            Self::Midi => place(settings.midi) as f32,
            Self::Key => place(settings.key) as f32,
            Self::Scale => place(settings.scale) as f32,
            Self::Bypass => f32::from(settings.bypass),
            Self::Chords => f32::from(settings.chords),
            Self::Note(note) => f32::from(settings.notes.contains(note.into())),
        }
    }

    /// Any number is safe: controls clamp, and a place past the menu's end means the default.
    pub fn set(self, settings: &mut Settings, number: f32) {
        match self {
            Self::Control(control) => settings.set(control, number),
            Self::Engine => settings.engine = at_place(number as usize),
            Self::Shaping => settings.shaping = at_place(number as usize),
            Self::Midi => settings.midi = at_place(number as usize),
            Self::Key => settings.key = at_place(number as usize),
            Self::Scale => settings.scale = at_place(number as usize),
            Self::Bypass => settings.bypass = number >= 0.5,
            Self::Chords => settings.chords = number >= 0.5,
            Self::Note(note) => settings.notes = settings.notes.with(note.into(), number >= 0.5),
        }
    }
}

fn entries<C: Choice>() -> Vec<Entry> {
    let entry = |choice: &C| Entry {
        id: choice.id(),
        name: choice.name(),
    };
    C::ALL.iter().map(entry).collect()
}

fn place<C: Choice>(choice: C) -> usize {
    C::ALL.iter().position(|&it| it == choice).unwrap_or(0)
}

fn at_place<C: Choice>(place: usize) -> C {
    C::ALL.get(place).copied().unwrap_or_default()
}

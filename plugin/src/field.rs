//! Every parameter as an ID and a number, so that hosts, saved state and the editor treat them alike.

use glottis_dsp::{Choice, Control, Engine, Key, MidiMode, Scale, Settings, Shaping};

/// A field of [`Settings`]. A choice's number is its place in the menu, and bypass is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Control(Control),
    Engine,
    Shaping,
    Midi,
    Key,
    Scale,
    Bypass,
}

/// A line of a choice's menu.
pub struct Entry {
    pub id: &'static str,
    pub name: &'static str,
}

impl Field {
    /// In the order that hosts list them.
    pub fn all() -> impl Iterator<Item = Self> {
        use Field::*;
        let controls = glottis_dsp::Control::ALL.iter().copied().map(Control);
        controls.chain([Engine, Shaping, Midi, Key, Scale, Bypass])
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
            Self::Control(_) | Self::Bypass => Vec::new(),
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

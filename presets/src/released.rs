//! A released type that cannot grow with the table. It is kept for the programs that use it.

use crate::text;
use glottis_dsp::{self as dsp, Control, Settings};

/// A continuous control, or one of the first eight others. [`glottis_dsp::Field`] has them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Control(Control),
    Engine,
    Shaping,
    Midi,
    Key,
    Scale,
    Notes,
    Chords,
    Bypass,
}

impl Field {
    pub fn all() -> impl Iterator<Item = Self> {
        use Field::{Bypass, Chords, Engine, Key, Midi, Notes, Scale, Shaping};
        let controls = Control::ALL.iter().copied().map(Self::Control);
        controls.chain([Engine, Shaping, Midi, Key, Scale, Notes, Chords, Bypass])
    }

    fn row(self) -> dsp::Field {
        match self {
            Self::Control(control) => control.into(),
            Self::Engine => dsp::Field::Engine,
            Self::Shaping => dsp::Field::Shaping,
            Self::Midi => dsp::Field::Midi,
            Self::Key => dsp::Field::Key,
            Self::Scale => dsp::Field::Scale,
            Self::Notes => dsp::Field::Notes,
            Self::Chords => dsp::Field::Chords,
            Self::Bypass => dsp::Field::Bypass,
        }
    }

    pub fn id(self) -> &'static str {
        self.row().id()
    }

    pub fn named(name: &str) -> Option<Self> {
        let row = text::field(name)?;
        Self::all().find(|it| it.row() == row)
    }

    pub fn nearest(name: &str) -> (&'static str, bool) {
        text::nearest_field(name)
    }

    pub fn set(self, settings: &mut Settings, value: &str) -> Result<(), String> {
        text::set_field(settings, self.row(), value)
    }
}

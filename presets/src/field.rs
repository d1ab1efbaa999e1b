//! The fields of the settings, by the names that people give them in presets and curves.

use crate::text;
use glottis_dsp::{Control, Settings};

/// A Jaro-Winkler likeness from here up is a slip of the fingers, and not another word.
const SLIP: f64 = 0.85;
/// Twice the longest name. Comparing takes time by the letter.
const LONGEST_COMPARED: usize = 32;

/// A field of [`Settings`].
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

    pub fn id(self) -> &'static str {
        match self {
            Self::Control(control) => control.id(),
            Self::Engine => "engine",
            Self::Shaping => "shaping",
            Self::Midi => "midi",
            Self::Key => "key",
            Self::Scale => "scale",
            Self::Notes => "notes",
            Self::Chords => "chords",
            Self::Bypass => "bypass",
        }
    }

    /// Its ID, its name, and that name as the editor shortens it.
    fn spellings(self) -> [&'static str; 3] {
        let Self::Control(control) = self else {
            return [self.id(); 3];
        };
        let name = control.name();
        [control.id(), name, name.trim_end_matches(" Quotient")]
    }

    /// By its ID or its name, in any letter case, and with spaces, hyphens or underscores.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|it| it.spellings().iter().any(|it| text::is_same_name(it, name)))
    }

    /// The ID or name that is most like this one, and whether it is near enough to be what was meant.
    pub fn nearest(name: &str) -> (&'static str, bool) {
        let typed: String = text::letters(name).take(LONGEST_COMPARED).collect();
        let likeness =
            |known| strsim::jaro_winkler(&typed, &String::from_iter(text::letters(known)));
        let spellings = Self::all().flat_map(Self::spellings);
        let (nearest, likeness) = spellings
            .map(|it| (it, likeness(it)))
            .fold(("", -1.0), |best, it| if it.1 > best.1 { it } else { best });
        (nearest, likeness >= SLIP)
    }

    /// Sets it from text, or says why that is no value for it.
    pub fn set(self, settings: &mut Settings, value: &str) -> Result<(), String> {
        let id = self.id();
        match self {
            Self::Control(control) => settings.set(control, text::control_value(control, value)?),
            Self::Engine => settings.engine = text::choice(id, value)?,
            Self::Shaping => settings.shaping = text::choice(id, value)?,
            Self::Midi => settings.midi = text::choice(id, value)?,
            Self::Key => settings.key = text::choice(id, value)?,
            Self::Scale => settings.scale = text::choice(id, value)?,
            Self::Notes => settings.notes = text::notes(id, value)?,
            Self::Chords => settings.chords = text::switch(id, value)?,
            Self::Bypass => settings.bypass = text::switch(id, value)?,
        }
        Ok(())
    }
}

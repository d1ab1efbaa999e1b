//! The harmony voices, as the editor names them.

use glottis_dsp::Control::{self, *};
use glottis_dsp::Settings;

const CONTROLS: [[Control; 5]; 4] = [
    [V1Level, V1Steps, V1Pan, V1Formant, V1Effort],
    [V2Level, V2Steps, V2Pan, V2Formant, V2Effort],
    [V3Level, V3Steps, V3Pan, V3Formant, V3Effort],
    [V4Level, V4Steps, V4Pan, V4Formant, V4Effort],
];

/// A place in [`Settings::voices`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct Voice(pub usize);

impl Voice {
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    pub fn of(control: Control) -> Option<Self> {
        CONTROLS
            .iter()
            .position(|it| it.contains(&control))
            .map(Self)
    }

    /// Level, steps, pan, formant and effort.
    pub fn controls(self) -> [Control; 5] {
        CONTROLS[self.0]
    }

    pub fn number(self) -> String {
        (self.0 + 1).to_string()
    }

    pub fn is_on(self, settings: &Settings) -> bool {
        settings.voices[self.0].level > 0.0
    }
}

//! The presets that ship with Glottis.

use crate::Preset;
use glottis_dsp::Control::{self, *};
use glottis_dsp::Settings;

/// Each preset's departures from the defaults.
#[rustfmt::skip]
const FACTORY: &[(&str, &[(Control, f32)])] = &[
    ("Neutral", &[]),
    ("Breathy", &[(Oq, 1.25), (Sq, 0.85), (Rq, 2.4), (Breath, 25.0)]),
    ("Pressed", &[(Oq, 0.65), (Sq, 1.3), (Rq, 0.6)]),
    ("Belt", &[(Oq, 0.9), (Sq, 2.4), (Rq, 0.2)]),
    ("Soft", &[(Oq, 1.2), (Sq, 0.7), (Rq, 2.5), (Breath, 8.0)]),
    ("Airy", &[(Oq, 1.7), (Sq, 0.6), (Rq, 3.0), (Breath, 75.0)]),
    ("Crisp", &[(Rq, 0.6), (Sharpness, 50.0)]),
    ("Deeper", &[(Pitch, -3.0), (Formant, -1.5), (Follow, 50.0)]),
    ("Lighter", &[(Pitch, 3.0), (Formant, 1.5), (Follow, 50.0)]),
    ("Child", &[(Pitch, 8.0), (Formant, 4.5), (Oq, 1.15), (Breath, 5.0)]),
    ("Giant", &[(Pitch, -12.0), (Formant, -5.0), (Oq, 0.8), (Rq, 0.7)]),
    ("Octave Below", &[(Pitch, -12.0), (Mix, 50.0)]),
    ("Octave Above", &[(Pitch, 12.0), (Follow, 50.0), (Mix, 40.0)]),
    ("Natural Tune", &[(Tune, 100.0), (Retune, 150.0)]),
    ("Hard Tune", &[(Tune, 100.0), (Retune, 0.0)]),
    ("Robot", &[(Pitch, -5.0), (Oq, 0.6), (Rq, 0.3), (Sharpness, 100.0), (Tune, 100.0), (Retune, 0.0)]),
];

/// The factory presets in menu order. The first is neutral.
pub fn factory() -> Vec<Preset> {
    let preset = |&(name, changes): &(&str, &[(Control, f32)])| {
        let mut settings = Settings::default();
        for &(control, value) in changes {
            settings.set(control, value);
        }
        let name = name.to_owned();
        Preset { name, settings }
    };
    FACTORY.iter().map(preset).collect()
}

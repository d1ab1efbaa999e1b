//! The factory presets that show Motion.

use crate::Preset;
use glottis_dsp::Control::{self, *};
use glottis_dsp::{Route, Settings, Source};

/// A preset's name, its departures from the defaults, and its routes.
type Row = (
    &'static str,
    &'static [(Control, f32)],
    &'static [(Source, Control, f32)],
);

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("Rising Belt", &[(LevelLow, -28.0), (LevelAttack, 30.0), (LevelRelease, 150.0)], &[
        (Source::Level, Effort, 100.0),
    ]),
    ("Loud Growl", &[(LevelLow, -21.0), (LevelRelease, 80.0)], &[
        (Source::Level, Growl, 85.0), (Source::Level, Rough, 20.0),
    ]),
    ("Breathy Ends", &[(NoteLength, 1200.0)], &[
        (Source::Note, Effort, -100.0), (Source::Note, Breath, 25.0),
    ]),
    ("Late Vibrato", &[(NoteLength, 1500.0)], &[
        (Source::Note, Vibrato, 70.0),
    ]),
    ("Shapeshifter", &[(Growl, 25.0), (Rough, 20.0), (Intonation, 130.0)], &[
        (Source::Random, Pitch, 7.0), (Source::Random, Formant, 4.0), (Source::Random, Growl, -50.0),
    ]),
    ("Crowd", &[
        (Spread, 180.0), (Humanize, 100.0), (Lead, 70.0), (Output, -3.0),
        (V1Level, 60.0), (V1Steps, 3.0), (V1Formant, 1.5), (V1Effort, -30.0),
        (V2Level, 50.0), (V2Steps, 7.0), (V2Formant, 3.0),
        (V3Level, 60.0), (V3Steps, -2.0), (V3Formant, -1.0), (V3Effort, 30.0),
        (V4Level, 60.0), (V4Steps, -6.0), (V4Formant, -2.5),
    ], &[
        (Source::Random, V1Steps, 2.0), (Source::Random, V3Steps, -1.0),
    ]),
    ("One-Note Robot", &[(Centre, 110.0), (Intonation, 0.0), (Oq, 0.7), (Rq, 0.5), (Sharpness, 80.0)], &[]),
];

pub fn presets() -> Vec<Preset> {
    let preset = |&(name, changes, routes): &Row| {
        let change = |settings: Settings, &(control, value)| settings.with(control, value);
        let mut settings = changes.iter().fold(Settings::default(), change);
        let routes = routes.iter().flat_map(|it| Route::new(it.0, it.1, it.2));
        settings.routes = routes.collect();
        let name = name.to_owned();
        Preset { name, settings }
    };
    ROWS.iter().map(preset).collect()
}

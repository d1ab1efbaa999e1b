//! The presets that ship with Glottis.

use crate::Preset;
use glottis_dsp::Control::{self, *};
use glottis_dsp::{Field, Scale, Scope, Settings};

/// A preset's name, and its departures from the defaults.
type Row = (&'static str, &'static [(Control, f32)]);

/// These two are the ends of a harmony voice's Effort.
const BREATHY: &str = "Breathy";
const BELT: &str = "Belt";
const MIDI_CHOIR: &str = "MIDI Choir";

#[rustfmt::skip]
const VOICE: &[Row] = &[
    ("Neutral", &[]),
    (BREATHY, &[]),
    ("Pressed", &[(Oq, 0.75), (Sq, 1.4), (Rq, 0.45), (Air, -25.0)]),
    (BELT, &[]),
    ("Soft", &[(Oq, 1.15), (Sq, 0.8), (Rq, 2.3), (Air, 5.0)]),
    ("Airy", &[(Oq, 1.35), (Sq, 0.85), (Rq, 3.0), (Air, 70.0), (Breath, 35.0)]),
    ("Crisp", &[(Rq, 0.6), (Sharpness, 50.0)]),
];

#[rustfmt::skip]
const PITCH: &[Row] = &[
    ("Deeper", &[(Pitch, -3.0), (Formant, -1.5), (Follow, 50.0)]),
    ("Lighter", &[(Pitch, 3.0), (Formant, 1.5), (Follow, 50.0)]),
    ("Child", &[(Pitch, 8.0), (Formant, 4.5), (Oq, 1.15), (Breath, 5.0)]),
    ("Giant", &[(Pitch, -12.0), (Formant, -5.0), (Oq, 0.8), (Rq, 0.7)]),
    ("Octave Below", &[(Pitch, -12.0), (Mix, 50.0), (Output, 0.5)]),
    ("Octave Above", &[(Pitch, 12.0), (Follow, 50.0), (Mix, 40.0), (Output, 1.0)]),
];

#[rustfmt::skip]
const TUNING: &[Row] = &[
    ("Natural Tune", &[(Tune, 100.0), (Retune, 150.0)]),
    ("Hard Tune", &[(Tune, 100.0), (Retune, 0.0)]),
    ("Robot", &[(Pitch, -5.0), (Oq, 0.6), (Rq, 0.3), (Sharpness, 100.0), (Tune, 100.0), (Retune, 0.0)]),
];

/// Output takes off about the power that the voices add, so that louder does not pass for better,
/// and enough that real voices' peaks rise by under 5 dB.
#[rustfmt::skip]
const HARMONY: &[Row] = &[
    ("Doubler", &[
        (Humanize, 60.0), (Output, -2.5),
        (V1Level, 60.0), (V1Steps, 0.0), (V1Pan, -70.0), (V1Formant, 0.3),
        (V2Level, 60.0), (V2Steps, 0.0), (V2Pan, 70.0), (V2Formant, -0.3),
    ]),
    ("Third Above", &[(V1Level, 70.0), (V1Pan, -25.0), (V1Formant, 0.5), (V1Effort, -20.0), (Output, -1.5)]),
    ("Trio", &[
        (Output, -2.5),
        (V1Level, 60.0), (V1Pan, -50.0), (V1Formant, 0.5), (V1Effort, -20.0),
        (V2Level, 60.0), (V2Steps, -3.0), (V2Pan, 50.0), (V2Formant, -0.5),
    ]),
    ("Choir", &[
        (Lead, 80.0), (Humanize, 70.0), (Output, -2.0),
        (V1Level, 50.0), (V1Formant, 0.7), (V1Effort, -30.0),
        (V2Level, 40.0), (V2Formant, 1.5), (V2Effort, -50.0),
        (V3Level, 50.0), (V3Formant, -0.7), (V3Effort, -20.0),
        (V4Level, 50.0), (V4Formant, -1.5),
    ]),
    (MIDI_CHOIR, &[
        (Lead, 80.0), (Humanize, 50.0), (Output, -3.5),
        (V1Level, 50.0), (V1Formant, 0.5), (V1Effort, -30.0),
        (V2Level, 50.0), (V2Formant, 1.0), (V2Effort, -30.0),
        (V3Level, 50.0), (V3Formant, -0.5), (V3Effort, -30.0),
        (V4Level, 50.0), (V4Formant, -1.0), (V4Effort, -30.0),
    ]),
];

#[rustfmt::skip]
const CHARACTER: &[Row] = &[
    ("Whisper", &[(Whisper, 100.0)]),
    ("Hoarse", &[(Rough, 70.0), (Breath, 30.0), (Whisper, 15.0), (Oq, 1.15)]),
    ("Old", &[(Rough, 40.0), (Breath, 15.0), (Oq, 1.2), (Rq, 1.6), (Formant, -0.5), (Vibrato, 45.0), (VibratoRate, 6.5)]),
    ("Growl", &[(Growl, 80.0), (Rough, 15.0), (Oq, 0.8), (Rq, 0.6)]),
    ("Fry", &[(Fry, 65.0), (Oq, 0.85)]),
    ("Monster", &[(Pitch, -12.0), (Formant, -6.0), (Growl, 90.0), (Rough, 45.0), (Oq, 0.7), (Rq, 0.5)]),
    ("Monotone", &[(Intonation, 0.0)]),
    ("Firm", &[(Oq, 0.87), (Sq, 1.1), (Rq, 0.42), (Air, -85.0)]),
];

/// Factory presets of one kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The heading that menus show.
    pub name: &'static str,
    /// In menu order.
    pub presets: Vec<Preset>,
}

/// The factory presets in menu order. The first is neutral.
pub fn factory() -> Vec<Preset> {
    let groups = factory_groups().into_iter();
    groups.flat_map(|group| group.presets).collect()
}

/// The same presets under their headings.
pub fn factory_groups() -> Vec<Group> {
    let group = |name: &'static str, rows: &[Row], scale: Scale| Group {
        name,
        presets: rows.iter().map(|row| preset(row, scale)).collect(),
    };
    vec![
        group("Voice", VOICE, Scale::Chromatic),
        group("Pitch", PITCH, Scale::Chromatic),
        group("Tuning", TUNING, Scale::Chromatic),
        // In Chromatic, steps are semitones, and the thirds would be seconds.
        group("Harmony", HARMONY, Scale::Major),
        group("Character", CHARACTER, Scale::Chromatic),
        Group {
            name: "Motion",
            presets: crate::moving::presets(),
        },
    ]
}

fn preset(&(name, changes): &Row, scale: Scale) -> Preset {
    let mut settings = Settings::default().with_effort(match name {
        BREATHY => -100.0,
        BELT => 100.0,
        _ => 0.0,
    });
    for &(control, value) in changes {
        settings.set(control, value);
    }
    settings.scale = scale;
    settings.chords = name == MIDI_CHOIR;
    let name = name.to_owned();
    Preset { name, settings }
}

impl Preset {
    /// Its sound, with all that is no part of a [sound](Scope::Sound) kept from `song`, such as Key,
    /// Scale and Threshold. A song in Chromatic has chosen no scale, so it takes the preset's.
    /// Bypass is the preset's too.
    pub fn in_song(&self, song: &Settings) -> Settings {
        let mut settings = self.settings;
        for &field in Field::ROWS {
            let is_kept = match field {
                Field::Bypass => false,
                Field::Scale => song.scale != Scale::Chromatic || song.offsets != [0.0; 12],
                _ => field.scope() != Scope::Sound,
            };
            if is_kept {
                field.set(&mut settings, field.get(song));
            }
        }
        settings
    }
}

//! Accidentals, added notes, and tunings outside equal temperament.

use crate::common::*;
use glottis_dsp::{Control, Key, Midi, MidiMode, Mode, Scale, Settings};

fn tuned_to(key: Key, scale: Scale) -> Settings {
    let mut settings = set(Control::Tune, 100.0);
    (settings.key, settings.scale) = (key, scale);
    settings
}

/// The MIDI pitch that a steady note comes out at, with these keys held.
fn heard(mode: Mode, sung: f64, settings: Settings, held: &[u8]) -> f64 {
    let mut shifter = shifter(mode);
    held.iter().for_each(|&key| shifter.midi(Midi::NoteOn(key)));
    let output = play_all(&mut shifter, &[singer().hold(hertz(sung), 0.7)], |_| {
        settings
    });
    mean(&keys(during(&output[0], 0.5, 0.65)))
}

fn alone_on_a_third(mut settings: Settings) -> Settings {
    (settings.lead, settings.humanize, settings.voices[0].level) = (0.0, 0.0, 100.0);
    settings
}

#[test]
fn an_accidental_is_kept_only_if_it_is_sung_in_tune() {
    for mode in MODES {
        for (scale, accidentals, sung, wanted) in [
            (Scale::Minor, false, 56.1, 57.0),
            (Scale::Minor, true, 56.1, 56.0),
            (Scale::Minor, true, 55.82, 56.0),
            (Scale::Minor, true, 56.35, 57.0),
            (Scale::MinorPentatonic, true, 58.1, 58.0),
            (Scale::MinorPentatonic, true, 58.35, 57.0),
        ] {
            let mut settings = tuned_to(Key::A, scale);
            settings.accidentals = accidentals;
            within!(
                heard(mode, sung, settings, &[]) - wanted,
                -0.04..0.04,
                mode,
                scale,
                sung
            );
        }
    }
}

#[test]
fn an_added_note_is_tuned_to_and_leaves_the_thirds_as_they_were() {
    let mut settings = tuned_to(Key::A, Scale::Minor);
    settings.added[8] = true;
    within!(heard(Mode::Studio, 56.4, settings, &[]), 55.96..56.04, "G#");
    within!(
        heard(Mode::Studio, 53.0, alone_on_a_third(settings), &[]),
        56.96..57.04,
        "over F"
    );
}

#[test]
fn tune_the_harmony_and_the_keys_all_follow_the_offsets() {
    let mut rast = tuned_to(Key::C, Scale::Major);
    (rast.offsets[4], rast.offsets[11]) = (-50.0, -50.0);
    let with = |change: fn(&mut Settings)| {
        let mut settings = rast;
        change(&mut settings);
        settings
    };
    let cases: [(Settings, f64, &[u8], f64); 8] = [
        (rast, 52.1, &[], 51.5),
        // Nearer to the D of equal temperament than to its E.
        (rast, 50.9, &[], 51.5),
        (alone_on_a_third(rast), 48.1, &[], 51.5),
        (alone_on_a_third(rast), 51.6, &[], 55.0),
        (with(|it| it.midi = MidiMode::Note), 55.0, &[59], 58.5),
        (
            with(|it| (it.midi, it.tune) = (MidiMode::Transpose, 0.0)),
            50.0,
            &[64],
            53.5,
        ),
        (
            alone_on_a_third(with(|it| it.chords = true)),
            55.0,
            &[52],
            51.5,
        ),
        (with(|it| it.reference = 466.0), 52.3, &[], 52.5),
    ];
    for mode in MODES {
        for (index, &(settings, sung, held, wanted)) in cases.iter().enumerate() {
            within!(
                heard(mode, sung, settings, held) - wanted,
                -0.04..0.04,
                mode,
                index
            );
        }
    }
}

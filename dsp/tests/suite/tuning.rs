//! Pitch correction on melodies, added vibrato, and intonation.

use crate::common::*;
use glottis_dsp::{Control, Midi, MidiMode, Mode, Notes, Settings};
use std::f64::consts::TAU;

fn tuned(retune: f32) -> Settings {
    set(Control::Tune, 100.0).with(Control::Retune, retune)
}

/// Cents from the MIDI note `key` on average.
fn miss(signal: &[f32], key: f64) -> f64 {
    100.0 * (mean(&keys(signal)) - key).abs()
}

const SEMITONES: [f64; 6] = [57.0, 58.0, 59.0, 58.0, 57.0, 56.0];

#[test]
fn legato_semitones_that_are_in_tune_are_left_alone() {
    let input = singer().sing(2.4, |time| hertz(legato(&SEMITONES, 0.4, time)));
    let sung = keys(during(&input, 0.1, 2.3));
    for mode in MODES {
        let heard = keys(during(&render(mode, &input, tuned(100.0)), 0.1, 2.3));
        for (index, (heard, sung)) in heard.iter().zip(&sung).enumerate() {
            within!(100.0 * (heard - sung).abs(), 0.0..8.0, mode, index);
        }
    }
}

#[test]
fn quick_semitones_that_are_in_tune_are_hardly_moved() {
    let run = [0., 1., 2., 3., 2., 1., 2., 1., 2., 1., 0., -1.];
    for (mode, lowest) in MODES.into_iter().flat_map(|it| [(it, 53.0), (it, 70.0)]) {
        let input = singer().sing(3.0, |time| hertz(lowest + legato(&run, 0.25, time)));
        let sung = keys(during(&input, 0.1, 2.9));
        let heard = keys(during(&render(mode, &input, tuned(100.0)), 0.1, 2.9));
        for (index, (heard, sung)) in heard.iter().zip(&sung).enumerate() {
            within!(100.0 * (heard - sung).abs(), 0.0..25.0, mode, lowest, index);
        }
    }
}

#[test]
fn a_note_that_is_reached_from_the_semitone_under_it_is_not_pulled_back() {
    let scoop = |time: f64| 59.0 + 0.85 * ((time - 0.12) / 0.1).clamp(0.0, 1.0);
    let waver = |time: f64| 0.12 * (TAU * 4.0 * time).sin();
    let input = singer().sing(0.6, |time| hertz(scoop(time) + waver(time)));
    for (mode, retune) in MODES.into_iter().flat_map(|it| [(it, 0.0), (it, 100.0)]) {
        let output = render(mode, &input, tuned(retune));
        for heard in keys(during(&output, 0.25, 0.55)) {
            within!(heard, 59.7..60.3, mode, retune);
        }
    }
}

#[test]
fn hard_tuning_steps_with_the_singer() {
    let input = singer().sing(2.4, |time| hertz(legato(&SEMITONES, 0.4, time)));
    for (mode, latest) in [(Mode::Studio, 0.04), (Mode::Live, 0.06)] {
        let output = render(mode, &input, tuned(0.0));
        for (index, &key) in SEMITONES.iter().enumerate() {
            let start = 0.4 * index as f64;
            for heard in keys(during(&output, start + latest, start + 0.38)) {
                within!(100.0 * (heard - key).abs(), 0.0..15.0, mode, index);
            }
        }
    }
}

#[test]
fn each_note_of_a_sloppy_melody_is_centred() {
    let sung = [60.35, 61.7, 64.3, 64.75, 67.2, 64.65, 63.8, 60.3];
    let input = soprano().sing(2.4, |time| hertz(legato(&sung, 0.3, time)));
    for mode in MODES {
        let output = render(mode, &input, tuned(100.0));
        for (index, key) in sung.iter().enumerate() {
            let start = 0.3 * index as f64;
            let body = during(&output, start + 0.16, start + 0.27);
            within!(miss(body, key.round()), 0.0..8.0, mode, index);
        }
    }
}

#[test]
fn a_scoop_to_a_flat_note_ends_on_that_note() {
    for (waits, takes) in [(0.0, 0.1), (0.15, 0.15), (0.3, 0.5)] {
        let scoop = |time: f64| 56.0 + 0.6 * ((time - waits) / takes).clamp(0.0, 1.0);
        let input = singer().sing(1.8, |time| hertz(scoop(time)));
        for (mode, retune) in MODES.into_iter().flat_map(|it| [(it, 0.0), (it, 100.0)]) {
            let output = render(mode, &input, tuned(retune));
            let end = during(&output, waits + 1.6 * takes + 0.25, 1.7);
            within!(miss(end, 57.0), 0.0..6.0, mode, retune, takes);
        }
    }
}

#[test]
fn a_wide_vibrato_is_one_note() {
    let wobble = |time: f64| (1.0 + 0.2 * time) * (TAU * 5.0 * time).sin();
    let input = singer().sing(2.0, |time| hertz(72.3 + wobble(time)));
    let sung = keys(during(&input, 0.4, 1.9));
    for mode in MODES {
        let heard = |retune| keys(during(&render(mode, &input, tuned(retune)), 0.4, 1.9));
        for ((hard, natural), sung) in heard(0.0).iter().zip(heard(100.0)).zip(&sung) {
            within!(*hard, 71.75..72.25, mode);
            within!(natural - sung, -0.4..-0.2, mode);
        }
    }
}

#[test]
fn hard_tuning_flattens_a_low_vibrato_even_without_look_ahead() {
    let input = singer().sing(1.6, |time| hertz(50.0 + (TAU * 6.0 * time).sin()));
    for mode in MODES {
        let heard = keys(during(&render(mode, &input, tuned(0.0)), 0.5, 1.515));
        within!(extent(&heard, 6.0), 0.0..0.22, mode);
    }
}

#[test]
fn a_slide_keeps_its_shape() {
    let slide = |time: f64| 55.3 + 10.0 * (time - 0.5).clamp(0.0, 0.5);
    let input = singer().sing(1.5, |time| hertz(slide(time)));
    let sung = keys(during(&input, 0.4, 1.4));
    for mode in MODES {
        let heard = keys(during(&render(mode, &input, tuned(100.0)), 0.4, 1.4));
        for (heard, sung) in heard.iter().zip(&sung) {
            within!(heard - sung, -0.45..-0.15, mode);
        }
    }
}

#[test]
fn reference_moves_corrected_and_played_notes() {
    let input = singer().hold(211.0, 0.5);
    let mut settings = tuned(0.0).with(Control::Reference, 430.0);
    let output = render(Mode::Studio, &input, settings);
    within!(
        cents_off(during(&output, 0.2, 0.4), 215.0),
        0.0..2.0,
        "sung"
    );

    settings.midi = MidiMode::Note;
    let mut shifter = shifter(Mode::Studio);
    shifter.midi(Midi::NoteOn(69));
    let output = play_all(&mut shifter, &[input], |_| settings).remove(0);
    within!(
        cents_off(during(&output, 0.2, 0.4), 430.0),
        0.0..2.0,
        "played"
    );
}

#[test]
fn switched_off_notes_are_passed_over_and_with_none_nothing_is_corrected() {
    let input = singer().hold(hertz(64.3), 0.5);
    let mut settings = tuned(0.0);
    for (notes, key) in [("c,d,eb,g", 63.0), ("a", 69.0), ("c", 60.0)] {
        settings.notes = notes.parse().unwrap();
        let output = render(Mode::Studio, &input, settings);
        within!(miss(during(&output, 0.2, 0.4), key), 0.0..3.0, notes);
    }
    settings.notes = Notes::NONE;
    assert!(render(Mode::Studio, &input, settings) == input);
}

#[test]
fn added_vibrato_has_its_depth_and_rate_and_fades_in_on_each_note() {
    let input = singer().sing(3.0, |time| hertz(legato(&[60.0, 64.0], 1.5, time)));
    for (mode, cents, rate) in [(Mode::Studio, 200.0, 3.0), (Mode::Live, 50.0, 7.0)] {
        let settings = set(Control::Vibrato, cents).with(Control::VibratoRate, rate);
        let (output, depth) = (render(mode, &input, settings), f64::from(cents) / 100.0);
        for (start, key) in [(0.0, 60.0), (1.5, 64.0)] {
            let body = keys(during(&output, start + 0.35, start + 1.375));
            let heard = extent(&body[..100], f64::from(rate));
            within!(heard / depth, 0.93..1.05, mode, key);
            within!(mean(&body[..100]) - key, -0.03..0.03, mode, key);
            for early in keys(during(&output, start + 0.05, start + 0.09)) {
                within!((early - key).abs() / depth, 0.0..0.25, mode, key);
            }
        }
    }
}

#[test]
fn intonation_scales_the_melody_about_the_speakers_centre() {
    let melody = |time: f64| 56.0 + 2.0 * (TAU * time).sin() + (TAU * 2.5 * time).cos();
    let mut input = singer().sing(6.0, |time| hertz(melody(time)));
    input[samples(1.7)..samples(1.9)].fill(0.0);
    let sung = keys(during(&input, 2.0, 5.9));
    for mode in MODES {
        for percent in [0.0, 50.0, 200.0] {
            let output = render(mode, &input, set(Control::Intonation, percent));
            let heard = keys(during(&output, 2.0, 5.9));
            let excess = spread(&heard) / spread(&sung) - f64::from(percent) / 100.0;
            within!(excess, -0.1..0.17, mode, percent);
            within!(mean(&heard), 55.0..57.0, mode, percent);
        }
    }
}

/// The pitches under which 20, 50 and 80% of the voiced frames lie.
fn percentiles(signal: &[f32]) -> [f64; 3] {
    let mut keys = keys(signal);
    keys.retain(|key| key.is_finite());
    keys.sort_by(f64::total_cmp);
    [20, 50, 80].map(|percent| keys[keys.len() * percent / 100])
}

#[test]
fn intonation_keeps_the_median_of_a_sentence_that_starts_high() {
    // Each syllable falls by three semitones from here, as in a sentence that is read aloud.
    let tops = [
        3., 7., 6., 2., 1., 3., 0., 1., -1., 2., 3., 1., 0., 2., 0., -1.,
    ];
    let syllable = |top: f64| {
        let vowel = soprano().sing(0.22, |time| hertz(58.0 + top - 3.0 * time / 0.22));
        [vowel, silence(0.1)].concat()
    };
    let input = tops.map(syllable).concat();
    let [low, median, high] = percentiles(&input);
    for mode in MODES {
        for (percent, range) in [(0.0, 0.0..0.3), (200.0, 1.6..2.3)] {
            let heard = percentiles(&render(mode, &input, set(Control::Intonation, percent)));
            within!(heard[1] - median, -1.5..1.5, mode, percent);
            within!((heard[2] - heard[0]) / (high - low), range, mode, percent);
        }
    }
}

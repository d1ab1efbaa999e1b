//! MIDI and pitch correction.

use crate::common::*;
use glottis_dsp::{Control, Key, Midi, MidiMode, Mode, Scale, Settings};
use glottis_testkit::{cents, pitch};
use std::f64::consts::TAU;

fn note(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// Sings 150 Hz while `events` arrive, one every 0.3 s.
fn perform(mode: Mode, midi: MidiMode, glide: f32, events: &[Midi]) -> Vec<f32> {
    let mut settings = set(Control::Pitch, 1.0).with(Control::Glide, glide);
    settings.midi = midi;
    let (mut shifter, mut audio) = (
        shifter(mode),
        singer().hold(150.0, 0.3 * events.len() as f64 + 0.1),
    );
    for (index, block) in audio.chunks_mut(samples(0.3)).enumerate() {
        events
            .get(index)
            .into_iter()
            .for_each(|&event| shifter.midi(event));
        shifter.process(&mut [block], &settings);
    }
    audio.split_off(shifter.latency())
}

fn assert_notes(output: &[f32], expected: &[f64]) {
    for (index, &hertz) in expected.iter().enumerate() {
        let start = 0.3 * index as f64;
        within!(
            cents_off(during(output, start + 0.12, start + 0.28), hertz),
            0.0..3.0,
            index
        );
    }
}

#[test]
fn note_mode_sings_the_last_held_key_with_its_bend() {
    use Midi::*;
    for mode in MODES {
        let output = perform(
            mode,
            MidiMode::Note,
            30.0,
            &[
                NoteOn(57),
                NoteOn(64),
                PitchBend(-1.5),
                NoteOff(64),
                AllNotesOff,
            ],
        );
        assert_notes(
            &output,
            &[
                note(57.0),
                note(64.0),
                note(62.5),
                note(55.5),
                150.0 * ratio(1.0),
            ],
        );
    }
}

#[test]
fn transpose_mode_shifts_by_the_distance_from_middle_c_and_off_ignores_keys() {
    let events = [Midi::NoteOn(67), Midi::NoteOn(53)];
    assert_notes(
        &perform(Mode::Studio, MidiMode::Transpose, 0.0, &events),
        &[150.0 * ratio(8.0), 150.0 * ratio(-6.0)],
    );
    assert_notes(
        &perform(Mode::Studio, MidiMode::Off, 0.0, &events),
        &[150.0 * ratio(1.0); 2],
    );
}

#[test]
fn glide_sets_the_time_between_notes() {
    let output = perform(
        Mode::Studio,
        MidiMode::Note,
        200.0,
        &[Midi::NoteOn(60), Midi::NoteOn(64), Midi::NoteOff(1)],
    );
    within!(
        cents_off(during(&output, 0.385, 0.415), note(62.0)),
        0.0..25.0,
        "half way"
    );
    within!(
        cents_off(during(&output, 0.51, 0.55), note(64.0)),
        0.0..3.0,
        "arrived"
    );
}

fn tuned(retune: f32) -> Settings {
    set(Control::Tune, 100.0).with(Control::Retune, retune)
}

/// Cents from `hertz`, every 10 ms.
fn contour(signal: &[f32], hertz: f64) -> Vec<f64> {
    signal
        .windows(samples(0.025))
        .step_by(samples(0.01))
        .map(|frame| cents(pitch(frame, RATE).unwrap(), hertz))
        .collect()
}

fn widest(contour: &[f64]) -> f64 {
    contour
        .iter()
        .fold(0.0, |widest, cents| cents.abs().max(widest))
}

#[test]
fn a_flat_note_is_corrected_by_the_amount_asked() {
    let input = singer().hold(note(56.6), 0.8);
    for mode in MODES {
        for (tune, key) in [(100.0, 57.0), (50.0, 56.8)] {
            within!(
                cents_off(
                    during(&render(mode, &input, set(Control::Tune, tune)), 0.4, 0.7),
                    note(key)
                ),
                0.0..5.0,
                mode,
                tune
            );
        }
    }
}

#[test]
fn correction_aims_at_the_key_and_scale() {
    let input = singer().hold(note(61.2), 0.4);
    for (key, scale, target) in [
        (Key::C, Scale::Major, 62.0),
        (Key::D, Scale::Major, 61.0),
        (Key::F, Scale::MinorPentatonic, 60.0),
    ] {
        let mut settings = tuned(0.0);
        (settings.key, settings.scale) = (key, scale);
        within!(
            cents_off(
                during(&render(Mode::Studio, &input, settings), 0.15, 0.35),
                note(target)
            ),
            0.0..5.0,
            key,
            scale
        );
    }
}

#[test]
fn vibrato_survives_a_slow_retune_and_not_a_hard_one() {
    let input = singer().sing(1.5, |time| note(59.9 + 0.6 * (TAU * 5.5 * time).sin()));
    let depth = |retune: f32| {
        widest(&contour(
            during(&render(Mode::Studio, &input, tuned(retune)), 0.7, 1.4),
            note(60.0),
        ))
    };
    within!(depth(150.0), 50.0..66.0, "natural");
    within!(depth(0.0), 0.0..8.0, "hard");
}

#[test]
fn a_pitch_between_two_notes_does_not_flutter() {
    let input = singer().sing(1.5, |time| note(60.5 + 0.2 * (TAU * 4.0 * time).sin()));
    let contour = contour(
        during(&render(Mode::Studio, &input, tuned(0.0)), 0.3, 1.4),
        note(60.5),
    );
    within!(
        widest(
            &contour
                .iter()
                .map(|cents| cents - contour[0])
                .collect::<Vec<f64>>()
        ),
        0.0..10.0,
        "flutter"
    );
}

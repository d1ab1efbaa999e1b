//! Mending one note with a MIDI key, and keeping the singer's expression.

use crate::common::*;
use glottis_dsp::{Control, Midi, MidiMode, Mode, Settings};
use std::f64::consts::TAU;

const NOTE_SECONDS: f64 = 0.8;

fn expressive(percent: f32) -> Settings {
    let mut settings = set(Control::Expression, percent);
    settings.midi = MidiMode::Note;
    settings
}

/// Three notes in legato. Each starts and ends straight, and has half a semitone of vibrato between.
fn phrase(notes: [f64; 3]) -> Vec<f32> {
    singer().sing(3.0 * NOTE_SECONDS, |time| {
        let age = time % NOTE_SECONDS;
        let depth = ((age - 0.1).min(NOTE_SECONDS - 0.03 - age) / 0.1).clamp(0.0, 1.0);
        hertz(legato(&notes, NOTE_SECONDS, time) + 0.5 * depth * (TAU * 5.5 * time).sin())
    })
}

/// Holds a key over the second note.
fn mend(mode: Mode, input: &[f32], key: u8, settings: Settings) -> Vec<f32> {
    let (mut shifter, mut audio) = (shifter(mode), [input, &silence(0.1)].concat());
    let events = [Midi::NoteOn(key), Midi::NoteOff(key)];
    for (index, block) in audio.chunks_mut(samples(NOTE_SECONDS)).enumerate() {
        shifter.process(&mut [block], &settings);
        shifter.midi(events[index.min(1)]);
    }
    audio[shifter.latency()..][..input.len()].to_vec()
}

#[test]
fn expression_sets_how_much_vibrato_stays_around_the_key() {
    let input = phrase([57.0, 62.3, 64.0]);
    for mode in MODES {
        for percent in [0.0, 50.0, 100.0] {
            let output = mend(mode, &input, 60, expressive(percent));
            let body = keys(during(&output, 1.08, 1.47));
            within!(mean(&body) - 60.0, -0.1..0.1, mode, percent);
            let kept = extent(&body, 5.5) / 0.5 - f64::from(percent) / 100.0;
            within!(kept, -0.15..0.2, mode, percent);
        }
    }
}

#[test]
fn a_mended_note_has_no_bump_at_either_end_and_its_neighbours_stay() {
    for [before, wrong, after] in [
        [57.0, 62.0, 64.0],
        [57.0, 62.0, 55.0],
        [60.0, 62.0, 60.0],
        [64.0, 59.0, 62.0],
        [57.0, 58.0, 57.0],
    ] {
        let input = phrase([before, wrong, after]);
        let output = mend(Mode::Studio, &input, 60, expressive(100.0));
        for (time, neighbour) in [(NOTE_SECONDS, before), (2.0 * NOTE_SECONDS, after)] {
            let between = f64::min(neighbour, 60.0) - 0.4..f64::max(neighbour, 60.0) + 0.4;
            let joint = keys(during(&output, time - 0.04, time + 0.1));
            for key in joint.into_iter().filter(|it| it.is_finite()) {
                within!(key, between.clone(), before, wrong, after, time);
            }
        }
        assert!(during(&output, 0.0, 0.75) == during(&input, 0.0, 0.75));
        let [heard, sung] = [&output, &input].map(|it| keys(during(it, 1.7, 2.3)));
        let moved = heard.iter().zip(sung).map(|(a, b)| (a - b).abs());
        within!(moved.fold(0.0, f64::max), 0.0..0.05, before, wrong, after);
    }
}

#[test]
fn glottis_live_holds_a_key_steady_under_a_sung_vibrato() {
    let input = singer().sing(1.7, |time| hertz(57.0 + 0.7 * (TAU * 5.5 * time).sin()));
    let output = mend(Mode::Live, &input, 57, expressive(0.0));
    // Without a prediction it is 0.13.
    within!(
        extent(&keys(during(&output, 1.0, 1.55)), 5.5),
        0.0..0.085,
        "wobble"
    );
}

//! Keys and the wheel, as CLAP notes and as MIDI bytes.

use crate::*;
use Event::{Midi, NoteOff, NoteOn};

/// The test voice as a MIDI note.
const SUNG: f64 = 55.0;
/// What the Pitch knob is set to, so that "follows the knobs" differs from doing nothing.
const KNOB: f64 = -2.0;
const STEP_SECONDS: f64 = 0.3;

/// Plays each step's events in turn, and checks the shift that each leads to.
fn assert_steps(midi_mode: &str, steps: &[(&[Event], f64)]) {
    let start = |step: usize| step as f64 * STEP_SECONDS;
    let input = voice(start(steps.len()) + 0.1);
    let mut take = Take::mono(&input)
        .with("MIDI", midi_mode)
        .with("Pitch", KNOB);
    for (step, (events, _)) in steps.iter().enumerate() {
        for event in *events {
            take = take.at(samples(start(step)), event.clone());
        }
    }
    for mode in MODES {
        let output = mono_host(mode).bounce(&take).remove(0);
        for (step, (_, shift)) in steps.iter().enumerate() {
            assert_shift(&output, start(step) + 0.15..start(step + 1) - 0.02, *shift);
        }
    }
}

#[test]
fn note_sings_the_last_key_held() {
    let steps: [(&[Event], f64); 4] = [
        (&[NoteOn(60)], 60.0 - SUNG),
        (&[NoteOn(52)], 52.0 - SUNG),
        (&[NoteOff(Some(52))], 60.0 - SUNG),
        (&[NoteOff(Some(60))], KNOB),
    ];
    assert_steps("Note", &steps);
}

#[test]
fn transpose_shifts_by_the_distance_from_middle_c_on_any_channel() {
    let steps: [(&[Event], f64); 3] = [
        (&[Midi([0x90, 67, 100])], KNOB + 7.0),
        (&[Midi([0x9F, 57, 1])], KNOB - 3.0),
        (&[Midi([0x9F, 57, 0]), Midi([0x80, 67, 0])], KNOB),
    ];
    assert_steps("Transpose", &steps);
}

#[test]
fn the_wheel_bends_two_semitones_each_way() {
    let steps: [(&[Event], f64); 4] = [
        (&[NoteOn(60), Midi([0xE0, 127, 127])], 62.0 - SUNG),
        (&[Midi([0xE0, 0, 0])], 58.0 - SUNG),
        (&[Midi([0xE0, 0, 96])], 61.0 - SUNG),
        (&[Midi([0xB0, 121, 0])], 60.0 - SUNG),
    ];
    assert_steps("Note", &steps);
}

#[test]
fn every_kind_of_all_notes_off_hands_back_to_the_knobs() {
    for release in [Midi([0xB0, 123, 0]), Midi([0xB3, 120, 0]), NoteOff(None)] {
        let events = [NoteOn(64), NoteOn(62), release];
        assert_steps("Note", &[(&events, KNOB)]);
    }
}

#[test]
fn other_controllers_release_nothing() {
    let events = [
        NoteOn(60),
        Midi([0xB0, 1, 127]),
        Midi([0xB0, 122, 0]),
        Midi([0xC0, 5, 0]),
    ];
    assert_steps("Note", &[(&events, 60.0 - SUNG)]);
}

#[test]
fn keys_do_nothing_while_midi_is_off() {
    assert_steps("Off", &[(&[NoteOn(64), Midi([0xE0, 0, 0])], KNOB)]);
}

#[test]
fn glide_sets_the_time_between_notes() {
    let take = Take::mono(&voice(1.8))
        .with("MIDI", "Note")
        .with("Glide", 600);
    let take = take.at(0, NoteOn(55)).at(samples(0.3), NoteOn(62));
    for mode in MODES {
        let output = mono_host(mode).bounce(&take).remove(0);
        let on_the_way = pitch(&output[samples(0.42)..samples(0.46)], RATE).unwrap();
        let shift = cents(on_the_way, HERTZ) / 100.0;
        assert!((0.3..6.0).contains(&shift), "{mode:?}: {shift}");
        assert_shift(&output, 1.6..1.75, 7.0);
    }
}

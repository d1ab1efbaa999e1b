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
    for release in [Midi([0xB0, 123, 0]), Midi([0xB0, 120, 0]), NoteOff(None)] {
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
        Midi([0xB3, 120, 0]),
        Midi([0xB3, 123, 0]),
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

#[test]
fn the_pedal_holds_a_key_and_rpn_0_widens_its_own_channels_wheel() {
    let range = [[0xB0, 101, 0], [0xB0, 100, 0], [0xB0, 6, 7]].map(Midi);
    let steps: [(&[Event], f64); 4] = [
        (
            &[NoteOn(57), Midi([0xB0, 64, 127]), NoteOff(Some(57))],
            57.0 - SUNG,
        ),
        (&[&range[..], &[Midi([0xE5, 0, 0])]].concat(), 57.0 - SUNG),
        (&[Midi([0xE0, 0, 0])], 50.0 - SUNG),
        (&[Midi([0xB0, 64, 0])], KNOB),
    ];
    assert_steps("Note", &steps);
}

#[test]
fn an_id_tells_which_note_is_tuned_and_which_ends() {
    use glottis_dsp::{Midi::*, Note};
    let note = |key, id| Note {
        channel: Some(0),
        key,
        id: Some(id),
    };
    let take = Take::mono(&voice(1.0))
        .with("MIDI", "Note")
        .note(0, Start(note(Some(60), 1)))
        .note(0, Start(note(Some(60), 2)))
        .note(0, Tune(note(None, 1), -2.5))
        .note(0, Tune(note(None, 2), 1.5))
        .note(samples(0.5), End(note(None, 2)));
    let output = mono_host(Mode::Studio).bounce(&take).remove(0);
    assert_shift(&output, 0.2..0.45, 61.5 - SUNG);
    assert_shift(&output, 0.7..0.95, 57.5 - SUNG);
}

#[test]
fn a_call_with_no_samples_loses_no_note() {
    let (mut host, take) = (mono_host(Mode::Studio), Take::mono(&voice(0.5)));
    host.flush(&Take::mono(&[]).with("MIDI", "Note").at(0, NoteOn(60)));
    assert_shift(&host.play(&take)[0], 0.2..0.45, 60.0 - SUNG);
    host.flush(&Take::mono(&[]).with("Pitch", KNOB).at(0, NoteOff(Some(60))));
    assert_shift(&host.play(&take)[0], 0.2..0.45, KNOB);
}

#[test]
fn a_flood_in_a_call_with_no_samples_leaves_no_key_stuck_on_any_channel() {
    let (mut host, take) = (mono_host(Mode::Studio), Take::mono(&voice(0.5)));
    let held = take.clone().with("MIDI", "Note").with("Pitch", KNOB);
    let held = held
        .at(0, Midi([0xB4, 64, 127]))
        .at(0, Midi([0x94, 60, 90]));
    assert_shift(&host.play(&held)[0], 0.2..0.45, 60.0 - SUNG);
    let release = Take::mono(&[])
        .at(0, Midi([0x84, 60, 0]))
        .at(0, Midi([0xB4, 64, 0]));
    host.flush(&(0..300).fold(release, |take, _| take.at(0, Midi([0xB0, 1, 5]))));
    assert_shift(&host.play(&take)[0], 0.2..0.45, KNOB);
}

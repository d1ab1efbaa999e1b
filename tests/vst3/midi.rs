//! Notes as events, and controllers as hidden parameters.

use crate::*;
use Event::{Midi, NoteOff, NoteOn};
use glottis_dsp::{Midi::End, Midi::Start, Midi::Tune, Note};
use glottis_testkit::rms;

/// The test voice as a MIDI note.
const SUNG: f64 = 55.0;
/// What the Pitch knob is set to, so that "follows the knobs" differs from doing nothing.
const KNOB: f64 = -2.0;
const STEP_SECONDS: f64 = 0.3;

fn start(step: usize) -> f64 {
    step as f64 * STEP_SECONDS
}

/// The take must sing these notes in turn, with the CLAP's samples.
#[track_caller]
fn assert_notes(take: impl FnOnce(Take) -> Take, notes: &[f64]) {
    let take = take(
        Take::mono(&voice(start(notes.len()) + 0.1))
            .with("MIDI", "Note")
            .with("Pitch", KNOB),
    );
    let output = mono_vst3(Mode::Studio).bounce(&take);
    for (step, note) in notes.iter().enumerate() {
        assert_shift(
            &output[0],
            start(step) + 0.15..start(step + 1) - 0.02,
            note - SUNG,
        );
    }
    assert_same(&output, &mono_host(Mode::Studio).bounce(&take));
}

/// Each step's events come at one sample.
#[track_caller]
fn assert_steps(steps: &[(&[Event], f64)]) {
    let events = (0..)
        .zip(steps)
        .flat_map(|(step, it)| it.0.iter().map(move |it| (step, it)));
    let add =
        |take: Take, (step, event): (usize, &Event)| take.at(samples(start(step)), event.clone());
    let notes: Vec<f64> = steps.iter().map(|it| it.1).collect();
    assert_notes(|take| events.fold(take, add), &notes);
}

#[test]
fn the_pedal_and_overlapping_notes_hold_a_key() {
    assert_steps(&[
        (&[NoteOn(60), NoteOn(60), NoteOff(Some(60))], 60.0),
        (&[Midi([0xB0, 64, 127]), NoteOff(Some(60))], 60.0),
        (&[Midi([0xB0, 64, 0])], SUNG + KNOB),
    ]);
}

#[test]
fn a_whole_rpn_sequence_at_one_sample_sets_the_range_of_its_channel() {
    let controls = [
        (101, 0),
        (100, 0),
        (6, 7),
        (38, 50),
        (101, 0),
        (100, 1),
        (6, 64),
        (101, 127),
        (100, 127),
    ];
    let sequence = controls.map(|(number, value)| Midi([0xB2, number, value]));
    assert_steps(&[
        (&[Midi([0x92, 60, 90]), Midi([0xE0, 0, 0])], 60.0),
        (&[&sequence[..], &[Midi([0xE2, 0, 0])]].concat(), 52.5),
        (&[Midi([0xB2, 121, 0])], 60.0),
    ]);
}

#[test]
fn all_notes_off_ends_the_old_notes_and_not_one_that_starts_with_it() {
    assert_steps(&[
        (&[Midi([0xB0, 64, 127]), NoteOn(62)], 62.0),
        (&[Midi([0xB0, 123, 0]), NoteOn(58)], 58.0),
        (&[Midi([0xB0, 64, 0]), NoteOff(Some(58))], SUNG + KNOB),
    ]);
}

#[test]
fn all_notes_off_keeps_to_its_channel_and_leaves_the_pedals_notes_to_all_sound_off() {
    assert_steps(&[
        (
            &[Midi([0xB1, 64, 127]), NoteOn(58), Midi([0x91, 62, 90])],
            62.0,
        ),
        (&[Midi([0xB1, 123, 0])], 62.0),
        (&[Midi([0xB1, 120, 0])], 58.0),
        (&[Midi([0xB0, 123, 0])], SUNG + KNOB),
    ]);
}

#[test]
fn an_mpe_zone_widens_its_members_wheels_and_adds_the_masters_wheel_and_pedal() {
    let rpn = |status, number, value| {
        [[101, 0], [100, number], [6, value]].map(|[a, b]| Midi([status, a, b]))
    };
    // As controllers send it: the old zone is cleared, and the new one is given its range.
    let narrower = [rpn(0xB0, 6, 0), rpn(0xB0, 6, 15), rpn(0xB1, 0, 16)].concat();
    assert_steps(&[
        (
            &[&rpn(0xB0, 6, 7)[..], &[Midi([0x92, 60, 90])]].concat(),
            60.0,
        ),
        (&[Midi([0xE2, 0, 60])], 57.0),
        // A new zone ends its notes.
        (&narrower, SUNG + KNOB),
        (&[Midi([0xE2, 0, 60]), Midi([0x92, 60, 90])], 59.0),
        (
            &[
                Midi([0xE0, 0, 0]),
                Midi([0xB0, 64, 127]),
                Midi([0x82, 60, 0]),
            ],
            57.0,
        ),
        (&[Midi([0xB0, 64, 0])], SUNG + KNOB),
    ]);
}

#[test]
fn an_id_tells_which_note_is_tuned_and_which_ends() {
    let note = |id| Note {
        channel: Some(0),
        key: Some(60),
        id: Some(id),
    };
    let take = |take: Take| {
        take.note(0, Start(note(1)))
            .note(0, Start(note(2)))
            .note(0, Tune(note(1), -2.5))
            .note(0, Tune(note(2), 1.5))
            .note(samples(start(1)), End(note(2)))
    };
    assert_notes(take, &[61.5, 57.5]);
}

#[test]
fn a_call_with_no_samples_loses_no_note_however_many_come() {
    let (mut host, take) = (mono_vst3(Mode::Studio), Take::mono(&voice(0.5)));
    let flood = |event: Event| (0..5000).fold(Take::mono(&[]), |take, _| take.at(0, event.clone()));
    host.flush(&flood(NoteOn(60)).with("MIDI", "Note"));
    assert_shift(&host.play(&take)[0], 0.2..0.45, 60.0 - SUNG);
    host.flush(&flood(NoteOff(Some(60))).with("Pitch", KNOB));
    assert_shift(&host.play(&take)[0], 0.2..0.45, KNOB);
}

#[test]
fn held_keys_choose_the_notes_of_panned_harmony_voices_in_both_formats() {
    let take = Take::mono(&voice(1.1))
        .with("Chords", "On")
        .with("Lead", 0)
        .with("Humanize", 0)
        .with("Voice 1 Level", 100)
        .with("Voice 1 Pan", -100)
        .with("Voice 2 Level", 100)
        .with("Voice 2 Pan", 100)
        .at(0, NoteOn(59))
        .at(0, NoteOn(62))
        .at(samples(0.1), Midi([0xB0, 64, 127]))
        .at(samples(0.1), NoteOff(Some(59)))
        .at(samples(0.1), NoteOff(Some(62)))
        .at(samples(0.6), Midi([0xB0, 64, 0]));
    for mode in MODES {
        let output = Vst3Host::started(mode, RATE, Layout(1, 2)).bounce(&take);
        assert_same(
            &output,
            &Host::started(mode, RATE, Layout(1, 2)).bounce(&take),
        );
        let note = |side: &Vec<f32>| {
            let found = pitch(&side[samples(0.3)..samples(0.55)], RATE).unwrap();
            SUNG + cents(found, HERTZ) / 100.0
        };
        let mut notes: Vec<f64> = output.iter().map(note).collect();
        notes.sort_by(f64::total_cmp);
        let is_near = |(found, key): (&f64, f64)| (found - key).abs() < 0.05;
        assert!(notes.iter().zip([59.0, 62.0]).all(is_near), "{notes:?}");
        for side in &output {
            let [held, released] = [0.3, 0.8].map(|at| rms(&side[samples(at)..samples(at + 0.2)]));
            assert!(released < 0.01 * held, "{released} after {held}");
        }
    }
}

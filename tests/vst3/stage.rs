//! A learned pedal and a set list, with no editor, in both formats.

use crate::*;
use glottis_dsp::{Control, Settings};
use glottis_presets::Preset;
use serde_json::{Value, json};

/// CC 11 sweeps Pitch over an octave, CC 81 is Next, and the set list has three pitches.
fn project() -> Value {
    let mut fields = json!({ "pedals": "11,pitch,0,12\n81,next" });
    for (program, pitch) in [-5.0, 7.0, -2.0].into_iter().enumerate() {
        let name = format!("Song {program}");
        let settings = Settings::default().with(Control::Pitch, pitch);
        fields[format!("entry-{program}-user")] = json!(Preset { name, settings }.to_text());
    }
    json!({ "params": {}, "fields": fields })
}

pub fn opened(mode: Mode, state: &Value) -> (Vst3Host, Host) {
    let (vst3, mut clap, text) = (mono_vst3(mode), mono_host(mode), state.to_string());
    let length = (text.len() as u64).to_le_bytes();
    assert!(vst3.load_state(text.as_bytes()));
    assert!(clap.load_state(&[&length, text.as_bytes()].concat()));
    (vst3, clap)
}

pub fn saved(host: &Vst3Host) -> Value {
    serde_json::from_slice(&host.save_state()).unwrap()
}

#[test]
fn a_pedal_and_a_set_list_are_heard_reported_and_saved_alike_in_both_formats() {
    let steps = [
        ([0xB0, 11, 127], 12.0),
        ([0xB5, 11, 0], 0.0),
        ([0xC3, 1, 0], 7.0),
        // The pedal has not yet reached the preset's pitch.
        ([0xB0, 11, 40], 7.0),
        ([0xB0, 11, 127], 12.0),
        ([0xC0, 9, 0], 12.0),
        ([0xB0, 81, 127], -2.0),
    ];
    let mut take = Take::mono(&voice(2.9));
    for (step, (message, _)) in steps.iter().enumerate() {
        take = take.at(samples(0.4 * step as f64) + 7, Event::Midi(*message));
    }
    for mode in MODES {
        let (mut vst3, mut clap) = opened(mode, &project());
        let output = vst3.bounce(&take);
        assert_same(&output, &clap.bounce(&take.clone().in_blocks(&[1000])));
        for (step, (_, pitch)) in steps.iter().enumerate() {
            let start = 0.4 * step as f64;
            assert_shift(&output[0], start + 0.2..start + 0.37, *pitch);
        }

        let (pitch, program) = (vst3.id_of("Pitch"), vst3.id_of("Program"));
        let texts = |reports: &[(u32, f64)], id: u32| -> Vec<String> {
            let own = reports.iter().filter(|it| it.0 == id);
            own.map(|it| vst3.to_text(id, it.1)).collect()
        };
        let moves = ["+12.00 st", "0.00 st", "+7.00 st", "+12.00 st", "-2.00 st"];
        assert_eq!(texts(&vst3.reports, pitch), moves);
        assert_eq!(texts(&clap.reports, pitch), moves);
        assert_eq!(texts(&vst3.reports, program), ["1: Song 1", "2: Song 2"]);
        assert_eq!((vst3.gestures(), clap.gestures.clone()), (vec![], vec![]));

        let state = saved(&vst3);
        assert_eq!(state["params"]["pitch"]["f32"], -2.0);
        assert_eq!(state["fields"]["preset"], "Song 2");
        let claps: Value = serde_json::from_slice(&clap.save_state()[8..]).unwrap();
        assert_eq!(state, claps);
    }
}

#[test]
fn the_program_that_a_host_repeats_as_a_project_opens_undoes_no_later_change() {
    let mut state = project();
    state["fields"]["program"] = json!("1");
    state["params"]["pitch"] = json!({ "f32": 3.0 });
    let (mut host, _) = opened(Mode::Live, &state);
    assert_eq!(host.shown("Program"), "1: Song 1");
    let take = Take::mono(&voice(1.1)).at(0, Event::Midi([0xC0, 1, 0]));
    for pitch in [3.0, 7.0] {
        assert_shift(&host.play(&take)[0], 0.5..0.8, pitch);
    }
}

#[test]
fn a_released_project_is_deaf_to_every_program_and_pedal() {
    let state: Value = serde_json::from_str(include_str!("../fixtures/state-1.json")).unwrap();
    let plain = Take::mono(&voice(0.3)).with("Bypass", "Off");
    let mut busy = plain.clone();
    for number in 0..120 {
        for message in [[0xC0, number, 0], [0xB0, number, 100]] {
            busy = busy.at(100 * usize::from(number), Event::Midi(message));
        }
    }
    let ((mut vst3, mut clap), (mut quiet, _)) =
        (opened(Mode::Live, &state), opened(Mode::Live, &state));
    let expected = quiet.play(&plain);
    assert_same(&vst3.play(&busy), &expected);
    assert_same(&clap.play(&busy), &expected);
    assert_eq!(saved(&vst3), saved(&quiet));
}

#[test]
fn damaged_pedals_are_dropped_and_a_damaged_entry_keeps_its_place() {
    let mut state = project();
    state["fields"]["pedals"] = json!("11,pitch,0,99\n300,next\n12,pitch,0,4");
    state["fields"]["entry-0-user"] = json!("pitch = high");
    state["fields"]["program"] = json!("77");
    let (mut host, _) = opened(Mode::Live, &state);
    assert_eq!(saved(&host)["fields"]["pedals"], "12,pitch,0,4,sweep");
    host.flush(&Take::mono(&[]).at(0, Event::Midi([0xC0, 1, 0])));
    assert_eq!(host.shown("Pitch"), "+7.00 st");
}

#[test]
fn a_program_change_in_mid_note_has_no_gap_jump_or_click() {
    use glottis_testkit::{db, peak, rms};
    let names = ["Belt", "Child", "Trio", "Breathy", "Giant", "Neutral"];
    let (mut state, input) = (json!({ "params": {}, "fields": {} }), voice(2.5));
    let mut take = Take::mono(&input);
    for (program, name) in names.into_iter().enumerate() {
        let preset = glottis_presets::find(name, None).unwrap();
        state["fields"][format!("entry-{program}-factory")] = json!(preset.to_text());
        take = take.at(
            samples(0.4 * program as f64),
            Event::Midi([0xC0, program as u8, 0]),
        );
    }
    for mode in MODES {
        let output = opened(mode, &state).1.bounce(&take).remove(0);
        let edges: Vec<f32> = output
            .windows(3)
            .map(|it| it[0] - 2.0 * it[1] + it[2])
            .collect();
        for time in (1..names.len()).map(|it| samples(0.4 * it as f64)) {
            let (short, long) = (samples(0.03), samples(0.15));
            let spans = [
                time - long..time - short,
                time + long..time + 2 * long - short,
            ];
            let change = time - short..time + long;
            let [before, after] = spans.clone().map(|it| db(rms(&output[it])));
            for level in output[change.clone()].chunks(short).map(|it| db(rms(it))) {
                let allowed = before.min(after) - 3.0..before.max(after) + 3.0;
                assert!(
                    allowed.contains(&level),
                    "{mode:?} at {time}: {level} dB, for {allowed:?}"
                );
            }
            let [before, after] = spans.map(|it| peak(&edges[it]));
            assert!(
                peak(&edges[change]) < 2.0 * before.max(after),
                "{mode:?} at {time}"
            );
        }
    }
}

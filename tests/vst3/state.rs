//! Saved state, which is the CLAP's without the length before it.

use crate::*;
use serde_json::Value;

const FIXTURE: &str = include_str!("../fixtures/state-1.json");

fn json(bytes: &[u8]) -> Value {
    serde_json::from_slice(bytes).unwrap()
}

#[test]
fn the_first_format_loads_whole_and_is_saved_as_the_clap_saves_it() {
    for mode in MODES {
        let (host, mut clap) = (Vst3Host::new(mode), mono_host(mode));
        assert!(host.load_state(FIXTURE.as_bytes()));
        let (fixture, saved) = (json(FIXTURE.as_bytes()), json(&host.save_state()));
        for part in ["params", "fields"] {
            for (id, value) in fixture[part].as_object().unwrap() {
                assert_eq!(&saved[part][id], value, "{id}");
            }
        }
        let length = (FIXTURE.len() as u64).to_le_bytes();
        assert!(clap.load_state(&[&length, FIXTURE.as_bytes()].concat()));
        assert_eq!(saved, json(&clap.save_state()[8..]));
    }
}

#[test]
fn what_automation_left_is_saved_and_sounds_the_same_when_loaded_while_playing() {
    for mode in MODES {
        let (mut host, mut clap, input) = (mono_vst3(mode), mono_host(mode), voice(0.2));
        let take = automated(Take::mono(&input), input.len(), &["Bypass"], &mut clap);
        host.play(&take);
        clap.play(&take);
        let (state, clap_state) = (host.save_state(), clap.save_state());
        assert_eq!(json(&state), json(&clap_state[8..]));

        let (mut host, mut clap, take) = (mono_vst3(mode), mono_host(mode), Take::mono(&input));
        let before = host.play(&take);
        clap.play(&take);
        assert!(host.load_state(&state) && clap.load_state(&clap_state));
        let after = host.play(&take);
        assert_same(&after, &clap.play(&take));
        assert!(after != before);
    }
}

#[test]
fn truncated_and_foreign_data_is_refused_and_changes_nothing() {
    let host = Vst3Host::new(Mode::Studio);
    let (before, whole) = (host.save_state(), FIXTURE.trim_end().as_bytes());
    let deep = "[".repeat(100_000);
    let foreign = ["null", "{}", "[1, 2]", &deep].map(str::as_bytes);
    for bytes in (0..whole.len())
        .map(|length| &whole[..length])
        .chain(foreign)
    {
        assert!(
            !host.load_state(bytes),
            "{}",
            String::from_utf8_lossy(bytes)
        );
    }
    assert_eq!(host.save_state(), before);
}

#[test]
fn wild_values_are_clamped_and_missing_ones_take_their_defaults() {
    let host = Vst3Host::new(Mode::Studio);
    let wild = r#"{"params": {"pitch": {"f32": 1e9}, "engine": {"i32": 4000}}, "fields": {}}"#;
    assert!(host.load_state(FIXTURE.as_bytes()) && host.load_state(wild.as_bytes()));
    let shown = ["Pitch", "Engine", "Key"].map(|name| host.shown(name));
    assert_eq!(shown, ["+24.00 st", "LP-PSOLA", "C"]);
}

#[test]
fn after_loading_has_raced_automation_the_heard_pitch_is_the_saved_one() {
    let (mut host, take) = (mono_vst3(Mode::Live), Take::mono(&voice(0.4)));
    let state = br#"{"params": {"pitch": {"f32": -3.0}}, "fields": {}}"#;
    for loads in [1, 30, 300, 1000] {
        let race = || (0..loads).for_each(|_| assert!(host.load_state(state)));
        host.automation("Pitch").beside(race);
        let saved = json(&host.save_state())["params"]["pitch"]["f32"].as_f64();
        assert_shift(&host.play(&take)[0], 0.2..0.38, saved.unwrap());
    }
}

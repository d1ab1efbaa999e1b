//! The tabs, the keyboard and the map of the voices.

use super::*;
use crate::audio::processor::Processor;
use crate::audio::shared::Shared;
use egui::vec2;
use glottis_dsp::{Midi, Mode};

const FIRST: &str = "Voice 1 on the map";

fn described_as(rig: &Rig, description: &str) -> Vec<String> {
    let nodes = rig
        .harness
        .query_all_by(|it| it.description().as_deref() == Some(description));
    nodes.filter_map(|it| it.accesskit_node().label()).collect()
}

fn on_the_map() -> Rig {
    let mut rig = Rig::new();
    rig.choose("Scale", "Major");
    rig.open_tab("Harmony");
    rig.gestures();
    rig
}

#[test]
fn the_main_knobs_and_the_levels_stay_in_sight_on_every_page() {
    use Control::*;
    let mut rig = Rig::new();
    for tab in TABS {
        rig.open_tab(tab);
        for control in [Pitch, Formant, Effort, Oq, Sq, Rq, Consonants, Mix, Output] {
            assert!(rig.has(control.name()), "{control:?} on {tab}");
        }
    }
}

#[test]
fn a_tab_lights_while_something_on_its_page_is_at_work() {
    use Control::*;
    let mut rig = Rig::new();
    for (field, number, tabs) in [
        (Field::Control(Fry), 1.0, &["Voice"][..]),
        (Field::Control(Intonation), 50.0, &["Voice"]),
        (Field::Control(Tune), 1.0, &["Tuning"]),
        (Field::Midi, 1.0, &["Tuning"]),
        (Field::Note(4), 0.0, &["Tuning"]),
        (Field::Control(V4Level), 1.0, &["Harmony"]),
        (Field::Control(Lead), 0.0, &["Harmony"]),
        (Field::Control(Lowest), 100.0, &["Setup"]),
        (Field::Control(VibratoRate), 7.0, &[]),
        (Field::Control(V1Steps), 5.0, &[]),
        (Field::Control(Pitch), 5.0, &[]),
    ] {
        rig.host.automate(field, number);
        rig.settle();
        assert_eq!(described_as(&rig, "In use"), tabs, "{field:?}");
        rig.host.automate(field, field.get(&Settings::default()));
    }
}

#[test]
fn a_kind_of_voice_sets_the_range_in_one_step_and_a_preset_leaves_it() {
    let mut rig = Rig::new();
    let range = |rig: &Rig| [rig.settings().lowest, rig.settings().highest];
    rig.open_tab("Setup");
    rig.click("Bass");
    rig.click("Soprano");
    rig.click("Undo");
    rig.click("Next preset");
    assert_eq!(range(&rig), [65.0, 392.0]);
    rig.click("Bass");
    assert_eq!(range(&rig), range(&Rig::new()));
}

#[test]
fn the_page_is_saved_with_the_project() {
    let mut rig = Rig::new();
    rig.open_tab("Tuning");
    assert!(rig.restored().has("Retune") && !Rig::new().has("Retune"));
}

#[test]
fn a_half_typed_value_does_not_wait_on_a_hidden_page() {
    let mut rig = Rig::new();
    rig.click("Growl value");
    rig.harness.event(Event::Text("5".into()));
    rig.open_tab("Tuning");
    rig.open_tab("Voice");
    assert!(rig.harness.query_by_role(Role::TextInput).is_none());
    assert_eq!(rig.gestures(), []);
}

#[test]
fn the_keyboard_lights_the_note_that_is_sung() {
    let mut rig = Rig::new();
    rig.open_tab("Tuning");
    let mut reading = singing(277.0);
    rig.hear(reading);
    assert_eq!(described_as(&rig, "Being sung"), ["Note C#"]);
    // The crest of a wide vibrato around C.
    reading.note = Some(60);
    rig.hear(reading);
    assert_eq!(described_as(&rig, "Being sung"), ["Note C"]);
    rig.hear(Reading::default());
    assert!(described_as(&rig, "Being sung").is_empty());
}

#[test]
fn the_keyboard_shows_the_keys_that_the_audio_thread_holds() {
    let mut rig = Rig::new();
    rig.open_tab("Tuning");
    let telemetry = rig.telemetry.clone();
    let mut processor = Processor::new(Shared {
        telemetry,
        ..Shared::default()
    });
    processor.start(16_000.0, [1, 1], Mode::Live);
    for bytes in [
        [0xB0, 64, 127],
        [0x90, 38, 90],
        [0x80, 38, 0],
        [0x91, 127, 90],
    ] {
        processor.midi(Midi::Message(bytes));
    }
    rig.settle();
    assert_eq!(described_as(&rig, "Held"), ["Note D", "Note G"]);
    processor.reset();
    rig.settle();
    assert!(described_as(&rig, "Held").is_empty());
}

#[test]
fn solo_follows_the_chosen_voice_changes_no_parameter_and_ends_with_the_window() {
    let mut rig = on_the_map();
    let telemetry = rig.telemetry.clone();
    rig.click("Solo");
    assert_eq!(telemetry.solo.voice(), Some(0));
    rig.open_tab("Voice 3");
    assert_eq!(telemetry.solo.voice(), Some(2));
    rig.click("Solo");
    assert_eq!(telemetry.solo.voice(), None);
    rig.click("Solo");
    rig.open_tab("Tuning");
    assert_eq!((telemetry.solo.voice(), rig.gestures()), (Some(2), vec![]));
    drop(rig);
    assert_eq!(telemetry.solo.voice(), None);
}

#[test]
fn each_voice_follows_the_pointer_in_interval_and_pan() {
    for voice in Voice::ALL {
        let mut rig = on_the_map();
        let name = format!("Voice {} on the map", voice.number());
        let [_, steps, pan, ..] = voice.controls();
        let before = rig.settings();
        let (start, by) = (rig.slider(&name).rect().center(), vec2(-20.0, -16.0));
        rig.drag(&name, by, Modifiers::NONE);
        assert!(rig.slider(&name).rect().center().distance(start + by) < 1.0);
        let expected = before
            .with(steps, before.get(steps) + 2.0)
            .with(pan, before.get(pan) - 19.0);
        assert_eq!(rig.settings(), expected);
        assert!(rig.has(steps.name()), "its knobs are shown");

        let gestures = rig.gestures();
        for field in [steps, pan].map(Field::Control) {
            let whole = one_gesture(field);
            let mut own: Vec<Gesture> = gestures
                .iter()
                .copied()
                .filter(|it| whole.contains(it))
                .collect();
            own.dedup_by(|a, b| a == b && *a == whole[1]);
            assert_eq!(own, whole);
        }
    }
}

#[test]
fn the_map_widens_for_a_voice_that_is_dragged_past_its_edge() {
    let mut rig = on_the_map();
    let page = rig.harness.get_by_role_and_label(Role::Tab, "Voice").rect();
    rig.drag(FIRST, vec2(400.0, -300.0), Modifiers::NONE);
    let first = rig.settings().voices[0];
    assert_eq!([first.steps, first.pan], [24.0, 100.0]);
    assert!(rig.slider(FIRST).rect().top() > page.top());
}

#[test]
fn a_double_click_on_the_map_turns_a_voice_on_and_off() {
    let mut rig = on_the_map();
    let before = rig.settings();
    for level in [70.0, 0.0] {
        rig.double_click(FIRST);
        assert_eq!(rig.settings(), before.with(Control::V1Level, level));
        rig.harness.run_steps(60);
    }
}

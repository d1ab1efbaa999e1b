//! Undo and redo.

use super::*;
use egui::vec2;

const PITCH: Field = Field::Control(Control::Pitch);

fn is_enabled(rig: &Rig, button: &str) -> bool {
    !rig.harness
        .get_by_label(button)
        .accesskit_node()
        .is_disabled()
}

#[test]
fn each_kind_of_edit_is_one_step_back_and_forth() {
    let edits: [fn(&mut Rig); 10] = [
        |rig| rig.drag("Pitch", vec2(0.0, -25.0), Modifiers::NONE),
        |rig| rig.enter(Control::Growl, "40"),
        |rig| rig.choose("Key", "G"),
        |rig| rig.click("Note E"),
        |rig| rig.click("B"),
        |rig| rig.choose("Preset", "Choir"),
        |rig| {
            rig.open_tab("Harmony");
            rig.drag("Voice 1 on the map", vec2(-30.0, 40.0), Modifiers::NONE);
        },
        |rig| rig.click("A"),
        |rig| rig.click("Copy A to B"),
        |rig| rig.double_click("Pitch"),
    ];
    let mut rig = Rig::new();
    let state = |rig: &Rig| {
        (
            rig.settings(),
            rig.host.parameters.extras().selection.clone(),
        )
    };
    assert!(!is_enabled(&rig, "Undo"));
    let mut states = vec![state(&rig)];
    for edit in edits {
        edit(&mut rig);
        assert_ne!(states.last(), Some(&state(&rig)));
        states.push(state(&rig));
    }
    for earlier in states.iter().rev().skip(1) {
        rig.click("Undo");
        assert_eq!(state(&rig), *earlier);
    }
    assert!(!is_enabled(&rig, "Undo") && is_enabled(&rig, "Redo"));
    for later in &states[1..] {
        rig.click("Redo");
        assert_eq!(state(&rig), *later);
    }
    assert!(!is_enabled(&rig, "Redo"));
}

#[test]
fn undo_is_a_gesture_that_leaves_automation_and_bypass_alone() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.host.automate(Field::Control(Control::Mix), 40.0);
    rig.click("Bypass");
    rig.gestures();
    rig.click("Undo");
    let it = rig.settings();
    assert_eq!((it.pitch, it.mix, it.bypass), (0.0, 40.0, true));
    assert_eq!(rig.gestures(), one_gesture(PITCH));
    assert!(!is_enabled(&rig, "Undo"));
}

#[test]
fn a_new_edit_ends_redo() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.click("Undo");
    rig.enter(Control::Formant, "2");
    rig.click("Redo");
    assert_eq!(
        rig.settings(),
        Settings::default().with(Control::Formant, 2.0)
    );
}

#[test]
fn a_run_of_key_presses_is_one_step_and_a_pause_starts_another() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "1");
    for _ in 0..2 {
        for _ in 0..3 {
            rig.harness.key_press(Key::ArrowUp);
        }
        rig.harness.run_steps(60);
    }
    for pitch in [7.0, 4.0, 1.0, 0.0] {
        assert_eq!(rig.settings().pitch, pitch);
        rig.click("Undo");
    }
}

#[test]
fn the_history_outlives_the_window_but_not_the_loading_of_other_state() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.enter(Control::Pitch, "5");
    let mut rig = rig.reopened();
    rig.click("Undo");
    assert_eq!(rig.settings().pitch, 3.0);
    rig.host.parameters.load_fields(&Default::default());
    rig.settle();
    assert!(!is_enabled(&rig, "Undo") && !is_enabled(&rig, "Redo"));
}

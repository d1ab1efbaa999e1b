//! Loading, saving, stepping and comparing.

use super::*;
use glottis_presets::factory;
use std::fs;

fn preset_shown(rig: &Rig) -> String {
    let menu = rig.harness.get_by_role_and_label(Role::ComboBox, "Preset");
    menu.value().unwrap()
}

fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Save");
    rig.type_then(name, Key::Enter);
}

#[test]
fn next_and_previous_go_round_the_factory_presets() {
    let (mut rig, presets) = (Rig::new(), factory());
    for preset in presets.iter().skip(1).chain(&presets[..1]) {
        rig.click("Next preset");
        assert_eq!(rig.settings(), preset.settings);
        assert_eq!(preset_shown(&rig), preset.name);
    }
    rig.click("Previous preset");
    assert_eq!(rig.settings(), presets.last().unwrap().settings);
    for gesture in rig.gestures().chunks(3) {
        assert!(matches!(gesture[0], Gesture::Begin(field) if gesture == one_gesture(field)));
    }
}

#[test]
fn a_preset_leaves_bypass_alone_and_is_marked_once_edited() {
    let mut rig = Rig::new();
    rig.click("Bypass");
    rig.choose("Preset", "Giant");
    assert!(rig.settings().bypass && rig.settings().pitch < 0.0);
    assert_eq!(preset_shown(&rig), "Giant");
    rig.enter(Control::Mix, "10");
    assert_eq!(preset_shown(&rig), "Giant •");
}

#[test]
fn a_saved_preset_comes_back_in_another_instance_whatever_its_name() {
    let name = "../Chœur: \"1/2\" *";
    let mut rig = Rig::new();
    rig.enter(Control::Rq, "2.345");
    rig.choose("Scale", "Dorian");
    save_as(&mut rig, name);
    assert_eq!(preset_shown(&rig), name);
    assert_eq!(fs::read_dir(rig.folder.path()).unwrap().count(), 1);

    let mut other = Rig::with_folder(rig.folder.clone());
    other.choose("Preset", name);
    assert_eq!(other.settings(), rig.settings());
    assert_eq!(other.settings().rq, 2.345);
}

#[test]
fn save_pressed_again_saves_and_escape_does_not() {
    let mut rig = Rig::new();
    rig.click("Save");
    rig.type_then("Draft", Key::Escape);
    rig.click("Save");
    rig.harness.event(Event::Text("Kept".into()));
    rig.click("Save");
    let saved = Folder::new(rig.folder.path()).list().presets;
    assert_eq!(
        saved.iter().map(|it| &it.name).collect::<Vec<_>>(),
        ["Kept"]
    );
}

#[test]
fn a_failed_save_says_why() {
    let mut rig = Rig::new();
    save_as(&mut rig, " ");
    assert!(
        rig.harness
            .query_by_label("Not saved: a preset needs a name")
            .is_some()
    );
    assert_eq!(preset_shown(&rig), "Neutral");
}

#[test]
fn a_damaged_preset_gets_a_message_and_changes_nothing() {
    let mut rig = Rig::new();
    fs::write(
        rig.folder.path().join("bad.glottis"),
        "oq = 1.5\npitch = high",
    )
    .unwrap();
    rig.click("Preset");
    assert!(
        rig.harness
            .query_by_label_contains("bad.glottis: line 2")
            .is_some()
    );
    assert!(rig.harness.query_by_label("bad").is_none());
    assert_eq!(rig.gestures(), []);
}

#[test]
fn a_and_b_keep_their_own_sounds() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.click("B");
    assert_eq!(rig.settings().pitch, 3.0);
    rig.choose("Preset", "Child");
    let b = rig.settings();
    rig.click("A");
    assert_eq!(
        rig.settings(),
        Settings::default().with(Control::Pitch, 3.0)
    );
    rig.click("B");
    assert_eq!((rig.settings(), preset_shown(&rig)), (b, "Child".into()));
    rig.click("Copy B to A");
    rig.click("A");
    assert_eq!(rig.settings(), b);
}

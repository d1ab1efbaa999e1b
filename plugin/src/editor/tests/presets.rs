//! Loading, saving, stepping and comparing.

use super::*;
use glottis_presets::factory;
use std::fs;

fn saved_names(rig: &Rig) -> Vec<String> {
    let saved = Folder::new(rig.folder.path()).list().presets;
    saved.into_iter().map(|it| it.name).collect()
}

#[test]
fn next_and_previous_go_round_the_factory_presets() {
    let (mut rig, presets) = (Rig::new(), factory());
    // The scale that a harmony preset brings goes with it.
    for preset in presets.iter().skip(1).chain(&presets[..1]) {
        rig.click("Next preset");
        assert_eq!(rig.settings(), preset.settings);
        assert_eq!(rig.preset_shown(), preset.name);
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
    assert_eq!(rig.preset_shown(), "Giant");
    rig.enter(Control::Mix, "10");
    assert_eq!(rig.preset_shown(), "Giant •");
}

#[test]
fn a_saved_preset_comes_back_in_another_instance_whatever_its_name() {
    let name = "../Chœur: \"1/2\" *";
    let mut rig = Rig::new();
    rig.enter(Control::Rq, "2.345");
    rig.choose("Scale", "Dorian");
    rig.save_as(name);
    assert_eq!(rig.preset_shown(), name);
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
    assert_eq!(saved_names(&rig), ["Kept"]);
}

#[test]
fn a_failed_save_says_why() {
    let mut rig = Rig::new();
    rig.save_as(" ");
    assert!(
        rig.harness
            .query_by_label("Not saved: a preset needs a name")
            .is_some()
    );
    assert_eq!(rig.preset_shown(), "Neutral");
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
    assert_eq!((rig.settings(), rig.preset_shown()), (b, "Child".into()));
    rig.click("Copy B to A");
    rig.click("A");
    assert_eq!(rig.settings(), b);
}

#[test]
fn both_sides_come_back_with_the_project() {
    let mut rig = Rig::new();
    rig.choose("Preset", "Trio");
    rig.enter(Control::Rq, "2.345");
    let a = rig.settings();
    rig.click("B");
    rig.choose("Preset", "Giant");
    let b = rig.settings();

    let mut rig = rig.restored();
    rig.click("A");
    assert_eq!((rig.settings(), rig.preset_shown()), (a, "Trio •".into()));
    let mut rig = rig.restored();
    rig.click("B");
    assert_eq!((rig.settings(), rig.preset_shown()), (b, "Giant".into()));
}

#[test]
fn factory_presets_leave_the_song_alone_and_the_users_restore_it() {
    let mut rig = Rig::new();
    rig.save_as("Plain");
    rig.choose("Key", "E");
    rig.choose("Scale", "Dorian");
    rig.click("Note A");
    rig.enter(Control::Reference, "442");
    rig.enter(Control::Threshold, "-50");
    let song = rig.settings();
    for name in ["Hard Tune", "Choir", "Neutral"] {
        rig.choose("Preset", name);
        assert_eq!(rig.preset_shown(), name);
    }
    assert_eq!(rig.settings(), song);
    rig.choose("Preset", "Plain");
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn the_list_shows_every_preset_under_its_heading() {
    let mut rig = Rig::new();
    rig.save_as("Mine");
    rig.click("Preset");
    let left = |label: &str| {
        // Some presets have the name of a knob.
        let mut nodes = rig.harness.get_all_by_label(label);
        let line = nodes.find(|it| it.accesskit_node().role() != Role::Slider);
        line.unwrap().rect().left()
    };
    for group in glottis_presets::factory_groups() {
        for preset in group.presets {
            let indent = left(&group.name.to_uppercase()) - left(&preset.name);
            assert_eq!(indent, 8.0, "{}", preset.name);
        }
    }
    assert_eq!(left("YOURS") - left("Mine"), 8.0);
    assert!(rig.has("Rename Mine") && !rig.has("Rename Belt") && !rig.has("Delete Belt"));
}

#[test]
fn a_preset_is_renamed_everywhere_that_it_is_named() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.save_as("Old name");
    rig.click("B");
    rig.click("Preset");
    rig.click("Rename Old name");
    rig.type_then("New name", Key::Enter);
    assert_eq!(saved_names(&rig), ["New name"]);
    assert!(rig.has("Rename New name"));
    assert_eq!(rig.preset_shown(), "New name");
    for button in ["A", "Undo", "Undo"] {
        rig.click(button);
        assert_eq!(rig.preset_shown(), "New name");
    }
}

#[test]
fn a_rename_can_be_given_up_and_never_overwrites() {
    let mut rig = Rig::new();
    rig.save_as("One");
    rig.save_as("Two");
    rig.click("Preset");
    rig.click("Rename One");
    rig.type_then("Two", Key::Enter);
    assert!(rig.has("Not renamed: another preset is named 'Two'"));
    rig.click("Rename One");
    rig.type_then("Three", Key::Escape);
    assert_eq!(saved_names(&rig), ["One", "Two"]);
}

#[test]
fn deleting_asks_first_and_keeps_the_sound() {
    let mut rig = Rig::new();
    rig.save_as("Other");
    rig.enter(Control::Pitch, "3");
    rig.save_as("Mine");
    rig.click("Preset");
    let at = rig.harness.get_by_label("Delete Mine").rect();
    for x in [at.left() + 1.0, at.center().x, at.right() - 1.0] {
        rig.harness.hover_at(egui::pos2(x, at.center().y));
        for pressed in [true, false, true, false] {
            rig.button(egui::pos2(x, at.center().y), pressed, Modifiers::NONE);
        }
        rig.settle();
        if rig.has("Keep Mine") {
            rig.click("Keep Mine");
        }
        assert_eq!(saved_names(&rig), ["Mine", "Other"]);
    }
    rig.click("Delete Mine");
    rig.click("Delete for good Mine");
    assert_eq!(saved_names(&rig), ["Other"]);
    assert_eq!(
        (rig.settings().pitch, rig.preset_shown()),
        (3.0, "Mine •".into())
    );
}

#[test]
fn saving_over_a_preset_asks_first() {
    let mut rig = Rig::new();
    let saved_pitch = |rig: &Rig| {
        Folder::new(rig.folder.path()).list().presets[0]
            .settings
            .pitch
    };
    rig.save_as("Mine");
    rig.enter(Control::Pitch, "3");
    for name in ["Mine", "Trio"] {
        rig.save_as(name);
        assert!(rig.has(&format!("“{name}” exists")));
        rig.click("Keep");
    }
    rig.save_as("Mine");
    rig.harness.key_press(Key::Escape);
    rig.settle();
    assert_eq!((saved_names(&rig).len(), saved_pitch(&rig)), (1, 0.0));
    rig.save_as("Mine");
    rig.click("Replace");
    assert_eq!(
        (rig.preset_shown(), saved_pitch(&rig)),
        ("Mine".into(), 3.0)
    );
}

#[test]
fn a_preset_with_an_unknown_field_loads_with_a_warning() {
    let mut rig = Rig::new();
    let text = "Speed Quotient = 1.5\nwisper = 20\nsparkle = 1";
    fs::write(rig.folder.path().join("typed.glottis"), text).unwrap();
    rig.choose("Preset", "typed");
    assert_eq!(rig.settings(), Settings::default().with(Control::Sq, 1.5));
    let warning = "the nearest is 'whisper' (and 1 more)";
    assert!(rig.harness.query_by_label_contains(warning).is_some());
}

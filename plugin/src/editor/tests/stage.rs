//! MIDI Learn, the set list and the stage's view, with the audio thread's side behind them.

use super::layout::texts;
use super::*;
use crate::audio::driver::Driver;
use glottis_dsp::{Mode, Scale};
use glottis_host::Processor;

/// The rig's audio thread.
struct Foot(Driver);

impl Foot {
    fn on(rig: &Rig) -> Self {
        let (parameters, telemetry) = (rig.host.parameters.clone(), rig.telemetry.clone());
        Self(Driver::new(
            Shared {
                parameters,
                telemetry,
            },
            Mode::Live,
        ))
    }

    fn send(&mut self, rig: &mut Rig, message: [u8; 3]) {
        let table = &rig.host.parameters.table;
        let mut values: Vec<f32> = table.values().collect();
        (values.iter().enumerate()).for_each(|(place, &it)| self.0.set(place, it));
        self.0.play(glottis_host::Event::Midi(message), &mut values);
        (values.iter().enumerate()).for_each(|(place, &it)| table.apply(Edit::Set(place, it)));
        rig.settle();
    }
}

fn right_click(rig: &mut Rig, name: &str, line: &str) {
    rig.harness.get_by_label(name).click_secondary();
    rig.settle();
    rig.click(line);
}

fn pedals(rig: &Rig) -> Vec<String> {
    let extras = rig.host.parameters.extras();
    extras
        .setup
        .pedals
        .iter()
        .map(ToString::to_string)
        .collect()
}

fn listed(rig: &Rig) -> Vec<String> {
    let extras = rig.host.parameters.extras();
    let entries = extras.setup.set_list.entries().iter();
    entries.map(|it| it.preset.name.clone()).collect()
}

fn with_set_list() -> Rig {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "3");
    rig.save_as("Song 1");
    rig.click("Stage setup");
    rig.click("Add this sound");
    for name in ["Belt", "Deeper"] {
        rig.choose("Add a preset", name);
    }
    rig
}

#[test]
fn every_control_offers_learn() {
    let mut rig = Rig::new();
    // The switches that add a note share the keyboard's keys.
    for field in Field::all().filter(|it| !it.id().starts_with("add-")) {
        rig.reveal(field.name());
        let mut nodes = rig.harness.get_all_by_label(field.name());
        let is_control = |it: &Node| !matches!(it.accesskit_node().role(), Role::Tab | Role::Label);
        nodes.find(is_control).unwrap().click_secondary();
        drop(nodes);
        rig.settle();
        assert!(rig.has("Learn"), "{field:?}");
        rig.harness.key_press(Key::Escape);
        rig.settle();
    }
}

#[test]
fn a_pedal_is_learned_given_a_range_reversed_saved_and_forgotten() {
    let mut rig = Rig::new();
    let mut foot = Foot::on(&rig);
    foot.send(&mut rig, [0xB0, 7, 30]);
    right_click(&mut rig, "Pitch", "Learn");
    foot.send(&mut rig, [0xB0, 0, 0]);
    assert!(pedals(&rig).is_empty() && !rig.host.is_dirty.load(Relaxed));
    foot.send(&mut rig, [0xB2, 11, 30]);
    assert!(rig.host.is_dirty.load(Relaxed));
    right_click(&mut rig, "Bypass", "Learn");
    foot.send(&mut rig, [0xB2, 80, 127]);
    assert_eq!(
        pedals(&rig),
        ["11,pitch,-24,24,sweep", "80,bypass,off,on,momentary"]
    );

    rig.click("Stage setup");
    rig.click("CC 11 Pitch from");
    rig.type_then("-1 oct", Key::Enter);
    rig.click("Reverse CC 11 Pitch");
    rig.choose("CC 80 Bypass action", "Latching");
    rig.click("Stage setup");
    let mut rig = rig.restored();
    let mut foot = Foot::on(&rig);
    for message in [[0xB0, 11, 127], [0xB0, 80, 127], [0xB0, 80, 0]] {
        foot.send(&mut rig, message);
    }
    assert_eq!((rig.shown("Pitch"), rig.settings().bypass), (-12.0, true));
    right_click(&mut rig, "Pitch", "Forget");
    foot.send(&mut rig, [0xB0, 11, 0]);
    assert_eq!((rig.shown("Pitch"), pedals(&rig).len()), (-12.0, 1));
}

#[test]
fn a_set_list_is_ordered_and_needs_no_preset_file() {
    let mut rig = with_set_list();
    rig.click("Load entry 2");
    rig.click("Move entry 2 up");
    rig.click("Remove entry 2");
    assert_eq!(listed(&rig), ["Song 1", "Deeper"]);
    right_click(&mut rig, "Previous", "Learn");
    Foot::on(&rig).send(&mut rig, [0xB0, 82, 0]);

    Folder::new(rig.folder.path()).delete("Song 1").unwrap();
    let mut rig = rig.restored();
    Foot::on(&rig).send(&mut rig, [0xB0, 82, 127]);
    assert_eq!(
        (rig.settings().pitch, rig.preset_shown()),
        (3.0, "Song 1".into())
    );
    rig.click("Next");
    assert_eq!(
        (rig.settings().pitch, rig.preset_shown()),
        (-3.0, "Deeper".into())
    );
}

#[test]
fn the_set_lists_file_is_written_read_and_not_replaced_unasked() {
    let mut rig = with_set_list();
    let file = rig.folder.path().join("Set list.txt");
    let contents = || std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, "Choir\nChoire\n").unwrap();
    rig.click("Open the set list");
    assert!(
        rig.harness
            .query_by_label_contains("line 2: no preset")
            .is_some()
    );
    rig.click("Save the set list");
    assert_eq!(
        (contents().as_str(), listed(&rig).len()),
        ("Choir\nChoire\n", 3)
    );
    rig.click("Save the set list");
    assert_eq!(contents(), "Song 1\nBelt\nDeeper\n");

    let mut other = Rig::with_folder(rig.folder.clone());
    other.click("Stage setup");
    other.click("Open the set list");
    assert_eq!(listed(&other), listed(&rig));
}

#[test]
fn the_stage_shows_the_show_in_large_type() {
    let mut rig = with_set_list();
    let mut foot = Foot::on(&rig);
    rig.click("Stage");
    foot.send(&mut rig, [0xC0, 1, 0]);
    rig.host.automate(Field::Scale, 2.0);
    rig.host.automate(Control::V1Level.into(), 50.0);
    rig.hear(singing(220.0));
    for line in [
        "PRESET 1: Belt",
        "NEXT: Deeper",
        "KEY: C minor",
        "NOTE: A3",
        "HARMONY: On",
    ] {
        let word = line.split(": ").last().unwrap();
        let is_large = texts(&rig)
            .iter()
            .any(|it| it.0 == word && it.1.height() > 40.0 && !it.2);
        assert!(rig.has(line) && is_large, "{line}");
    }
    rig.host.automate(Control::Harmony.into(), 0.0);
    rig.settle();
    assert!(rig.has("HARMONY: Off") && rig.has("Input level"));
}

#[test]
fn the_lock_keeps_tune_and_the_harmony_while_a_character_is_chosen() {
    let mut rig = Rig::new();
    rig.choose("Preset", "Trio");
    rig.enter(Control::Tune, "80");
    let before = rig.settings();
    rig.click("Lock Tune and harmony");
    rig.choose("Preset", "Giant");
    let it = rig.settings();
    assert_eq!((it.pitch, it.tune, it.voices), (-12.0, 80.0, before.voices));
    assert_eq!(
        (it.scale, rig.preset_shown()),
        (Scale::Major, "Giant".into())
    );
    let mut rig = rig.restored();
    rig.click("Lock Tune and harmony");
    rig.choose("Preset", "Neutral");
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_scale_that_a_preset_brought_goes_with_it_on_either_side_unless_it_is_chosen() {
    let mut rig = Rig::new();
    rig.choose("Preset", "Trio");
    for side in ["B", "A"] {
        rig.click(side);
        rig.choose("Preset", "Hard Tune");
        assert_eq!(rig.settings().scale, Scale::Chromatic);
    }
    rig.choose("Preset", "Trio");
    rig.choose("Scale", "Major");
    rig.choose("Preset", "Hard Tune");
    assert_eq!(rig.settings().scale, Scale::Major);
}

#[test]
fn a_voice_that_is_turned_off_and_on_gets_its_own_level_back() {
    let mut rig = Rig::new();
    rig.enter(Control::V1Level, "35");
    rig.double_click("Voice 1 on the map");
    let mut rig = rig.restored();
    assert_eq!(rig.settings().voices[0].level, 0.0);
    rig.double_click("Voice 1 on the map");
    assert_eq!(rig.settings().voices[0].level, 35.0);
}

#[test]
fn a_device_is_chosen_and_its_loss_is_shown_on_every_screen() {
    use glottis_host::devices::{Menu, Request};
    let mut rig = Rig::new();
    let (devices, trouble) = (rig.host.devices.clone(), "No sound: JACK has stopped");
    devices.report().menus.push(Menu {
        name: "MIDI",
        chosen: "Default".into(),
        entries: vec!["Default".into(), "Feet".into()],
    });
    rig.choose("MIDI device", "Feet");
    assert_eq!(
        *devices.requests(),
        [Request::Rescan, Request::Choose("MIDI", "Feet".into())]
    );
    devices.report().trouble = Some(trouble.into());
    for button in ["Stage", "Stage", "Stage setup"] {
        rig.click(button);
        assert!(rig.has(trouble));
    }
}

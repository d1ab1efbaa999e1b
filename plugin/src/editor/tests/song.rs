//! Finding the song's key, and a first harmony in it.

use super::layout::texts;
use super::*;
use egui::vec2;
use glottis_dsp::{Key as Tonic, Scale};

const UNSURE: &str = "Not sure yet: sing a few lines";
/// In B flat major.
const TUNE: [u8; 14] = [58, 58, 65, 65, 67, 67, 65, 63, 63, 62, 62, 60, 60, 58];

/// Notes of this many readings each, with A at 446 Hz.
fn sing(rig: &mut Rig, notes: &[u8], readings: usize) {
    for &note in notes {
        let sung = singing(446.0 * ((f32::from(note) - 69.0) / 12.0).exp2());
        for reading in [vec![sung; readings], vec![Reading::default(); 10]].concat() {
            rig.telemetry.readings.push(reading).unwrap();
        }
        rig.harness.step();
    }
}

#[test]
fn listen_finds_the_key_and_accepting_it_is_one_step() {
    for (tab, pitch, offer, key) in [
        ("Tuning", 0.0, "Use Bb major, 446", Tonic::ASharp),
        ("Harmony", 2.0, "Use C major, 446", Tonic::C),
    ] {
        let mut rig = Rig::new();
        rig.host.automate(Field::Control(Control::Pitch), pitch);
        let before = rig.settings();
        rig.open_tab(tab);
        sing(&mut rig, &TUNE, 40);
        rig.click("Listen");
        sing(&mut rig, &TUNE[..3], 40);
        assert!(rig.has(UNSURE));
        sing(&mut rig, &TUNE[3..], 40);
        assert_eq!(rig.settings(), before);
        assert!(texts(&rig).iter().all(|(_, _, is_cut)| !is_cut));

        rig.harness.get_by_label_contains(offer).click();
        rig.settle();
        let after = rig.settings();
        assert_eq!((after.key, after.scale), (key, Scale::Major));
        assert!((after.reference - 446.0).abs() < 0.7);
        assert!(!rig.has(UNSURE) && rig.harness.query_by_label_contains(offer).is_none());
        rig.click("Undo");
        assert_eq!(rig.settings(), before);
    }
}

#[test]
fn listen_is_not_sure_of_syllables_and_starts_afresh_each_time() {
    let mut rig = Rig::new();
    rig.open_tab("Tuning");
    rig.click("Listen");
    sing(&mut rig, &TUNE, 40);
    assert!(!rig.has(UNSURE));
    rig.click("Listen");
    rig.click("Listen");
    sing(&mut rig, &TUNE.repeat(3), 12);
    assert!(rig.has(UNSURE));
}

#[test]
fn the_first_voice_sings_a_third_however_it_is_turned_up() {
    let ways: [fn(&mut Rig); 4] = [
        |rig| rig.drag("Voice 1 Level", vec2(0.0, -90.0), Modifiers::NONE),
        |rig| rig.double_click("Voice 1 on the stage"),
        |rig| rig.enter(Control::V1Level, "60"),
        |rig| {
            rig.slider("Voice 1 Level").click();
            rig.settle();
            rig.harness.key_press(Key::ArrowUp);
            rig.settle();
        },
    ];
    for turn_up in ways {
        let mut rig = Rig::new();
        rig.open_tab("Harmony");
        turn_up(&mut rig);
        assert!(texts(&rig).iter().any(|it| it.0 == "a third above"));
        rig.click("Undo");
        assert_eq!(rig.settings(), Settings::default());
        turn_up(&mut rig);
        assert_eq!(rig.settings().scale, Scale::Chromatic);
    }
}

#[test]
fn the_first_voice_leaves_a_scale_that_is_in_use_alone() {
    for (field, number, steps) in [
        (Field::Control(Control::Tune), 100.0, 4.0),
        (Field::Control(Control::V1Steps), 7.0, 7.0),
        (Field::Note(1), 0.0, 2.0),
        (Field::Chords, 1.0, 2.0),
    ] {
        let mut rig = Rig::new();
        rig.host.automate(field, number);
        rig.enter(Control::V1Level, "60");
        let settings = rig.settings();
        assert_eq!(
            (settings.scale, settings.voices[0].steps),
            (Scale::Chromatic, steps)
        );
    }
    let mut rig = Rig::new();
    rig.open_tab("Harmony");
    rig.host.automate(Field::Control(Control::V1Level), 60.0);
    rig.settle();
    assert_eq!(rig.gestures(), []);
}

#[test]
fn a_flat_key_is_spelt_with_flats_everywhere() {
    let mut rig = Rig::new();
    rig.choose("Scale", "Major");
    rig.choose("Key", "Bb");
    rig.harness.remove_cursor();
    rig.hear(singing(311.0));
    assert!(rig.has("in  Eb4 -1¢"));
    assert!(texts(&rig).iter().all(|it| !it.0.contains('#')));
}

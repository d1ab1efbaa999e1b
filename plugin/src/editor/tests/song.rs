//! Finding the song's key, and a first harmony in it.

use super::layout::{assert_has_room, texts};
use super::*;
use crate::audio::processor::Processor;
use egui::vec2;
use glottis_dsp::{Key as Tonic, Mode, Scale};
use glottis_host::Transport;
use glottis_testkit::Singer;

const WAITING: &str = "Play or sing a few lines";
const TUNINGS: &str = "Tuning of the notes";
/// In B flat major.
const TUNE: [u8; 14] = [58, 58, 65, 65, 67, 67, 65, 63, 63, 62, 62, 60, 60, 58];

/// Notes of this many readings each, with A at 446 Hz.
fn sing(rig: &mut Rig, notes: &[u8], readings: usize) {
    for &note in notes {
        let sung = singing(446.0 * ((f32::from(note) - 69.0) / 12.0).exp2());
        for reading in [vec![sung; readings], vec![Reading::default(); 10]].concat() {
            rig.telemetry.readings.push((reading, None)).unwrap();
        }
        rig.harness.step();
    }
}

/// The labels of the keys that Listen offers.
fn offers(rig: &Rig) -> Vec<String> {
    let texts = texts(rig).into_iter().map(|it| it.0);
    texts
        .filter(|it| it.contains("or, ") && it.ends_with('%'))
        .collect()
}

#[test]
fn listen_offers_three_keys_and_accepting_one_leaves_the_reference() {
    for (tab, pitch, best, key) in [
        ("Tuning", 0.0, "Bb major", Tonic::ASharp),
        ("Harmony", 2.0, "C major", Tonic::C),
    ] {
        let mut rig = Rig::new();
        rig.host.automate(Field::Control(Control::Pitch), pitch);
        let before = rig.settings();
        rig.open_tab(tab);
        sing(&mut rig, &TUNE, 40);
        rig.click("Listen");
        assert!(rig.has(WAITING));
        sing(&mut rig, &TUNE[..3], 40);
        assert_eq!(offers(&rig).len(), 3);
        sing(&mut rig, &TUNE[3..], 40);
        assert_eq!(rig.settings(), before);
        assert_has_room(&rig, tab);
        rig.screenshot(&format!("Listen on {tab}"));

        let offer = offers(&rig).remove(0);
        assert!(offer.starts_with(best), "{offer}");
        rig.click(&offer);
        let after = rig.settings();
        assert_eq!(
            (after.key, after.scale, after.reference),
            (key, Scale::Major, 440.0)
        );
        assert!(offers(&rig).is_empty());
        rig.click("Undo");
        assert_eq!(rig.settings(), before);
    }
}

#[test]
fn listen_guesses_from_brief_notes_offers_the_reference_apart_and_starts_afresh() {
    let mut rig = Rig::new();
    rig.open_tab("Tuning");
    rig.click("Listen");
    sing(
        &mut rig,
        &[57, 60, 64, 62, 60, 59, 57, 55, 60, 62, 64, 65, 64, 60, 57],
        15,
    );
    assert!(
        rig.harness
            .query_by_label_contains("share their notes")
            .is_some()
    );
    rig.harness.get_by_label_contains("sharp: use 446").click();
    rig.settle();
    assert_eq!(rig.settings().scale, Scale::Chromatic);
    assert!((rig.settings().reference - 446.0).abs() < 0.7 && rig.has("In tune with Reference"));
    rig.click("Listen");
    rig.click("Listen");
    assert!(rig.has(WAITING) && offers(&rig).is_empty());
}

#[test]
fn a_click_adds_a_dim_key_and_takes_out_a_lit_one() {
    let mut rig = Rig::new();
    rig.choose("Scale", "Minor");
    rig.choose("Key", "A");
    let before = rig.settings();
    rig.click("Note G#");
    rig.click("Note G");
    assert_eq!(rig.settings().scale_notes().to_string(), "c,d,e,f,ab,a,b");
    rig.click("Note G#");
    rig.click("Note G");
    assert_eq!(rig.settings(), before);
}

#[test]
fn a_tuning_is_one_step_and_moves_with_the_key() {
    let mut rig = Rig::new();
    rig.choose(TUNINGS, "Maqam Rast");
    let on_c = rig.settings();
    assert_eq!((on_c.offsets[4], on_c.notes.len()), (-50.0, 7));
    rig.choose("Key", "D");
    assert_eq!(rig.settings().scale_notes().to_string(), "c#,d,e,f#,g,a,b");
    assert_eq!([4, 6].map(|it| rig.settings().offsets[it]), [0.0, -50.0]);
    assert_eq!(
        rig.harness.get_by_label(TUNINGS).value().unwrap(),
        "Maqam Rast"
    );
    rig.screenshot("Rast");
    rig.click("Undo");
    assert_eq!(rig.settings(), on_c);
    rig.click("Undo");
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_scala_file_is_loaded_by_its_path_or_refused_with_the_reason() {
    let mut rig = Rig::new();
    let path = rig.folder.path().join("scale.scl");
    for file in ["Fifths\n2\n3/2\n2/1", "Twelfths\n1\n3/1"] {
        std::fs::write(&path, file).unwrap();
        rig.choose(TUNINGS, "Scala file…");
        rig.type_then(&format!("\"{}\"", path.display()), Key::Enter);
        assert_eq!(rig.settings().notes.to_string(), "c,g");
        assert_eq!(rig.settings().offsets[7], 1.96);
    }
    assert!(
        rig.harness
            .query_by_label_contains("not at the octave")
            .is_some()
    );
}

#[test]
fn a_third_is_shown_and_typed_by_its_name() {
    let mut rig = Rig::new();
    rig.choose("Scale", "Major");
    rig.enter(Control::V2Steps, "3rd");
    assert_eq!(rig.settings().voices[1].steps, 2.0);
    assert!(texts(&rig).iter().any(|it| it.0 == "3rd"));
}

#[test]
fn the_trace_counts_the_hosts_bars_and_otherwise_seconds() {
    let mut rig = Rig::new();
    let telemetry = rig.telemetry.clone();
    let mut processor = Processor::new(Shared {
        telemetry,
        ..Shared::default()
    });
    processor.start(16_000.0, [1, 1], Mode::Studio);
    // Each second is two beats, so the first sound is in bar 17, on its third and last beat.
    let transport = Transport {
        is_playing: true,
        tempo: Some(120.0),
        beats: Some(50.5),
        bar_start: Some(48.0),
        meter: Some([3, 4]),
    };
    for (transport, labels) in [
        (transport, ["18", "18.2", "18.3", "19"]),
        (Transport::default(), ["-1 s", "-2 s", "-3 s", "Voiced"]),
    ] {
        processor.transport = transport;
        let mut voice = Singer::new(16_000.0).hold(220.0, 2.0);
        processor.run(&mut [&mut voice], 0..32_000, &Settings::default());
        rig.settle();
        let texts = texts(&rig);
        assert!(
            labels
                .iter()
                .all(|label| texts.iter().any(|it| it.0 == *label)),
            "{texts:?}"
        );
        assert_has_room(&rig, "the time axis");
        rig.screenshot(labels[0]);
    }
}

#[test]
fn the_first_voice_sings_a_third_however_it_is_turned_up() {
    let ways: [fn(&mut Rig); 4] = [
        |rig| rig.drag("Voice 1 Level", vec2(0.0, -90.0), Modifiers::NONE),
        |rig| rig.double_click("Voice 1 on the map"),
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
    assert!(
        texts(&rig)
            .iter()
            .all(|it| !it.0.contains("D#") && !it.0.contains("A#"))
    );
}

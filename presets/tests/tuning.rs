//! Scala files, and the built-in tunings.

use glottis_dsp::{Key, Scale, Settings};
use glottis_presets::Tuning;

fn on(key: Key, tuning: &Tuning) -> Settings {
    let mut settings = Settings::default();
    (settings.key, settings.scale) = (key, Scale::Major);
    tuning.apply(&mut settings);
    settings
}

/// The notes above the tonic, in whole cents.
fn pitches(file: impl AsRef<[u8]>) -> Vec<i32> {
    let settings = on(Key::C, &Tuning::parse(file.as_ref()).unwrap());
    let cents = |note| (100.0 * settings.tempered(note)).round() as i32;
    settings.notes.iter().skip(1).map(cents).collect()
}

#[test]
fn a_scale_lies_on_the_key_and_its_quarter_tones_are_flats() {
    let settings = on(Key::D, &Tuning::find("Maqam Rast".as_ref()).unwrap());
    assert_eq!(settings.scale_notes().to_string(), "c#,d,e,f#,g,a,b");
    let [c_sharp, f_sharp] = [1, 6].map(|note| settings.offsets[note]);
    assert_eq!(
        [c_sharp, f_sharp, settings.offsets.iter().sum()],
        [-50.0, -50.0, -100.0]
    );
    assert_eq!(settings.scale, Scale::Chromatic);
}

#[test]
fn twelve_notes_leave_the_choice_to_scale() {
    let settings = on(Key::A, &Tuning::find("just".as_ref()).unwrap());
    assert_eq!((settings.scale, settings.notes.len()), (Scale::Major, 12));
    assert_eq!(
        [9, 1, 4].map(|note| settings.offsets[note]),
        [0.0, -13.69, 1.96]
    );
    assert_eq!(Tuning::built_in().count(), 6);
}

#[test]
fn every_way_to_write_a_pitch_is_read() {
    for (line, cents) in [
        ("81/64", 408),
        ("408.0", 408),
        ("408.", 408),
        ("5", 386),
        ("-5.0", 1195),
        ("15/20", 702),
        ("100.0 cents", 100),
        ("\t100.0C#", 100),
        (" 5/4   E\\", 386),
        ("3 / 2! a fifth, 701.955", 702),
        ("2147483647/1431655765", 702),
    ] {
        assert_eq!(
            pitches(format!("One note\n2\n{line}\n2/1")),
            [cents],
            "{line}"
        );
    }
}

#[test]
fn comments_line_ends_and_encodings_change_nothing() {
    let file = "! x.scl\n!\n\n 3 notes\n!\n5/4\n! between\n\n3/2\n2\nremarks after the end\n";
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(pitches(file.replace('\n', end)), [386, 702]);
    }
    let wide = file.encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(pitches(Vec::from_iter(wide)), [386, 702]);
    assert_eq!(pitches(b"Caf\xE9, 12\n3\n3/2\n5/4\n1200.0"), [386, 702]);
}

#[test]
fn close_notes_get_a_key_each() {
    assert_eq!(pitches("\n4\n380.\n400.\n420.\n2/1"), [380, 400, 420]);
    assert_eq!(pitches("\n3\n0.\n20.\n2/1"), [20]);
}

#[test]
fn what_cannot_be_played_is_refused_with_the_reason() {
    for (file, reason) in [
        ("\n19\n63.2", "it has 19 notes"),
        ("\n2\n3/2\n3/1", "repeats at 1901.96 cents"),
        ("\n0", "no notes"),
        ("\n3\n3/2\n2/1", "states 3 notes, but lists 2"),
        ("\n3\n10.\n20.\n2/1", "too close together"),
        ("", "not a Scala scale"),
        ("pitch = 5\noq = 2", "line 2: not a Scala scale"),
    ] {
        let error = Tuning::parse(file.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    for line in [
        "-3/2", "3/0", "0", "3/", "3/2/1", "701,955", "fifth", "1.2.3",
    ] {
        let error = Tuning::parse(format!("\n2\n{line}\n2/1").as_bytes()).unwrap_err();
        assert!(error.to_string().starts_with("line 3: expected"), "{line}");
    }
}

#[test]
fn scala_files_are_found_among_the_presets() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b.SCL", "a.scl", "c.glottis"] {
        std::fs::write(folder.path().join(name), "Octaves\n1\n2/1").unwrap();
    }
    let files = Tuning::files_in(&glottis_presets::Folder::new(folder.path()));
    let names = files
        .iter()
        .map(|it| Tuning::load(it).unwrap().name().to_owned());
    assert_eq!(Vec::from_iter(names), ["a", "b"]);
}

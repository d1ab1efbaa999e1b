//! The preset file, however it is saved or damaged.

use glottis_dsp::{Control, Engine, Field, Key, MidiMode, Notes, Scale, Scope, Settings, Shaping};
use glottis_presets::{Preset, factory};

const FIXTURE: &str = include_str!("fixtures/version-1.glottis");

fn parse(text: &str) -> Preset {
    Preset::parse(text.as_bytes()).unwrap()
}

#[test]
fn a_version_1_file_loads() {
    let Preset { name, settings: it } = parse(FIXTURE);
    assert_eq!(name, "Tenor \"B\" / Übung");
    assert_eq!(
        [it.pitch, it.oq, it.sq, it.rq, it.formant],
        [-2.5, 1.25, 0.8, 2.0, 1.5]
    );
    assert_eq!(
        [it.sharpness, it.follow, it.breath, it.tune],
        [10.0, 20.0, 30.0, 40.0]
    );
    assert_eq!(
        [it.retune, it.glide, it.mix, it.output],
        [50.0, 60.0, 70.0, -3.0]
    );
    assert_eq!(
        (it.engine, it.shaping, it.midi),
        (Engine::Psts, Shaping::Warp, MidiMode::Note)
    );
    assert_eq!((it.key, it.scale), (Key::FSharp, Scale::HarmonicMinor));
}

#[test]
fn controls_that_a_file_predates_are_at_their_defaults() {
    let settings = parse(FIXTURE).settings;
    let is_in_file = |it: &&Control| FIXTURE.contains(&format!("\n{} =", it.id()));
    for &control in Control::ALL.iter().filter(|it| !is_in_file(it)) {
        assert_eq!(settings.get(control), control.default_value());
    }
    assert_eq!((settings.notes, settings.chords), (Notes::ALL, false));
}

/// Those that belong to the project are no part of a preset.
fn stored() -> impl Iterator<Item = Control> {
    let controls = Control::ALL.iter().copied();
    controls.filter(|&it| Field::from(it).scope() != Scope::Project)
}

#[test]
fn every_control_is_stored() {
    for notes in ["none", "c#", "c,d,eb,g"] {
        let mut preset = parse(&format!("chords = on\nnotes = {notes}"));
        assert!(preset.settings.chords && preset.settings.notes.to_string() == notes);
        for control in stored() {
            let (low, high) = control.range().into_inner();
            preset.settings.set(control, low + 0.37 * (high - low));
        }
        assert_eq!(parse(&preset.to_text()), preset);
    }
}

#[test]
fn keys_and_notes_take_flats_and_signs() {
    let settings = parse("key = B♭\nnotes = Bb, F♯, C # a comment").settings;
    assert_eq!(settings.key, Key::ASharp);
    assert_eq!(settings.notes, Notes::from_iter([0, 6, 10]));
}

#[test]
fn presets_survive_a_round_trip() {
    for preset in factory().into_iter().chain([parse(FIXTURE)]) {
        assert_eq!(parse(&preset.to_text()), preset);
    }
}

#[test]
fn the_factory_presets_all_differ_and_start_with_a_neutral_one() {
    let presets = factory();
    assert!(presets.len() >= 12);
    assert_eq!(presets[0].settings, Settings::default());
    for (index, a) in presets.iter().enumerate() {
        assert!(
            presets[..index]
                .iter()
                .all(|b| a.name != b.name && a.settings != b.settings)
        );
    }
}

#[test]
fn bypass_and_wild_values_are_not_stored() {
    let mut preset = parse("name = wild");
    (
        preset.settings.bypass,
        preset.settings.pitch,
        preset.settings.oq,
    ) = (true, 1e9, f32::NAN);
    let expected = Settings::default().with(Control::Pitch, 24.0);
    assert_eq!(parse(&preset.to_text()).settings, expected);
}

#[test]
fn missing_fields_take_their_defaults_and_unknown_ones_do_nothing() {
    let preset = parse("version = 1\nsparkle = 3\nbypass = true\nPitch = +7 st # a fifth");
    assert_eq!(
        preset.settings,
        Settings::default().with(Control::Pitch, 7.0)
    );
}

#[test]
fn every_way_of_saving_gives_the_same_preset() {
    let lf = FIXTURE.replace("\r\n", "\n");
    let marked = format!("\u{FEFF}{lf}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        lf.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked
            .chars()
            .flat_map(|letter| u32::from(letter).to_le_bytes())
            .collect(),
        lf.replace('\n', "\r\n\r\n").into_bytes(),
        lf.replace('\n', "\r").into_bytes(),
        lf.replace(" = ", ";").replace('.', ",").into_bytes(),
        lf.replace(" = ", ";").replace('\n', ";;\n").into_bytes(),
        lf.replace("pitch = -", "  PITCH: −")
            .replace("psts", "PSTS")
            .into_bytes(),
        [b"F\xFCr Sonntag\n", lf.as_bytes()].concat(),
        format!("Pitch presets for Sunday\n{lf}").into_bytes(),
    ] {
        assert_eq!(
            Preset::parse(&bytes),
            Ok(parse(FIXTURE)),
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn damage_is_reported_with_its_line_and_cause() {
    for (bytes, cause) in [
        (&b""[..], "not a preset"),
        (b"\x89PNG\r\n\x1A\n", "not a preset"),
        (b"version = 2", "line 1: version '2' needs a newer Glottis"),
        (
            b"version = 1\n\npitch = 99",
            "line 3: pitch must be a number from -24 to 24",
        ),
        (b"oq = NaN", "line 1: oq must be"),
        (b"pitch =", "line 1: pitch must be"),
        (b"pitch 5\noq = 1", "line 1: expected 'field = value'"),
        (b"pitch = 5\nform", "line 2: expected 'field = value'"),
        (b"pitch = 1\npitch = 2", "line 2: pitch is given twice"),
        (b"notes = c,h", "line 1: notes must be a list such as"),
        (b"chords = maybe", "line 1: chords must be on or off"),
        (b"engine = steam", "line 1: engine must be one of"),
        (
            b"name = \"cut sh",
            "line 1: the name's closing quote is missing",
        ),
        (
            b"name = \xDCbung",
            "line 1: the name is in an unknown encoding",
        ),
    ] {
        let message = Preset::parse(bytes).unwrap_err().to_string();
        assert!(message.starts_with(cause), "{message}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_within_range() {
    for length in 0..FIXTURE.len() {
        match Preset::parse(&FIXTURE.as_bytes()[..length]) {
            Ok(preset) => assert_eq!(parse(&preset.to_text()), preset),
            Err(error) => assert_eq!(error.to_string().lines().count(), 1),
        }
    }
}

#[test]
fn a_control_goes_by_its_id_or_its_name_however_the_words_are_parted() {
    for control in stored() {
        let value = *control.range().end();
        for name in [control.id(), control.name()] {
            for parting in [" ", "-", "_"] {
                let line = format!("{} = {value}", name.replace([' ', '-'], parting));
                let (preset, warnings) = Preset::parse_with_warnings(line.as_bytes()).unwrap();
                assert_eq!(preset.settings, Settings::default().with(control, value));
                assert_eq!(warnings, []);
            }
        }
    }
}

#[test]
fn a_quotient_goes_by_its_label_in_the_editor() {
    let typed = Preset::parse(b"Open = 1.5\nspeed = 2\nRETURN = 3").unwrap();
    assert_eq!(typed, Preset::parse(b"oq = 1.5\nsq = 2\nrq = 3").unwrap());
}

#[test]
fn a_line_that_is_passed_over_gets_a_warning() {
    for (text, warning) in [
        ("sq = 2\nfromant = 2", "the nearest is 'formant'"),
        ("sq = 2\nRetrun = 2", "the nearest is 'Return'"),
        ("sq = 2\nbypass = on", "bypass is no part of a preset"),
        (
            "Open Quotient 2\nsq = 2",
            "line 1: expected 'field = value'",
        ),
        ("sq = 2\nSpeed Quotient = 3", "line 2: sq is given twice"),
        ("Speed Quotient = 3\nsq = 2", "line 2: sq is given twice"),
        (
            "sq = 2\nv1_level = loud",
            "line 2: v1-level must be a number",
        ),
    ] {
        let (preset, warnings) = Preset::parse_with_warnings(text.as_bytes()).unwrap();
        assert_eq!(preset.settings, Settings::default().with(Control::Sq, 2.0));
        assert!(
            matches!(&warnings[..], [it] if it.to_string().contains(warning)),
            "{warnings:?}"
        );
    }
    let titled = format!("Sunday:\nTake 2\n;;\n; a remark\n{FIXTURE}");
    assert_eq!(
        Preset::parse_with_warnings(titled.as_bytes()).unwrap().1,
        []
    );
}

//! The flags, and presets on the command line.

use crate::support::{Scratch, tone};
use glottis_dsp::{Control, Field, Settings};
use glottis_presets::{Folder, Preset};

#[test]
fn the_flags_are_those_that_were_promised() {
    let help = Scratch::new().succeeds("render --help");
    let starts = help
        .lines()
        .filter_map(|line| line.strip_prefix("      --"));
    let flags: Vec<&str> = starts
        .filter_map(|line| line.split([' ', '[']).next())
        .collect();
    let voice = |n| format!("v{n}-level v{n}-steps v{n}-pan v{n}-formant v{n}-effort");
    let voices = [1, 2, 3, 4].map(voice).join(" ");
    let released = format!(
        "preset curve midi-file midi-track midi-channel tempo duration format channel stereo \
         independent guard live pitch oq sq rq \
         formant sharpness follow breath tune retune glide mix output threshold reference lead \
         humanize {voices} whisper rough growl fry vibrato vibrato-rate intonation raw engine \
         shaping key scale notes midi chords bypass"
    );
    for flag in released
        .split(' ')
        .chain(Field::ROWS.iter().map(|it| it.id()))
    {
        assert!(flags.contains(&flag), "--{flag}");
    }
}

#[test]
fn a_bad_value_gets_one_line() {
    let scratch = Scratch::with_input(&[0.0]);
    for (flags, cause) in [
        (
            "--pitch 25",
            "--pitch must be a number from -24 to 24, not '25'",
        ),
        ("--oq=-1", "--oq must be a number from 0.5 to 2"),
        ("--mix nan", "--mix must be a number"),
        ("--formant up", "--formant must be a number"),
        ("--duration 0", "--duration must be a number from 0.25 to 4"),
        ("--engine world", "--engine must be one of lp-psola, psts,"),
        ("--key h", "--key must be one of c, c#,"),
        ("--notes c,h", "--notes must be a list such as c,d,eb,g"),
        ("--chords=maybe", "--chords must be on or off"),
        ("--midi arp", "--midi must be one of off, note, transpose"),
        ("--midi-file in.wav", "in.wav: not a Standard MIDI File"),
        ("--pitch", "a value is required"),
        ("--pich 3", "a similar argument exists: '--pitch'"),
        ("--preset absent", "no preset or file is named 'absent'"),
        ("--curve absent.csv", "absent.csv"),
    ] {
        scratch.refuses(&format!("render in.wav out.wav {flags}"), cause);
    }
    scratch.refuses("render in.wav", "required");
}

#[test]
fn presets_are_listed_and_printed() {
    let scratch = Scratch::with_input(&[0.0]);
    let preset = Preset {
        name: "Mine".into(),
        settings: Settings::default().with(Control::Pitch, -2.5),
    };
    let file = Folder::new(scratch.path("presets")).save(&preset).unwrap();
    let list = scratch.succeeds("presets");
    assert!(
        list.contains("  Breathy\n") && list.ends_with("  Mine\n"),
        "{list}"
    );
    assert_eq!(scratch.succeeds("presets mine"), preset.to_text());

    std::fs::write(file, "version = 1\npitch = high").unwrap();
    scratch.refuses(
        "render in.wav out.wav --preset Mine",
        "line 2: pitch must be",
    );
    assert!(scratch.run("presets").2.contains("line 2: pitch must be"));
}

#[test]
fn a_flag_beside_its_curve_column_is_warned_of() {
    let scratch = Scratch::with_input(&tone(220.0, 100));
    scratch.write("curve.csv", "time,pitch\n0,1");
    let (is_success, _, messages) =
        scratch.run("render in.wav out.wav --curve curve.csv --pitch 2");
    assert!(
        is_success && messages.contains("replaces --pitch"),
        "{messages}"
    );
}

#[test]
fn a_presets_unknown_field_is_warned_of_wherever_it_is_used() {
    let scratch = Scratch::with_input(&[0.0]);
    std::fs::create_dir(scratch.path("presets")).unwrap();
    scratch.write("presets/mine.glottis", "pitch = 2\nbreth = 5");
    for arguments in [
        "presets",
        "presets mine",
        "presets presets/mine.glottis",
        "render in.wav out.wav --preset Mine",
    ] {
        scratch.warns(
            arguments,
            "line 2: 'breth' is not a field, and is passed over; the nearest is 'breath'",
        );
    }
    scratch.succeeds("render in.wav out.wav --preset soft");
}

#[test]
fn a_flag_that_is_given_twice_is_warned_of_and_the_last_counts() {
    let scratch = Scratch::with_input(&tone(220.0, 4000));
    let expected = scratch.render("--pitch=3");
    for flags in [
        "--pitch -2 --pitch=3",
        "--pitch=3 --preset old --preset neutral",
    ] {
        scratch.warns(
            &format!("render in.wav out.wav {flags}"),
            "is given more than once",
        );
        assert!(scratch.read_wav("out.wav") == expected, "{flags}");
    }
}

//! Curve files, however they are saved.

use crate::midi::note_at;
use crate::support::{RATE, Scratch};
use glottis_cli::curve::Curve;
use glottis_dsp::{Control, Engine, Key, Scale, Settings};
use glottis_testkit::Singer;

const PLAIN: &str = "time,pitch,oq\n0.5,0,1\n1.5,-4.5,\n2.5,2,1.5\n";

fn parse(text: &str) -> Curve {
    Curve::parse(text.as_bytes()).unwrap()
}

#[test]
fn values_are_interpolated_between_rows_and_held_outside_them() {
    let (curve, start) = (parse(PLAIN), Settings::default().with(Control::Mix, 40.0));
    for (seconds, pitch, oq) in [
        (0.0, 0.0, 1.0),
        (1.0, -2.25, 1.125),
        (1.5, -4.5, 1.25),
        (9.0, 2.0, 1.5),
    ] {
        let expected = start.with(Control::Pitch, pitch).with(Control::Oq, oq);
        assert_eq!(curve.apply(seconds, start), expected);
    }
}

#[test]
fn two_rows_at_one_time_make_a_step() {
    let curve = parse("time,pitch\n1,0\n1,7");
    let pitches = [0.999, 1.0].map(|seconds| curve.apply(seconds, Settings::default()).pitch);
    assert_eq!(pitches, [0.0, 7.0]);
}

#[test]
fn every_way_of_saving_gives_the_same_curve() {
    for text in [
        format!("\u{FEFF}{PLAIN}"),
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', ",,\n\n,,,\n"),
        PLAIN.replace(',', ";").replace('.', ","),
        PLAIN.replace(',', "\t"),
        PLAIN.replace(',', " , ").replace('-', "−"),
        PLAIN.replace("-4.5", "\"-4,5\""),
        PLAIN.to_uppercase(),
        PLAIN.replace('\n', ",verse 2\n"),
        PLAIN.replace(
            "time,pitch,oq",
            "\"Time (s)\",Pitch [semitones],Open Quotient",
        ),
        format!("Take 3, time, and so on\n# a note\n\n{PLAIN}# the end"),
    ] {
        assert_eq!(parse(&text), parse(PLAIN), "{text:?}");
    }
    let utf16: Vec<u8> = PLAIN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Curve::parse(&utf16).unwrap(), parse(PLAIN));
}

#[test]
fn a_mistake_is_reported_with_its_line_and_cause() {
    let scratch = Scratch::with_input(&[0.0]);
    for (text, cause) in [
        ("", "no header row"),
        ("0,1\n1,2", "no header row"),
        ("time,pitch\n", "no values"),
        ("time\n1", "line 1: no column for any of pitch"),
        ("title\ntime,oq,pich\n0,1,1", "line 3: the column 'pich'"),
        ("time,key\n0,c\n1,h", "line 3: key must be one of"),
        ("time,notes\n0,c,d,e", "a list of notes needs quotes"),
        ("time,pitch\n#N/A,1", "line 2: time must be"),
        (
            "time,pitch,Pitch\n0,1,1",
            "line 1: the column 'Pitch' is there twice",
        ),
        (
            "time (ms),pitch\n0,1",
            "line 1: time must be in s, not 'ms'",
        ),
        (
            "time,pitch\n\n0,220",
            "line 3: pitch must be a number from -24 to 24",
        ),
        ("time,pitch\n0,nan", "line 2: pitch must be"),
        (
            "time,pitch\n0:01,1",
            "line 2: time must be a number of seconds",
        ),
        ("time,pitch\n2,1\n1,1", "line 3: time goes back"),
        ("time,pitch\n,1", "line 2: the row has no time"),
        (
            "time,pitch\n0,5,1,5",
            "line 2: '1' is under no column title",
        ),
        (
            "time;pitch\n0,5;1\n1.200;2",
            "line 3: '1.200' could be a decimal or thousands",
        ),
        (
            &format!("time,pitch{}", "\n".repeat(2_000_001)),
            "limit of 2000000 rows",
        ),
        (
            &format!("time,pitch{}", ",".repeat(2000)),
            "limit of 1024 columns",
        ),
    ] {
        scratch.write("curve.csv", text);
        scratch.refuses("render in.wav out.wav --curve curve.csv", cause);
    }
}

#[test]
fn a_title_may_have_a_space_or_an_underscore_for_its_hyphen() {
    let expected = parse("time,v1-level,vibrato-rate,threshold\n0,50,6,-40");
    let typed = parse("time,V1 Level,vibrato_rate (Hz),Threshold (dBFS)\n0,50%,6 Hz,-40");
    assert_eq!(typed, expected);
}

#[test]
fn menus_and_switches_step() {
    let curve = parse(
        "time,Key,scale,notes,chords,engine\n1,F#,major,\"c,d\",1,\n2,,Harmonic_Minor,c e♭,off,psts\n3,Bb",
    );
    let at = |seconds| {
        let it = curve.apply(seconds, Settings::default());
        (it.key, it.scale, it.notes.to_string(), it.chords, it.engine)
    };
    assert_eq!(
        at(0.0),
        (Key::FSharp, Scale::Major, "c,d".into(), true, Engine::Psts)
    );
    assert_eq!(at(1.999), at(0.0));
    assert_eq!(
        at(2.0),
        (
            Key::FSharp,
            Scale::HarmonicMinor,
            "c,eb".into(),
            false,
            Engine::Psts
        )
    );
    assert_eq!(at(3.0).0, Key::ASharp);
}

#[test]
fn a_harmony_follows_a_change_of_key() {
    let scratch = Scratch::with_input(&Singer::new(RATE.into()).hold(220.0, 1.6));
    scratch.write("keys.csv", "time,key,scale\n0,A,major\n0.8,D,minor");
    let output = scratch.render("--curve keys.csv --lead 0 --v1-level 100 --humanize 0");
    assert!((note_at(&output, 0.7) - 61.0).abs() < 0.15);
    assert!((note_at(&output, 1.1) - 60.0).abs() < 0.15);
    scratch.warns(
        "render in.wav out.wav --curve keys.csv --key g",
        "replaces --key",
    );
}

#[test]
fn a_column_that_may_be_meant_is_not_passed_over_in_silence() {
    let scratch = Scratch::with_input(&[0.0]);
    for (text, warning) in [
        ("time,pitch,scael\n0,1,blue", "the nearest is 'scale'"),
        ("time,pitch,root\n0,1,F#", "the column 'root'"),
        ("time,pitch,mode\n0,1,minor\n1,1,major", "the column 'mode'"),
        (
            "time,pitch,notes\n0,1,A\n1,1,chorus\n2,1,end",
            "line 3: notes must be",
        ),
        ("time,pitch,chords\n0,1,Am", "line 2: chords must be"),
    ] {
        assert!(parse(text).fields().map(|it| it.id()).eq(["pitch"]));
        scratch.write("curve.csv", text);
        scratch.warns("render in.wav out.wav --curve curve.csv", warning);
    }
    scratch.write("curve.csv", "time,pitch,comment\n0,1,louder here");
    scratch.succeeds("render in.wav out.wav --curve curve.csv");
}

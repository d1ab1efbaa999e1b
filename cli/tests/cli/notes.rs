//! `glottis notes`, and `--tuning`.

use crate::support::{RATE, Scratch};
use glottis_cli::midi::Score;
use glottis_testkit::Singer;
use std::f64::consts::TAU;

const RAST: &str = "! rast.scl\nRast\n7\n200.\n350.\n500.\n700.\n900.\n1050.\n2/1\n";

fn sing(seconds: f64, pitch: impl Fn(f64) -> f64) -> Vec<f32> {
    Singer::new(RATE.into()).sing(seconds, |time| 440.0 * ((pitch(time) - 69.0) / 12.0).exp2())
}

/// A rest, a sharp A3 with a scoop, a flat C4 with a wide vibrato, a rest, and a short E3.
fn take() -> Scratch {
    let phrase = sing(1.5, |time| match time {
        ..0.5 => 57.2 - 1.5 * (-time / 0.03).exp(),
        _ => 59.8 + (TAU * 5.5 * (time - 0.5)).sin(),
    });
    let rest = vec![0.0; RATE as usize / 4];
    Scratch::with_input(&[&rest[..], &phrase, &rest, &sing(0.15, |_| 52.0)].concat())
}

#[track_caller]
fn assert_notes(scratch: &Scratch, arguments: &str, expected: &[[f64; 4]]) {
    let table = scratch.succeeds(&format!("notes {arguments}"));
    let rows: Vec<&str> = table.lines().collect();
    assert_eq!(
        (rows[0], rows.len() - 1),
        ("start,end,note,cents", expected.len()),
        "{table}"
    );
    for (row, expected) in rows[1..].iter().zip(expected) {
        let cells = row.split(',').map(|cell| cell.parse::<f64>().unwrap());
        let mut errors = cells.zip(expected).zip([0.03, 0.03, 0.0, 12.0]);
        assert!(
            errors.all(|((a, b), most)| (a - b).abs() <= most),
            "{table}"
        );
    }
}

#[test]
fn a_scoop_and_a_vibrato_belong_to_their_notes() {
    let notes = [
        [0.25, 0.75, 57.0, 20.0],
        [0.75, 1.75, 60.0, -20.0],
        [2.0, 2.15, 52.0, 0.0],
    ];
    assert_notes(&take(), "in.wav", &notes);
}

#[test]
fn a_hum_before_a_note_is_no_note() {
    let hum: Vec<f32> = sing(0.15, |_| 40.0).iter().map(|it| 0.2 * it).collect();
    let scratch = Scratch::with_input(&[hum, sing(0.5, |_| 61.0)].concat());
    assert_notes(&scratch, "in.wav", &[[0.15, 0.65, 61.0, 0.0]]);
}

#[test]
fn the_midi_file_lines_up_with_the_take_at_its_tempo() {
    let scratch = take();
    for tempo in [5, 97, 999] {
        assert_eq!(
            scratch.succeeds(&format!("notes in.wav out.mid --tempo={tempo}")),
            ""
        );
        let bytes = scratch.bytes("out.mid");
        let stated = u32::from_be_bytes([0, bytes[26], bytes[27], bytes[28]]);
        assert_eq!((60e6 / f64::from(stated)).round(), f64::from(tempo));
        let score = Score::parse(&bytes).unwrap();
        let times: Vec<u64> = score.events(1000).map(|(time, _)| time).collect();
        let mut errors = times.iter().zip([250, 750, 750, 1750, 2000, 2150]);
        assert!(
            times.len() == 6 && errors.all(|(a, b)| a.abs_diff(b) < 35),
            "{times:?}"
        );
    }
    scratch.succeeds("render in.wav out.wav --midi-file=out.mid --expression=100");
    let notes = [
        [0.25, 0.75, 57.0, 0.0],
        [0.75, 1.75, 60.0, 0.0],
        [2.0, 2.15, 52.0, 0.0],
    ];
    assert_notes(&scratch, "out.wav", &notes);
}

#[test]
fn what_makes_no_sense_is_refused_or_warned_of() {
    let scratch = Scratch::with_input(&[0.0; 100]);
    scratch.refuses("notes in.wav other.wav", "must end in .mid");
    scratch.refuses("notes in.wav --tempo=90", "required");
    scratch.refuses("notes in.wav --channel=2", "no channel 2");
    scratch.refuses("notes absent.wav out.mid", "absent.wav");
    scratch.warns("notes in.wav", "no notes were found");
    scratch.write("large.scl", "\n19\n");
    scratch.refuses(
        "render in.wav out.wav --tuning=large.scl",
        "large.scl: it has 19 notes",
    );
    scratch.refuses(
        "render in.wav out.wav --tuning=rust",
        "built in are equal, just,",
    );
}

#[test]
fn a_tuning_lies_on_the_key_and_gives_way_to_other_flags() {
    let scratch = Scratch::with_input(&sing(0.6, |_| 53.9));
    scratch.write("rast.scl", RAST);
    for (flags, key, cents) in [
        ("--tuning=rast.scl --key=d", 54.0, -50.0),
        (
            "--key=d --tuning=rast --preset=trio --harmony=0",
            54.0,
            -50.0,
        ),
        ("--tuning=rast.scl --key=d --offset-f#=-30", 54.0, -30.0),
        ("--tuning=just --key=d", 54.0, -14.0),
    ] {
        scratch.render(&format!("--tune=100 --retune=0 {flags}"));
        assert_notes(
            &scratch,
            "out.wav --key=d --scale=major",
            &[[0.0, 0.6, key, cents]],
        );
    }
    assert_notes(
        &scratch,
        "in.wav --tuning=rast --key=d",
        &[[0.0, 0.6, 54.0, 40.0]],
    );
}

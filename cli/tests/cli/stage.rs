//! `--cc` and `--set-list`.

use crate::midi::{TEMPO, TICKS, file, note_at};
use crate::support::{RATE, Scratch};
use glottis_testkit::Singer;

/// A3 is sung, and each message comes half a second after the last.
fn scratch(messages: &[&[u8]]) -> Scratch {
    let scratch = Scratch::with_input(&Singer::new(RATE.into()).hold(220.0, 2.5));
    let timed = messages.iter().map(|&it| (100, it));
    let track: Vec<(u16, &[u8])> = [TEMPO].into_iter().chain(timed).collect();
    scratch.write("feet.mid", file(0, TICKS, &[&track]));
    scratch
}

fn notes(output: &[f32]) -> [f64; 5] {
    [0.3, 0.8, 1.3, 1.8, 2.3].map(|it| note_at(output, it).round())
}

#[test]
fn a_file_with_no_notes_plays_programs_and_a_pedal_that_waits_for_its_control() {
    let scratch = scratch(&[
        &[0xB0, 11, 21],
        &[0xC9, 1],
        &[0xB0, 11, 42],
        &[0xB0, 11, 127],
    ]);
    scratch.write("up.glottis", "pitch = 7");
    scratch.write("list.txt", "Giant\nup.glottis\n");
    let output = scratch.render("--midi-file feet.mid --cc=11,pitch,0,12 --set-list=list.txt");
    assert_eq!(notes(&output), [57.0, 59.0, 64.0, 64.0, 69.0]);
}

#[test]
fn a_learned_sustain_pedal_holds_no_key() {
    let scratch = scratch(&[&[0x90, 60, 90], &[0xB0, 64, 127], &[0x80, 60, 0]]);
    let output = scratch.render("--midi-file feet.mid --cc=64,output,0,-6");
    assert_eq!(notes(&output), [57.0, 60.0, 60.0, 57.0, 57.0]);
}

#[test]
fn a_wrong_pedal_or_line_is_refused() {
    let scratch = scratch(&[&[0xC0, 0]]);
    scratch.write("list.txt", "Giant\nGnat\n");
    for (flag, cause) in [
        ("--set-list=list.txt", "list.txt: line 2"),
        ("--cc=11,pich,0,1", "the nearest is 'pitch'"),
        ("--pitch=1", "it has no notes"),
    ] {
        scratch.refuses(
            &format!("render in.wav out.wav --midi-file feet.mid {flag}"),
            cause,
        );
    }
}

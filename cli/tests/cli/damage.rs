//! A bad file gets one line, a failing exit and no output.

use crate::containers::position;
use crate::headers::{aiff, chunk, fmt, riff};
use crate::support::{RATE, Scratch, fixture};

#[track_caller]
fn assert_refused(file: &[u8], cause: &str) {
    let scratch = Scratch::new();
    scratch.write("in", file);
    scratch.refuses("render in out.wav", cause);
    scratch.refuses("marks in", cause);
}

fn wav(format: Vec<u8>) -> Vec<u8> {
    riff(&[format, chunk(b"data", &[0; 8])])
}

#[test]
fn a_truncated_file_says_so() {
    for file in [wav(fmt(1, 1, RATE, 16, 2)), aiff(None, 16, &[0; 4])] {
        for length in 4..file.len() {
            assert_refused(&file[..length], "truncated");
        }
    }
    for file in ["tones.flac", "tones.mp3", "ima.wav"].map(fixture) {
        assert_refused(&file[..file.len() / 2], "truncated");
        assert_refused(&file[..file.len() - 1], "truncated");
    }
}

#[test]
fn a_truncated_recording_that_is_no_stream_says_so() {
    for file in ["tones.m4a", "alac.m4a", "alac.caf"].map(fixture) {
        for length in [20, file.len() / 2, file.len() * 9 / 10] {
            assert_refused(&file[..length], "truncated");
        }
    }
}

#[test]
fn a_damaged_or_missing_piece_is_found() {
    let opus = fixture("tones.opus");
    let pages: Vec<usize> = (0..opus.len())
        .filter(|&at| opus[at..].starts_with(b"OggS"))
        .collect();
    assert_refused(
        &[&opus[..pages[3]], &opus[pages[4]..]].concat(),
        "a page is missing",
    );
    for name in ["tones.ogg", "tones.opus"] {
        let mut file = fixture(name);
        let at = file.len() - 100;
        file[at] ^= 1;
        assert_refused(&file, "checksum");
    }
    for name in [
        "tones.m4a",
        "alac.m4a",
        "tones.aac",
        "alac.caf",
        "tones.webm",
    ] {
        let mut file = fixture(name);
        let length = file.len();
        file[length / 3..length * 2 / 3].fill(0x5A);
        assert_refused(&file, "damaged");
    }
    let mut file = fixture("alac.m4a");
    let header = position(&file, b"stsd");
    let header = header + position(&file[header + 20..], b"alac") + 28;
    file[header] = 0x7F;
    assert_refused(&file, "a packet cannot hold");
}

#[test]
fn a_voice_note_whose_end_is_not_marked_is_read_with_a_warning() {
    let (scratch, file) = (Scratch::new(), fixture("tones.opus"));
    let last_page = file.windows(4).rposition(|it| it == b"OggS").unwrap();
    scratch.write("in", &file[..last_page]);
    let (is_success, _, messages) = scratch.run("render in out.wav");
    assert!(
        is_success && messages.contains("may have been cut short"),
        "{messages}"
    );
}

#[test]
fn a_flipped_byte_in_flac_is_found() {
    let mut file = fixture("tones.flac");
    *file.last_mut().unwrap() ^= 1;
    assert_refused(&file, "damaged");
}

#[test]
fn what_cannot_be_processed_is_named() {
    assert_refused(b"", "no bytes");
    assert_refused(b"time,pitch\n0,1\n", "not a WAV");
    assert_refused(&wav(fmt(1, 1, 1234, 16, 2)), "1234 Hz");
    assert_refused(&wav(fmt(1, 1, 384_000, 16, 2)), "384000 Hz");
    assert_refused(&wav(fmt(1, 0, RATE, 16, 2)), "channel count of 0");
    assert_refused(&wav(fmt(1, 30_000, RATE, 16, 2)), "channel count of 30000");
    assert_refused(&wav(fmt(1, 1, RATE, 0, 0)), "damaged");
    assert_refused(&wav(fmt(0x11, 1, RATE, 4, 1)), "damaged");
    assert_refused(&wav(fmt(0x31, 1, RATE, 0, 1)), "codec 0x0031 (GSM)");
    assert_refused(&aiff(Some(b"ima4"), 16, &[0; 4]), "codec 'ima4'");
    assert_refused(&riff(&[vec![0; 1 << 20]]), "chunks");
}

#[test]
fn paths_that_cannot_work_are_named() {
    let scratch = Scratch::with_input(&[0.0]);
    scratch.refuses("render absent.wav out.wav", "absent.wav");
    scratch.refuses("render . out.wav", "is a folder");
    scratch.refuses("render in.wav out.mp3", "must end in .wav");
    scratch.refuses(
        "render in.wav absent/out.wav",
        "cannot write absent/out.wav",
    );
    scratch.write(
        "nine.wav",
        riff(&[fmt(1, 9, RATE, 16, 2), chunk(b"data", &[])]),
    );
    scratch.refuses("render nine.wav out.flac", "up to 8 channels");
}

#[test]
fn a_failure_part_way_leaves_an_older_output_alone() {
    let (scratch, file) = (Scratch::new(), fixture("tones.flac"));
    scratch.write("in.flac", &file[..file.len() - 1]);
    scratch.write("out.wav", "older");
    scratch.refuses("render in.flac out.wav", "truncated");
    assert_eq!(scratch.bytes("out.wav"), b"older");
}

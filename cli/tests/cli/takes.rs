//! Takes with a dead channel, a sudden end or a hole in time.

use crate::containers::{live_webm, stamped_webm};
use crate::support::{RATE, Scratch, fixture, tone};
use glottis_cli::audio::Reader;
use glottis_testkit::{Singer, rms};
use std::io::Cursor;

/// The first channel.
fn decode(file: &[u8]) -> anyhow::Result<Vec<f32>> {
    let mut reader = Reader::new(Cursor::new(file.to_vec()))?;
    let (mut block, mut all) = (vec![Vec::new(); reader.format().channels], Vec::new());
    while reader.read(&mut block)? {
        all.extend(&block[0]);
    }
    Ok(all)
}

#[test]
fn a_dead_channel_is_named_and_the_live_one_can_be_taken_alone() {
    let (scratch, voice) = (Scratch::new(), Singer::new(RATE.into()).hold(196.0, 0.5));
    let idle: Vec<f32> = tone(50.0, voice.len())
        .iter()
        .map(|it| 0.02 + 0.001 * it)
        .collect();
    scratch.write_channels("in.wav", &[&idle, &voice]);
    scratch.write_channels("mono.wav", &[&voice]);
    scratch.warns("render in.wav out.wav --v1-level 50", "--channel=2");
    scratch.succeeds("render in.wav out.wav --independent");
    scratch.succeeds("render in.wav out.wav --channel=2");
    assert!(scratch.decode("out.wav") == scratch.decode("mono.wav"));

    let choir = "--stereo --preset choir --output -12";
    scratch.succeeds(&format!("render in.wav out.wav --channel=2 {choir}"));
    scratch.succeeds(&format!("render mono.wav expected.wav {choir}"));
    assert!(scratch.bytes("out.wav") == scratch.bytes("expected.wav"));
    scratch.refuses("render in.wav out.wav --channel=3", "no channel 3");

    let quieter: Vec<f32> = voice.iter().map(|it| 0.1 * it).collect();
    scratch.write_channels("in.wav", &[&quieter, &voice]);
    scratch.succeeds("render in.wav out.wav");
}

#[test]
fn a_stream_is_read_up_to_its_cut() {
    let mut endless_flac = fixture("tones.flac");
    endless_flac[22..26].fill(0);
    let names = [
        "tones.opus",
        "tones.webm",
        "tones.aac",
        "fragments.m4a",
        "no-length.mp3",
        "tones.ogg",
    ];
    let files = names
        .map(fixture)
        .into_iter()
        .chain([live_webm(), endless_flac]);
    for (index, file) in files.enumerate() {
        let (whole, mut longest) = (decode(&file).unwrap(), 0);
        for length in (20..file.len()).step_by(file.len() / 40) {
            match decode(&file[..length]) {
                Ok(read) => {
                    let shared = read.len().min(whole.len());
                    assert!(
                        read.len() >= longest && read[..shared] == whole[..shared],
                        "{index} at {length}"
                    );
                    longest = read.len();
                }
                Err(error) => assert_eq!(longest, 0, "{index} at {length}: {error}"),
            }
        }
        assert!(longest >= whole.len() / 2, "{index}: {longest}");

        let (scratch, cut) = (Scratch::new(), &file[..file.len() * 9 / 10]);
        scratch.write(&index.to_string(), cut);
        scratch.warns(&format!("render {index} out.wav"), "read up to the cut");
        assert!(scratch.pipe("render - piped.wav", cut).status.success());
        assert!(
            scratch.bytes("piped.wav") == scratch.bytes("out.wav"),
            "{index}"
        );
        scratch.write("in", &file[..20]);
        scratch.refuses("render in out.wav", "truncated");
    }
}

#[test]
fn a_gap_in_the_time_stamps_is_filled_with_silence() {
    let whole = decode(&live_webm()).unwrap();
    let muted = stamped_webm(|index| 7000 + 20 * index + if index < 10 { 0 } else { 1500 });
    let (before, after) = whole.split_at(10 * 960);
    assert!(decode(&muted).unwrap() == [before, &[0.0; 72_000], after].concat());

    let scratch = Scratch::new();
    for name in ["gap.m4a", "gap-fragments.m4a", "gap.opus"] {
        scratch.write("in", fixture(name));
        scratch.warns("render in out.wav", "filled with silence");
        let (format, channels) = scratch.decode("out.wav");
        let at = |seconds: f64| (seconds * f64::from(format.rate)) as usize;
        let silence = channels[0].iter().filter(|&&it| it == 0.0).count();
        assert!(silence.abs_diff(at(0.3)) < at(0.005), "{name}: {silence}");
        assert!(rms(&channels[0][at(0.75)..at(0.79)]) > 0.3, "{name}");
    }
}

#[test]
fn wandering_stamps_are_no_gaps_and_a_wild_one_is_closed_up() {
    let whole = decode(&live_webm()).unwrap();
    assert!(decode(&stamped_webm(|index| 20 * index + index % 2 * 19)).unwrap() == whole);
    assert!(decode(&stamped_webm(|index| 22 * index)).unwrap() == whole);
    let lossy = decode(&stamped_webm(|index| 20 * (index + index / 6))).unwrap();
    assert_eq!(lossy.len(), whole.len() + 4 * 960);

    let scratch = Scratch::new();
    scratch.write(
        "in",
        stamped_webm(|index| 20 * index + index / 20 * 601_000),
    );
    scratch.warns("render in out.wav", "are closed up");
    assert!(scratch.read_wav("out.wav") == whole);
}

#[test]
fn a_sound_that_starts_after_its_picture_stays_in_step_with_it() {
    for name in ["late.webm", "late.mp4"] {
        let scratch = Scratch::new();
        scratch.write("in", fixture(name));
        let (format, channels) = scratch.decode("in");
        let start = channels[0].iter().position(|it| it.abs() > 0.1).unwrap();
        let start = start as f64 / f64::from(format.rate);
        assert!((start - 0.3).abs() < 0.008, "{name}: {start}");
    }
}

#[test]
fn matroska_of_eight_bits_opens() {
    let [eight, sixteen] = ["eight-bit.mka", "tones.flac"].map(|it| decode(&fixture(it)).unwrap());
    assert_eq!(eight.len(), 1600);
    assert!(eight.iter().zip(sixteen).all(|(a, b)| (a - b).abs() < 0.01));
}

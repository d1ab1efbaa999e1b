//! `--midi-file`, with files built byte by byte.

use crate::support::{RATE, Scratch};
use glottis_cli::midi::Score;
use glottis_dsp::{Config, Midi, MidiMode, Mode, Settings, Shifter};
use glottis_testkit::{Singer, cents, pitch};

pub const TICKS: [u8; 2] = 100_u16.to_be_bytes();
/// 120 beats a minute, at which a tick is 5 ms.
pub const TEMPO: (u16, &[u8]) = (0, b"\xFF\x51\x03\x07\xA1\x20");

/// Each event is its delay in ticks, under 16,384, and its bytes.
pub fn file(format: u8, clock: [u8; 2], tracks: &[&[(u16, &[u8])]]) -> Vec<u8> {
    let mut bytes = [
        &b"MThd\0\0\0\x06\0"[..],
        &[format, 0, tracks.len() as u8],
        &clock,
    ]
    .concat();
    for track in tracks {
        let event = |&(delay, bytes): &(u16, &[u8])| {
            [&[0x80 | (delay >> 7) as u8, delay as u8 & 0x7F], bytes].concat()
        };
        let body: Vec<u8> = track
            .iter()
            .flat_map(event)
            .chain(*b"\0\xFF\x2F\0")
            .collect();
        bytes.extend([b"MTrk", &(body.len() as u32).to_be_bytes(), &body[..]].concat());
    }
    bytes
}

/// At 120 beats a minute and then, from 0.5 s, at 60: A3 from the start, C4 from 0.5 s, and E4 from
/// 1 s to 1.5 s.
fn melody() -> Vec<u8> {
    let tempo: &[(u16, &[u8])] = &[(100, b"\xFF\x51\x03\x0F\x42\x40")];
    let notes: &[(u16, &[u8])] = &[
        (0, &[0x90, 57, 90]),
        // With running status, and a velocity of 0 for a release.
        (100, &[57, 0]),
        (0, &[60, 90]),
        (50, &[0x80, 60, 0]),
        (0, &[0x90, 64, 90]),
        (50, &[0x80, 64, 0]),
    ];
    let drums: &[(u16, &[u8])] = &[(10, &[0x99, 36, 90])];
    file(1, TICKS, &[tempo, notes, drums])
}

fn scratch() -> Scratch {
    let scratch = Scratch::with_input(&Singer::new(RATE.into()).hold(196.0, 2.0));
    scratch.write("song.mid", melody());
    scratch
}

/// As a MIDI note, over the 40 ms around a time.
pub fn note_at(signal: &[f32], seconds: f64) -> f64 {
    let start = ((seconds - 0.02) * f64::from(RATE)) as usize;
    let hertz = pitch(&signal[start..][..RATE as usize / 25], RATE.into());
    69.0 + cents(hertz.unwrap(), 440.0) / 100.0
}

#[test]
fn the_voice_sings_the_file_through_its_tempo_change_at_any_duration() {
    let scratch = scratch();
    for duration in [1.0, 0.7, 2.0] {
        let output = scratch.render(&format!(
            "--midi-file song.mid --glide 0 --duration {duration}"
        ));
        for (change, before, after) in [(0.5, 57.0, 60.0), (1.0, 60.0, 64.0)] {
            for (offset, note) in [(-0.03, before), (0.035, after)] {
                let heard = note_at(&output, change * duration + offset);
                assert!(
                    (heard - note).abs() < 0.1,
                    "{heard} by {change} s at {duration}"
                );
            }
        }
        assert!((note_at(&output, 1.8 * duration) - 55.0).abs() < 0.2);
    }
}

#[test]
fn each_key_reaches_the_dsp_at_its_own_sample() {
    let scratch = scratch();
    // A tick is one sample, and the keys fall on either side of the start of any short hop.
    let clock = (RATE as u16 / 2).to_be_bytes();
    let keys: Vec<[u8; 3]> = (0..40).map(|n| [0x90, 58 + n % 7, 90]).collect();
    let track: Vec<(u16, &[u8])> = keys.iter().map(|key| (641, &key[..])).collect();
    let releases: &[(u16, &[u8])] = &[TEMPO, (16_000, &[0xB0, 1, 0]), (16_000, &[0xB0, 123, 0])];
    scratch.write("song.mid", file(1, clock, &[&track, releases]));
    let output = scratch.render("--midi-file song.mid --midi transpose");

    let mut shifter = Shifter::new(Config::new(RATE.into(), 1, Mode::Studio)).unwrap();
    let mut settings = Settings::default();
    settings.midi = MidiMode::Transpose;
    let mut expected = [scratch.read_wav("in.wav"), vec![0.0; shifter.latency()]].concat();
    for (index, block) in expected.chunks_mut(641).enumerate() {
        shifter.process(&mut [block], &settings);
        if let Some(&key) = keys.get(index) {
            shifter.midi(Midi::Message(key));
        }
    }
    assert!(output == expected[shifter.latency()..]);
}

#[test]
fn the_pedal_and_the_wheel_are_played() {
    let scratch = scratch();
    let track: &[(u16, &[u8])] = &[
        TEMPO,
        (0, &[0xB0, 64, 127]),
        (0, &[0x90, 57, 90]),
        (20, &[0x80, 57, 0]),
        (100, &[0xE0, 0, 0x60]),
    ];
    scratch.write("song.mid", file(0, TICKS, &[track]));
    let output = scratch.render("--midi-file song.mid");
    assert!((note_at(&output, 0.4) - 57.0).abs() < 0.1);
    assert!((note_at(&output, 1.0) - 58.0).abs() < 0.1);
}

#[test]
fn the_lead_follows_the_keys_unless_something_else_is_asked_for() {
    let scratch = scratch();
    for flags in ["--midi off", "--chords"] {
        let output = scratch.render(&format!("--midi-file song.mid {flags}"));
        assert!((note_at(&output, 0.8) - 55.0).abs() < 0.1, "{flags}");
    }
    let output = scratch.render("--midi-file song.mid --chords=off");
    assert!((note_at(&output, 0.8) - 60.0).abs() < 0.1);
    for flags in ["--midi note", "--chords"] {
        let (_, _, warning) = scratch.run(&format!("render in.wav out.wav {flags}"));
        assert!(warning.contains("without --midi-file"), "{warning}");
    }
}

#[test]
fn every_kind_of_clock_and_file_gives_the_right_frame() {
    let frames = |bytes: Vec<u8>| -> Vec<u64> {
        let score = Score::parse(&bytes).unwrap();
        score.events(1000).map(|(frame, _)| frame).collect()
    };
    let (note, drum): (&[u8], &[u8]) = (&[0x90, 60, 90], &[0x99, 60, 90]);
    let slow: &[u8] = b"\xFF\x51\x03\x0F\x42\x40";
    // 25 pictures a second, of 40 ticks each, which no tempo changes.
    assert_eq!(
        frames(file(0, [0xE7, 40], &[&[(0, slow), (1234, note)]])),
        [1234]
    );
    assert_eq!(
        frames(file(1, TICKS, &[&[(100, note)], &[(50, note)]])),
        [250, 500]
    );
    assert_eq!(
        frames(file(2, TICKS, &[&[(100, note)], &[(50, note)]])),
        [500, 750]
    );
    assert_eq!(frames(file(0, TICKS, &[&[(100, drum)]])), [500]);
}

#[test]
fn a_bad_file_gets_one_line() {
    let (scratch, song) = (scratch(), melody());
    for (bytes, cause) in [
        (song[..song.len() - 6].to_vec(), "truncated or damaged"),
        (song[..14].to_vec(), "truncated or damaged"),
        (song[..song.len() - 14].to_vec(), "truncated or damaged"),
        (file(0, [0, 0], &[&[(0, &[0x90, 60, 90])]]), "no ticks"),
        (file(0, [0x81, 1], &[&[(0, &[0x90, 60, 90])]]), "damaged"),
        (file(0, TICKS, &[&[]]), "no notes"),
    ] {
        scratch.write("song.mid", bytes);
        scratch.refuses("render in.wav out.wav --midi-file song.mid", cause);
    }
}

#[test]
fn flags_choose_the_part_and_the_tempo() {
    let scratch = scratch();
    let bass: &[(u16, &[u8])] = &[(1, &[0x91, 50, 90]), (300, &[0x81, 50, 0])];
    let tune: &[(u16, &[u8])] = &[
        (0, b"\xFF\x03\x04Tune"),
        (0, &[0x90, 60, 90]),
        (100, &[0x80, 60, 0]),
    ];
    scratch.write("song.mid", file(1, TICKS, &[bass, tune]));
    let render = "render in.wav out.wav --midi-file song.mid";
    scratch.warns(&format!("{render} --tempo=60"), "--midi-track: 1, 2 'Tune'");
    scratch.warns(&format!("{render} --chords"), "--tempo");
    for choice in ["--midi-track=2", "--midi-track TUNE", "--midi-channel=1"] {
        let output = scratch.render(&format!("--midi-file song.mid --tempo=60 {choice}"));
        assert!((note_at(&output, 0.9) - 60.0).abs() < 0.1, "{choice}");
        assert!((note_at(&output, 1.2) - 55.0).abs() < 0.2, "{choice}");
    }
    for (flag, cause) in [
        ("--midi-track=3", "takes 1, 2 'Tune'"),
        ("--midi-track=0", "takes 1, 2 'Tune'"),
        ("--midi-channel=5", "takes 1, 2"),
        ("--midi-channel=17", "17"),
        ("--tempo=0", "from 5 to 999"),
    ] {
        scratch.refuses(&format!("{render} {flag}"), cause);
    }
    scratch.refuses("render in.wav out.wav --tempo=90", "--midi-file");
}

#[test]
fn notes_that_start_after_the_take_are_warned_of() {
    let scratch = Scratch::with_input(&[0.0; RATE as usize]);
    let late = [TEMPO, (300, &[0x90, 60, 90]), (100, &[0x80, 60, 0])];
    scratch.write("late.mid", file(0, TICKS, &[&late]));
    let warning = "it ends at 1.00 s, before the MIDI file's first note at 1.50 s";
    scratch.warns("render in.wav out.wav --midi-file late.mid", warning);
}

#[test]
fn a_track_whose_name_is_a_number_is_pointed_out() {
    let scratch = Scratch::with_input(&[0.0; 100]);
    let track = |name: &'static [u8]| [(0, name), (0, &[0x90, 60, 90]), (100, &[0x80, 60, 0])];
    let [first, second] = [b"\xFF\x03\x011", b"\xFF\x03\x012"].map(|name| track(name));
    scratch.write("named.mid", file(1, TICKS, &[&[TEMPO], &first, &second]));
    let render = "render in.wav out.wav --midi-file named.mid --midi-track";
    let warning = "plays track 2 '1'; the track named '2' is --midi-track=3";
    scratch.warns(&format!("{render} 2"), warning);
    // The first track has no notes, so only the name can be meant.
    scratch.succeeds(&format!("{render} 1"));
    scratch.succeeds(&format!("{render} 3"));
}

#[test]
fn under_mpe_channel_10_is_sung_and_bends_widely() {
    let scratch = Scratch::with_input(&Singer::new(RATE.into()).hold(196.0, 0.6));
    let notes: [(u16, &[u8]); 6] = [
        TEMPO,
        (0, &[0x91, 50, 90]),
        (10, &[0x81, 50, 0]),
        (0, &[0xE9, 0, 60]),
        (0, &[0x99, 60, 90]),
        (200, &[0x89, 60, 0]),
    ];
    scratch.write("mpe.mid", file(0, TICKS, &[&notes]));
    for (flags, hertz) in [
        ("", 196.0),
        ("--mpe", 220.0),
        ("--mpe --highest-key=59", 196.0),
    ] {
        let output = scratch.render(&format!("--midi-file mpe.mid {flags}"));
        let heard = pitch(&output[5000..8000], RATE.into()).unwrap();
        assert!(cents(heard, hertz).abs() < 5.0, "{flags}: {heard}");
    }
}

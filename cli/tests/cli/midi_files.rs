//! MIDI files as programs really write them: each gives its notes, or says what is wrong.

use crate::midi::{TEMPO, TICKS, file};
use glottis_cli::midi::{Score, Selection};
use glottis_dsp::Midi;

type Events<'a> = &'a [(u16, &'a [u8])];

/// Each note's millisecond, and its key, negated for its end. Then the warnings.
#[track_caller]
fn play(bytes: &[u8], selection: Selection) -> (Vec<(u64, i32)>, String) {
    let selection = Selection {
        is_for_the_lead: true,
        ..selection
    };
    let score =
        Score::select(bytes, &selection).unwrap_or_else(|error| panic!("{error:#}: {bytes:02X?}"));
    let notes = score.events(1000).filter_map(|(time, event)| match event {
        Midi::Message([0x90..=0x9F, key, 1..=127]) => Some((time, key.into())),
        Midi::Message([0x80..=0x9F, key, _]) => Some((time, -i32::from(key))),
        _ => None,
    });
    (notes.collect(), score.warnings().join("\n"))
}

fn play_track(events: Events) -> (Vec<(u64, i32)>, String) {
    play(
        &file(0, TICKS, &[&[&[TEMPO], events].concat()]),
        Selection::default(),
    )
}

/// The same sequence for the same seed.
fn random(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |below| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % below
    }
}

/// One track's body with a melody in it, under running status and among all else that a track may
/// hold, and the notes that it stands for.
fn melody(random: &mut impl FnMut(usize) -> usize) -> (Vec<u8>, Vec<(u64, i32)>) {
    const OTHERS: [&[u8]; 8] = [
        b"\xFF\x05\x02la",
        b"\xFF\x01\x0CMTrk is text",
        b"\xFF\x59\x02\xFF\xFF",
        b"\xF0\x03\x7E\x7F\xF7",
        b"\xF7\x01\xFA",
        b"\xF2\x01\x02",
        b"\xF1\x10",
        b"\xF8",
    ];
    let (mut body, mut notes, mut time) = (Vec::new(), Vec::new(), 0);
    for _ in 0..=random(6) {
        let key = 40 + random(40) as u8;
        for (velocity, sign) in [(90, 1), (0, -1)] {
            for _ in 0..random(3) {
                body.extend([&[0], OTHERS[random(OTHERS.len())]].concat());
            }
            let ticks = 1 + random(100) as u8;
            body.push(ticks);
            body.extend(notes.is_empty().then_some(0x90));
            body.extend([key, velocity]);
            time += 5 * u64::from(ticks);
            notes.push((time, sign * i32::from(key)));
        }
    }
    (body, notes)
}

fn chunk(length: usize, body: &[u8]) -> Vec<u8> {
    [b"MTrk", &(length as u32).to_be_bytes(), body].concat()
}

const END: &[u8] = b"\0\xFF\x2F\0";

#[test]
fn a_melody_survives_any_wrong_length_count_or_filler() {
    let fillers: [&[u8]; 5] = [
        b"",
        b"\0\0\0\0\0\0\0",
        b"\x1A\x1A\x1A",
        b"XFIH\0\0\0\x02ab",
        b"made by hand!",
    ];
    for seed in 0..3000 {
        let mut random = random(seed);
        let (notes_body, notes) = melody(&mut random);
        let mut bodies = [[&[0], TEMPO.1].concat(), notes_body];
        bodies.rotate_left(random(2));
        let count = [2, 2, 0, 1, 9][random(5)];
        let mut bytes = [&b"MThd\0\0\0\x06\0\x01\0"[..], &[count], &TICKS].concat();
        let mut is_faulty = count != 2;
        for body in bodies {
            let whole = [&body, END].concat();
            let (length, filler) = (whole.len(), fillers[random(fillers.len())]);
            let kind = random(8);
            bytes.extend(match kind {
                0 => chunk(length + 1 + random(40), &whole),
                1 => chunk(random(length), &whole),
                2 => chunk(u32::MAX as usize, &whole),
                3 => chunk(body.len(), &body),
                _ => chunk(length, &whole),
            });
            bytes.extend(filler);
            is_faulty |= kind < 4 || filler.starts_with(b"made");
            if kind == 0 {
                // A length that takes in exactly the filler is not wrong.
                bytes.push(b'?');
            }
        }
        let (heard, warnings) = play(&bytes, Selection::default());
        assert_eq!(heard, notes, "{seed}");
        assert_eq!(
            warnings.lines().count(),
            usize::from(is_faulty),
            "{seed}: {warnings}"
        );
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_unless_all_its_notes_are_there() {
    for seed in 0..200 {
        let (body, notes) = melody(&mut random(seed));
        let header = &file(0, TICKS, &[&[]])[..14];
        let bytes = [
            header,
            &chunk(body.len() + END.len(), &[&body, END].concat()),
        ]
        .concat();
        for length in 0..bytes.len() {
            if length < bytes.len() - END.len() {
                assert!(
                    Score::parse(&bytes[..length]).is_err(),
                    "{seed} at {length}"
                );
            } else {
                assert_eq!(play(&bytes[..length], Selection::default()).0, notes);
            }
        }
    }
}

#[test]
fn any_damage_gives_events_in_order_or_one_line() {
    for seed in 0..20_000 {
        let mut random = random(seed);
        let body = [&melody(&mut random).0, END].concat();
        let track = chunk(body.len(), &body);
        let mut bytes = [&file(1, TICKS, &[&[], &[]])[..14], &track, &track].concat();
        for _ in 0..=random(4) {
            let at = random(bytes.len());
            bytes[at] = random(256) as u8;
        }
        match Score::parse(&bytes) {
            Ok(score) => assert!(score.events(1000).map(|it| it.0).is_sorted()),
            Err(error) => assert!(!format!("{error:#}").contains(char::is_control)),
        }
    }
}

#[test]
fn wrappers_play_and_what_is_left_out_is_named() {
    let note: Events = &[TEMPO, (0, &[0x90, 60, 90]), (100, &[60, 0])];
    let (song, notes) = (file(0, TICKS, &[note]), vec![(0, 60), (500, -60)]);
    let riff = [
        b"RIFF\0\0\0\0RMIDdata\0\0\0\0",
        &song[..],
        b"LIST\x04\0\0\0INFO",
    ]
    .concat();
    assert_eq!(
        play(&riff, Selection::default()),
        (notes.clone(), String::new())
    );
    let early_end = file(0, TICKS, &[&[note, &[(0, &END[1..])], note].concat()]);
    for bytes in [song.repeat(2), early_end] {
        let (heard, warning) = play(&bytes, Selection::default());
        assert!(heard == notes && warning.contains("left out"), "{warning}");
    }
    let (heard, warning) = play_track(&[(0, &[0x90, 60, 128]), (100, &[0x80, 60, 255])]);
    assert!(heard == notes && warning.contains("over 127"), "{warning}");
}

#[test]
fn a_note_with_no_end_does_not_stick() {
    let [on, off, other_on, other_off]: [&[u8]; 4] = [
        &[0x90, 60, 90],
        &[0x80, 60, 0],
        &[0x90, 62, 90],
        &[0x80, 62, 0],
    ];
    let (heard, warning) = play_track(&[(0, on), (20, on), (20, off), (20, on), (20, off)]);
    assert_eq!(
        heard,
        [
            (0, 60),
            (100, 60),
            (200, -60),
            (200, -60),
            (300, 60),
            (400, -60)
        ]
    );
    assert!(warning.contains("a note with no end"));
    let heard = play_track(&[(0, on), (20, other_on), (20, other_off), (20, TEMPO.1)]).0;
    assert_eq!(heard, [(0, 60), (100, 62), (100, -60), (200, -62)]);
    assert_eq!(
        play_track(&[(0, on), (20, TEMPO.1)]).0,
        [(0, 60), (100, -60)]
    );

    let overlapping = play_track(&[(0, on), (20, on), (20, off), (20, off)]);
    assert_eq!(
        overlapping,
        (
            vec![(0, 60), (100, 60), (200, -60), (300, -60)],
            String::new()
        )
    );
}

#[test]
fn a_chosen_track_keeps_the_tempo_and_setup_of_the_others() {
    let setup: Events = &[(0, b"\xFF\x51\x03\x0F\x42\x40"), (0, &[0xB0, 64, 127])];
    let low: Events = &[(0, &[0xE0, 0, 0]), (0, &[0x90, 40, 90]), (50, &[40, 0])];
    let high: Events = &[
        (0, b"\xFF\x03\x05H\xF6he "),
        (10, &[0x90, 70, 90]),
        (10, &[70, 0]),
    ];
    let chosen = || Selection {
        track: Some("HÖHE"),
        ..Selection::default()
    };
    let score = Score::select(&file(1, TICKS, &[setup, low, high]), &chosen()).unwrap();
    let expected = [
        (0, [0xB0, 64, 127]),
        (100, [0x90, 70, 90]),
        (200, [0x90, 70, 0]),
    ];
    assert!(
        score
            .events(1000)
            .eq(expected.map(|(at, it)| (at, Midi::Message(it))))
    );
    assert_eq!(
        play(&file(2, TICKS, &[low, high]), chosen()).0,
        [(50, 70), (100, -70)]
    );

    let fast = Selection {
        tempo: Some(240.0),
        ..chosen()
    };
    assert_eq!(
        play(&file(1, TICKS, &[setup, high]), fast).0,
        [(25, 70), (50, -70)]
    );
    let fast = Selection {
        tempo: Some(240.0),
        ..chosen()
    };
    let (heard, warning) = play(&file(1, [0xE7, 40], &[high]), fast);
    assert!(heard == [(10, 70), (20, -70)] && warning.contains("changes nothing"));
}

#[test]
fn an_mpe_zone_is_one_part_and_has_no_drums() {
    let zone: Events = &[(0, &[0xB0, 101, 0]), (0, &[100, 6]), (0, &[6, 15])];
    let notes: Events = &[
        (0, &[0x91, 60, 90]),
        (20, &[60, 0]),
        (0, &[0x99, 62, 90]),
        (20, &[62, 0]),
    ];
    let expected = vec![(0, 60), (100, -60), (100, 62), (200, -62)];
    assert_eq!(
        play_track(&[zone, notes].concat()),
        (expected, String::new())
    );
    let (heard, warning) = play_track(&[notes, &[(0, &[0x92, 64, 90]), (20, &[64, 0])]].concat());
    assert_eq!(heard, [(0, 60), (100, -60), (200, 64), (300, -64)]);
    assert!(
        warning.contains("--midi-channel: 2, 3; channel 10 is left out"),
        "{warning}"
    );
}

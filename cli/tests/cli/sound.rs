//! What is asked for on the command line is what happens to a voice.

use crate::support::{RATE, Scratch};
use glottis_dsp::{Config, Control, Engine, Key, Mode, Scale, Settings, Shaping, Stretcher};
use glottis_testkit::{Singer, cents, db, pitch, rms};

const HERTZ: f64 = 203.0;
const SECOND: usize = RATE as usize;

fn voice(seconds: f64) -> Vec<f32> {
    Singer::new(RATE.into()).hold(HERTZ, seconds)
}

/// Over the 60 ms around a time.
fn semitones_at(signal: &[f32], seconds: f64) -> f64 {
    let start = ((seconds - 0.03) * f64::from(RATE)) as usize;
    let hertz = pitch(&signal[start..][..SECOND * 6 / 100], RATE.into());
    cents(hertz.unwrap(), HERTZ) / 100.0
}

fn through_the_library(input: &[f32], settings: Settings, mode: Mode) -> Vec<f32> {
    let mut stretcher = Stretcher::new(Config::new(RATE.into(), 1, mode), 1.0).unwrap();
    let mut output = [Vec::new()];
    stretcher.process(&[input], &settings, &mut output);
    stretcher.finish(&mut output);
    output.concat()
}

#[test]
fn every_flag_reaches_its_control() {
    let input = voice(0.4);
    let scratch = Scratch::with_input(&input);
    // Shifted, reshaped and tuned, so that each control has something to act on.
    let base_flags = "--pitch=-2 --oq 1.2 --tune 80 --scale major-pentatonic";
    let mut base = Settings::default();
    (base.pitch, base.oq, base.tune, base.scale) = (-2.0, 1.2, 80.0, Scale::MajorPentatonic);
    let base_output = scratch.render(base_flags);
    let check = |flag: &str, mode: Mode, change: &dyn Fn(&mut Settings)| {
        let mut settings = base;
        change(&mut settings);
        let name = &flag[2..flag.find([' ', '=']).unwrap_or(flag.len())];
        let others = base_flags.split("--").filter(|it| !it.starts_with(name));
        let others = others.collect::<Vec<_>>().join("--");
        let output = scratch.render(&format!("{others} {flag}"));
        assert!(
            output == through_the_library(&input, settings, mode),
            "{flag}"
        );
        assert!(output != base_output, "{flag} did nothing");
    };
    // The others act only beside another control, as in the test below.
    use Control::{Fry, Growl, Intonation, Lead, Reference, Rough, V1Level, Vibrato, Whisper};
    let alone = [
        Reference, Lead, V1Level, Whisper, Rough, Growl, Vibrato, Intonation,
    ];
    let audible = Control::ALL[..=Control::Output as usize]
        .iter()
        .chain(&alone);
    for &control in audible.filter(|&&it| it != Control::Glide) {
        let (low, high) = control.range().into_inner();
        let value = low + 0.4 * (high - low);
        let flag = format!("--{} {value}", control.id());
        check(&flag, Mode::Studio, &|it| it.set(control, value));
    }
    check("--fry 100", Mode::Studio, &|it| it.set(Fry, 100.0));
    check("--threshold -20", Mode::Studio, &|it| it.threshold = -20.0);
    check("--engine DCT", Mode::Studio, &|it| it.engine = Engine::Dct);
    check("--shaping warp", Mode::Studio, &|it| {
        it.shaping = Shaping::Warp
    });
    check("--key f#", Mode::Studio, &|it| it.key = Key::FSharp);
    for flat in ["--key=Gb", "--key=g♭", "--key=F♯"] {
        check(flat, Mode::Studio, &|it| it.key = Key::FSharp);
    }
    check("--scale blues", Mode::Studio, &|it| it.scale = Scale::Blues);
    check("--bypass", Mode::Studio, &|it| it.bypass = true);
    check("--live", Mode::Live, &|_| {});
}

#[test]
fn every_flag_and_curve_column_sounds_as_the_library_does() {
    let input = voice(0.3);
    let scratch = Scratch::with_input(&input);
    let mut settings = Settings::default();
    settings.notes = "c,d,d#,g".parse().unwrap();
    let (mut flags, mut titles, mut row) = (String::new(), "time".to_owned(), "0".to_owned());
    // Each at a different place in its range, so that no two can be swapped.
    // Morph needs another side, and has a test of its own.
    let controls = Control::ALL.iter().filter(|&&it| it != Control::Morph);
    for (index, &control) in controls.enumerate() {
        let (low, high) = control.range().into_inner();
        settings.set(control, low + (0.2 + 0.005 * index as f32) * (high - low));
        let (id, value) = (control.id(), settings.get(control));
        flags += &format!(" --{id}={value}");
        titles += &format!(",{id}");
        row += &format!(",{value}");
    }
    scratch.write("all.csv", format!("{titles}\n{row}"));
    let expected = through_the_library(&input, settings, Mode::Studio);
    assert!(scratch.render(&format!("--notes=c,d,eb,g {flags}")) == expected);
    assert!(scratch.render("--notes=c,d,eb,g --curve all.csv") == expected);
}

#[test]
fn stereo_gives_a_mono_take_two_channels_and_leaves_others_alone() {
    let input = voice(0.3);
    let scratch = Scratch::with_input(&input);
    scratch.succeeds("render in.wav two.wav --stereo");
    assert!(scratch.decode("two.wav").1 == [input.clone(), input]);
    let flags = "--pitch 2 --v1-level 80 --v1-pan -100";
    scratch.succeeds(&format!("render two.wav expected.wav {flags} --stereo"));
    for more in ["", "--independent"] {
        scratch.succeeds(&format!("render in.wav out.wav {flags} --stereo {more}"));
        assert!(scratch.decode("out.wav") == scratch.decode("expected.wav"));
    }
}

#[test]
fn independent_channels_each_come_out_as_they_would_alone() {
    let talkers = [voice(0.6), Singer::new(RATE.into()).hold(131.0, 0.6)];
    let scratch = Scratch::new();
    scratch.write_channels("both.wav", &[&talkers[0], &talkers[1]]);
    for flags in ["--pitch 5", "--pitch 5 --duration 1.3"] {
        scratch.succeeds(&format!("render both.wav out.wav --independent {flags}"));
        let channels = scratch.decode("out.wav").1;
        for ((talker, hertz), channel) in talkers.iter().zip([HERTZ, 131.0]).zip(channels) {
            scratch.write_channels("one.wav", &[talker]);
            scratch.succeeds(&format!("render one.wav alone.wav {flags}"));
            let alone = scratch.decode("alone.wav").1.remove(0);
            assert_eq!(channel.len(), alone.len());
            // But for their dither.
            assert!(channel.iter().zip(alone).all(|(a, b)| (a - b).abs() < 1e-4));
            let shift = semitones_at(&channel, 0.3) - cents(hertz, HERTZ) / 100.0;
            assert!((shift - 5.0).abs() < 0.05, "{shift}");
        }
    }
}

#[test]
fn a_flag_overrides_the_preset_and_a_curve_overrides_both() {
    let scratch = Scratch::with_input(&voice(0.4));
    scratch.write("mine.glottis", "pitch = 7\noq = 1.5\nformant = 2");
    scratch.write("curve.csv", "time,formant\n0,-3");
    let layered = scratch.render("--preset mine.glottis --pitch -5 --curve curve.csv");
    assert!(layered == scratch.render("--pitch -5 --oq 1.5 --formant -3"));
    assert!((semitones_at(&layered, 0.2) + 5.0).abs() < 0.05);
}

#[test]
fn duration_is_exact_and_leaves_the_pitch() {
    let input = voice(0.8001);
    let scratch = Scratch::with_input(&input);
    for duration in [0.25, 0.7, 1.5, 4.0] {
        let output = scratch.render(&format!("--duration {duration}"));
        assert_eq!(
            output.len(),
            (input.len() as f64 * duration).round() as usize
        );
        assert!(
            semitones_at(&output, 0.4 * duration).abs() < 0.05,
            "{duration}"
        );
    }
}

#[test]
fn the_manuals_question_rises_on_the_last_syllable_at_any_duration() {
    let scratch = Scratch::with_input(&voice(2.2));
    scratch.write("question.csv", "time,pitch,output\n1.6,0,0\n1.9,4.54,3\n");
    for duration in [1.0, 2.0] {
        let output = scratch.render(&format!("--curve question.csv --duration {duration}"));
        // On the slope, half a semitone is 33 ms: less than the latency that must be removed.
        for (seconds, expected, tolerance) in
            [(1.5, 0.0, 0.05), (1.75, 2.27, 0.5), (2.1, 4.54, 0.05)]
        {
            let heard = semitones_at(&output, seconds * duration);
            assert!(
                (heard - expected).abs() < tolerance,
                "{heard} at {seconds} s"
            );
        }
        let level =
            |seconds: f64| rms(&output[(seconds * duration) as usize * SECOND..][..SECOND / 8]);
        assert!((db(level(2.0) / level(1.0)) - 3.0).abs() < 0.7);
    }
}

#[test]
fn marks_are_a_row_for_each_cycle_up_to_the_end_of_the_file() {
    // Cut off in mid-note, so that the last cycles are still inside the look-ahead.
    let scratch =
        Scratch::with_input(&[&[0.0; SECOND][..], &voice(2.0)[..3 * SECOND / 2]].concat());
    for flags in ["", "--live"] {
        let table = scratch.succeeds(&format!("marks in.wav {flags}"));
        let (header, rows) = table.split_once('\n').unwrap();
        assert_eq!(header, "time,pitch_hz,oq,sq,rq");
        let numbers = |row: &str| row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let rows: Vec<Vec<f64>> = rows.lines().map(numbers).collect();
        assert!(
            (rows.len() as f64 - 1.5 * HERTZ).abs() < 8.0,
            "{}",
            rows.len()
        );
        assert!(rows.is_sorted_by(|a, b| a[0] < b[0]));
        assert!((2.49..2.5).contains(&rows[rows.len() - 1][0]));

        let [time, hertz, oq, sq, rq] = rows[rows.len() / 2][..] else {
            panic!("a row has five cells");
        };
        // A closure reaches the lips about half a millisecond later.
        let lateness = (time - 1.0) % HERTZ.recip();
        assert!(lateness < 0.001, "{time}");
        assert!(cents(hertz, HERTZ).abs() < 5.0);
        assert!(
            0.0 < rq && rq < oq && oq < 1.0 && 1.0 < sq,
            "{oq} {sq} {rq}"
        );
    }
}

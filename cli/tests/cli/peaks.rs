//! The two ends of an output's range: the guard at the top, and dither at the bottom.

use crate::support::{RATE, Scratch, tone};
use glottis_testkit::Singer;
use std::f64::consts::TAU;

const STEP: f32 = 1.0 / 32_768.0;

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, it| it.abs().max(peak))
}

#[test]
fn the_guard_turns_the_whole_file_down_just_enough() {
    let mut voice = Singer::new(RATE.into()).hold(220.0, 1.0);
    let scale = 0.89 / peak(&voice);
    voice.iter_mut().for_each(|sample| *sample *= scale);
    let scratch = Scratch::new();
    scratch.write_channels("in.wav", &[&voice]);
    scratch.write_wav("float.wav", &scratch.decode("in.wav").1[0]);
    let flags = "--pitch -12 --output 3";
    scratch.succeeds(&format!("render float.wav free.wav {flags}"));
    let free = scratch.read_wav("free.wav");

    let (_, _, warning) = scratch.run(&format!("render in.wav out.wav {flags}"));
    assert!(
        warning.contains("clipped") && warning.contains("--guard"),
        "{warning}"
    );
    for files in ["in.wav out.wav", "in.wav out.flac", "float.wav out.wav"] {
        let (is_success, _, message) = scratch.run(&format!("render {files} {flags} --guard"));
        let said: f32 = message.split(' ').find_map(|it| it.parse().ok()).unwrap();
        assert!(
            (said - 20.0 * peak(&free).log10()).abs() < 0.01,
            "{message}"
        );
        assert!(is_success && message.lines().count() == 1, "{message}");
        let guarded = scratch.decode(files.split_once(' ').unwrap().1).1.remove(0);
        assert!((0.999..1.0).contains(&peak(&guarded)));
        let gain = peak(&free).recip();
        assert_eq!(guarded.len(), free.len());
        assert!(
            guarded
                .iter()
                .zip(&free)
                .all(|(a, b)| (a - gain * b).abs() < 4.0 * STEP)
        );
    }
}

#[test]
fn the_guard_leaves_a_file_that_fits() {
    let scratch = Scratch::new();
    scratch.write_channels("in.wav", &[&[-1.0, 1.0, 0.3], &[0.1, 0.0, -0.2]]);
    scratch.succeeds("render in.wav out.wav --guard");
    assert_eq!(scratch.decode("out.wav"), scratch.decode("in.wav"));
    assert_eq!(scratch.names(""), ["in.wav", "out.wav"]);
}

#[test]
fn a_tone_under_one_step_survives_in_sixteen_bits_with_no_distortion() {
    // Six steps high, and then 0.38: rounding alone would leave silence.
    let quiet: Vec<f32> = tone(1000.0, 64_000)
        .iter()
        .map(|it| (12.0 * it).round() * STEP)
        .collect();
    let scratch = Scratch::new();
    scratch.write_channels("in.wav", &[&quiet]);
    let steps_at = |samples: &[f32], hertz: f64| {
        let wave = |n: usize| (TAU * hertz * n as f64 / f64::from(RATE)).sin();
        let sum: f64 = samples
            .iter()
            .enumerate()
            .map(|(n, &it)| f64::from(it) * wave(n))
            .sum();
        2.0 * sum / samples.len() as f64 / f64::from(STEP)
    };
    for name in ["out.wav", "out.flac"] {
        scratch.succeeds(&format!("render in.wav {name} --output -24"));
        let (first, output) = (scratch.bytes(name), scratch.decode(name).1.remove(0));
        for hertz in [1000.0, 3000.0, 5000.0] {
            let expected = steps_at(&quiet, hertz) * 10_f64.powf(-24.0 / 20.0);
            assert!(
                (steps_at(&output, hertz) - expected).abs() < 0.01,
                "{hertz}"
            );
        }
        assert!(peak(&output) <= 2.0 * STEP);
        scratch.succeeds(&format!("render in.wav {name} --output -24"));
        assert!(scratch.bytes(name) == first);
    }
}

#[test]
fn sound_that_is_not_changed_gets_no_dither() {
    let scratch = Scratch::new();
    scratch.write_channels("in.wav", &[&[tone(220.0, 8000), vec![0.0; 8000]].concat()]);
    let input = scratch.decode("in.wav").1.remove(0);
    for flags in ["", "--live", "--guard", "--pitch 3 --bypass"] {
        scratch.succeeds(&format!("render in.wav out.wav {flags}"));
        assert!(scratch.decode("out.wav").1[0] == input, "{flags}");
    }
    scratch.succeeds("render in.wav out.wav --pitch 3");
    assert_eq!(peak(&scratch.decode("out.wav").1[0][12_000..]), 0.0);
}

#[test]
fn render_says_when_the_ceiling_acted() {
    let mut voice = Singer::new(RATE.into()).hold(220.0, 0.5);
    let scale = 0.5 / peak(&voice);
    voice.iter_mut().for_each(|sample| *sample *= scale);
    let scratch = Scratch::with_input(&voice);
    let (is_success, _, message) = scratch.run("render in.wav out.wav --pitch=-24");
    assert!(
        is_success && message.contains("the ceiling limited peaks"),
        "{message}"
    );
    assert!(peak(&scratch.read_wav("out.wav")) < 1.0);
    assert_eq!(scratch.run("render in.wav out.wav --pitch=2").2, "");
}

//! Voices that mislead a pitch tracker: weak fundamentals, rasp, whistles and breath.

use crate::common::*;
use glottis_dsp::{Control, Mode, Settings};
use glottis_testkit::{Singer, Spectrum, add, error_db, noise, rms, scaled, sine};
use std::f64::consts::TAU;

/// Harmonics at these levels in decibels, on a pitch that may move.
fn tone(levels: &[f64], seconds: f64, hertz: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut phase = 0.0;
    let sample = |n: usize| {
        phase += TAU * hertz(n as f64 / RATE) / RATE;
        let harmonic = |(k, db): (u8, &f64)| 10f64.powf(db / 20.0) * (f64::from(k) * phase).sin();
        0.1 * (1..).zip(levels).map(harmonic).sum::<f64>() as f32
    };
    let tone: Vec<f32> = (0..samples(seconds)).map(sample).collect();
    add(&tone, &noise(tone.len(), 1e-4, 1))
}

/// Through a resonance at `hertz`.
fn ring(signal: &[f32], hertz: f64, width: f64) -> Vec<f32> {
    let radius = (-TAU * width / 2.0 / RATE).exp();
    let (feedback, mut past) = (2.0 * radius * (TAU * hertz / RATE).cos(), [0.0; 2]);
    let step = |&sample: &f32| {
        past = [
            f64::from(sample) + feedback * past[0] - radius * radius * past[1],
            past[0],
        ];
        past[0] as f32
    };
    let rung: Vec<f32> = signal.iter().map(step).collect();
    scaled(&rung, (rms(signal) / rms(&rung)) as f32)
}

/// The share of the time from 0.1 s on for which the closures are at `hertz`.
fn tracked(mode: Mode, input: &[f32], hertz: f64) -> f64 {
    let cycles = cycles(mode, input);
    let right = |it: &&glottis_dsp::Cycle| {
        it.closure > 0.1 && (f64::from(it.pitch) / hertz - 1.0).abs() < 0.05
    };
    cycles.iter().filter(right).count() as f64 / hertz / (input.len() as f64 / RATE - 0.1)
}

#[test]
fn a_strong_second_harmonic_is_not_the_pitch() {
    for hertz in [180.0, 260.0, 350.0, 440.0] {
        let input = tone(&[-21.0, 0.0, -24.0, -20.0, -30.0], 0.6, |_| hertz);
        for mode in MODES {
            within!(tracked(mode, &input, hertz), 0.95.., mode, hertz);
        }
    }
}

#[test]
fn a_bass_in_a_call_is_not_taken_for_his_first_formant() {
    let thin = Singer {
        first_harmonic: 4,
        ..singer()
    };
    let voice = thin.sing(0.8, |time| 85.0 + 2.5 * (TAU * 7.0 * time).sin());
    let input = add(&ring(&voice, 420.0, 60.0), &scaled(&voice, 0.3));
    for mode in MODES {
        within!(tracked(mode, &input, 85.0), 0.95.., mode);
    }
}

#[test]
fn a_rasp_keeps_its_level_under_a_shifted_note() {
    for (hertz, shift) in [(390.0, 2.0), (260.0, -3.0)] {
        let note = singer().hold(hertz, 1.0);
        let rasp = |(n, sample): (usize, &f32)| {
            let time = n as f64 / RATE;
            let depth = 0.35 * ((time - 0.3) / 0.05).clamp(0.0, 1.0);
            sample * (1.0 + depth * (TAU * hertz / 2.0 * time).cos()) as f32
        };
        let input: Vec<f32> = note.iter().enumerate().map(rasp).collect();
        let clarity = |signal: &[f32], hertz| {
            Spectrum::of(during(signal, 0.5, 0.95), RATE).harmonic_to_noise_db(hertz, 50.0, 4000.0)
        };
        for mode in MODES {
            within!(tracked(mode, &input, hertz), 0.95.., mode, hertz);
            let output = render(mode, &input, set(Control::Pitch, shift));
            let change = clarity(&output, hertz * ratio(shift)) - clarity(&input, hertz);
            within!(change, -3.0..3.0, mode, hertz);
        }
    }
}

#[test]
fn a_whistle_is_shifted_cleanly() {
    let glide = |time: f64| 1200.0 + 900.0 * (time / 0.3).min(1.0);
    let input = tone(&[0.0, -18.0, -30.0], 0.8, glide);
    for mode in MODES {
        let output = render(mode, &input, set(Control::Pitch, -3.0));
        let top = Spectrum::of(during(&output, 0.4, 0.75), RATE);
        within!(
            top.harmonic_to_noise_db(2100.0 * ratio(-3.0), 50.0, 8000.0),
            25.0..,
            mode
        );
        within!(
            roughness(during(&output, 0.05, 0.75)) / roughness(&input),
            ..2.0,
            mode
        );
    }
}

#[test]
fn a_breath_between_two_notes_is_no_voice() {
    for seed in 0..4 {
        let white = noise(samples(1.0), 0.02, seed);
        let breath = add(&ring(&white, 750.0, 200.0), &ring(&white, 1200.0, 200.0));
        let input = [singer().hold(200.0, 0.3), breath, singer().hold(200.0, 0.3)].concat();
        for mode in MODES {
            let cycles = cycles(mode, &input);
            let within = |from, to| {
                cycles
                    .iter()
                    .filter(|it| (from..to).contains(&it.closure))
                    .count()
            };
            assert_eq!(within(0.4, 1.28), 0, "{mode:?} {seed}");
            assert!(within(1.3, 1.6) >= 55, "{mode:?} {seed}");
        }
    }
}

#[test]
fn the_singer_s_range_settles_a_doubtful_octave() {
    let heard = |odd: f64, settings: Settings| {
        let (mut audio, mut cycles) = (
            tone(&[odd, 0.0, odd, -12.0], 0.5, |_| 250.0),
            Cycles::default(),
        );
        shifter(Mode::Studio).process_observed(&mut [&mut audio], &settings, &mut cycles);
        (cycles.0.last().unwrap().pitch / 250.0).round()
    };
    // The odd harmonics are so weak that either octave could be meant.
    assert_eq!(heard(-30.0, Settings::default()), 2.0);
    assert_eq!(heard(-30.0, set(Control::Highest, 350.0)), 1.0);
    assert_eq!(heard(-16.0, Settings::default()), 1.0);
    assert_eq!(heard(-16.0, set(Control::Lowest, 350.0)), 2.0);
}

#[test]
fn a_clear_note_outside_the_range_is_still_shifted() {
    let settings = set(Control::Pitch, 3.0)
        .with(Control::Lowest, 200.0)
        .with(Control::Highest, 300.0);
    for hertz in [110.0, 620.0] {
        let output = render(Mode::Studio, &soprano().hold(hertz, 0.5), settings);
        within!(
            cents_off(during(&output, 0.2, 0.4), hertz * ratio(3.0)),
            ..5.0,
            hertz
        );
    }
}

#[test]
fn noisy_speech_is_shifted_alike_at_any_gain() {
    let syllables =
        [140.0, 170.0, 120.0].map(|hertz| [silence(0.15), singer().hold(hertz, 0.12)].concat());
    let length = samples(0.81);
    let input = add(
        &add(&syllables.concat(), &noise(length, 0.03, 1)),
        &sine(length, RATE, 50.0, 0.01),
    );
    for mode in MODES {
        let [loud, soft] = [1.0, 1.0 / 256.0].map(|gain| {
            scaled(
                &render(mode, &scaled(&input, gain), set(Control::Pitch, 4.0)),
                1.0 / gain,
            )
        });
        within!(error_db(&loud, &input), -6.0.., mode);
        within!(error_db(&soft, &loud), ..-40.0, mode);
    }
}

#[test]
fn formant_does_not_comb_a_hiss() {
    let input = noise(samples(1.0), 0.05, 1);
    for mode in MODES {
        let output = render(mode, &input, set(Control::Formant, 8.0));
        let hiss = during(&output, 0.1, 0.9);
        let likeness = |lag: usize| {
            hiss.iter()
                .zip(&hiss[lag..])
                .map(|(a, b)| a * b)
                .sum::<f32>()
        };
        let echo = (24..400).map(|lag| likeness(lag).abs()).fold(0.0, f32::max);
        within!(echo / likeness(0), ..0.05, mode);
    }
}

#[test]
fn a_voice_that_swells_out_of_noise_is_found() {
    // It has no sudden rise in level, and it never correlates well.
    let swell = |(n, sample): (usize, &f32)| sample * (n as f32 / samples(0.4) as f32).min(1.0);
    let voice: Vec<f32> = soprano()
        .hold(300.0, 1.0)
        .iter()
        .enumerate()
        .map(swell)
        .collect();
    let din = ring(&noise(voice.len(), 0.075, 1), 500.0, 1000.0);
    let input = [singer().hold(280.0, 0.2), add(&voice, &din)].concat();
    for mode in MODES {
        let cycles = cycles(mode, &input);
        let found = cycles.iter().filter(|it| (0.7..1.1).contains(&it.closure));
        let covered: f32 = found.map(|it| it.pitch.recip()).sum();
        within!(covered, 0.36.., mode);
    }
}

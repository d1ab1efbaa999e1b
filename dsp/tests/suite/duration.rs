//! The stretcher.

use crate::common::*;
use glottis_dsp::{Choice, Config, Control, Engine, Mode, Settings, Stretcher};
use glottis_testkit::{Singer, db, noise, rms};

fn stretch_at(
    config: Config,
    input: &[f32],
    duration: f64,
    settings: Settings,
    block: usize,
) -> Vec<f32> {
    let (mut stretcher, mut output) = (Stretcher::new(config, duration).unwrap(), [Vec::new()]);
    input
        .chunks(block)
        .for_each(|block| stretcher.process(&[block], &settings, &mut output));
    stretcher.finish(&mut output);
    std::mem::take(&mut output[0])
}

fn stretch(mode: Mode, input: &[f32], duration: f64, settings: Settings) -> Vec<f32> {
    stretch_at(Config::new(RATE, 1, mode), input, duration, settings, 1000)
}

#[test]
fn the_length_is_exact_to_the_sample() {
    for length in [0, 1, 63, 12_345] {
        for duration in [0.25, 0.731, 1.0, 1.5, 4.0] {
            let output = stretch(
                Mode::Studio,
                &noise(length, 0.1, 1),
                duration,
                Settings::default(),
            );
            assert_eq!(output.len(), (length as f64 * duration).round() as usize);
        }
    }
    assert!(Stretcher::new(Config::new(RATE, 1, Mode::Studio), 4.1).is_err());
}

#[test]
fn at_duration_one_it_is_the_shifter() {
    let (input, settings) = (singer().hold(140.0, 0.3), busy(Engine::default()));
    for mode in MODES {
        assert!(stretch(mode, &input, 1.0, settings) == render(mode, &input, settings));
    }
}

#[test]
fn blocks_do_not_change_the_output() {
    let (input, config) = (
        singer().hold(140.0, 0.3),
        Config::new(RATE, 1, Mode::Studio),
    );
    let [a, b] =
        [37, 10_000].map(|block| stretch_at(config, &input, 1.7, busy(Engine::default()), block));
    assert!(a == b);
}

#[test]
fn duration_and_pitch_are_independent_with_every_engine() {
    let input = singer().hold(131.0, 0.8);
    for (mode, engine) in every_mode_and_engine() {
        for (duration, shift) in [(0.25, 0.0), (0.6, 5.0), (2.0, -5.0), (4.0, 0.0)] {
            let output = stretch(mode, &input, duration, shifted(shift, engine));
            let note = during(&output, 0.3 * duration, 0.7 * duration);
            within!(
                cents_off(note, 131.0 * ratio(shift)),
                0.0..5.0,
                mode,
                engine,
                duration
            );
            within!(db(rms(note) / 0.1), -1.0..1.0, mode, engine, duration);
        }
    }
}

#[test]
fn a_note_lands_at_its_stretched_time_at_any_rate() {
    for rate in [16_000.0, RATE, 96_000.0] {
        let pause = vec![0.0; (0.2 * rate) as usize];
        let input = [&pause[..], &Singer::new(rate).hold(200.0, 0.3), &pause].concat();
        for duration in [0.5, 3.0] {
            let output = stretch_at(
                Config::new(rate, 1, Mode::Studio),
                &input,
                duration,
                set(Control::Mix, 50.0),
                512,
            );
            let moment: f64 = output
                .iter()
                .enumerate()
                .map(|(n, &sample)| n as f64 * f64::from(sample * sample))
                .sum();
            let middle = moment / (rms(&output).powi(2) * output.len() as f64) / rate;
            within!(middle / duration, 0.34..0.36, rate, duration);
        }
    }
}

#[test]
fn stretched_noise_does_not_turn_tonal() {
    let input = noise(samples(0.5), 0.1, 1);
    for duration in [2.0, 4.0] {
        let output = stretch(Mode::Studio, &input, duration, shifted(0.0, Engine::ALL[0]));
        let body = during(&output, 0.1, 0.9);
        let product = |lag: usize| {
            body.iter()
                .zip(&body[lag..])
                .map(|(a, b)| a * b)
                .sum::<f32>()
        };
        let strongest = (20..samples(0.02)).map(product).fold(0.0, f32::max);
        within!(strongest / product(0), 0.0..0.08, duration);
        within!(db(rms(body) / 0.1), -1.0..1.0, duration);
    }
}

#[test]
fn memory_does_not_grow_with_the_stream() {
    let input = singer().hold(140.0, 0.5);
    let mut stretcher = Stretcher::new(Config::new(RATE, 1, Mode::Studio), 2.5).unwrap();
    let mut play = |times: usize| {
        (0..times)
            .for_each(|_| stretcher.process(&[&input], &Settings::default(), &mut [Vec::new()]))
    };
    play(3);
    within!(
        allocation_counter::measure(|| play(20)).bytes_current,
        ..=0,
        "growth"
    );
}

#[test]
fn a_slight_stretch_in_live_keeps_a_low_voices_syllables_on_time() {
    // Grains that are cut from cycles too far back make every onset stutter and come late.
    let syllable = [silence(0.15), singer().hold(85.0, 0.25)].concat();
    let input = syllable.repeat(3);
    let output = stretch(Mode::Live, &input, 1.12, Settings::default());
    let centre = |signal: &[f32], from: f64, to: f64| {
        let powers = during(signal, from, to).iter().map(|it| f64::from(it * it));
        let moment: f64 = powers
            .clone()
            .zip(0..)
            .map(|(power, n)| power * f64::from(n))
            .sum();
        from + moment / powers.sum::<f64>() / RATE
    };
    let late = centre(&output, 0.47 * 1.12, 0.87 * 1.12) / 1.12 - centre(&input, 0.47, 0.87);
    within!(1000.0 * late, -3.0..10.0, "ms");
}

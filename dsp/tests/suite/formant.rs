//! Formant.

use crate::common::*;
use crate::timbre::spectrum;
use glottis_dsp::{Control, Engine, Settings};
use glottis_testkit::{Spectrum, add, db, noise, rms, sine};

#[test]
fn formant_moves_the_resonances_and_not_the_pitch() {
    let input = singer().hold(90.0, 0.6);
    for (mode, engine) in every_mode_and_engine() {
        for shift in [-4.0, 4.0] {
            let output = render(
                mode,
                &input,
                shifted(1.0, engine).with(Control::Formant, shift),
            );
            let second = 1200.0 * ratio(shift);
            within!(
                spectrum(&output).centroid(0.82 * second, 1.3 * second) / second,
                0.93..1.03,
                mode,
                engine,
                shift
            );
            within!(
                cents_off(during(&output, 0.2, 0.55), 90.0 * ratio(1.0)),
                0.0..5.0,
                mode,
                engine,
                shift
            );
        }
    }
}

/// Noise in a band 600 Hz wide, as an /s/ has a peak.
fn hiss(hertz: f64) -> Vec<f32> {
    let pole = (-std::f64::consts::PI * 600.0 / RATE).exp();
    let [a, b] = [
        2.0 * pole * (std::f64::consts::TAU * hertz / RATE).cos(),
        -pole * pole,
    ];
    let mut past = [0.0; 2];
    let ring = |sample: &f32| {
        past = [f64::from(*sample) + a * past[0] + b * past[1], past[0]];
        past[0] as f32
    };
    noise(samples(0.6), 0.01, 5).iter().map(ring).collect()
}

#[test]
fn a_consonant_moves_too_and_does_not_buzz() {
    let input = hiss(5000.0);
    for mode in MODES {
        for shift in [-12.0, -3.0, 3.0, 12.0] {
            let (output, top) = (
                render(mode, &input, set(Control::Formant, shift)),
                5000.0 * ratio(shift),
            );
            within!(
                spectrum(&output).centroid(0.6 * top, 1.4 * top) / top,
                0.96..1.04,
                mode,
                shift
            );
            within!(
                db(rms(during(&output, 0.2, 0.55)) / rms(during(&input, 0.2, 0.55))),
                -1.5..1.5,
                mode,
                shift
            );
            // Splices at a steady rate would put a tone into the power.
            let power: Vec<f32> = output.iter().map(|sample| sample * sample).collect();
            let power = spectrum(&power);
            for hertz in (100..600).step_by(5).map(f64::from) {
                let around = power.band_db(hertz - 50.0, hertz + 50.0);
                within!(
                    power.band_db(hertz - 5.0, hertz + 5.0) - around,
                    ..-3.0,
                    mode,
                    shift,
                    hertz
                );
            }
        }
    }
}

#[test]
fn what_would_pass_the_top_of_the_spectrum_does_not_fold_back() {
    let voice = singer().hold(150.0, 0.6);
    for mode in MODES {
        for (shift, hertz) in [(12.0, 15_000.0), (7.0, 19_500.0), (3.0, 22_500.0)] {
            let input = add(&voice, &sine(voice.len(), RATE, hertz, 0.03));
            let output = render(mode, &input, set(Control::Formant, shift));
            let folded = RATE - hertz * ratio(shift);
            let near =
                |signal: &[f32], hertz: f64| spectrum(signal).band_db(hertz - 500.0, hertz + 500.0);
            within!(
                near(&output, folded) - near(&input, hertz),
                ..-40.0,
                mode,
                shift
            );
        }
    }
}

#[test]
fn a_lowered_spectrum_leaves_no_image_above_it() {
    let input = hiss(8000.0);
    for mode in MODES {
        let output = spectrum(&render(mode, &input, set(Control::Formant, -12.0)));
        within!(
            output.band_db(19_000.0, 21_000.0) - output.band_db(3_000.0, 5_000.0),
            ..-50.0,
            mode
        );
    }
}

#[test]
fn it_sweeps_through_zero_without_a_click_and_nulls_there() {
    let input = singer().hold(140.0, 2.4);
    for (mode, engine) in every_mode_and_engine() {
        let at = |formant: f64| shifted(0.0, engine).with(Control::Formant, formant as f32);
        let steady = roughness(during(
            &render(mode, &input[..samples(0.5)], at(3.0)),
            0.2,
            0.4,
        ));
        let swept = automate(mode, &input, |time| match time {
            0.2..1.2 => at(3.0 * (std::f64::consts::TAU * (time - 0.2)).sin()),
            1.4..1.6 => at(3.0),
            _ => at(0.0),
        });
        within!(
            roughness(during(&swept, 0.1, 2.2)) / steady,
            ..1.5,
            mode,
            engine
        );
        assert!(
            during(&swept, 2.1, 2.3) == during(&input, 2.1, 2.3),
            "{mode:?} {engine:?}"
        );
    }
}

#[test]
fn each_harmony_voice_has_its_own_on_top_of_the_leads() {
    let input = singer().hold(90.0, 0.6);
    for mode in MODES {
        for (index, own) in [-5.0, -2.0, 1.0, 3.0].into_iter().enumerate() {
            let mut settings: Settings = shifted(0.0, Engine::default())
                .with(Control::Lead, 0.0)
                .with(Control::Formant, 1.0);
            let voice = &mut settings.voices[index];
            (voice.level, voice.steps, voice.formant) = (100.0, 1.0, own);
            let (output, second): (Spectrum, _) = (
                spectrum(&render(mode, &input, settings)),
                1200.0 * ratio(1.0 + own),
            );
            within!(
                output.centroid(0.82 * second, 1.3 * second) / second,
                0.95..1.03,
                mode,
                index
            );
        }
    }
}

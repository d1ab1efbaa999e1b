//! The quotients, Raw, Follow and Breath.

use crate::common::*;
use crate::marks::measured_phases;
use glottis_dsp::{Choice, Control, Engine, Mode, Phases, Settings, Shaping};
use glottis_testkit::{Glottis, Singer, Spectrum, db, error_db, peak, rms, scaled};

pub fn spectrum(signal: &[f32]) -> Spectrum {
    Spectrum::of(during(signal, 0.2, 0.55), RATE)
}

fn warped(control: Control, factor: f32) -> Settings {
    let mut settings = set(control, factor);
    settings.shaping = Shaping::Warp;
    settings
}

/// The RMS difference between the harmonics of two notes, with their levels matched.
pub fn distance(a: &[f32], b: &[f32], hertz: f64) -> f64 {
    let (a, b) = (spectrum(a), spectrum(b));
    let gaps: Vec<f64> = (1..=20)
        .map(|k| hertz * f64::from(k))
        .map(|tone| a.tone_db(tone) - b.tone_db(tone))
        .collect();
    let mean = gaps.iter().sum::<f64>() / 20.0;
    (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / 20.0).sqrt()
}

#[test]
fn model_goes_most_of_the_way_to_the_truly_edited_voice() {
    let input = singer().hold(130.0, 0.6);
    let edits = [
        (
            Control::Oq,
            0.7,
            Glottis {
                opening: 0.294,
                closing: 0.112,
                returning: 0.0105,
            },
        ),
        (
            Control::Sq,
            1.6,
            Glottis {
                opening: 0.4685,
                closing: 0.1115,
                returning: 0.015,
            },
        ),
        (
            Control::Rq,
            2.5,
            Glottis {
                opening: 0.404,
                closing: 0.154,
                returning: 0.0375,
            },
        ),
    ];
    for (control, factor, glottis) in edits {
        let truth = Singer {
            glottis,
            ..singer()
        }
        .hold(130.0, 0.6);
        for mode in MODES {
            let output = render(mode, &input, set(control, factor));
            within!(
                distance(&output, &truth, 130.0) / distance(&input, &truth, 130.0),
                0.0..0.35,
                mode,
                control
            );
        }
    }
}

#[test]
fn warp_moves_each_quotient_as_asked_and_leaves_the_period_alone() {
    let input = Singer {
        glottis: Glottis {
            returning: 0.025,
            ..Glottis::MODAL
        },
        ..singer()
    }
    .hold(110.0, 0.6);
    type Quotient = fn(&Phases) -> f32;
    let quotients: [(Control, Quotient, [f32; 2]); 3] = [
        (Control::Oq, Phases::open_quotient, [0.7, 1.3]),
        (Control::Sq, Phases::speed_quotient, [0.6, 1.6]),
        (Control::Rq, Phases::return_quotient, [0.4, 2.5]),
    ];
    for (control, quotient, factors) in quotients {
        for factor in factors {
            let output = render(Mode::Studio, &input, warped(control, factor));
            let moved = quotient(&measured_phases(&output)) / quotient(&measured_phases(&input));

            within!(moved.ln() / factor.ln(), 0.4..1.3, control, factor);
            within!(
                cents_off(during(&output, 0.2, 0.55), 110.0),
                0.0..0.5,
                control,
                factor
            );
        }
    }
}

#[test]
fn raw_moves_an_event_of_the_open_phase_in_time() {
    // A tick in each cycle, far above the 16 harmonics that the filters could move in time.
    let (period, at) = (480, 0.7);
    let mut input = singer().hold(100.0, 0.6);
    let closure = cycles(Mode::Studio, &input)[30].closure * RATE;
    let tick = (closure + at * period as f64) as usize % period;
    for (n, sample) in input.iter_mut().enumerate() {
        let along = (n % period) as f32 - tick as f32;
        *sample += 0.002 * (-(along / 8.0).powi(2)).exp() * along.cos();
    }
    // How long before the closure the tick comes, in cycles.
    let lead = |signal: &[f32]| {
        let power = |n: usize| {
            let tone = |phase: f32| -> f32 {
                let weight = |k: f32| (-(k / 8.0).powi(2)).exp() * (k + phase).cos();
                (0..49)
                    .map(|k| signal[n + k - 24] * weight(k as f32 - 24.0))
                    .sum()
            };
            tone(0.0).hypot(tone(std::f32::consts::FRAC_PI_2))
        };
        let end = closure as usize + 15 * period;
        let loudest = (period / 10..period * 7 / 10)
            .max_by(|&a, &b| power(end - a).total_cmp(&power(end - b)));
        loudest.unwrap() as f32 / period as f32
    };
    within!(lead(&input), 0.29..0.31, "as sung");
    for oq in [0.7, 1.3] {
        let moved = |raw| {
            lead(&render(
                Mode::Studio,
                &input,
                warped(Control::Oq, oq).with(Control::Raw, raw),
            )) / lead(&input)
        };
        within!(moved(100.0) / oq, 0.9..1.1, oq);
        within!(moved(0.0), 0.95..1.05, oq);
    }
}

#[test]
fn raw_does_nothing_to_model_or_at_neutral() {
    let input = singer().hold(130.0, 0.4);
    let model = |raw| {
        render(
            Mode::Studio,
            &input,
            set(Control::Oq, 1.3).with(Control::Raw, raw),
        )
    };
    assert!(model(100.0) == model(0.0));
    assert!(render(Mode::Studio, &input, warped(Control::Raw, 100.0)) == input);
}

#[test]
fn a_colour_keeps_each_vowel_as_loud_as_it_was_sung() {
    let vowels = [singer().hold(130.0, 0.25), soprano().hold(130.0, 0.25)];
    let input = vowels.concat().repeat(4);
    for mode in MODES {
        let output = render(mode, &input, Settings::default().with_effort(100.0));
        let gain = |from, to| db(rms(during(&output, from, to)) / rms(during(&input, from, to)));
        within!(gain(1.0, 2.0), -1.0..1.0, mode);
        within!(gain(1.55, 1.7), -1.0..1.0, mode);
        within!(gain(1.8, 1.95), -1.0..1.0, mode);
    }
}

#[test]
fn the_quotients_work_with_every_engine_and_shaping_at_another_pitch() {
    let input = singer().hold(130.0, 0.6);
    for &engine in Engine::ALL {
        for (&shaping, shift) in Shaping::ALL
            .iter()
            .flat_map(|shaping| [(shaping, -5.0), (shaping, 4.0)])
        {
            let hertz = 130.0 * ratio(shift);
            let [pressed, lax] = [0.7, 1.4].map(|oq| {
                let mut settings = shifted(shift, engine).with(Control::Oq, oq);
                settings.shaping = shaping;
                let spectrum = spectrum(&render(Mode::Studio, &input, settings));
                spectrum.tone_db(hertz) - spectrum.tone_db(2.0 * hertz)
            });
            within!(lax - pressed, 1.0.., engine, shaping, shift);
        }
    }
}

#[test]
fn impossible_quotients_saturate_smoothly() {
    let mut last = Phases::MODAL;
    for step in 1..=100 {
        let along = step as f32 / 100.0;
        let phases = Phases::MODAL.scaled(1.0 + along, 1.0, 1.0 + 4.0 * along);
        within!(
            phases.open_quotient() - last.open_quotient(),
            -1e-6..0.01,
            step
        );
        assert!(phases.open_quotient() < 1.0 && phases.closing > 0.0 && phases.opening > 0.0);
        last = phases;
    }
}

#[test]
fn follow_opens_a_raised_voice_and_presses_a_lowered_one() {
    let input = singer().hold(160.0, 0.6);
    for (shift, expected) in [(12.0, 2.0..8.0), (-12.0, -8.0..-2.0)] {
        let hertz = 160.0 * ratio(shift);
        let [fixed, following] = [0.0, 100.0].map(|follow| {
            let spectrum = spectrum(&render(
                Mode::Studio,
                &input,
                set(Control::Pitch, shift).with(Control::Follow, follow),
            ));
            spectrum.tone_db(hertz) - spectrum.tone_db(2.0 * hertz)
        });
        within!(following - fixed, expected, shift);
    }
    assert!(render(Mode::Studio, &input, set(Control::Follow, 100.0)) == input);
}

#[test]
fn breath_follows_the_voice_and_is_silent_in_pauses() {
    let input = [singer().hold(120.0, 0.6), silence(0.3)].concat();
    let breathy =
        |input: &[f32], percent: f32| render(Mode::Studio, input, set(Control::Breath, percent));
    let clarity = |signal: &[f32]| spectrum(signal).harmonic_to_noise_db(120.0, 2_000.0, 5_000.0);
    let (some, full) = (breathy(&input, 25.0), breathy(&input, 100.0));
    within!(clarity(&some) - clarity(&full), 6.0..14.0, "amount");
    within!(clarity(&full), -6.0..6.0, "full");
    assert!(full == breathy(&input, 100.0));
    assert_eq!(peak(during(&full, 0.66, 0.9)), 0.0);
    let quiet = scaled(&breathy(&scaled(&input, 0.01), 100.0), 100.0);
    within!(clarity(&quiet) - clarity(&full), -1.0..1.0, "level");
    // The vocal tract shapes it, but it does not rush through the first formant.
    let noise_near = |hertz: f64| spectrum(&full).band_db(hertz + 25.0, hertz + 95.0);
    within!(noise_near(2520.0) - noise_near(1920.0), 6.0.., "shape");
    within!(noise_near(2520.0) - noise_near(720.0), -10.0.., "low");
}

#[test]
fn breath_pulses_with_the_glottal_cycle() {
    let input = singer().hold(100.0, 0.6);
    let output = render(Mode::Studio, &input, set(Control::Breath, 100.0));
    let hiss: Vec<f32> = output
        .windows(5)
        .map(|five| five[0] - 4.0 * five[1] + 6.0 * five[2] - 4.0 * five[3] + five[4])
        .collect();
    let part = |from: f64| {
        rms(&(20..50)
            .flat_map(|cycle| {
                during(
                    &hiss,
                    (f64::from(cycle) + from) / 100.0,
                    (f64::from(cycle) + from + 0.15) / 100.0,
                )
                .to_vec()
            })
            .collect::<Vec<f32>>())
    };
    within!(db(part(0.7) / part(0.25)), 6.0.., "open over shut");
}

#[test]
fn mix_output_and_bypass_do_what_they_say() {
    let input = singer().hold(150.0, 0.3);
    let wet = render(Mode::Studio, &input, set(Control::Pitch, 5.0));
    let half: Vec<f32> = wet
        .iter()
        .zip(&input)
        .map(|(wet, dry)| (wet + dry) / 2.0)
        .collect();
    within!(
        error_db(
            &render(
                Mode::Studio,
                &input,
                set(Control::Pitch, 5.0).with(Control::Mix, 50.0)
            ),
            &half
        ),
        ..-100.0,
        "mix"
    );
    within!(
        error_db(
            &render(
                Mode::Studio,
                &input,
                set(Control::Pitch, 5.0).with(Control::Output, -20.0)
            ),
            &scaled(&wet, 0.1)
        ),
        ..-100.0,
        "output"
    );
    let mut bypassed = busy(Engine::default()).with(Control::Output, 12.0);
    bypassed.bypass = true;
    assert!(render(Mode::Studio, &input, bypassed) == input);
}

#[test]
fn belt_lifts_the_top_octave_about_as_much_as_the_band_under_it() {
    let input = singer().hold(130.0, 0.6);
    for mode in MODES {
        let output = render(mode, &input, Settings::default().with_effort(100.0));
        let gain =
            |low, high| spectrum(&output).band_db(low, high) - spectrum(&input).band_db(low, high);
        within!(gain(2000.0, 5000.0), 5.0.., mode);
        within!(
            gain(8000.0, 16_000.0) - gain(2000.0, 5000.0),
            -3.0..3.0,
            mode
        );
    }
}

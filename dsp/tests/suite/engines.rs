//! What every engine must do, and what each one's paper claims for it.

use crate::common::*;
use glottis_dsp::{Choice, Control, Engine, Mode, Settings, Shaping};
use glottis_testkit::{Singer, Spectrum, Vowel, add, db, error_db, noise, peak, rms};

fn held(mode: Mode, input: &[f32], settings: Settings) -> Vec<f32> {
    during(&render(mode, input, settings), 0.25, 0.75).to_vec()
}

#[test]
fn pitch_lands_within_five_cents_at_the_input_level() {
    for hertz in [98.0, 263.0] {
        let input = singer().hold(hertz, 0.8);
        for (mode, engine) in every_mode_and_engine() {
            for shift in [-24.0, -12.0, -5.0, 0.3, 7.0, 24.0] {
                let output = held(mode, &input, shifted(shift, engine));
                within!(
                    cents_off(&output, hertz * ratio(shift)),
                    0.0..5.0,
                    mode,
                    engine,
                    hertz,
                    shift
                );
                within!(
                    db(rms(&output) / rms(during(&input, 0.25, 0.75))),
                    -1.5..1.0,
                    mode,
                    engine,
                    hertz,
                    shift
                );
            }
        }
    }
}

#[test]
fn no_control_clicks_when_it_jumps() {
    // A dark voice, so that a click stands out.
    let input = Singer {
        vowel: Vowel::U,
        ..singer()
    }
    .hold(140.0, 0.7);
    let base = shifted(3.0, Engine::default());
    let mut others: Vec<Settings> = Engine::ALL
        .iter()
        .map(|&engine| shifted(3.0, engine))
        .collect();
    for &control in Control::ALL {
        others.extend(
            [*control.range().start(), *control.range().end()]
                .map(|value| base.with(control, value)),
        );
    }
    let [mut bypassed, mut warped] = [base, base.with(Control::Oq, 0.7)];
    (bypassed.bypass, warped.shaping) = (true, Shaping::Warp);
    others.extend([bypassed, warped, Settings::default()]);
    for mode in MODES {
        let steady =
            |settings: Settings| roughness(during(&render(mode, &input, settings), 0.1, 0.6));
        for &other in &others {
            let switched = automate(mode, &input, |time| {
                if (0.25..0.45).contains(&time) {
                    other
                } else {
                    base
                }
            });
            // The floor is a step 50 dB under the voice's peak.
            let allowed = 2.0 * steady(base).max(steady(other)) + 0.006 * peak(&switched) as f32;
            within!(
                roughness(during(&switched, 0.1, 0.6)),
                0.0..allowed,
                mode,
                other
            );
        }
    }
}

#[test]
fn lp_psola_keeps_formants_where_they_were() {
    let input = singer().hold(100.0, 0.8);
    let second_formant = |signal: &[f32]| Spectrum::of(signal, RATE).centroid(1000.0, 1900.0);
    for shift in [-7.0, 7.0] {
        let output = held(Mode::Studio, &input, shifted(shift, Engine::LpPsola));
        within!(
            second_formant(&output) / second_formant(during(&input, 0.25, 0.75)),
            0.97..1.03,
            shift
        );
    }
}

/// Cabral and Oliveira: time-scaling keeps the pulse's proportions, where PSOLA leaves a pause.
#[test]
fn psts_keeps_the_open_quotient_of_a_lowered_voice() {
    let input = singer().hold(200.0, 0.8);
    let open = |signal: &[f32]| {
        cycles(Mode::Studio, &signal[..samples(0.6)])[40]
            .pulse
            .phases()
            .open_quotient()
    };
    let [psts, psola] = [Engine::Psts, Engine::LpPsola]
        .map(|engine| open(&render(Mode::Studio, &input, shifted(-12.0, engine))));
    within!(
        (psts - open(&input)).abs(),
        0.0..0.5 * (psola - open(&input)).abs(),
        psts,
        psola
    );
}

#[test]
fn no_engine_leaves_a_hole_in_the_high_band() {
    let input = add(&singer().hold(150.0, 0.8), &noise(samples(0.8), 1e-4, 1));
    let before = Spectrum::of(during(&input, 0.25, 0.75), RATE);
    for &engine in Engine::ALL {
        for shift in [-12.0, -24.0] {
            let after = Spectrum::of(&held(Mode::Studio, &input, shifted(shift, engine)), RATE);
            for low in [8_000.0, 11_000.0, 14_000.0] {
                within!(
                    after.band_db(low, low + 3_000.0) - before.band_db(low, low + 3_000.0),
                    -7.0..7.0,
                    engine,
                    shift,
                    low
                );
            }
        }
    }
}

/// Moulines and Charpentier, 2.1: the new harmonics sample the spectrum of one windowed period. An
/// octave down, every other one therefore is an old harmonic, all at one gain.
#[test]
fn td_psola_samples_the_short_term_spectrum() {
    let input = singer().hold(200.0, 0.8);
    let [before, after] = [
        during(&input, 0.25, 0.75),
        &held(Mode::Studio, &input, shifted(-12.0, Engine::TdPsola)),
    ]
    .map(|signal| Spectrum::of(signal, RATE));
    let gain = |harmonic: u32| {
        after.tone_db(200.0 * f64::from(harmonic)) - before.tone_db(200.0 * f64::from(harmonic))
    };
    for harmonic in 2..20 {
        within!(gain(harmonic) - gain(1), -1.5..1.5, harmonic);
    }
}

/// Moulines and Charpentier, 3: elimination-repetition keeps local properties where they were,
/// which plain compression-expansion, as in PSTS, carries to another part of the spectrum.
#[test]
fn fd_psola_keeps_a_noisy_band_in_its_place() {
    let mut random = glottis_testkit::Random::new(1);
    let input = (0..150).fold(singer().hold(150.0, 0.8), |sum, _| {
        add(
            &sum,
            &glottis_testkit::sine(sum.len(), RATE, random.between(3_000.0, 4_000.0), 1e-4),
        )
    });
    let clarity = |engine: Engine, low: f64| {
        let spectrum = Spectrum::of(&held(Mode::Studio, &input, shifted(7.0, engine)), RATE);
        spectrum.harmonic_to_noise_db(150.0 * ratio(7.0), low, low + 800.0)
    };
    within!(
        clarity(Engine::FdPsola, 4_900.0) - clarity(Engine::FdPsola, 3_100.0),
        15.0..,
        "fd-psola"
    );
    within!(
        clarity(Engine::Psts, 4_900.0) - clarity(Engine::Psts, 3_100.0),
        ..0.0,
        "psts"
    );
}

#[test]
fn dct_is_neither_detuned_nor_roughened_by_whole_sample_lengths() {
    for hertz in [RATE / 100.5, RATE / 217.3] {
        let output = held(
            Mode::Studio,
            &singer().hold(hertz, 0.8),
            shifted(3.3, Engine::Dct),
        );
        within!(cents_off(&output, hertz * ratio(3.3)), 0.0..0.5, hertz);
        within!(
            Spectrum::of(&output, RATE).harmonic_to_noise_db(hertz * ratio(3.3), 20.0, 8_000.0),
            40.0..,
            hertz
        );
    }
}

/// Muralishankar and others, 2.4. PSTS resamples alike but leaves the filter as it is.
#[test]
fn dct_widens_the_formants_of_a_large_shift() {
    let input = singer().hold(100.0, 0.8);
    let contrast = |engine: Engine| {
        let spectrum = Spectrum::of(&held(Mode::Studio, &input, shifted(-12.0, engine)), RATE);
        spectrum.tone_db(700.0) - spectrum.tone_db(950.0)
    };
    within!(contrast(Engine::Psts) - contrast(Engine::Dct), 0.5.., "dct");
}

/// Schnell, 3: the approximation error carries the noise over, as in a voiced fricative.
#[test]
fn glottal_keeps_the_harmonic_to_noise_ratio() {
    let input = add(&singer().hold(130.0, 0.8), &noise(samples(0.8), 0.01, 1));
    let ratio_at = |signal: &[f32], hertz: f64| {
        Spectrum::of(signal, RATE).harmonic_to_noise_db(hertz, 50.0, 8_000.0)
    };
    for shift in [-4.0, 4.0] {
        let output = held(Mode::Studio, &input, shifted(shift, Engine::Glottal));
        within!(
            ratio_at(&output, 130.0 * ratio(shift)) - ratio_at(during(&input, 0.25, 0.75), 130.0),
            -3.0..4.0,
            shift
        );
    }
}

#[test]
fn sharpness_raises_the_crest_and_leaves_the_magnitudes() {
    // Harmonics with scattered phases: a pulse with no sharpness at all.
    let wave = |n: usize| {
        (1..40)
            .map(f64::from)
            .map(|k| (std::f64::consts::TAU * 150.0 * k * n as f64 / RATE + 0.05 * k * k).cos())
            .sum::<f64>()
    };
    let input: Vec<f32> = (0..samples(0.8)).map(|n| 0.02 * wave(n) as f32).collect();
    let [dull, sharp] =
        [0.0, 100.0].map(|percent| held(Mode::Studio, &input, set(Control::Sharpness, percent)));
    within!(
        peak(&sharp) / rms(&sharp) / (peak(&dull) / rms(&dull)),
        1.3..,
        "crest"
    );

    let input = Singer {
        vowel: Vowel::I,
        ..singer()
    }
    .hold(150.0, 0.8);
    let plain = held(Mode::Studio, &input, Settings::default());
    for percent in [50.0, 100.0] {
        let sharp = held(Mode::Studio, &input, set(Control::Sharpness, percent));
        within!(error_db(&sharp, &plain), -10.0.., percent);
        let [before, after] = [&plain, &sharp].map(|signal| Spectrum::of(signal, RATE));
        for hertz in (1..30).map(|harmonic| 150.0 * f64::from(harmonic)) {
            within!(
                after.tone_db(hertz) - before.tone_db(hertz),
                -1.5..1.5,
                percent,
                hertz
            );
        }
    }
}

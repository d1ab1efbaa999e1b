//! Voices and sounds on which a mean figure would hide a fault.

use crate::common::*;
use glottis_dsp::{Control, Mode};
use glottis_testkit::{
    Random, Singer, Spectrum, Vowel, add, db, error_db, noise, peak, reverberate, rms, scaled, sine,
};

fn up(mode: Mode, input: &[f32], shift: f32) -> Vec<f32> {
    render(mode, input, set(Control::Pitch, shift))
}

/// Asserts the shifted pitch in every 60 ms between two times, in both modes and both directions.
fn assert_shifts(input: &[f32], hertz: f64, from: f64, to: f64, cents: f64) {
    for mode in MODES {
        for shift in [-4.0, 5.0] {
            let output = up(mode, input, shift);
            let length = samples(0.06f64.max(6.0 / hertz));
            for (index, frame) in during(&output, from, to).chunks_exact(length).enumerate() {
                within!(
                    cents_off(frame, hertz * ratio(shift)),
                    0.0..cents,
                    mode,
                    hertz,
                    shift,
                    index
                );
            }
        }
    }
}

/// Asserts that no 20 ms of the output is much louder than the input around it.
fn assert_no_bursts(input: &[f32], output: &[f32], decibels: f64) {
    for start in (samples(0.01)..input.len() - samples(0.03)).step_by(samples(0.01)) {
        let around = &input[start - samples(0.01)..start + samples(0.03)];
        within!(
            db(rms(&output[start..][..samples(0.02)]) / (2f64.sqrt() * rms(around) + 1e-4)),
            ..decibels,
            start as f64 / RATE
        );
    }
}

#[test]
fn onsets_and_releases_keep_their_place_and_are_shifted_soon() {
    let input = [silence(0.1), singer().hold(160.0, 0.3), silence(0.2)].concat();
    for (mode, late) in [(Mode::Studio, 0.005), (Mode::Live, 0.025)] {
        for shift in [-5.0, 7.0] {
            let output = up(mode, &input, shift);
            assert_eq!(peak(during(&output, 0.0, 0.098)), 0.0);
            within!(
                db(rms(during(&output, 0.1, 0.13)) / rms(during(&input, 0.1, 0.13))),
                -2.0..2.0,
                mode,
                shift
            );
            within!(
                cents_off(
                    during(&output, 0.1 + late, 0.135 + late),
                    160.0 * ratio(shift)
                ),
                0.0..30.0,
                mode,
                shift
            );
            within!(
                cents_off(during(&output, 0.36, 0.395), 160.0 * ratio(shift)),
                0.0..30.0,
                mode,
                shift
            );
            within!(
                db(peak(during(&output, 0.42, 0.6)) / peak(&input)),
                ..-40.0,
                mode,
                shift
            );
        }
    }
}

#[test]
fn consonants_and_whispers_pass_as_they_came() {
    let mut input = [silence(0.05), noise(samples(0.3), 0.05, 1), silence(0.1)].concat();
    input[samples(0.42)] = 0.8;
    for mode in MODES {
        within!(error_db(&up(mode, &input, 7.0), &input), ..-35.0, mode);
    }
}

#[test]
fn a_vowel_fades_into_breath_without_a_burst() {
    let fade = |signal: Vec<f32>, rising: bool| -> Vec<f32> {
        let share = |n: usize| (n as f32 / samples(0.6) as f32).min(1.0);
        signal
            .iter()
            .enumerate()
            .map(|(n, sample)| sample * if rising { share(n) } else { 1.0 - share(n) })
            .collect()
    };
    let input = add(
        &fade(singer().hold(180.0, 0.9), false),
        &fade(noise(samples(0.9), 0.03, 1), true),
    );
    assert_shifts(&input, 180.0, 0.06, 0.4, 15.0);
    for mode in MODES {
        let output = up(mode, &input, -7.0);
        assert_no_bursts(&input, &output, 1.0);
        within!(
            error_db(during(&output, 0.7, 0.85), during(&input, 0.7, 0.85)),
            ..-30.0,
            mode
        );
    }
}

pub fn hiss(length: usize, level: f32) -> Vec<f32> {
    noise(length + 2, level / 2.45, 1)
        .windows(3)
        .map(|three| three[0] - 2.0 * three[1] + three[2])
        .collect()
}

#[test]
fn a_voiced_fricative_is_shifted_and_keeps_its_noise() {
    let input = add(
        &Singer {
            vowel: Vowel::I,
            ..singer()
        }
        .hold(130.0, 0.7),
        &hiss(samples(0.7), 0.05),
    );
    assert_shifts(&input, 130.0, 0.1, 0.6, 30.0);
    let top =
        |signal: &[f32]| Spectrum::of(during(signal, 0.1, 0.6), RATE).band_db(6_000.0, 16_000.0);
    for shift in [-5.0, 5.0] {
        within!(
            top(&up(Mode::Studio, &input, shift)) - top(&input),
            -3.0..3.0,
            shift
        );
    }
}

#[test]
fn the_band_above_8_khz_neither_empties_nor_buzzes() {
    let input = add(&singer().hold(140.0, 0.7), &hiss(samples(0.7), 0.01));
    let before = Spectrum::of(during(&input, 0.1, 0.6), RATE);
    for shift in [-12.0, -5.0, 5.0, 12.0] {
        let (after, hertz) = (
            Spectrum::of(during(&up(Mode::Studio, &input, shift), 0.1, 0.6), RATE),
            140.0 * ratio(shift),
        );
        within!(
            after.band_db(8_000.0, 16_000.0) - before.band_db(8_000.0, 16_000.0),
            -4.0..4.0,
            shift
        );
        let buzz = after.harmonic_to_noise_db(hertz, 8_000.0, 16_000.0)
            - before.harmonic_to_noise_db(hertz, 8_000.0, 16_000.0);
        within!(buzz, -2.0..2.0, shift);
    }
}

#[test]
fn period_doubling_and_creak_keep_their_octave_and_stay_tame() {
    let steady = singer().hold(200.0, 0.6);
    let gain = |n: usize| 1.0 + 0.12 * (std::f32::consts::PI * n as f32 / 240.0).cos();
    let doubled: Vec<f32> = steady
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * gain(n))
        .collect();
    for mode in MODES {
        assert!(
            cycles(mode, &doubled)
                .iter()
                .filter(|cycle| cycle.closure < 0.55)
                .all(|cycle| cycle.pitch > 190.0),
            "{mode:?}"
        );
    }
    let mut random = Random::new(2);
    let pitches: Vec<f64> = (0..50).map(|_| random.between(45.0, 85.0)).collect();
    let creak = singer().sing(0.7, |time| pitches[(time / 0.015) as usize]);
    for (mode, shift) in MODES
        .into_iter()
        .flat_map(|mode| [(mode, -7.0), (mode, 7.0)])
    {
        let output = up(mode, &creak, shift);
        assert_no_bursts(&creak, &output, 4.0);
        within!(db(rms(&output) / rms(&creak)), -1.5..1.5, mode, shift);
    }
}

#[test]
fn a_missing_fundamental_is_still_the_pitch() {
    for (hertz, first_harmonic) in [(110.0, 2), (85.0, 4), (220.0, 3)] {
        assert_shifts(
            &Singer {
                first_harmonic,
                ..singer()
            }
            .hold(hertz, 0.6),
            hertz,
            0.17,
            0.55,
            5.0,
        );
    }
}

#[test]
fn sopranos_and_basses_are_in_tune() {
    for hertz in [55.0, 61.0, 349.0, 740.0, 1047.0, 1400.0] {
        assert_shifts(&singer().hold(hertz, 0.7), hertz, 0.15, 0.65, 5.0);
    }
}

#[test]
fn two_octaves_work_at_the_ends_of_the_range() {
    for (hertz, shift) in [(55.0, -24.0), (55.0, 24.0), (1400.0, -24.0), (1400.0, 24.0)] {
        let input = singer().hold(hertz, 1.0);
        for mode in MODES {
            // At 5,600 Hz a vowel holds so little that Live's rumble would hide it from the measure.
            let output = up(mode, &input, shift);
            let slope: Vec<f32> = output.windows(2).map(|pair| pair[1] - pair[0]).collect();
            within!(
                cents_off(during(&slope, 0.3, 0.9), hertz * ratio(shift)),
                0.0..5.0,
                mode,
                hertz,
                shift
            );
        }
    }
}

#[test]
fn fast_glides_are_followed() {
    // Two octaves in half a second.
    let contour = |time: f64| 110.0 * (4.0 * (time - 0.1).clamp(0.0, 0.5)).exp2();
    let input = singer().sing(0.7, contour);
    for mode in MODES {
        let output = up(mode, &input, 4.0);
        for time in [0.2, 0.3, 0.4, 0.5] {
            within!(
                cents_off(
                    during(&output, time - 0.01, time + 0.01),
                    contour(time) * ratio(4.0)
                ),
                0.0..25.0,
                mode,
                time
            );
        }
    }
}

#[test]
fn octave_leaps_are_followed_both_ways() {
    let input = singer().sing(0.9, |time| {
        if (0.3..0.6).contains(&time) {
            300.0
        } else {
            150.0
        }
    });
    assert_shifts(&input, 300.0, 0.35, 0.59, 10.0);
    assert_shifts(&input, 150.0, 0.64, 0.88, 10.0);
}

#[test]
fn a_second_voice_that_joins_does_not_take_the_pitch_to_a_common_subharmonic() {
    let lead = singer().hold(440.0, 1.0);
    // A fifth, a fourth and an octave under it, 40 cents out: in tune, two steady voices are one.
    for hertz in [300.0, 337.0, 225.0] {
        let other = singer().hold(hertz, 0.7);
        let gain = 0.35 * rms(&lead) / rms(&other);
        let input = add(&lead, &[silence(0.3), scaled(&other, gain as f32)].concat());
        for mode in MODES {
            let cycles = cycles(mode, &input);
            let during = cycles.iter().filter(|it| (0.3..0.9).contains(&it.closure));
            within!(during.count(), 261..267, mode, hertz);
        }
    }
}

#[test]
fn hum_room_noise_and_light_reverb_do_not_upset_the_pitch() {
    let voice = singer().hold(167.0, 0.7);
    let hum = add(
        &sine(voice.len(), RATE, 50.0, 0.015),
        &sine(voice.len(), RATE, 150.0, 0.004),
    );
    assert_shifts(&add(&voice, &hum), 167.0, 0.1, 0.65, 10.0);
    assert_shifts(
        &add(&voice, &noise(voice.len(), 0.015, 1)),
        167.0,
        0.1,
        0.65,
        10.0,
    );
    assert_shifts(&reverberate(&voice, RATE, 0.4, 0.3), 167.0, 0.1, 0.65, 10.0);
}

#[test]
fn a_raised_voice_gains_no_dc_offset() {
    let input = singer().hold(110.0, 0.6);
    for mode in MODES {
        let output = up(mode, &input, 9.0);
        let spectrum = Spectrum::of(during(&output, 0.15, 0.55), RATE);
        within!(
            spectrum.band_db(0.0, 40.0) - spectrum.band_db(40.0, 8_000.0),
            ..-50.0,
            mode
        );
    }
}

#[test]
fn chords_and_drums_come_out_tame() {
    let chord = [130.8, 164.8, 196.0, 246.9]
        .into_iter()
        .fold(silence(0.8), |sum, hertz| {
            add(&sum, &singer().hold(hertz, 0.8))
        });
    let hit = |body: Vec<f32>| -> Vec<f32> {
        body.iter()
            .enumerate()
            .map(|(n, sample)| sample * (-(n as f32) / 1500.0).exp())
            .collect()
    };
    let drums = [
        hit(sine(9600, RATE, 70.0, 0.9)),
        hit(noise(9600, 0.3, 1)),
        hit(sine(9600, RATE, 180.0, 0.6)),
    ]
    .concat()
    .repeat(2);
    for input in [scaled(&chord, 0.5), drums] {
        for (mode, engine) in every_mode_and_engine() {
            for shift in [-12.0, 7.0] {
                let output = render(mode, &input, shifted(shift, engine));
                assert_no_bursts(&input, &output, if mode == Mode::Live { 10.0 } else { 6.0 });
                within!(db(peak(&output) / peak(&input)), ..7.0, mode, engine, shift);
            }
        }
    }
}

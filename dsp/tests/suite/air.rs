//! The air within voiced sound, and the consonants between the vowels.

use crate::common::*;
use glottis_dsp::{Control, Engine, Mode, Settings};
use glottis_testkit::{Spectrum, add, db, error_db, noise, reverberate, rms};

const HERTZ: f64 = 200.0;

/// A held note whose harmonics stand about 15 dB over its air at 2 to 4 kHz.
fn husky() -> Vec<f32> {
    let voice = singer().hold(HERTZ, 0.9);
    add(&voice, &noise(voice.len(), 0.004, 1))
}

/// The level of the harmonics and of all else from 2 to 4 kHz, in decibels.
fn layers(signal: &[f32], hertz: f64) -> [f64; 2] {
    let spectrum = Spectrum::of(during(signal, 0.4, 0.85), RATE);
    let ratio = 10f64.powf(spectrum.harmonic_to_noise_db(hertz, 2000.0, 4000.0) / 10.0);
    [ratio, 1.0]
        .map(|part| spectrum.band_db(2000.0, 4000.0) + 10.0 * (part / (1.0 + ratio)).log10())
}

/// What `changed` does to those two that `plain` does not.
fn change(mode: Mode, plain: Settings, changed: Settings) -> [f64; 2] {
    let (input, hertz) = (husky(), HERTZ * ratio(plain.pitch));
    let [before, after] = [plain, changed].map(|it| layers(&render(mode, &input, it), hertz));
    [after[0] - before[0], after[1] - before[1]]
}

#[test]
fn air_moves_the_noise_and_leaves_the_harmonics() {
    for mode in MODES {
        let [harmonics, air] = change(mode, Settings::default(), set(Control::Air, 100.0));
        within!(harmonics, -1.0..1.0, mode);
        within!(air, 9.0..13.0, mode);
        let [harmonics, air] = change(mode, Settings::default(), set(Control::Air, -100.0));
        within!(harmonics, -1.0..1.0, mode);
        within!(air, ..-5.0, mode);
    }
}

#[test]
fn air_works_with_every_engine_under_pitch_and_formant() {
    for (mode, engine) in every_mode_and_engine() {
        let plain = shifted(3.0, engine).with(Control::Formant, -2.0);
        let [harmonics, air] = change(mode, plain, plain.with(Control::Air, 100.0));
        within!(harmonics, -1.5..1.5, mode, engine);
        within!(air, 7.0..13.0, mode, engine);
    }
}

#[test]
fn a_harmony_voice_has_air_of_its_own() {
    let mut plain = set(Control::Lead, 0.0).with(Control::Humanize, 0.0);
    (plain.voices[0].level, plain.voices[0].steps) = (100.0, 0.0);
    let [harmonics, air] = change(Mode::Studio, plain, plain.with(Control::V1Effort, -100.0));
    within!(harmonics, ..-2.0, "harmonics");
    within!(air, 2.0.., "air");
}

#[test]
fn a_darker_pulse_leaves_the_air_and_a_brighter_one_lifts_it_less() {
    for mode in MODES {
        let bright = set(Control::Rq, 0.2).with(Control::Sq, 3.0);
        let dark = set(Control::Rq, 3.0).with(Control::Sq, 0.7);
        let [harmonics, air] = change(mode, Settings::default(), dark);
        within!(harmonics, ..-6.0, mode);
        within!(air, -4.0..2.0, mode);
        let [harmonics, air] = change(mode, Settings::default(), bright);
        within!(air, 0.0..harmonics - 0.5, mode);
    }
}

#[test]
fn air_leaves_fast_notes_and_their_onsets_alone() {
    let notes = [196.0, 294.0, 220.0, 330.0, 247.0, 147.0];
    let dry = notes.map(|hertz| singer().hold(hertz, 0.09)).concat();
    for (mode, input) in MODES.into_iter().zip([&dry; 2]) {
        for percent in [-100.0, 100.0] {
            let output = render(mode, input, set(Control::Air, percent));
            within!(error_db(&output, input), ..-10.0, mode, percent);
        }
    }
    let wet = reverberate(&dry, RATE, 0.6, 0.5);
    let output = render(Mode::Studio, &wet, set(Control::Air, 100.0));
    within!(error_db(&output, &wet), ..-10.0, "room");
}

#[test]
fn effort_is_the_two_presets_and_all_between() {
    for (mode, percent) in MODES.into_iter().zip([-60.0, 100.0]) {
        let spelt_out = Settings::default().with_effort(percent);
        let output = render(mode, &husky(), set(Control::Effort, percent));
        assert!(output == render(mode, &husky(), spelt_out));
    }
}

/// A vowel from 0.2 s, an "s" from 0.5 s, a vowel from 0.7 s, and the room from 1 s.
fn word() -> Vec<f32> {
    let white = noise(samples(0.2) + 1, 0.02, 2);
    let hiss: Vec<f32> = white.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let vowel = singer().hold(180.0, 0.3);
    let word = [silence(0.2), vowel.clone(), hiss, vowel, silence(0.5)].concat();
    add(&word, &noise(word.len(), 1e-4, 3))
}

#[test]
fn consonants_sets_their_level_and_leaves_the_vowels() {
    let input = word();
    for mode in MODES {
        for percent in [0.0, 50.0, 200.0] {
            let output = render(mode, &input, set(Control::Consonants, percent));
            let gain = |from, to| rms(during(&output, from, to)) / rms(during(&input, from, to));
            let wanted = f64::from(percent) / 100.0;
            within!(gain(0.56, 0.66) - wanted, -0.02..0.02, mode, percent);
            within!(db(gain(0.75, 0.98)), -0.1..0.1, mode, percent);
            within!(gain(1.3, 1.5) - wanted.min(1.0), -0.02..0.02, mode, percent);
            // Its edges add no click to the vowel's end.
            let edge = |signal| roughness(during(signal, 0.95, 1.1));
            within!(edge(&output) / edge(&input), ..1.1, mode, percent);
        }
    }
}

#[test]
fn with_no_lead_and_no_consonants_only_the_harmony_s_vowels_are_left() {
    let (input, mut settings) = (word(), shifted(0.0, Engine::LpPsola));
    (settings.lead, settings.consonants, settings.voices[0].level) = (0.0, 0.0, 100.0);
    for mode in MODES {
        let output = render(mode, &input, settings);
        let gain = |from, to| db(rms(during(&output, from, to)) / rms(during(&input, from, to)));
        within!(gain(0.58, 0.66), ..-40.0, mode);
        within!(gain(0.8, 0.95), -1.5..1.5, mode);
    }
}

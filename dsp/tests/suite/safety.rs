//! Bad input, for both modes and every engine.

use crate::common::*;
use glottis_dsp::{Control, Settings};
use glottis_testkit::{add, db, error_db, peak, rms, scaled};

#[test]
fn the_voice_is_back_within_100_ms_of_a_bad_sample() {
    let voice = singer().hold(150.0, 0.5);
    for (mode, engine) in every_mode_and_engine() {
        for bad in [f32::NAN, f32::INFINITY, f32::MIN, 9e5, 100.0, 1e-42] {
            let mut input = voice.clone();
            input[samples(0.2)] = bad;
            let output = render(
                mode,
                &input,
                shifted(5.0, engine)
                    .with(Control::Formant, 2.0)
                    .with(Control::Oq, 1.2),
            );
            assert!(peak(&output).is_finite(), "{mode:?} {engine:?} {bad}");
            let after = during(&output, 0.3, 0.36);
            within!(
                cents_off(after, 150.0 * ratio(5.0)),
                0.0..10.0,
                mode,
                engine,
                bad
            );
            within!(db(rms(after) / 0.1), -3.0..3.0, mode, engine, bad);
        }
    }
}

#[test]
fn level_dc_and_clipping_do_not_upset_the_shift() {
    let voice = singer().hold(150.0, 0.4);
    let clipped: Vec<f32> = voice
        .iter()
        .map(|sample| (20.0 * sample).clamp(-1.0, 1.0))
        .collect();
    let full_scale = 1.0 / peak(&voice) as f32;
    let inputs = [
        scaled(&voice, 100.0 * full_scale),
        scaled(&voice, 0.001 * full_scale),
        add(&voice, &vec![0.5; voice.len()]),
        clipped,
    ];
    for (mode, engine) in every_mode_and_engine() {
        for (index, input) in inputs.iter().enumerate() {
            let output = render(mode, input, shifted(-5.0, engine));
            let note = during(&output, 0.15, 0.35);
            let mean = note.iter().sum::<f32>() / note.len() as f32;
            within!(
                cents_off(&add(note, &vec![-mean; note.len()]), 150.0 * ratio(-5.0)),
                0.0..5.0,
                mode,
                engine,
                index
            );
            within!(
                db(rms(note) / rms(during(input, 0.15, 0.35))),
                -1.0..1.0,
                mode,
                engine,
                index
            );
        }
    }
}

#[test]
fn silence_in_gives_silence_out_once_the_tail_has_passed() {
    let voice = &singer().hold(70.0, 0.4)[..samples(0.3)];
    for (mode, engine) in every_mode_and_engine() {
        for quiet in [0.0, 1e-41] {
            let mut shifter = shifter(mode);
            let mut audio = [voice, &vec![quiet; samples(0.3)]].concat();
            shifter.process(
                &mut [&mut audio],
                &busy(engine)
                    .with(Control::Pitch, -24.0)
                    .with(Control::Output, 24.0),
            );
            assert_eq!(
                peak(&audio[voice.len() + shifter.tail()..]),
                0.0,
                "{mode:?} {engine:?}"
            );
        }
    }
}

#[test]
fn a_fresh_instance_has_no_dropout_at_its_start() {
    let input = &singer().hold(200.0, 0.3)[samples(0.05)..samples(0.25)];
    for (mode, engine) in every_mode_and_engine() {
        let output = render(mode, input, shifted(3.0, engine));
        for (index, frame) in during(&output, 0.0, 0.15).chunks(samples(0.01)).enumerate() {
            within!(db(rms(frame) / 0.1), -4.0..4.0, mode, engine, index);
        }
    }
}

#[test]
fn wild_settings_are_clamped() {
    let input = singer().hold(150.0, 0.2);
    let mut wild = Settings::default();
    (wild.pitch, wild.oq, wild.output, wild.formant) = (1e9, f32::NAN, f32::NEG_INFINITY, f32::NAN);
    for mode in MODES {
        let tame = render(
            mode,
            &input,
            set(Control::Pitch, 24.0).with(Control::Output, -24.0),
        );
        within!(error_db(&render(mode, &input, wild), &tame), ..-200.0, mode);
    }
}

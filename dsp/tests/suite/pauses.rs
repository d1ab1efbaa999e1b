//! The room between phrases is left as it came.

use crate::common::*;
use glottis_dsp::{Control, Settings};
use glottis_testkit::{add, error_db, noise, scaled, sine};

/// Hiss, and a rumble that repeats well enough to pass for a bass.
fn room(seconds: f64) -> Vec<f32> {
    let length = samples(seconds);
    let mut low = 0.0;
    let smooth = |sample: &f32| {
        low += 0.01 * (sample - low);
        low
    };
    let rumble: Vec<f32> = noise(length, 0.01, 2).iter().map(smooth).collect();
    add(
        &add(&rumble, &sine(length, RATE, 70.0, 0.002)),
        &noise(length, 0.0002, 3),
    )
}

#[test]
fn no_knob_or_quality_touches_a_pause() {
    let phrases = [
        singer().hold(150.0, 0.4),
        silence(1.0),
        singer().hold(190.0, 0.4),
    ];
    // A clip in a DAW starts out of digital silence.
    let input = [silence(0.2), add(&phrases.concat(), &room(1.8))].concat();
    let cases = [
        Settings::default().with_effort(100.0),
        set(Control::Whisper, 100.0),
        set(Control::Rough, 70.0).with(Control::Breath, 100.0),
        set(Control::Formant, 12.0),
        set(Control::Sharpness, 100.0)
            .with(Control::Growl, 80.0)
            .with(Control::Fry, 60.0),
    ];
    for mode in MODES {
        for (index, settings) in cases.into_iter().enumerate() {
            let output = render(mode, &input, settings);
            let error = |from, to| error_db(during(&output, from, to), during(&input, from, to));
            within!(error(0.95, 1.5), ..-40.0, mode, index);
            within!(error(1.65, 1.9), -20.0.., mode, index);
        }
    }
}

#[test]
fn a_soft_phrase_after_a_loud_one_is_no_pause() {
    let soft = scaled(&singer().hold(190.0, 0.4), 0.01);
    let input = [singer().hold(150.0, 0.4), silence(0.4), soft].concat();
    for mode in MODES {
        let output = render(mode, &input, set(Control::Pitch, 4.0));
        within!(
            cents_off(during(&output, 0.9, 1.1), 190.0 * ratio(4.0)),
            0.0..5.0,
            mode
        );
    }
}

#[test]
fn a_take_that_was_recorded_softly_is_shifted_from_its_first_cycles() {
    let input = add(
        &[silence(0.2), singer().hold(150.0, 0.3)].concat(),
        &room(0.5),
    );
    for mode in MODES {
        let [loud, soft] = [1.0, 1.0 / 64.0].map(|gain| {
            let output = render(mode, &scaled(&input, gain), set(Control::Pitch, 4.0));
            scaled(during(&output, 0.2, 0.3), 1.0 / gain)
        });
        within!(error_db(&soft, &loud), ..-20.0, mode);
    }
}

//! A note is as loud as it was sung, a steady one stays steady, and the ceiling bends.

use crate::common::*;
use glottis_dsp::{Config, Control, Mode, Settings, Stretcher};
use glottis_testkit::{Spectrum, add, db, noise, peak, rms, scaled};

fn colours() -> [Settings; 2] {
    let soft = set(Control::Sq, 0.7).with(Control::Rq, 2.3);
    [set(Control::Effort, 100.0), soft]
}

/// The gain in decibels over each 50 ms, from `from` on.
fn gains(output: &[f32], input: &[f32], from: f64) -> Vec<f64> {
    let [output, input] = [output, input].map(|it| it[samples(from)..].chunks_exact(samples(0.05)));
    output
        .zip(input)
        .map(|(a, b)| db(rms(a) / rms(b)))
        .collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn each_note_of_a_tune_keeps_its_level_at_any_gain() {
    let notes = [
        (singer(), 200.0),
        (soprano(), 400.0),
        (singer(), 340.0),
        (soprano(), 260.0),
    ];
    let tune = notes.map(|(voice, hertz)| voice.hold(hertz, 0.25)).concat();
    for (mode, gain) in [(Mode::Studio, 1.0), (Mode::Studio, 40.0), (Mode::Live, 1.0)] {
        let input = scaled(&tune, gain);
        for colour in colours() {
            let output = render(mode, &input, colour);
            let pairs = output
                .chunks(samples(0.25))
                .zip(input.chunks(samples(0.25)));
            within!(
                largest(pairs.map(|(a, b)| db(rms(a) / rms(b)))),
                ..1.5,
                mode,
                gain
            );
        }
    }
}

#[test]
fn a_steady_note_is_steady_in_level_and_in_colour() {
    for (mode, hertz) in [
        (Mode::Studio, 440.0),
        (Mode::Studio, 780.0),
        (Mode::Live, 780.0),
    ] {
        let voice = singer().hold(hertz, 2.5);
        let input = add(&voice, &noise(voice.len(), 5e-4, 1));
        for colour in colours() {
            let output = render(mode, &input, colour);
            let gains = gains(&output, &input, 0.5);
            within!(
                largest(gains.iter().map(|it| it - mean(&gains))),
                ..0.5,
                mode,
                hertz
            );
            let frames = during(&output, 0.8, 2.4).chunks_exact(samples(0.05));
            let bright = |frame| Spectrum::of(frame, RATE).band_db(2000.0, 5000.0);
            let bright: Vec<f64> = frames.map(bright).collect();
            let moves = bright.windows(2).map(|pair| pair[1] - pair[0]);
            within!(largest(moves), ..1.5, mode, hertz);
        }
    }
}

#[test]
fn a_knob_that_jumps_leaves_the_level() {
    let input = singer().hold(140.0, 1.5);
    let steps = [
        (Control::Sq, [0.5, 2.0]),
        (Control::Formant, [0.0, 2.0]),
        (Control::Pitch, [1.0, 4.0]),
    ];
    for (mode, most) in [(Mode::Studio, 2.0), (Mode::Live, 2.5)] {
        for (control, ends) in steps {
            let settings =
                |time: f64| set(Control::Rq, 0.3).with(control, ends[(time / 0.31) as usize % 2]);
            let output = automate(mode, &input, settings);
            within!(largest(gains(&output, &input, 0.2)), ..most, mode, control);
        }
    }
}

#[test]
fn the_ceiling_bends_and_says_when() {
    let limited = |input: &[f32]| {
        let config = Config::new(RATE, 1, Mode::Studio);
        let (mut stretcher, mut output) = (Stretcher::new(config, 1.0).unwrap(), [Vec::new()]);
        stretcher.process(&[input], &set(Control::Pitch, -24.0), &mut output);
        let report = stretcher.finish_and_report(&mut output);
        (output.concat(), report)
    };
    let voice = [silence(0.5), singer().hold(220.0, 0.4)].concat();
    let (output, report) = limited(&scaled(&voice, 0.5 / peak(&voice) as f32));
    within!(peak(&output), 0.8..0.99, "peak");
    assert!(
        output
            .windows(2)
            .all(|it| it[0] != it[1] || it[0].abs() < 0.5)
    );
    within!(report.unwrap().seconds, 0.5..0.9, "time");
    within!(report.unwrap().decibels, 1.0..6.0, "depth");
    assert_eq!(limited(&scaled(&voice, 0.2 / peak(&voice) as f32)).1, None);
}

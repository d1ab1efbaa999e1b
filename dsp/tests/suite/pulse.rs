//! The pulse that is measured, the one that is drawn, and the one that comes out.

use crate::common::*;
use crate::timbre::distance;
use glottis_dsp::{Choice, Control, Engine, Mode, Phases, Pulse, Settings, Shaping};
use glottis_testkit::{Flow, Glottis, Singer, Spectrum, Vowel, add, db, error_db, noise, rms};

const PRESSED: Phases = Phases {
    opening: 0.32,
    closing: 0.1,
    returning: 0.012,
};
const LAX: Phases = Phases {
    opening: 0.46,
    closing: 0.2,
    returning: 0.035,
};

type Quotient = fn(Glottis) -> f64;
const EDITS: [(Control, Quotient, [f32; 2]); 3] = [
    (
        Control::Oq,
        |it| it.opening + it.closing + it.returning,
        [0.7, 1.3],
    ),
    (Control::Sq, |it| it.opening / it.closing, [0.7, 1.6]),
    (Control::Rq, |it| it.returning, [0.4, 2.5]),
];

fn voice(vowel: Vowel, phases: Phases) -> Singer {
    let [opening, closing, returning] =
        [phases.opening, phases.closing, phases.returning].map(f64::from);
    let glottis = Glottis {
        opening,
        closing,
        returning,
    };
    Singer {
        vowel,
        glottis,
        ..singer()
    }
}

fn shaped(shaping: Shaping, control: Control, factor: f32) -> Settings {
    let mut settings = set(control, factor);
    settings.shaping = shaping;
    settings
}

fn settled(signal: &[f32]) -> &[f32] {
    during(signal, 0.35, 0.55)
}

fn last_pulse(input: &[f32]) -> Pulse {
    let cycles = cycles(Mode::Studio, input);
    cycles
        .iter()
        .find(|cycle| cycle.closure > 0.45)
        .unwrap()
        .pulse
}

/// The RMS gap between a drawn pulse and a flow, as a share of their height.
fn gap(pulse: &Pulse, flow: &Flow) -> f64 {
    let (phases, points) = (pulse.phases(), pulse.flow().len() as f64);
    let time = |point: usize| point as f64 / points - f64::from(phases.opening + phases.closing);
    let square = |(point, &drawn): (usize, &f32)| (f64::from(drawn) - flow.at(time(point))).powi(2);
    (pulse.flow().iter().enumerate().map(square).sum::<f64>() / points).sqrt()
}

#[test]
fn both_shapings_move_the_waveforms_quotients_as_the_singer_would() {
    for (phases, vowel, hertz) in [
        (PRESSED, Vowel::A, 110.0),
        (LAX, Vowel::U, 120.0),
        (PRESSED, Vowel::I, 210.0),
        (LAX, Vowel::A, 330.0),
    ] {
        let singer = voice(vowel, phases);
        let input = singer.hold(hertz, 0.6);
        let read = |signal: &[f32]| Flow::of(settled(signal), &singer, hertz).phases();
        for (control, quotient, factors) in EDITS {
            for factor in factors {
                let Settings { oq, sq, rq, .. } = set(control, factor);
                let truth = voice(vowel, phases.scaled(oq, sq, rq)).hold(hertz, 0.6);
                let [before, wanted] = [&input, &truth].map(|signal| quotient(read(signal)));
                for &shaping in Shaping::ALL {
                    let output = render(Mode::Studio, &input, shaped(shaping, control, factor));
                    let share = (quotient(read(&output)) / before).ln() / (wanted / before).ln();
                    // The shortest returns lie in the top octave, which is held down.
                    let least = if control == Control::Rq { 0.55 } else { 0.7 };
                    within!(share, least..1.35, phases, hertz, shaping, control, factor);
                }
            }
        }
    }
}

#[test]
fn the_reshaped_pulse_is_what_comes_out() {
    for (phases, hertz) in [(PRESSED, 130.0), (LAX, 130.0), (LAX, 480.0)] {
        let singer = voice(Vowel::A, phases);
        let input = singer.hold(hertz, 0.6);
        let pulse = last_pulse(&input);
        for &shaping in Shaping::ALL {
            for (control, factor) in [(Control::Oq, 0.6), (Control::Sq, 2.0), (Control::Rq, 4.0)] {
                let settings = shaped(shaping, control, factor);
                let output = render(Mode::Studio, &input, settings);
                let flow = Flow::of(settled(&output), &singer, hertz);
                within!(
                    gap(&pulse.reshaped(&settings), &flow),
                    0.0..0.06,
                    phases,
                    hertz,
                    shaping,
                    control
                );
            }
        }
    }
}

#[test]
fn the_pulse_is_followed_at_every_pitch_and_marked_where_it_is_only_fitted() {
    for phases in [PRESSED, LAX] {
        for (vowel, hertz) in [
            (Vowel::U, 80.0),
            (Vowel::I, 260.0),
            (Vowel::A, 370.0),
            (Vowel::A, 523.0),
        ] {
            let pulse = last_pulse(&voice(vowel, phases).hold(hertz, 0.6));
            let error = pulse.phases().open_quotient() - phases.open_quotient();
            within!(error, -0.05..0.05, phases, hertz);
            assert_eq!(pulse.is_measured(), hertz < 400.0, "{phases:?} {hertz}");
        }
    }
    assert!(!Pulse::model(Phases::MODAL).is_measured());
}

#[test]
fn the_pulse_holds_still_through_vibrato_noise_and_a_low_cut() {
    let vibrato = |time: f64| 180.0 * (0.04 * (35.0 * time).sin()).exp();
    let mut input = add(
        &voice(Vowel::A, LAX).sing(1.0, vibrato),
        &noise(samples(1.0), 0.002, 1),
    );
    let (pole, mut low) = ((-std::f64::consts::TAU * 60.0 / RATE).exp() as f32, 0.0);
    for sample in &mut input {
        low = *sample + (low - *sample) * pole;
        *sample -= low;
    }
    for mode in MODES {
        for cycle in cycles(mode, &input)
            .iter()
            .filter(|it| (0.3..0.95).contains(&it.closure))
        {
            let error = cycle.pulse.phases().open_quotient() - LAX.open_quotient();
            within!(error, -0.06..0.06, mode, cycle.closure);
        }
    }
}

#[test]
fn the_model_pulse_rises_and_falls_without_a_cliff_at_every_setting() {
    for oq in [0.5, 1.0, 2.0] {
        for (sq, rq) in [0.33, 1.0, 3.0]
            .into_iter()
            .flat_map(|sq| [0.2, 1.0, 4.0].map(|rq| (sq, rq)))
        {
            let phases = Phases::MODAL.scaled(oq, sq, rq);
            let pulse = Pulse::model(phases);
            let flow = [pulse.flow(), &pulse.flow()[..1]].concat();
            let peak = flow.iter().position(|&value| value == 1.0).unwrap();
            assert!(flow[..=peak].is_sorted(), "{phases:?}");
            assert!(flow[peak..].is_sorted_by(|a, b| b - a < 1e-6), "{phases:?}");
            // After the closure the flow only ever slows down.
            let closure = ((phases.opening + phases.closing) * pulse.flow().len() as f32).ceil();
            let falls: Vec<f32> = flow[closure as usize..]
                .windows(2)
                .map(|it| it[0] - it[1])
                .collect();
            assert!(falls.is_sorted_by(|a, b| b - a < 1e-6), "{phases:?}");
        }
    }
}

#[test]
fn a_warp_that_leaves_no_closed_phase_darkens_the_voice_with_any_engine() {
    let input = voice(Vowel::U, LAX).hold(120.0, 0.6);
    let high = |oq: f32, engine: Engine| {
        let mut settings = shaped(Shaping::Warp, Control::Oq, oq).with(Control::Pitch, 1.0);
        settings.engine = engine;
        Spectrum::of(settled(&render(Mode::Studio, &input, settings)), RATE).band_db(3000.0, 8000.0)
    };
    for engine in [Engine::LpPsola, Engine::TdPsola] {
        within!(high(1.5, engine) - high(1.0, engine), -12.0..-1.0, engine);
    }
}

#[test]
fn a_control_just_off_its_default_sounds_as_it_does_there() {
    let input = add(
        &singer().sing(0.6, |time| 130.0 + 60.0 * time),
        &noise(samples(0.6), 0.001, 1),
    );
    let nudges = [
        (Control::Oq, 1.001),
        (Control::Sq, 0.999),
        (Control::Rq, 1.001),
        (Control::Formant, 0.002),
    ];
    for (mode, pitch) in MODES
        .into_iter()
        .flat_map(|mode| [(mode, 0.0), (mode, 4.0)])
    {
        let plain = render(mode, &input, set(Control::Pitch, pitch));
        for &shaping in Shaping::ALL {
            for (control, value) in nudges {
                let settings = shaped(shaping, control, value).with(Control::Pitch, pitch);
                let output = render(mode, &input, settings);
                let [output, plain] = [&output, &plain].map(|signal| during(signal, 0.05, 0.55));
                within!(
                    error_db(output, plain),
                    ..-33.0,
                    mode,
                    pitch,
                    shaping,
                    control
                );
            }
        }
    }
}

#[test]
fn the_knobs_keep_the_level_at_their_extremes() {
    let input = singer().hold(150.0, 0.6);
    for (mode, &shaping) in MODES
        .into_iter()
        .flat_map(|mode| Shaping::ALL.iter().map(move |it| (mode, it)))
    {
        for (control, _, _) in EDITS {
            for factor in <[f32; 2]>::from(control.range().into_inner()) {
                let output = render(mode, &input, shaped(shaping, control, factor));
                let change = db(rms(settled(&output)) / rms(settled(&input)));
                within!(change, -1.0..1.0, mode, shaping, control, factor);
            }
        }
    }
}

#[test]
fn formant_comes_near_a_tract_of_another_size() {
    for (phases, semitones) in [(PRESSED, -3.0), (LAX, -3.0), (PRESSED, 3.0), (LAX, 3.0)] {
        // The same cycles through a tract of another size are this singer on another note, replayed
        // at another speed.
        let (singer, size) = (voice(Vowel::A, phases), ratio(semitones));
        let truth = Singer {
            rate: RATE / size,
            ..singer
        }
        .hold(130.0 / size, 0.6 * size);
        let input = singer.hold(130.0, 0.6);
        for mode in MODES {
            let output = render(mode, &input, set(Control::Formant, semitones));
            let left = distance(&output, &truth, 130.0) / distance(&input, &truth, 130.0);
            // The pulse's own spectrum moves too, which is what is left.
            within!(left, 0.0..0.3, phases, semitones, mode);
        }
    }
}

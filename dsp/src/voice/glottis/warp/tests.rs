//! The warp alone, on a true flow derivative. In a voice the model's filters would cover for it.

use super::*;
use crate::pulse::lf::Lf;
use crate::{Config, Mode, Phases};

const PERIOD: usize = 384;

/// One cycle of the flow's derivative, from a closure.
fn derivative(phases: Phases) -> Vec<f32> {
    let pulse = Lf::new(phases);
    let flow = |n: usize| pulse.flow((n as f64 / PERIOD as f64 + pulse.closure()).fract());
    (0..PERIOD)
        .map(|n| (flow(n + 1) - flow(n)) as f32)
        .collect()
}

/// When the flow has risen to half its height, and when it peaks, in cycles.
fn instants(derivative: &[f32]) -> [f32; 2] {
    let sum = |sum: &mut f32, value: &f32| {
        *sum += value;
        Some(*sum)
    };
    let flow: Vec<f32> = derivative.iter().scan(0.0, sum).collect();
    let peak = (0..PERIOD)
        .max_by(|&a, &b| flow[a].total_cmp(&flow[b]))
        .unwrap();
    let half = (flow[peak] + flow[..peak].iter().copied().fold(0.0, f32::min)) / 2.0;
    let risen = flow[..peak]
        .iter()
        .rposition(|&value| value < half)
        .unwrap();
    [risen, peak].map(|n| n as f32 / PERIOD as f32)
}

/// The last of several cycles of the derivative, once the warp has turned `old` into `new`.
fn warped(timing: &Timing, old: Phases, new: Phases, raw: f32) -> Vec<f32> {
    let edit = Edit {
        old,
        new,
        uncertainty: 0.0,
        warps: true,
        raw,
    };
    let (mut warp, mut cycle) = (Warp::new(timing, 1), [Vec::new()]);
    let (zero, plain) = (
        emphasis_zero(timing.rate, Some(PERIOD as f64)),
        derivative(old),
    );
    let emphasised = |n: usize| plain[n] - zero * plain[(n + PERIOD - 1) % PERIOD];
    let mut last = 0.0;
    for from in (0..6).map(|count| OutputTime((count * PERIOD) as f64)) {
        cycle = [(0..PERIOD).map(emphasised).collect()];
        let closure = Some((from, PERIOD as f64));
        warp.run(
            Some(&edit),
            closure,
            (from, &Predictor::flat(0)),
            &mut cycle,
        );
        for sample in &mut cycle[0] {
            last = *sample + zero * last;
            *sample = last;
        }
    }
    cycle.concat()
}

#[test]
fn the_flow_rises_where_the_new_open_phase_puts_it() {
    let timing = Timing::of(&Config::new(48_000.0, 1, Mode::Studio));
    for (oq, raw) in [(0.7, 0.0), (1.3, 0.0), (0.7, 1.0), (1.3, 1.0)] {
        let (old, new) = (Phases::MODAL, Phases::MODAL.scaled(oq, 1.0, 1.0));
        let [before, wanted] = [old, new].map(|phases| instants(&derivative(phases)));
        for (n, heard) in instants(&warped(&timing, old, new, raw))
            .into_iter()
            .enumerate()
        {
            let share = (heard - before[n]) / (wanted[n] - before[n]);
            assert!(
                (0.65..1.15).contains(&share),
                "{share} of the way: {oq}, {raw}"
            );
        }
    }
}

#[test]
fn the_map_takes_each_phase_from_its_own_and_never_runs_backward() {
    let old = Phases::MODAL;
    let edges = |it: Phases| {
        [
            it.returning,
            1.0 - it.opening - it.closing,
            1.0 - it.closing,
            1.0,
        ]
    };
    for [oq, sq, rq] in [
        [0.6, 1.0, 1.0],
        [1.0, 2.5, 1.0],
        [1.0, 1.0, 2.0],
        [1.2, 0.5, 0.3],
    ] {
        let new = old.scaled(oq, sq, rq);
        let map = TimeMap::new(old, new, 0.0);
        for (from, to) in edges(old).into_iter().zip(edges(new)) {
            assert!(
                (map.origins(to)[0].0 - from).abs() < 1e-5,
                "{to} of {new:?}"
            );
        }
    }
    // Even where no closed phase is asked for, the old one is squeezed and not cut out.
    let map = TimeMap::new(old, old.scaled(2.0, 1.0, 1.0), 0.0);
    for time in (0..1000).map(|step| step as f32 / 1000.0) {
        let speed = (map.origins(time + 0.001)[0].0 - map.origins(time)[0].0) / 0.001;
        assert!((0.2..4.0).contains(&speed), "{speed} at {time}");
    }
}

#[test]
fn raw_gives_a_true_flow_the_return_that_is_asked_for() {
    let timing = Timing::of(&Config::new(48_000.0, 1, Mode::Studio));
    // The samples after the closure for which the derivative is over a third of its depth.
    let returning = |cycle: &[f32]| {
        let depth = cycle[0] - cycle[PERIOD / 3];
        let left = |it: &&f32| (**it - cycle[PERIOD / 3]) / depth > 0.37;
        cycle.iter().take_while(left).count() as f32
    };
    for rq in [0.5, 2.0] {
        let (old, new) = (Phases::MODAL, Phases::MODAL.scaled(1.0, 1.0, rq));
        let share = (returning(&warped(&timing, old, new, 1.0)) / returning(&derivative(old))).ln()
            / rq.ln();
        assert!((0.7..1.3).contains(&share), "{share} of the way: {rq}");
    }
}

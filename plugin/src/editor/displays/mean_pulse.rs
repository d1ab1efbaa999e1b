//! One steady pulse out of several measured ones. A plain average would flatten it, since the
//! phases jitter from cycle to cycle, so like is averaged with like: each phase with itself.

use egui::remap;
use glottis_dsp::{Phases, Pulse};

const POINTS: usize = 256;

pub struct MeanPulse {
    /// From one opening to the next, and from 0 to 1.
    flow: [f32; POINTS],
    closure: f32,
}

impl MeanPulse {
    /// Stretches the phases of every pulse to these.
    pub fn of(pulses: impl Iterator<Item = Pulse>, phases: Phases) -> Self {
        let to = edges(phases);
        let mut sum = [0.0_f32; POINTS];
        for pulse in pulses {
            let from = edges(pulse.phases());
            for (point, sum) in sum.iter_mut().enumerate() {
                let time = point as f32 / POINTS as f32;
                let phase = to[1..4].partition_point(|&edge| edge <= time);
                let time = remap(
                    time,
                    to[phase]..=to[phase + 1],
                    from[phase]..=from[phase + 1],
                );
                *sum += read(pulse.flow(), time);
            }
        }
        let low = sum.into_iter().fold(f32::INFINITY, f32::min);
        let high = sum.into_iter().fold(low + 1e-3, f32::max);
        Self {
            flow: sum.map(|flow| (flow - low) / (high - low)),
            closure: to[2],
        }
    }

    /// `time` is in periods from the closure.
    pub fn at(&self, time: f32) -> f32 {
        read(&self.flow, time + self.closure)
    }
}

pub fn mean_phases(pulses: &[Pulse]) -> Phases {
    let mean = |part: fn(Phases) -> f32| {
        let sum: f32 = pulses.iter().map(|pulse| part(pulse.phases())).sum();
        sum / pulses.len() as f32
    };
    Phases {
        opening: mean(|phases| phases.opening),
        closing: mean(|phases| phases.closing),
        returning: mean(|phases| phases.returning),
    }
}

fn edges(phases: Phases) -> [f32; 5] {
    let closure = phases.opening + phases.closing;
    [0.0, phases.opening, closure, closure + tail(phases), 1.0]
}

/// How long the flow can be seen after the closure, in periods. It has died away after three time
/// constants, unless the next opening comes first.
pub fn tail(phases: Phases) -> f32 {
    let room = 1.0 - phases.opening - phases.closing;
    (3.0 * phases.returning).min(0.99 * room)
}

fn read(cycle: &[f32], time: f32) -> f32 {
    let at = time.rem_euclid(1.0) * cycle.len() as f32;
    let [before, after] = [0, 1].map(|step| cycle[(at as usize + step) % cycle.len()]);
    egui::lerp(before..=after, at.fract())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unlike_pulses_share_one_peak_where_the_phases_put_it() {
        let pulses = [0.5, 1.6].map(|oq| Pulse::model(Phases::MODAL.scaled(oq, oq, 1.0)));
        let mean = MeanPulse::of(pulses.into_iter(), Phases::MODAL);
        assert!(mean.at(-Phases::MODAL.closing) > 0.99);
        assert!(mean.at(0.2) < 0.01);
    }
}

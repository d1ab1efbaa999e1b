//! A filter that follows the pitch, and gives each harmonic the change that the LF model predicts
//! for the singer's own pulse. It is all of the `model` shaping, and what the warp leaves over.
//!
//! The pulse's outline needs taps that ring ahead, so it runs while the sound waits for its level to
//! be measured. Glottis Live has no such wait, and sets only the harmonics' levels.

mod makeup;
mod plan;
mod ratio;
mod taps;

use super::air::Added;
use super::context::Context;
use crate::signal::fir::{Fir, cross_fade};
use crate::signal::history::History;
use crate::signal::vector::LANES;
use crate::timing::Timing;
use makeup::Makeup;
pub use plan::Plan;

/// Both sets of taps are run while they cross-fade, so that is kept short.
const CROSS_FADE_HOPS: f32 = 2.0;

pub struct PulseFilter {
    timing: Timing,
    /// The sound that is waiting.
    inputs: Vec<History>,
    makeup: Makeup,
    /// The make-up gain in the newest taps.
    pub gain: f32,
    fir: Fir,
    /// Hops since the taps were made.
    age: usize,
}

impl PulseFilter {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let (period, delay) = (timing.rate.period(taps::LOWEST_HZ), timing.level_delay);
        let longest = period as usize + 1 + delay;
        Self {
            timing: *timing,
            inputs: vec![History::new(longest + LANES + delay + timing.hop); channels],
            makeup: Makeup::new(timing),
            gain: 1.0,
            fir: Fir::new(longest, timing.hop),
            age: 0,
        }
    }

    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(History::reset);
        self.makeup.reset();
        self.gain = 1.0;
    }

    /// Takes a hop of the voice and of its `added` air, and gives their sum back
    /// [`Timing::level_delay`] later.
    pub fn run(&mut self, context: &Context, plan: &Plan, hop: &mut [Vec<f32>], added: &mut Added) {
        self.makeup.push(&hop[context.analysis.chosen_channel()]);
        added.mix_into(hop, 1.0);
        let (timing, delay) = (self.timing, self.timing.level_delay);
        for (out, input) in hop.iter_mut().zip(&mut self.inputs) {
            input.push(out);
            out.copy_from_slice(&input.latest(delay + timing.hop)[..timing.hop]);
        }
        let Some((step, ratio)) = plan.due() else {
            return;
        };
        self.age += 1;
        // The harmonics are measured just before new taps need them, and not in the same hop.
        if let Some(period) = plan
            .period()
            .filter(|_| plan.is_next_new() || step.shares.0 == 0.0)
        {
            self.makeup.measure(period, context.input.noise);
        }
        if let Some(ratio) = ratio {
            self.gain = self.makeup.gain(ratio);
            taps::design(&mut self.fir, ratio, self.gain.into(), step.period, &timing);
            self.age = 0;
            if step.shares.0 == 0.0 {
                self.age = CROSS_FADE_HOPS as usize;
            }
        }
        let newest = [self.age, self.age + 1].map(|age| (age as f32 / CROSS_FADE_HOPS).min(1.0));
        for (out, input) in hop.iter_mut().zip(&self.inputs) {
            let plain = &input.latest(delay + timing.hop)[..timing.hop];
            self.fir.run(input, delay, newest, out);
            cross_fade(plain, step.shares.into(), out);
        }
    }
}

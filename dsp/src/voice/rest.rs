//! When a voice may rest: once no stage has changed the sound for as long as its filters ring.
//! A resting voice does no level control and gives out the input bit for bit, so neutral nulls.

use super::context::Context;
use crate::signal::vector::{mix_into, ramp};
use crate::timing::Timing;

/// The narrowest formant has died away by then, and the level's gain is back at unity.
const SETTLE_SECONDS: f64 = 0.08;

pub struct Rest {
    timing: Timing,
    /// Hops until the voice rests, as of the last hop and of this one.
    hops_left: [usize; 2],
    settle_hops: usize,
}

impl Rest {
    pub fn new(timing: &Timing) -> Self {
        Self {
            timing: *timing,
            hops_left: [0; 2],
            settle_hops: timing.hops().count(SETTLE_SECONDS),
        }
    }

    /// Takes whether any stage changed this hop.
    pub fn update(&mut self, changed: bool) {
        let before = self.hops_left[1];
        self.hops_left = match changed {
            true => [before, self.settle_hops],
            false => [before, before.saturating_sub(1)],
        };
    }

    pub fn rests(&self) -> bool {
        self.hops_left[1] == 0
    }

    /// Replaces a resting voice with the input, cross-fading over the hop in which that changes.
    pub fn pass_input(&self, context: &Context, out: &mut [Vec<f32>]) {
        let [before, after] = self.hops_left.map(|left| f32::from(left > 0));
        if (before, after) == (1.0, 1.0) || context.hop.is_stretched() {
            return;
        }
        let start = self.timing.finished(context.hop).from.0 as i64;
        for (channel, input) in out.iter_mut().zip(&context.analysis.channels) {
            let input = input.slice(start, channel.len());
            if (before, after) == (0.0, 0.0) {
                channel.copy_from_slice(input);
            } else {
                mix_into(channel, input, -1.0);
                ramp(channel, before, after);
                mix_into(channel, input, 1.0);
            }
        }
    }
}

//! Glottis Live's guard against thumps: a high-pass under the fundamental, while cycles are moved.
//!
//! A cycle under a window of another length does not sum to zero, and that DC offset swells and
//! fades with each syllable. [`Level`](super::Level) takes it off where there is time to
//! measure it first. Taken off late, it would swing the other way.

use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad, TINY};
use crate::signal::smoother::Smoother;
use crate::signal::units::Samples;
use crate::signal::vector::mix_ramped;
use crate::timing::Timing;
use crate::voice::context::Context;
use crate::voice::mark::Voiced;

/// The corner, as a share of the lower of the two pitches. A higher one turns the fundamental's
/// phase enough to change the pulse's shape.
const CORNER: f64 = 0.28;
/// It follows the pitch in steps of this share, too small to be heard.
const STEP: f64 = 0.04;
/// It comes in with the first moved cycle, and stays while the last rings.
const ATTACK_SECONDS: f64 = 0.001;
const RELEASE_SECONDS: f64 = 0.008;
/// Where the input is mostly rumble, the filter would cut holes in that, and a thump would be
/// masked anyway. So it fades in as the input rises from the first to the second of these multiples
/// of the rumble's power, which is averaged over this long.
const ABOVE_RUMBLE: (f32, f32) = (6.0, 30.0);
const RUMBLE_SECONDS: f64 = 0.03;

pub struct Subsonic {
    timing: Timing,
    amount: Smoother,
    /// The filter, and the period that it was made for.
    filter: GroupBiquad,
    period: Samples,
    scratch: Vec<f32>,
    /// The power of the input's rumble, and how clear of it the input is, from 0 to 1.
    rumble: f32,
    clearance: f32,
    states: Vec<BiquadState>,
}

impl Subsonic {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        Self {
            timing: *timing,
            amount: Smoother::default(),
            filter: GroupBiquad::default(),
            period: 0.0,
            scratch: vec![0.0; timing.hop],
            rumble: 0.0,
            clearance: 1.0,
            states: vec![BiquadState::default(); channels],
        }
    }

    pub fn reset(&mut self) {
        (self.amount, self.period) = Default::default();
        (self.rumble, self.clearance) = (0.0, 1.0);
        self.states.fill(BiquadState::default());
    }

    /// Takes the input's power, and the part of it that lies under the fundamental.
    pub fn follow_rumble(&mut self, power: f32, rumble: f32) {
        self.rumble += (rumble + TINY - self.rumble) * self.timing.hops().smoothing(RUMBLE_SECONDS);
        self.rumble = self.rumble.min(power.max(TINY));
        let (from, to) = ABOVE_RUMBLE;
        self.clearance = ((power / self.rumble - from) / (to - from)).clamp(0.0, 1.0);
    }

    pub fn run(&mut self, context: &Context, voiced: Option<Voiced>, hop: &mut [Vec<f32>]) {
        let hops = self.timing.hops();
        let wanted = voiced.map_or(0.0, |cycle| cycle.offset_share() * self.clearance);
        if wanted == 0.0 && self.amount.is_at(0.0) {
            return;
        }
        let fade = if wanted > 0.0 {
            ATTACK_SECONDS
        } else {
            RELEASE_SECONDS
        };
        let (before, after) = self.amount.step(wanted, hops.smoothing(fade));
        if let Some(cycle) = voiced {
            self.tune(cycle.period.max(cycle.new_period()), before > 0.0);
        }
        // The input's own DC offset is left in, or it would come and go with the voicing.
        for ((out, state), offset) in hop
            .iter_mut()
            .zip(&mut self.states)
            .zip(&context.analysis.offsets)
        {
            for (centred, sample) in self.scratch.iter_mut().zip(&*out) {
                *centred = sample - offset.now();
            }
            mix_ramped(out, &self.scratch, -before, -after);
            self.filter.run(state, &mut self.scratch);
            mix_ramped(out, &self.scratch, before, after);
            match after {
                0.0 => *state = BiquadState::default(),
                _ => state.flush(),
            }
        }
    }

    fn tune(&mut self, period: Samples, is_sounding: bool) {
        let stepped = self.period
            * if period > self.period {
                1.0 + STEP
            } else {
                1.0 - STEP
            };
        if !is_sounding || (period - self.period).abs() > STEP * self.period {
            self.period = if is_sounding { stepped } else { period };
            let rate = self.timing.rate;
            self.filter =
                GroupBiquad::new(&Biquad::high_pass(rate, CORNER * rate.hertz(self.period)));
        }
    }
}

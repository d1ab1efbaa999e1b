//! What Open, Speed, Return and Raw ask of the singer's pulse.

use crate::signal::smoother::Smoother;
use crate::timing::Timing;
use crate::voice::context::Context;
use crate::{Phases, Shaping};

/// The knobs' smoothing.
const KNOB_SECONDS: f64 = 0.008;

/// One change of pulse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit {
    pub old: Phases,
    pub new: Phases,
    /// The share by which the old open phase may be wrong.
    pub uncertainty: f64,
    pub warps: bool,
    /// The share of it that is left to the warp alone, from 0 to 1.
    pub raw: f32,
}

pub struct Quotients {
    smoothing: f32,
    factors: [Smoother; 3],
    raw: Smoother,
}

impl Quotients {
    pub fn new(timing: &Timing) -> Self {
        Self {
            smoothing: timing.hops().smoothing(KNOB_SECONDS),
            factors: Default::default(),
            raw: Smoother::default(),
        }
    }

    /// The edit for this hop, where the pitch is multiplied by `ratio`. `None` leaves the pulse alone.
    pub fn follow(&mut self, context: &Context, ratio: f64) -> Option<Edit> {
        let asked = context.settings.quotients_at(ratio);
        if asked == [1.0; 3] && self.factors.iter().all(|factor| factor.is_at(1.0)) {
            return None;
        }
        let factors = std::array::from_fn(|n| self.factors[n].step(asked[n], self.smoothing).1);
        let (pulse, warps) = (
            context.analysis.pulse.settled(),
            context.settings.shaping == Shaping::Warp,
        );
        let raw = f32::from(warps) * context.settings.raw / 100.0;
        (factors != [1.0; 3]).then(|| Edit {
            old: pulse.phases,
            new: pulse.edited(factors),
            uncertainty: pulse.open_error,
            warps,
            raw: self.raw.step(raw, self.smoothing).1,
        })
    }
}

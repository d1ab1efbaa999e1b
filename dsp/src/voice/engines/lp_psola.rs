//! LP-PSOLA with the shortened window of Cabral and Oliveira, section 2.2.
//!
//! The residual around each closure is windowed and moved as it is. The schedule's window is their
//! `L`: twice the original period, or twice the new one when that is shorter.

use super::{Detail, Domain, Method, Resizer, Segment, Voiced};

pub const METHOD: Method = Method {
    domain: Domain::Residual,
    resizes: false,
    widening: 0.0,
    detail: Detail::SMOOTH,
    build: |_| Box::new(LpPsola),
};

/// Power goes with the number of pulses, less what a shortened window cuts from each.
const LOWERED_EXPONENT: f64 = 0.5;
const RAISED_EXPONENT: f64 = 0.15;

struct LpPsola;

impl Resizer for LpPsola {
    fn gain(&mut self, _mix: &mut Segment, cycle: &Voiced) -> f32 {
        let exponent = if cycle.ratio < 1.0 {
            LOWERED_EXPONENT
        } else {
            RAISED_EXPONENT
        };
        cycle.ratio.powf(-exponent) as f32
    }
}

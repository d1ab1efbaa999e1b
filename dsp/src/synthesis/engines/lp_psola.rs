//! LP-PSOLA with the shortened window of Cabral and Oliveira, section 2.2.
//!
//! The residual around each closure is moved as it is. The schedule's window is their `L`: twice
//! the original period, or twice the new one when that is shorter.

use super::{Cycle, Method, RESHAPES, Span, Traits};

/// Power goes with the number of pulses, less what a shortened window cuts from each.
const LOWERED_EXPONENT: f64 = 0.5;
const RAISED_EXPONENT: f64 = 0.15;

pub struct LpPsola;

impl Method for LpPsola {
    fn traits(&self) -> Traits {
        Traits {
            only_windows: true,
            ..RESHAPES
        }
    }

    fn gain(&mut self, _mix: &mut Cycle, span: &Span) -> f32 {
        span.ratio.powf(-if span.ratio < 1.0 {
            LOWERED_EXPONENT
        } else {
            RAISED_EXPONENT
        }) as f32
    }

    fn render(&mut self, cycle: &mut Cycle, _span: &Span, out: &mut [f32]) {
        cycle.read_around(out);
    }
}

//! Pulses as the fit counts them: by how far each lies from the usual one.

use crate::Phases;
use crate::pulse::Uncertainty;

/// A modal voice, and the standard deviation of the logarithm from pressed to breathy: the open phase's share
/// of the cycle, opening over closing time, and return over closing time.
const USUAL: [(f64, f64); 3] = [(0.6, 0.22), (2.5, 0.35), (0.12, 0.75)];

/// A pulse, as its distances from the usual one in standard deviations.
pub type Shape = [f64; 3];

pub fn phases(shape: Shape) -> Phases {
    let [open, speed, returning] =
        std::array::from_fn(|n| (USUAL[n].0 * (shape[n] * USUAL[n].1).exp()) as f32);
    let closing = open / (1.0 + speed);
    Phases {
        opening: open - closing,
        closing,
        returning: closing * returning,
    }
}

/// What these variances, in standard deviations, leave uncertain.
pub fn uncertainty([open, _, returning]: Shape) -> Uncertainty {
    Uncertainty {
        open: open.sqrt() * USUAL[0].1,
        returning: returning.sqrt().min(1.0) as f32,
    }
}

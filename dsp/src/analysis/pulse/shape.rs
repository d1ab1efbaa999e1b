//! Pulses as the fit counts them: by how far each lies from the usual one.

use crate::Phases;
use crate::pulse::Estimate;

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

/// The pulse of a shape that has these variances, in standard deviations.
pub fn estimate([shape, [open, _, returning]]: [Shape; 2]) -> Estimate {
    Estimate {
        phases: phases(shape),
        open_error: open.sqrt() * USUAL[0].1,
        unsure_return: returning.sqrt().min(1.0) as f32,
    }
}

//! Hann windows of any length, whole or not.

use super::units::Samples;
use super::vector::vectorised;

/// The rising half of a Hann window: 0 up to `along` = 0, and 1 from 1. It and its mirror image
/// sum to one. A polynomial, since it is needed for every sample.
#[inline(always)]
pub fn rise(along: f32) -> f32 {
    let x = 2.0 * along.clamp(0.0, 1.0) - 1.0;
    let square = x * x;
    0.5 + x
        * (0.785_391_4 + square * (-0.322_930_4 + square * (0.039_686_6 - square * 0.002_147_6)))
}

/// A Hann window whose halves may differ in length.
#[derive(Clone, Copy, Debug)]
pub struct Hann {
    pub before: Samples,
    pub after: Samples,
}

impl Hann {
    pub fn symmetric(half: Samples) -> Self {
        Self {
            before: half,
            after: half,
        }
    }

    /// Windows a block whose first sample lies at `first` from the window's top.
    pub fn apply(self, block: &mut [f32], first: Samples) {
        apply(
            block,
            first as f32,
            (1.0 / self.before) as f32,
            (1.0 / self.after) as f32,
        );
    }

    pub fn at(self, time: Samples) -> f32 {
        rise(1.0 - (time / if time < 0.0 { -self.before } else { self.after }) as f32)
    }
}

/// Fades a whole block in and out.
pub fn taper(block: &mut [f32]) {
    let half = block.len() as f64 / 2.0;
    Hann::symmetric(half).apply(block, 0.5 - half);
}

vectorised! {
    fn apply(block: &mut [f32], first: f32, per_before: f32, per_after: f32) {
        for (n, sample) in block.iter_mut().enumerate() {
            let time = first + n as i32 as f32;
            *sample *= rise(1.0 - time * if time < 0.0 { -per_before } else { per_after });
        }
    }
}

//! The window that cuts a grain out of the input.

use crate::signal::units::Samples;
use crate::signal::window::{rise, slopes};

/// Neighbouring grains cross-fade over this part of the way from one closure to the next. It lies
/// early, in the closed phase, so that an open phase stays whole with the closure that ends it.
const FADE_START: f64 = 0.0;
const FADE_END: f64 = 0.88;

/// A window between the closures `before` and `after` its own. Two that share a gap sum to one.
#[derive(Clone, Copy, Debug)]
pub struct GrainWindow {
    pub before: Samples,
    pub after: Samples,
}

impl GrainWindow {
    pub fn symmetric(gap: Samples) -> Self {
        Self {
            before: gap,
            after: gap,
        }
    }

    /// From the closure to where the window opens, which is negative.
    pub fn start(self) -> Samples {
        -self.before * (1.0 - FADE_START)
    }

    pub fn end(self) -> Samples {
        self.after * FADE_END
    }

    /// Windows a block whose first sample lies at `first` from the closure.
    pub fn apply(self, block: &mut [f32], first: Samples) {
        let length = FADE_END - FADE_START;
        let (up, down) = (1.0 / (self.before * length), 1.0 / (self.after * length));
        let opened = (first - self.start()) * up;
        slopes(
            block,
            [opened, up, FADE_END / length - first * down, down].map(|value| value as f32),
        );
    }

    /// A window with the same ends that is flat for all but its outer fifths.
    pub fn outline(self, time: Samples) -> f32 {
        rise(5.0 * (1.0 - time / self.start()).min(1.0 - time / self.end()) as f32)
    }
}

//! How far the warp may borrow from the last two cycles.
//!
//! They came through other inverse filters. Where a consonant turns into a vowel, those let far more
//! of the low harmonics through than the present one does, and the vowel's tract would make a thump of them.

use super::response::PERIODS;
use crate::signal::history::History;
use crate::signal::lpc::Predictor;
use crate::signal::units::Samples;
use crate::signal::vector::peak;
use std::f64::consts::TAU;

/// Within a vowel, the filter's gain wanders by less than this factor.
const WANDERING: f32 = 1.4;

pub struct Borrowing {
    hop: usize,
    /// The inverse filter's gain on the first two harmonics, hop by hop.
    gains: History,
    share: f32,
}

impl Borrowing {
    pub fn new(hop: usize, longest_period: Samples) -> Self {
        Self {
            hop,
            gains: History::new((PERIODS * longest_period) as usize / hop + 1),
            share: 1.0,
        }
    }

    pub fn reset(&mut self) {
        self.gains.reset();
        self.share = 1.0;
    }

    /// The share of the change that is safe at the start of the hop, and at its end.
    pub fn follow(&mut self, inverse: &Predictor, period: Samples) -> [f32; 2] {
        let powers = inverse.powers(&[1.0, 2.0].map(|harmonic| (TAU * harmonic / period).cos()));
        let gain = (powers[0] * powers[1]).abs().sqrt().sqrt() as f32;
        self.gains.push_one(gain);
        let most = peak(
            self.gains
                .latest((PERIODS * period) as usize / self.hop + 1),
        );
        let share = (WANDERING * gain / most).min(1.0);
        [std::mem::replace(&mut self.share, share), share]
    }
}

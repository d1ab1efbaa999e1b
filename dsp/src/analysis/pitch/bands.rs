//! The two bands in which the pitch is sought, a block at a time.

use crate::signal::all_pole::GROUP;
use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad};
use crate::signal::units::Rate;

/// Between two looks at the pitch.
const BLOCK_SECONDS: f64 = 0.002_67;
/// The low band lies above rumble, and under the formants that change fastest. The high band is the rest.
const RUMBLE_HZ: f64 = 70.0;
const CORNER_HZ: f64 = 1000.0;
/// Rumble is averaged over about one of its own cycles.
const RUMBLE_SECONDS: f64 = 0.025;

pub struct Bands {
    /// The newest whole block of the low band, and of the high one.
    pub blocks: [Vec<f32>; 2],
    /// The index of the next sample.
    pub end: i64,
    /// The recent power around and under the low band's lower edge.
    pub rumble: f32,
    smoothing: f32,
    filters: [[(GroupBiquad, BiquadState); 2]; 2],
    filling: Vec<f32>,
}

impl Bands {
    pub fn new(rate: Rate) -> Self {
        let block = vec![0.0; GROUP * rate.every(GROUP).count(BLOCK_SECONDS)];
        let low = [
            Biquad::high_pass(rate, RUMBLE_HZ),
            Biquad::low_pass(rate, CORNER_HZ),
        ];
        // Twice, to shut out a harmonic on the first formant.
        let high = [Biquad::high_pass(rate, CORNER_HZ); 2];
        let filter = |it: Biquad| (GroupBiquad::new(&it), BiquadState::default());
        Self {
            blocks: [block.clone(), block.clone()],
            end: 0,
            rumble: 0.0,
            smoothing: rate.every(block.len()).smoothing(RUMBLE_SECONDS),
            filters: [low, high].map(|band| band.map(filter)),
            filling: block,
        }
    }

    pub fn reset(&mut self) {
        (self.end, self.rumble) = (0, 0.0);
        for (_, state) in self.filters.as_flattened_mut() {
            *state = BiquadState::default();
        }
    }

    pub fn block(&self) -> usize {
        self.filling.len()
    }

    /// Takes samples up to the end of a block at most, and says whether one has ended.
    pub fn listen(&mut self, samples: &mut &[f32]) -> bool {
        let filled = (self.end % self.block() as i64) as usize;
        let (taken, rest) = samples.split_at((self.block() - filled).min(samples.len()));
        self.filling[filled..][..taken.len()].copy_from_slice(taken);
        (*samples, self.end) = (rest, self.end + taken.len() as i64);
        if filled + taken.len() < self.block() {
            return false;
        }
        for (block, filters) in self.blocks.iter_mut().zip(&mut self.filters) {
            block.copy_from_slice(&self.filling);
            for (filter, state) in filters {
                filter.run(state, block);
                state.flush();
            }
        }
        let under = self.filters[0][0].1.band();
        self.rumble += (under * under + 1e-30 - self.rumble) * self.smoothing;
        true
    }
}

//! The pulse filter's make-up gain. It keeps a phrase as loud as it was sung, but is too slow to
//! undo what the filter does to each vowel and onset, which would be heard as roughness.

use super::TAPS_SECONDS;
use crate::signal::vector::energy;
use crate::voice::glottis::quotients::Edit;

/// Several syllables of voiced sound.
const MEMORY_SECONDS: f64 = 1.0;
/// The past is of another filter once the knobs have moved by about this many nepers.
const FORGETTING_MOVE: f32 = 0.15;
/// The gain stays within this factor of the model's own guess.
const MOST_GAIN: f64 = 8.0;

pub struct Makeup {
    knobs: [f32; 4],
    gain: f64,
    /// The remembered energy before the filter, and after it without the gain.
    energies: [f64; 2],
}

impl Makeup {
    pub fn new() -> Self {
        Self {
            knobs: [1.0; 4],
            gain: 1.0,
            energies: [0.0; 2],
        }
    }

    /// Takes one channel's hop before and after the filter, of which `share` is heard.
    pub fn compare(&mut self, plain: &[f32], filtered: &[f32], share: f32) {
        let [before, after] = [plain, filtered].map(|hop| f64::from(energy(hop)));
        // A bad sample would outweigh the voice for many seconds.
        if before.max(after) < plain.len() as f64 {
            self.energies[0] += f64::from(share) * before;
            self.energies[1] += f64::from(share) * after / (self.gain * self.gain);
        }
    }

    /// The gain for the next set of taps.
    pub fn next_gain(&mut self, edit: &Edit) -> f64 {
        let ([oq, sq, rq], [before, after]) = (edit.factors, self.energies);
        if after > 0.0 {
            self.gain = (before / after).sqrt().clamp(1.0 / MOST_GAIN, MOST_GAIN);
        }
        let last = std::mem::replace(&mut self.knobs, [oq, sq, rq, 2.0 - edit.raw]);
        let moved: f32 = (0..4).map(|n| (self.knobs[n] / last[n]).ln().abs()).sum();
        let kept = (-f64::from(moved / FORGETTING_MOVE) - TAPS_SECONDS / MEMORY_SECONDS).exp();
        self.energies = self.energies.map(|energy| energy * kept);
        self.gain
    }
}

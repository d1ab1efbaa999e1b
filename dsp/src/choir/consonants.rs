//! The Consonants knob: the level of all that is not voiced.

use super::vowels::{Edges, Vowels};
use super::{FADE_SECONDS, Ramp};
use crate::analysis::Analysis;
use crate::clock::Hop;
use crate::signal::smoother::Smoother;
use crate::timing::Timing;

/// Soft enough not to click, and open by the time that the vowel starts.
const EDGES: Edges = Edges {
    before_seconds: 0.016,
    fade_seconds: 0.003,
};

pub struct Consonants {
    smoothing: f32,
    level: Smoother,
    vowels: Vowels,
}

/// One hop's gains.
#[derive(Clone, Copy)]
pub struct Gains {
    /// On unvoiced sound.
    pub level: Ramp,
    /// On the lead, whose vowels keep their level.
    pub lead: Ramp,
}

impl Consonants {
    pub fn new(timing: &Timing) -> Self {
        Self {
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            level: Smoother::default(),
            vowels: Vowels::new(timing, EDGES),
        }
    }

    pub fn reset(&mut self) {
        self.level = Smoother::default();
        self.vowels.reset();
    }

    pub fn follow(&mut self, analysis: &Analysis, hop: Hop, percent: f32) -> Gains {
        // The room is never lifted. It is turned down, or each copy of a track would add its own.
        let most = if analysis.pauses.is_pause() {
            1.0
        } else {
            f32::MAX
        };
        let level = self.level.step(most.min(percent / 100.0), self.smoothing);
        if level == (1.0, 1.0) {
            self.vowels.reset();
            return Gains { level, lead: level };
        }
        let vowel = self.vowels.follow(analysis, hop);
        let gain = |level: f32, vowel: f32| level + (1.0 - level) * vowel;
        let lead = (gain(level.0, vowel.0), gain(level.1, vowel.1));
        Gains { level, lead }
    }
}

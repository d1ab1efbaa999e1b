//! Settings and keys wait with the audio that they came with, so that automation and notes land
//! on the sound that they were written against.

use crate::Settings;
use crate::clock::Hop;
use crate::melody::Controls;
use crate::timing::Timing;

/// The settings for the three ages of sound that one hop works on.
#[derive(Default)]
pub struct Taps {
    /// The newest input, which the pitch tracker hears and Formant resamples.
    pub newest: Settings,
    /// The sound that is being cut into grains, with the keys that were held then.
    pub sung: Controls,
    /// The sound that leaves the voices, to be mixed.
    pub finished: Settings,
}

pub struct Delay {
    /// A ring whose length is a power of two.
    hops: Vec<Controls>,
    count: i64,
    timing: Timing,
}

impl Delay {
    pub fn new(timing: &Timing) -> Self {
        // Output stretched to a quarter of its length lags the input by four look-aheads.
        let hops = 4 * timing.lookahead / timing.hop + 8;
        Self {
            hops: vec![Controls::default(); hops.next_power_of_two()],
            count: 0,
            timing: *timing,
        }
    }

    pub fn reset(&mut self) {
        self.count = 0;
    }

    pub fn push(&mut self, controls: Controls) {
        let slot = self.slot(self.count);
        self.hops[slot] = controls;
        self.count += 1;
    }

    /// What came with the last input of `hop`; before the start, what came first.
    pub fn at(&self, hop: Hop) -> &Controls {
        let index = hop.input(hop.until).0 as i64 - 1;
        &self.hops[self.slot((index / self.timing.hop as i64).min(self.count - 1).max(0))]
    }

    /// What came with the hop that leaves a voice while it sings `hop`.
    pub fn finished(&self, hop: Hop) -> &Controls {
        self.at(self.timing.finished(hop))
    }

    pub fn newest(&self) -> &Controls {
        &self.hops[self.slot(self.count - 1)]
    }

    fn slot(&self, hop: i64) -> usize {
        hop as usize & (self.hops.len() - 1)
    }
}

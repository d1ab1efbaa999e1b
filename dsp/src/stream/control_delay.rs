//! Settings and keys wait with the audio that they came with, so that automation and notes land
//! on the sound that they were written against.

use crate::Settings;
use crate::stream::keyboard::Held;

#[derive(Clone, Copy, Default)]
pub struct Controls {
    pub settings: Settings,
    pub held: Held,
}

pub struct ControlDelay {
    /// A ring whose length is a power of two.
    hops: Vec<Controls>,
    count: i64,
    hop: usize,
}

impl ControlDelay {
    pub fn new(lookahead: usize, hop: usize) -> Self {
        Self {
            hops: vec![Controls::default(); (lookahead / hop + 8).next_power_of_two()],
            count: 0,
            hop,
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

    /// What came with the input's sample `index`; before the start, what came first.
    pub fn at(&self, index: i64) -> &Controls {
        &self.hops[self.slot((index / self.hop as i64).min(self.count - 1).max(0))]
    }

    fn slot(&self, hop: i64) -> usize {
        hop as usize & (self.hops.len() - 1)
    }
}

//! Settings, keys and sources wait with the audio that they came with, so that automation and notes
//! land on the sound that they were written against.

use crate::Sources;
use crate::clock::Hop;
use crate::melody::Controls;
use crate::timing::Timing;

/// A place in the delay.
#[derive(Default)]
pub struct Tap {
    pub index: i64,
    /// `None` while the frame serves as it is, which spares every hop a copy of the settings.
    pub changed: Option<Controls>,
}

impl Tap {
    pub fn read<'a>(&'a self, delay: &'a Delay) -> &'a Controls {
        let frame = &delay.frame(self.index).controls;
        self.changed.as_ref().unwrap_or(frame)
    }
}

/// What came with one hop of input.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub controls: Controls,
    pub sources: Sources,
}

pub struct Delay {
    /// A ring whose length is a power of two.
    frames: Vec<Frame>,
    count: i64,
    hop: i64,
}

impl Delay {
    pub fn new(timing: &Timing, duration: f64) -> Self {
        // Output that is squeezed lags the input by more. A short ring stays in the fastest cache.
        let hops = ((timing.lookahead / timing.hop + 2) as f64 / duration.min(1.0)) as usize;
        Self {
            frames: vec![Frame::default(); hops.next_power_of_two()],
            count: 0,
            hop: timing.hop as i64,
        }
    }

    pub fn reset(&mut self) {
        self.count = 0;
    }

    /// Returns the new frame, to be filled.
    pub fn push(&mut self) -> &mut Frame {
        self.count += 1;
        self.frame_mut(self.count - 1)
    }

    /// The count of frames.
    pub fn end(&self) -> i64 {
        self.count
    }

    /// The index of the frame that came with the last input of `hop`.
    pub fn index(&self, hop: Hop) -> i64 {
        ((hop.input(hop.until).0 as i64 - 1) / self.hop).max(0)
    }

    /// Past the end it gives the newest.
    pub fn frame(&self, index: i64) -> &Frame {
        &self.frames[self.slot(index)]
    }

    pub fn frame_mut(&mut self, index: i64) -> &mut Frame {
        let slot = self.slot(index);
        &mut self.frames[slot]
    }

    fn slot(&self, index: i64) -> usize {
        index.min(self.count - 1) as usize & (self.frames.len() - 1)
    }
}

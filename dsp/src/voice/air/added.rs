//! What is added to a voice's air, or taken from it. It passes the vocal tract beside the rest of the
//! voice, and joins that only once the level has been measured, which would otherwise undo it.

use crate::signal::vector::mix_into;

pub struct Added {
    channels: Vec<Vec<f32>>,
    is_open: bool,
}

impl Added {
    pub fn new(hop: usize, channels: usize) -> Self {
        Self {
            channels: vec![vec![0.0; hop]; channels],
            is_open: false,
        }
    }

    /// Starts a hop with nothing.
    pub fn clear(&mut self) {
        self.is_open = false;
    }

    /// The hop, to be added to.
    pub fn open(&mut self) -> &mut [Vec<f32>] {
        if !std::mem::replace(&mut self.is_open, true) {
            self.channels.iter_mut().for_each(|it| it.fill(0.0));
        }
        &mut self.channels
    }

    /// The hop, if anything has been added to it.
    pub fn get(&mut self) -> Option<&mut [Vec<f32>]> {
        self.is_open.then_some(&mut self.channels)
    }

    pub fn mix_into(&mut self, hop: &mut [Vec<f32>], gain: f32) {
        for (out, added) in hop.iter_mut().zip(self.get().unwrap_or_default()) {
            mix_into(out, added, gain);
        }
    }
}

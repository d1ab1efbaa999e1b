//! The input's way in: made safe, and remembered for the dry path.

use crate::signal::history::History;
use crate::signal::vector::keep_within;
use crate::stream::timing::Timing;

/// +120 dBFS: beyond any real signal, and small enough that sums of its squares stay finite.
const LOUDEST: f32 = 1e6;

pub struct Inlet {
    /// At the host's rate.
    pub channels: Vec<History>,
}

impl Inlet {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        Self {
            channels: vec![History::new(timing.latency() + 2 * timing.host_hop()); channels],
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(History::reset);
    }

    pub fn admit(&mut self, hop: &mut [Vec<f32>]) {
        for (history, channel) in self.channels.iter_mut().zip(hop) {
            // NaN, infinities and absurd values become silence, and so do denormals, which are slow.
            keep_within(channel, f32::MIN_POSITIVE, LOUDEST);
            history.push(channel);
        }
    }
}

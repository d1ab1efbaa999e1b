//! The slow course of a signal, one value a hop.

use super::history::History;
use super::vector::{LANES, sum, vectorised};
use super::window::Hann;

/// Each value is a triangular mean around the start of a hop. A plain mean over the hop would
/// alias a voice's harmonics down into the result.
#[derive(Clone)]
pub struct Trend {
    values: History,
    carried: f32,
    scratch: Vec<f32>,
}

impl Trend {
    pub fn new(hops: usize) -> Self {
        Self {
            values: History::new(hops),
            carried: 0.0,
            scratch: vec![0.0; hops],
        }
    }

    pub fn reset(&mut self) {
        self.values.reset();
        self.carried = 0.0;
    }

    pub fn push(&mut self, hop: &[f32]) {
        let (whole, rising) = moments(hop);
        self.values.push_one(self.carried + whole - rising);
        self.carried = rising;
    }

    /// The mean under a Hann window, in hops. The window moves back if its end has not arrived.
    pub fn mean(&mut self, centre: f64, half: f64) -> f32 {
        let centre = centre.min(self.values.end() as f64 - half);
        let first = (centre - half).ceil();
        let length = (((centre + half).ceil() - first) as usize).min(self.scratch.len());
        let weighted = &mut self.scratch[..length];
        weighted.copy_from_slice(self.values.slice(first as i64, length));
        Hann::new(half).apply(weighted, first - centre);
        sum(weighted) / half as f32
    }
}

vectorised! {
    /// The mean, and the mean under a line that rises from 0 to 1.
    fn moments(hop: &[f32]) -> (f32, f32) {
        const HALF: usize = LANES / 2;
        let (mut whole, mut rising) = ([0.0; HALF], [0.0; HALF]);
        for (index, chunk) in hop.as_chunks::<HALF>().0.iter().enumerate() {
            for lane in 0..HALF {
                whole[lane] += chunk[lane];
                rising[lane] += chunk[lane] * (index * HALF + lane) as i32 as f32;
            }
        }
        let length = hop.len() as f32;
        (whole.iter().sum::<f32>() / length, rising.iter().sum::<f32>() / (length * length))
    }
}

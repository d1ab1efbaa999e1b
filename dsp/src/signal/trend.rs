//! The slow course of a signal, one value a hop.

use super::history::History;
use super::units::Samples;
use super::vector::{dot, padded, peak};
use super::window::Hann;

/// Each value is a triangular mean around the start of a hop. A plain mean over the hop would
/// alias a voice's harmonics down into the result.
#[derive(Clone)]
pub struct Trend {
    values: History,
    carried: f32,
    /// The triangle's falling and rising halves.
    halves: [Vec<f32>; 2],
}

impl Trend {
    pub fn new(hop: usize, hops: usize) -> Self {
        let rising: Vec<f32> = (0..hop).map(|n| n as f32 / (hop * hop) as f32).collect();
        let falling = rising
            .iter()
            .map(|weight| 1.0 / hop as f32 - weight)
            .collect();
        Self {
            values: History::new(padded(hops)),
            carried: 0.0,
            halves: [falling, rising],
        }
    }

    pub fn reset(&mut self) {
        self.values.reset();
        self.carried = 0.0;
    }

    /// The count of values.
    pub fn end(&self) -> i64 {
        self.values.end()
    }

    pub fn push(&mut self, hop: &[f32]) {
        self.values
            .push_one(self.carried + dot(hop, &self.halves[0]));
        self.carried = dot(hop, &self.halves[1]);
    }

    /// The largest of the last few values.
    pub fn peak(&self, hops: usize) -> f32 {
        peak(self.values.latest(hops))
    }

    pub fn mean(&self, lens: &Lens) -> f32 {
        dot(self.values.slice(lens.first, lens.length), &lens.weights)
    }
}

/// A Hann window that sums to one, through which several trends can be read.
pub struct Lens {
    first: i64,
    length: usize,
    weights: Vec<f32>,
}

impl Lens {
    pub fn new(hops: usize) -> Self {
        Self {
            first: 0,
            length: 0,
            weights: vec![0.0; padded(hops)],
        }
    }

    pub fn aim(&mut self, centre: Samples, half: Samples) {
        // It grows into the past, where the window is zero, to fill whole vectors.
        let end = (centre + half).ceil();
        self.length = padded((2.0 * half) as usize + 1).min(self.weights.len());
        self.first = end as i64 - self.length as i64;
        let weights = &mut self.weights[..self.length];
        weights.fill(half.recip() as f32);
        Hann::new(half).apply(weights, self.first as f64 - centre);
    }
}

//! A signal decimated to one value a hop, for slow measures such as its level.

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
}

impl Trend {
    pub fn new(hops: usize) -> Self {
        Self {
            values: History::new(padded(hops)),
            carried: 0.0,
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

    /// Takes a hop's sums under the triangle's falling half, and under its rising one.
    pub fn push(&mut self, falling: f32, rising: f32) {
        self.values.push_one(self.carried + falling);
        self.carried = rising;
    }

    pub fn newest(&self) -> f32 {
        self.values.latest(1)[0]
    }

    /// The largest of the last few values.
    pub fn peak(&self, hops: usize) -> f32 {
        peak(self.values.latest(hops))
    }

    pub fn mean(&self, window: &TrendWindow) -> f32 {
        dot(
            self.values.slice(window.first, window.length),
            &window.weights,
        )
    }
}

/// A Hann window that sums to one, through which several trends can be read.
pub struct TrendWindow {
    first: i64,
    length: usize,
    weights: Vec<f32>,
}

impl TrendWindow {
    pub fn new(hops: usize) -> Self {
        Self {
            first: 0,
            length: 0,
            weights: vec![0.0; padded(hops)],
        }
    }

    /// Centres it on a hop, reaching `half` hops to each side.
    pub fn place(&mut self, centre: Samples, half: Samples) {
        // It grows into the past, where the window is zero, to fill whole vectors.
        let end = (centre + half).ceil();
        self.length = padded((2.0 * half) as usize + 1).min(self.weights.len());
        self.first = end as i64 - self.length as i64;
        let weights = &mut self.weights[..self.length];
        weights.fill(half.recip() as f32);
        Hann::new(half).apply(weights, self.first as f64 - centre);
    }
}

//! The recent power and DC offset of one channel, hop by hop.

use super::trend::{Trend, TrendWindow};
use super::vector::{sum, vectorised};

#[derive(Clone)]
pub struct LevelMeter {
    power: Trend,
    offset: Trend,
    squares: Vec<f32>,
}

impl LevelMeter {
    pub fn new(hop: usize, hops: usize) -> Self {
        Self {
            power: Trend::new(hop, hops),
            offset: Trend::new(hop, hops),
            squares: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        self.power.reset();
        self.offset.reset();
    }

    pub fn push(&mut self, hop: &[f32]) {
        self.offset.push(hop);
        square(hop, &mut self.squares);
        self.power.push(&self.squares);
    }

    /// The count of hops.
    pub fn end(&self) -> f64 {
        self.power.end() as f64
    }

    pub fn power(&self, window: &TrendWindow) -> f32 {
        self.power.mean(window)
    }

    pub fn offset(&self, window: &TrendWindow) -> f32 {
        self.offset.mean(window)
    }

    /// The power of the newest hop.
    pub fn newest(&self) -> f32 {
        sum(&self.squares) / self.squares.len() as f32
    }

    pub fn newest_mean(&self) -> f32 {
        self.offset.newest()
    }

    /// The power of the loudest of the last `hops`.
    pub fn loudest(&self, hops: usize) -> f32 {
        self.power.peak(hops)
    }
}

vectorised! {
    fn square(samples: &[f32], squares: &mut [f32]) {
        squares.iter_mut().zip(samples).for_each(|(square, sample)| *square = sample * sample);
    }
}

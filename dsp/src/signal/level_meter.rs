//! The recent power and baseline of a sound, hop by hop.

use super::trend::{Lens, Trend};
use super::vector::{sum, vectorised};

/// The power of all channels together, and each one's baseline.
pub struct LevelMeter {
    power: Trend,
    baselines: Vec<Trend>,
    squares: Vec<f32>,
    lens: Lens,
}

impl LevelMeter {
    pub fn new(channels: usize, hop: usize, hops: usize) -> Self {
        let trend = Trend::new(hop, hops);
        Self {
            baselines: vec![trend.clone(); channels],
            power: trend,
            squares: vec![0.0; hop],
            lens: Lens::new(hops),
        }
    }

    pub fn reset(&mut self) {
        self.baselines
            .iter_mut()
            .chain([&mut self.power])
            .for_each(Trend::reset);
    }

    pub fn push(&mut self, channels: &[Vec<f32>]) {
        for (channel, baseline) in channels.iter().zip(&mut self.baselines) {
            baseline.push(channel);
        }
        sum_squares(channels, &mut self.squares);
        self.power.push(&self.squares);
    }

    /// Looks at the hops around `centre`, or the newest if those have not all arrived. Returns
    /// their power.
    pub fn look(&mut self, centre: f64, half: f64) -> f32 {
        self.lens
            .aim(centre.min(self.power.end() as f64 - half), half);
        self.power.mean(&self.lens)
    }

    pub fn baseline(&self, channel: usize) -> f32 {
        self.baselines[channel].mean(&self.lens)
    }

    /// The power of the newest hop.
    pub fn newest(&self) -> f32 {
        sum(&self.squares) / self.squares.len() as f32
    }

    /// The power of the loudest of the last `hops`.
    pub fn loudest(&self, hops: usize) -> f32 {
        self.power.peak(hops)
    }
}

vectorised! {
    fn sum_squares(channels: &[Vec<f32>], squares: &mut [f32]) {
        squares.iter_mut().zip(&channels[0]).for_each(|(square, sample)| *square = sample * sample);
        for channel in &channels[1..] {
            squares.iter_mut().zip(channel).for_each(|(square, sample)| *square += sample * sample);
        }
    }
}

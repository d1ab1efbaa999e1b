//! The recent power and DC offset of one channel, hop by hop.

use super::all_pole::GROUP;
use super::trend::{Trend, TrendWindow};
use super::vector::{add_products, add_scaled, vectorised};

#[derive(Clone)]
pub struct LevelMeter {
    power: Trend,
    offset: Trend,
    /// The rising half of the trends' triangle.
    rising: Vec<f32>,
    newest: f32,
}

impl LevelMeter {
    pub fn new(hop: usize, hops: usize) -> Self {
        Self {
            power: Trend::new(hops),
            offset: Trend::new(hops),
            rising: (0..hop).map(|n| n as f32 / (hop * hop) as f32).collect(),
            newest: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.power.reset();
        self.offset.reset();
    }

    pub fn push(&mut self, hop: &[f32]) {
        let [sum, rising_sum, energy, rising_energy] = weigh(hop, &self.rising);
        let [mean, power] = [sum, energy].map(|it| it / hop.len() as f32);
        self.offset.push(mean - rising_sum, rising_sum);
        self.power.push(power - rising_energy, rising_energy);
        self.newest = power;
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
        self.newest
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
    /// The sums of the samples and of their squares, each plain and weighted. A hop holds whole groups.
    fn weigh(hop: &[f32], weights: &[f32]) -> [f32; 4] {
        let mut sums = [[0.0; GROUP]; 4];
        for (samples, weights) in hop.as_chunks::<GROUP>().0.iter().zip(weights.as_chunks().0) {
            let squares = std::array::from_fn(|n| samples[n] * samples[n]);
            add_scaled(&mut sums[0], samples, 1.0);
            add_products(&mut sums[1], samples, weights);
            add_scaled(&mut sums[2], &squares, 1.0);
            add_products(&mut sums[3], &squares, weights);
        }
        let [a, b, c, d] = std::hint::black_box(sums);
        let fold = |sum: [f32; GROUP]| ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
        [fold(a), fold(b), fold(c), fold(d)]
    }
}

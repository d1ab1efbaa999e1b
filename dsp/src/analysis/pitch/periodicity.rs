//! The normalised correlation of one band of the newest sound with its own past, at every lag.
//!
//! Each lag's window is about as long as the lag, so a high voice is heard as soon as it has sung
//! a few cycles. Windows are sums of blocks, and each block's products are computed only once.

use crate::analysis::LOWEST_HZ;
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{LANES, add_scaled, padded, vectorised};

/// Over a shorter window, a ringing formant or noise passes for a pitch.
const SHORTEST_SECONDS: f64 = 0.01;
/// With no look-ahead a window's oldest block counts for this much of its newest, so that a
/// change shows sooner.
const LIVE_OLDEST_WEIGHT: f32 = 0.2;

pub struct Periodicity {
    /// The sound over the longest lag, and then the newest block.
    signal: Vec<f32>,
    squares: Vec<f32>,
    block: usize,
    /// At each sample, the energy of the block that ends with it.
    energies: History,
    /// For each recent block, its products with the past, longest lag first.
    products: Vec<Vec<f32>>,
    newest: usize,
    /// For each run of [`LANES`] lags, the weights of its window's blocks, newest first.
    windows: Vec<Vec<f32>>,
    ones: Vec<f32>,
    correlation: Vec<f32>,
}

impl Periodicity {
    pub fn new(rate: Rate, block: usize, live: bool) -> Self {
        let lags = padded(rate.period(LOWEST_HZ) as usize + 3);
        let window = |run: usize| {
            let lag = (lags - run * LANES) as f64;
            let blocks = (lag.max(rate.samples(SHORTEST_SECONDS)) / block as f64).ceil() as usize;
            let oldest = if live { LIVE_OLDEST_WEIGHT } else { 1.0 };
            let fading = (1.0 - oldest) / (blocks - 1) as f32;
            (0..blocks).map(|age| 1.0 - fading * age as f32).collect()
        };
        let windows: Vec<Vec<f32>> = (0..lags / LANES).map(window).collect();
        Self {
            signal: vec![0.0; lags - 1 + block],
            squares: vec![0.0; 2 * block - 1],
            block,
            products: vec![vec![0.0; lags]; windows[0].len()],
            energies: History::new(lags + windows[0].len() * block),
            newest: 0,
            windows,
            ones: vec![1.0; block],
            correlation: vec![0.0; lags],
        }
    }

    pub fn reset(&mut self) {
        self.signal.fill(0.0);
        self.energies.reset();
        self.products.iter_mut().for_each(|block| block.fill(0.0));
        self.newest = 0;
    }

    /// Takes the next block of the band.
    pub fn push(&mut self, block: &[f32]) {
        let kept = self.signal.len() - self.block;
        self.signal.copy_within(self.block.., 0);
        self.signal[kept..].copy_from_slice(block);
        self.newest = (self.newest + 1) % self.products.len();
        let latest = |length: usize| &self.signal[self.signal.len() - length..];
        let products = &mut self.products[self.newest];
        correlate(&self.signal, latest(self.block), products);
        let squared = latest(self.squares.len());
        for (square, sample) in self.squares.iter_mut().zip(squared) {
            *square = sample * sample;
        }
        let energies = &mut self.correlation[..self.block];
        correlate(&self.squares, &self.ones, energies);
        self.energies.push(energies);
    }

    /// Brings the [`correlation`](Self::correlation) up to the newest block.
    pub fn normalise(&mut self) {
        let energies = self
            .energies
            .latest(self.correlation.len() + (self.products.len() - 1) * self.block);
        normalise(
            &self.products,
            self.newest,
            energies,
            self.block,
            &self.windows,
            &mut self.correlation,
        );
        self.correlation.reverse();
    }

    /// From -1 to 1, by lag.
    pub fn correlation(&self) -> &[f32] {
        &self.correlation
    }

    /// The lags up to `longest` at which the correlation peaks above `floor`. A true period has a
    /// trough under that before it; rumble only slopes down from lag 0.
    pub fn peaks(&self, floor: f32, longest: usize) -> impl Iterator<Item = usize> {
        let correlation = &self.correlation[..longest + 2];
        let dip = correlation.iter().position(|&value| value < floor);
        let dip = dip.unwrap_or(longest);
        (dip..longest).step_by(64).flat_map(move |first| {
            let mut found = peak_bits(&correlation[first..], floor);
            std::iter::from_fn(move || {
                let bit = (found != 0).then(|| found.trailing_zeros() as usize)?;
                found &= found - 1;
                Some(first + 1 + bit)
            })
        })
    }

    /// How far back the correlation at this lag reaches.
    pub fn span(&self, lag: Samples) -> Samples {
        (self.window(lag).len() * self.block) as f64 + lag
    }

    fn window(&self, lag: Samples) -> &[f32] {
        &self.windows[(self.correlation.len() - 1).saturating_sub(lag as usize) / LANES]
    }

    /// The mean square over the window that a pitch of this period is measured in.
    pub fn power(&self, period: Samples) -> f32 {
        let blocks = self.window(period).len();
        let own = |age: usize| self.energies.latest(age * self.block + 1)[0];
        (0..blocks).map(own).sum::<f32>() / (blocks * self.block) as f32
    }
}

vectorised! {
    /// A bit for each of the 64 values after the first that is a peak above `floor`.
    fn peak_bits(values: &[f32], floor: f32) -> u64 {
        let threes = values.iter().zip(&values[1..]).zip(&values[2..]).take(64).enumerate();
        threes.fold(0, |bits, (bit, ((&before, &value), &after))| {
            bits | u64::from((value >= floor) & (value > before) & (value >= after)) << bit
        })
    }

    fn normalise(products: &[Vec<f32>], newest: usize, energies: &[f32], length: usize, windows: &[Vec<f32>], out: &mut [f32]) {
        let lags = out.len();
        for (run, (out, window)) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(windows).enumerate() {
            // The floor is the energy of sound 200 dB down, and keeps silence from dividing by zero.
            let (mut product, mut past, mut own) = ([0.0; LANES], [1e-20; LANES], 1e-20f32);
            let mut block = newest;
            for (age, &weight) in window.iter().enumerate() {
                let energies = &energies[energies.len() - lags - age * length..][..lags];
                add_scaled(&mut product, &products[block][run * LANES..], weight);
                add_scaled(&mut past, &energies[run * LANES..], weight);
                own += energies[lags - 1] * weight;
                block = block.checked_sub(1).unwrap_or(products.len() - 1);
            }
            let own = own.sqrt();
            *out = std::array::from_fn(|lane| product[lane] / (own * past[lane].sqrt()));
        }
    }
}

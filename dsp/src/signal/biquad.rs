//! Second-order filters in state-variable form, which stays quiet while its corner moves.

use super::units::Rate;
use std::f64::consts::{PI, SQRT_2};

/// States below this are flushed, so that a decay never reaches the slow denormal numbers.
pub const TINY: f32 = 1e-15;

#[derive(Clone, Copy, Debug, Default)]
pub struct Biquad {
    feed: [f32; 3],
    damping: f64,
    /// The output's shares of the input, the band-pass and the low-pass.
    shares: [f32; 3],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BiquadState([f32; 2]);

impl Biquad {
    pub fn low_pass(rate: Rate, hertz: f64) -> Self {
        Self::new(warp(rate, hertz), SQRT_2, [0.0, 0.0, 1.0])
    }

    pub fn high_pass(rate: Rate, hertz: f64) -> Self {
        Self::new(warp(rate, hertz), SQRT_2, [1.0, -SQRT_2, -1.0])
    }

    /// Raises the band around `hertz` by `gain`; `width` is its share of `hertz`.
    pub fn bell(rate: Rate, hertz: f64, width: f64, gain: f64) -> Self {
        let damping = width / gain.sqrt();
        Self::new(
            warp(rate, hertz),
            damping,
            [1.0, damping * (gain - 1.0), 0.0],
        )
    }

    /// Raises everything above `hertz` by `gain`, along the gentlest slope that two poles allow.
    pub fn shelf(rate: Rate, hertz: f64, gain: f64) -> Self {
        let root = gain.sqrt();
        Self::new(
            warp(rate, hertz) * root.sqrt(),
            2.0,
            [gain, 2.0 * (root - gain), 1.0 - gain],
        )
    }

    /// The power gain at `hertz`.
    pub fn power(&self, rate: Rate, hertz: f64) -> f64 {
        let ([scale, first, _], [direct, band, low]) =
            (self.feed.map(f64::from), self.shares.map(f64::from));
        let corner = first / scale;
        let (damping, tuning) = (self.damping, warp(rate, hertz) / corner);
        let (real, imaginary) = (1.0 - tuning * tuning, tuning * damping);
        ((direct * real + low).powi(2) + (direct * imaginary + band * tuning).powi(2))
            / (real * real + imaginary * imaginary)
    }

    fn new(corner: f64, damping: f64, shares: [f64; 3]) -> Self {
        let scale = 1.0 / (1.0 + corner * (corner + damping));
        let feed = [scale, scale * corner, scale * corner * corner];
        Self {
            damping,
            feed: feed.map(|value| value as f32),
            shares: shares.map(|value| value as f32),
        }
    }

    #[inline(always)]
    pub fn step(&self, BiquadState(state): &mut BiquadState, input: f32) -> f32 {
        let excess = input - state[1];
        let band = self.feed[0] * state[0] + self.feed[1] * excess;
        let low = state[1] + self.feed[1] * state[0] + self.feed[2] * excess;
        *state = [2.0 * band - state[0], 2.0 * low - state[1]];
        self.shares[0] * input + self.shares[1] * band + self.shares[2] * low
    }
}

impl BiquadState {
    pub fn flush(&mut self) {
        if self.0.iter().all(|value| value.abs() < TINY) {
            self.0 = [0.0; 2];
        }
    }
}

fn warp(rate: Rate, hertz: f64) -> f64 {
    (PI * (hertz / rate.0).min(0.48)).tan()
}

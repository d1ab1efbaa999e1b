//! Second-order filters in state-variable form, which stays quiet while its corner moves.

use super::all_pole::GROUP;
use super::units::Rate;
use super::vector::{add_scaled, vectorised};
use std::f64::consts::{PI, SQRT_2};

/// States below this are flushed, so that a decay never reaches the slow denormal numbers.
pub const TINY: f32 = 1e-15;

#[derive(Clone, Copy, Debug, Default)]
pub struct Biquad {
    feed: [f32; 3],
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

    /// This filter's `share` of the output, with the input for the rest.
    pub fn blended(mut self, share: f32) -> Self {
        self.shares = self.shares.map(|it| it * share);
        self.shares[0] += 1.0 - share;
        self
    }

    fn new(corner: f64, damping: f64, shares: [f64; 3]) -> Self {
        let scale = 1.0 / (1.0 + corner * (corner + damping));
        let feed = [scale, scale * corner, scale * corner * corner];
        Self {
            feed: feed.map(|value| value as f32),
            shares: shares.map(|value| value as f32),
        }
    }

    #[inline(always)]
    pub fn step(&self, BiquadState(state): &mut BiquadState, input: f32) -> f32 {
        // The new state comes first, since only that holds up the next sample.
        let ([first, second], feed) = (*state, self.feed.map(|feed| 2.0 * feed));
        let excess = input - second;
        *state = [
            (feed[0] - 1.0) * first + feed[1] * excess,
            (second + feed[1] * first) + feed[2] * excess,
        ];
        let (band, low) = (0.5 * (first + state[0]), 0.5 * (second + state[1]));
        self.shares[0] * input + self.shares[1] * band + self.shares[2] * low
    }
}

impl BiquadState {
    /// About the band-pass output: what lies around the corner, and no DC.
    pub fn band(&self) -> f32 {
        self.0[0]
    }

    pub fn flush(&mut self) {
        if self.0.iter().all(|value| value.abs() < TINY) {
            self.0 = [0.0; 2];
        }
    }
}

fn warp(rate: Rate, hertz: f64) -> f64 {
    (PI * (hertz / rate.0).min(0.48)).tan()
}

/// A biquad unrolled over a group of samples, so that only one step in a group waits for the last.
#[derive(Clone, Copy, Default)]
pub struct GroupBiquad {
    /// For each state and then each input sample: what it adds to the outputs and to the new states.
    outputs: [[f32; GROUP]; GROUP + 2],
    states: [[f32; 2]; GROUP + 2],
}

impl GroupBiquad {
    pub fn new(filter: &Biquad) -> Self {
        let mut unrolled = Self::default();
        for (row, start) in [[1.0, 0.0], [0.0, 1.0]].into_iter().enumerate() {
            let mut state = BiquadState(start);
            unrolled.outputs[row] = std::array::from_fn(|_| filter.step(&mut state, 0.0));
            unrolled.states[row] = state.0;
        }
        let mut state = BiquadState::default();
        for age in 0..GROUP {
            let response = filter.step(&mut state, f32::from(age == 0));
            (0..GROUP - age).for_each(|n| unrolled.outputs[2 + n][n + age] = response);
            unrolled.states[GROUP + 1 - age] = state.0;
        }
        unrolled
    }

    /// Filters whole groups in place.
    pub fn run(&self, state: &mut BiquadState, block: &mut [f32]) {
        run_groups(self, &mut state.0, block);
    }
}

vectorised! {
    fn run_groups(filter: &GroupBiquad, state: &mut [f32; 2], block: &mut [f32]) {
        let mut last = *state;
        for group in block.as_chunks_mut::<GROUP>().0 {
            let (mut out, mut next) = ([0.0; GROUP], [0.0; 2]);
            // The inputs first: they do not wait for the last group.
            for ((outputs, states), &value) in filter.outputs[2..].iter().zip(&filter.states[2..]).zip(&*group) {
                add_scaled(&mut out, outputs, value);
                add_scaled(&mut next, states, value);
            }
            for ((outputs, states), &value) in filter.outputs.iter().zip(&filter.states).zip(&last) {
                add_scaled(&mut out, outputs, value);
                add_scaled(&mut next, states, value);
            }
            (*group, last) = (out, next);
        }
        *state = last;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_biquad_gives_what_its_biquad_does() {
        let filter = Biquad::high_pass(Rate(48_000.0), 300.0);
        let input: Vec<f32> = (0..256).map(|n| (n * n % 37) as f32 / 37.0).collect();
        let (mut state, mut grouped) = (BiquadState::default(), input.clone());
        GroupBiquad::new(&filter).run(&mut BiquadState::default(), &mut grouped);
        for (&sample, grouped) in input.iter().zip(grouped) {
            assert!((filter.step(&mut state, sample) - grouped).abs() < 1e-5);
        }
    }
}

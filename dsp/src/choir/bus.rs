//! Where the harmony voices are panned, delayed and summed.

use super::Ramp;
use super::hiss::Hiss;
use crate::analysis::aperiodicity::Shares;
use crate::signal::overlap::Overlap;
use crate::signal::vector::{mix_into, mix_ramped};
use crate::timing::Timing;
use std::f32::consts::{FRAC_PI_4, SQRT_2};

/// The most that Humanize delays a voice. Much more is heard as an echo.
pub const LATEST_SECONDS: f64 = 0.03;

/// The top of Spread's range, which adds to that.
pub const WIDEST_SPREAD_SECONDS: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Place {
    /// From -1 on the left to 1 on the right.
    pub pan: Ramp,
    /// In samples.
    pub delay: usize,
}

pub struct Bus {
    input: Vec<Vec<f32>>,
    scratch: Vec<f32>,
    /// Each output's sum of what is still to be played, from `now` on.
    sums: Vec<Overlap>,
    now: i64,
    hiss: Hiss,
}

impl Bus {
    pub fn new(timing: &Timing, inputs: usize, outputs: usize) -> Self {
        Self {
            input: vec![vec![0.0; timing.hop]; inputs],
            scratch: vec![0.0; timing.hop],
            sums: vec![
                Overlap::new(
                    timing.rate.count(LATEST_SECONDS + WIDEST_SPREAD_SECONDS) + timing.hop
                );
                outputs
            ],
            now: 0,
            hiss: Hiss::new(timing, outputs),
        }
    }

    pub fn reset(&mut self) {
        self.sums.iter_mut().for_each(Overlap::reset);
        self.now = 0;
        self.hiss.reset();
    }

    /// Where a voice writes its hop.
    pub fn input(&mut self) -> &mut [Vec<f32>] {
        &mut self.input
    }

    /// Adds that hop. Only a stereo output is panned.
    pub fn add(&mut self, gain: Ramp, place: Place) {
        if gain == (0.0, 0.0) {
            return;
        }
        let (start, is_stereo) = (self.now + place.delay as i64, self.sums.len() == 2);
        for (output, sum) in self.sums.iter_mut().enumerate() {
            self.scratch.fill(0.0);
            if is_stereo {
                let side = if output == 0 { -1.0 } else { 1.0 };
                let [before, after] = [place.pan.0, place.pan.1].map(|pan| pan_gains(side * pan));
                let sources =
                    [output, 1 - output].map(|index| &self.input[index % self.input.len()]);
                for ((source, before), after) in sources.into_iter().zip(before).zip(after) {
                    mix_ramped(&mut self.scratch, source, gain.0 * before, gain.1 * after);
                }
            } else {
                mix_ramped(&mut self.scratch, &self.input[output], gain.0, gain.1);
            }
            sum.add(start, &self.scratch, 1.0);
        }
    }

    /// Adds the next hop of the sum to `out`, with the share `kept` of its bands of `noise`.
    pub fn play(&mut self, noise: Shares, kept: f32, out: &mut [Vec<f32>]) {
        if !self.sums[0].is_empty_from(self.now) {
            self.hiss.follow(noise, kept);
            for (channel, (out, sum)) in out.iter_mut().zip(&mut self.sums).enumerate() {
                sum.take(self.now, &mut self.scratch);
                self.hiss.filter(channel, &mut self.scratch);
                mix_into(out, &self.scratch, 1.0);
            }
            self.now += self.scratch.len() as i64;
        }
    }
}

/// What one side takes of its own channel and of the other, for a pan `toward` it. The middle of
/// the image moves at constant power, and its width closes as it goes.
fn pan_gains(toward: f32) -> [f32; 2] {
    let (middle, width) = (
        SQRT_2 * (FRAC_PI_4 * (1.0 + toward)).sin(),
        1.0 - toward.abs(),
    );
    [(middle + width) / 2.0, (middle - width) / 2.0]
}

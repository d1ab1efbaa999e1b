//! A long FIR filter that changes by cross-fading from one set of taps to the next.

use super::correlation::correlate;
use super::history::History;
use super::vector::{mix_into, padded};
use super::window::slopes;

#[derive(Clone)]
struct Kernel {
    /// Oldest sample first.
    taps: Vec<f32>,
    /// How many of them weigh samples after the present one.
    ahead: usize,
}

pub struct Fir {
    /// The one fading out, and the one fading in.
    kernels: [Kernel; 2],
    faded: Vec<f32>,
}

impl Fir {
    pub fn new(longest: usize, block: usize) -> Self {
        let kernel = || Kernel {
            taps: Vec::with_capacity(padded(longest)),
            ahead: 0,
        };
        Self {
            kernels: [kernel(), kernel()],
            faded: vec![0.0; block],
        }
    }

    /// Retires the newest taps, and has `design` write the next into zeros, earliest response first.
    /// The first `ahead` of them ring before the sound that causes them.
    pub fn change(&mut self, length: usize, ahead: usize, design: impl FnOnce(&mut [f32])) {
        self.kernels.swap(0, 1);
        let kernel = &mut self.kernels[1];
        kernel.taps.clear();
        kernel
            .taps
            .resize(padded(length).min(kernel.taps.capacity()), 0.0);
        kernel.ahead = ahead;
        design(&mut kernel.taps);
        kernel.taps.reverse();
    }

    /// Writes the block that ends `delay` before the signal does, while the newest taps' share goes
    /// from the first of `shares` to the second. The delay must cover the taps that ring ahead.
    pub fn run(&mut self, signal: &History, delay: usize, shares: [f32; 2], out: &mut [f32]) {
        let filter = |kernel: &Kernel, out: &mut [f32]| {
            let length = out.len() + kernel.taps.len() - 1;
            correlate(
                signal.latest(length + delay - kernel.ahead),
                &kernel.taps,
                out,
            );
        };
        filter(&self.kernels[1], out);
        if shares != [1.0; 2] {
            filter(&self.kernels[0], &mut self.faded);
            cross_fade(&self.faded, shares, out);
        }
    }
}

/// Blends `other` into `block`, whose own share goes from the first of `shares` to the second along
/// a raised cosine.
pub fn cross_fade(other: &[f32], shares: [f32; 2], block: &mut [f32]) {
    if shares != [1.0; 2] {
        mix_into(block, other, -1.0);
        let step = (shares[1] - shares[0]) / block.len() as f32;
        slopes(block, [shares[0] + step, step, 1.0, 0.0]);
        mix_into(block, other, 1.0);
    }
}

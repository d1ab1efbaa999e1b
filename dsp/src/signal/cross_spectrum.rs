//! How alike two pieces of sound are, band by band.
//!
//! The two go through one complex transform, as its real and imaginary parts, and are parted again
//! only in the bins that are asked for.

use super::spectrum::{Fourier, powers_of_two};
use super::vector::vectorised;
use super::window::taper;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use std::ops::Range;
use std::sync::Arc;

pub struct CrossSpectrum {
    /// Each size's transform and window, shortest first.
    plans: Vec<(Arc<dyn Fft<f32>>, Vec<f32>)>,
    bins: Vec<Complex32>,
    size: usize,
    scratch: Vec<Complex32>,
}

impl CrossSpectrum {
    /// For pieces whose length is a [`Fourier::size`] from `shortest` to `longest`.
    pub fn new(shortest: usize, longest: usize) -> Self {
        let mut planner = FftPlanner::new();
        let plan = |size: usize| {
            let mut window = vec![1.0; size];
            taper(&mut window);
            (planner.plan_fft_forward(size), window)
        };
        let plans: Vec<_> = powers_of_two(longest)
            .filter(|&size| size >= shortest)
            .map(plan)
            .collect();
        let scratch = plans.iter().map(|plan| plan.0.get_inplace_scratch_len());
        let size = Fourier::size(longest);
        Self {
            scratch: vec![Complex32::ZERO; scratch.max().unwrap_or(0)],
            plans,
            bins: vec![Complex32::ZERO; size],
            size,
        }
    }

    /// Windows and transforms two pieces of one length.
    pub fn compare(&mut self, first: &[f32], second: &[f32]) {
        let index = self
            .plans
            .partition_point(|plan| plan.1.len() < first.len());
        let (plan, window) = &self.plans[index.min(self.plans.len() - 1)];
        self.size = window.len();
        pack(first, second, window, &mut self.bins);
        plan.process_with_scratch(&mut self.bins[..self.size], &mut self.scratch);
    }

    /// The complex correlation, of magnitude 0 to 1, over these bins above 0 Hz.
    pub fn coherence(&self, bins: Range<usize>) -> Complex32 {
        let mirrored =
            &self.bins[..self.size][self.size + 1 - bins.end..self.size + 1 - bins.start];
        let [real, imaginary, first, second] = sums(&self.bins[bins], mirrored);
        Complex32::new(real, imaginary) / (first.sqrt() * second.sqrt() + 1e-30)
    }
}

vectorised! {
    fn pack(real: &[f32], imaginary: &[f32], window: &[f32], out: &mut [Complex32]) {
        for (out, ((&re, &im), weight)) in out.iter_mut().zip(real.iter().zip(imaginary).zip(window)) {
            *out = Complex32::new(re * weight, im * weight);
        }
    }

    /// The real and imaginary parts of the two spectra's product, and their powers.
    fn sums(bins: &[Complex32], mirrored: &[Complex32]) -> [f32; 4] {
        bins.iter().zip(mirrored.iter().rev()).fold([0.0; 4], |sums, (bin, mirror)| {
            let (a, b) = (bin + mirror.conj(), Complex32::new(bin.im + mirror.im, mirror.re - bin.re));
            let product = a * b.conj();
            [sums[0] + product.re, sums[1] + product.im, sums[2] + a.norm_sqr(), sums[3] + b.norm_sqr()]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f32::consts::TAU;

    #[test]
    fn coherence_holds_each_band_s_likeness_and_phase() {
        let tone = |bin: f32, n: usize, phase: f32| (TAU * bin * n as f32 / 256.0 + phase).cos();
        let first: Vec<f32> = (0..256)
            .map(|n| tone(20.0, n, 0.5) + tone(60.0, n, 0.0))
            .collect();
        let second: Vec<f32> = (0..256)
            .map(|n| 0.1 * tone(20.0, n, 0.0) + tone(70.0, n, 0.0))
            .collect();
        let mut spectrum = CrossSpectrum::new(100, 500);
        spectrum.compare(&first, &second);
        let shared = spectrum.coherence(10..30);
        assert!((shared - Complex32::cis(0.5)).norm() < 1e-3, "{shared}");
        assert!(spectrum.coherence(50..80).norm() < 1e-3);
    }
}

//! Partial zero/π-phase conversion: section 3.1 of the pitch-pulse paper.
//!
//! Below a cut-off, every component of a grain is turned so that it peaks on the closure, with the
//! sign that the voice's pulses have. The turn is found from the mix and applied to every channel.

use crate::signal::spectrum::Fourier;
use crate::signal::units::Samples;
use crate::voice::window::GrainWindow;
use realfft::num_complex::Complex32;

/// The paper's `K = 700 / period` bins, in harmonics. It does not give its transform's length; 256
/// is the shortest that holds two periods of a male voice at its 10 kHz.
const PAPER_HARMONICS: f64 = 700.0 / 256.0;

pub struct Sharpener {
    fourier: Fourier,
    frame: Vec<f32>,
    bins: Vec<Complex32>,
    turns: Vec<Complex32>,
}

impl Sharpener {
    pub fn new(longest: usize) -> Self {
        let size = Fourier::size(longest);
        let bins = vec![Complex32::ZERO; size / 2 + 1];
        Self {
            fourier: Fourier::new(size),
            frame: vec![0.0; size],
            turns: bins.clone(),
            bins,
        }
    }

    /// Finds the turns for a grain with its closure in the middle. `amount` is 0.5 for the paper's
    /// cut-off and 1 for the whole band.
    pub fn aim(&mut self, grain: &[f32], amount: f32, period: Samples, sign: f32) {
        let size = self.transform(grain);
        let amount = 2.0 * f64::from(amount);
        let whole_band = (period / 2.0 + 1.0).max(PAPER_HARMONICS);
        let harmonics = PAPER_HARMONICS
            * if amount < 1.0 {
                amount
            } else {
                (whole_band / PAPER_HARMONICS).powf(amount - 1.0)
            };
        let bins = self.turns.iter_mut().zip(&self.bins[..=size / 2]);
        for (bin, (turn, value)) in bins.enumerate() {
            // The edge is half a harmonic wide, so that the cut-off can move without a step.
            let share =
                (2.0 * (harmonics - bin as f64 * period / size as f64)).clamp(0.0, 1.0) as f32;
            let magnitude = value.norm_sqr().sqrt();
            *turn = match share {
                _ if share == 0.0 || magnitude == 0.0 => Complex32::ONE,
                1.0 => value.conj() * (sign / magnitude),
                _ => Complex32::cis(-share * (value * sign).arg()),
            } / size as f32;
        }
    }

    /// Writes what the turns add to a grain.
    pub fn change(&mut self, grain: &[f32], window: GrainWindow, out: &mut [f32]) {
        let size = self.transform(grain);
        for (bin, turn) in self.bins[..=size / 2].iter_mut().zip(&self.turns) {
            *bin *= turn;
        }
        self.fourier
            .inverse_around(&mut self.bins, &mut self.frame[..size], out);
        // The turned grain reaches past its window, and must still start and end at zero.
        let half = (grain.len() / 2) as f64;
        for (n, (sample, plain)) in out.iter_mut().zip(grain).enumerate() {
            *sample = (*sample - plain) * window.outline(n as f64 - half);
        }
    }

    fn transform(&mut self, grain: &[f32]) -> usize {
        let size = Fourier::size(grain.len());
        self.fourier
            .forward_around(grain, &mut self.frame[..size], &mut self.bins);
        size
    }
}

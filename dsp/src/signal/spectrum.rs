//! Real Fourier transforms of every power of two up to a limit, planned in advance.

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

const SHORTEST: usize = 16;

type Plans = (Arc<dyn RealToComplex<f32>>, Arc<dyn ComplexToReal<f32>>);

/// Plans are shared by every instance. The lock is taken only while one is being built.
static PLANNER: LazyLock<Mutex<RealFftPlanner<f32>>> =
    LazyLock::new(|| Mutex::new(RealFftPlanner::new()));

pub struct Fourier {
    plans: Vec<Plans>,
    scratch: Vec<Complex32>,
}

impl Fourier {
    /// The shortest planned length that holds `length` samples.
    pub fn size(length: usize) -> usize {
        length.next_power_of_two().max(SHORTEST)
    }

    pub fn new(longest: usize) -> Self {
        let mut planner = PLANNER.lock().unwrap_or_else(PoisonError::into_inner);
        let sizes = (SHORTEST.ilog2()..=Self::size(longest).ilog2()).map(|power| 1 << power);
        let plans: Vec<Plans> = sizes
            .map(|size| {
                (
                    planner.plan_fft_forward(size),
                    planner.plan_fft_inverse(size),
                )
            })
            .collect();
        let scratch = plans
            .iter()
            .map(|plan| plan.0.get_scratch_len().max(plan.1.get_scratch_len()));
        Self {
            scratch: vec![Complex32::ZERO; scratch.max().unwrap_or(0)],
            plans,
        }
    }

    /// Writes the first `signal.len() / 2 + 1` bins, and spoils `signal`.
    pub fn forward(&mut self, signal: &mut [f32], bins: &mut [Complex32]) {
        let (plan, bins) = (
            &self.plans[Self::index(signal)].0,
            &mut bins[..=signal.len() / 2],
        );
        let done = plan.process_with_scratch(signal, bins, &mut self.scratch);
        debug_assert!(done.is_ok());
    }

    /// Undoes [`forward`](Self::forward) but for a factor of `signal.len()`, and spoils `bins`.
    pub fn inverse(&mut self, bins: &mut [Complex32], signal: &mut [f32]) {
        let (plan, bins) = (
            &self.plans[Self::index(signal)].1,
            &mut bins[..=signal.len() / 2],
        );
        (bins[0].im, bins[signal.len() / 2].im) = (0.0, 0.0);
        let done = plan.process_with_scratch(bins, signal, &mut self.scratch);
        debug_assert!(done.is_ok());
    }

    /// Transforms an odd number of samples, padded to `frame`'s length, with time 0 at their middle.
    pub fn forward_around(&mut self, piece: &[f32], frame: &mut [f32], bins: &mut [Complex32]) {
        frame.fill(0.0);
        frame[..piece.len()].copy_from_slice(piece);
        frame.rotate_left(piece.len() / 2);
        self.forward(frame, bins);
    }

    /// Undoes [`forward_around`](Self::forward_around) but for a factor of `frame.len()`.
    pub fn inverse_around(&mut self, bins: &mut [Complex32], frame: &mut [f32], piece: &mut [f32]) {
        self.inverse(bins, frame);
        frame.rotate_right(piece.len() / 2);
        piece.copy_from_slice(&frame[..piece.len()]);
    }

    fn index(signal: &[f32]) -> usize {
        (signal.len() / SHORTEST).ilog2() as usize
    }
}

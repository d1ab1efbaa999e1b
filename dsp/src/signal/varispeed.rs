//! Band-limited reading at another speed, within an octave either way.

use super::cursor::Cursor;
use super::sinc::windowed;
use super::units::{Samples, Semitones};
use super::vector::vectorised;
use std::sync::LazyLock;

/// Samples needed on each side of a position.
pub const REACH: usize = 16;
const TAPS: usize = 2 * REACH;
/// With straight lines between this many kernels, the table's error is 70 dB down.
const STEPS: usize = 64;
/// Half of the kernel's edge, as a share of the spectrum.
const HALF_EDGE: f64 = 0.16;

type Kernels = [[f32; TAPS]; STEPS + 1];

/// A low-pass for each semitone of speeding up. The first passes everything, and from the third on
/// they are shut where the sound would fold back.
static KERNELS: LazyLock<Vec<Kernels>> = LazyLock::new(|| {
    let kernels = |semitones: f64| {
        let band = Semitones(-semitones).ratio() - HALF_EDGE * (semitones / 2.0).min(1.0);
        std::array::from_fn(|step| {
            let centre = (REACH - 1) as f64 + step as f64 / STEPS as f64;
            std::array::from_fn(|tap| windowed(tap as f64 - centre, band, REACH as f64) as f32)
        })
    };
    (0..=12).map(f64::from).map(kernels).collect()
});

/// Builds the shared table, so that the audio thread never waits for it.
pub fn prepare() {
    LazyLock::force(&KERNELS);
}

vectorised! {
    /// Fills `out` with `signal` from the position `from` on, `speed` samples apart. Within
    /// [`REACH`] of its ends the signal reads as 0.
    pub fn read(signal: &[f32], from: Samples, speed: f64, out: &mut [f32]) {
        let kernels = &KERNELS[((12.0 * speed.log2()).round() as usize).min(12)];
        let mut cursor = Cursor::new(from - (REACH - 1) as f64, speed);
        let mut sums = [[0.0; 8]; 64];
        for out in out.chunks_mut(sums.len()) {
            for (sum, (first, fraction)) in sums[..out.len()].iter_mut().zip(&mut cursor) {
                let step = (fraction * STEPS as f32) as u8 as usize % STEPS;
                let (low, high, along) = (&kernels[step], &kernels[step + 1], fraction * STEPS as f32 - step as f32);
                let near = signal.get(first..).and_then(<[f32]>::first_chunk).unwrap_or(&[0.0; TAPS]);
                let term = |n: usize| near[n] * (low[n] + (high[n] - low[n]) * along);
                *sum = std::array::from_fn(|n| (term(n) + term(n + 8)) + (term(n + 16) + term(n + 24)));
            }
            // Apart from the loop above, where each sample would wait for its own sum.
            for (sample, sum) in out.iter_mut().zip(&sums) {
                *sample = ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
            }
        }
    }
}

//! Band-limited reading between samples.

use super::correlation::correlate;
use super::history::History;
use super::units::Samples;
use super::vector::{LANES, Lanes, vectorised};
use std::f64::consts::PI;
use std::sync::LazyLock;

pub const TAPS: usize = LANES;
/// Samples needed on each side of a position.
pub const REACH: usize = TAPS / 2;
/// With straight lines between this many kernels, the table's error is below the kernel's own.
const STEPS: usize = 128;

static KERNELS: LazyLock<[Lanes; STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let centre = (REACH - 1) as f64 + step as f64 / STEPS as f64;
        let taps: [f64; TAPS] =
            std::array::from_fn(|tap| windowed(tap as f64 - centre, 1.0, REACH as f64));
        let sum: f64 = taps.iter().sum();
        taps.map(|tap| (tap / sum) as f32)
    })
});

/// Builds the shared table, so that the audio thread never waits for it.
pub fn prepare() {
    LazyLock::force(&KERNELS);
}

/// A low-pass that keeps `band` of the spectrum, under a Blackman window `reach` to each side.
pub fn windowed(time: Samples, band: f64, reach: Samples) -> f64 {
    let (angle, turn) = (PI * time * band, PI * time / reach);
    let sinc = match angle {
        0.0 => 1.0,
        _ => angle.sin() / angle,
    };
    band * sinc * (0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos())
}

/// Fills an odd number of taps with a low-pass that keeps `band` of the spectrum.
pub fn low_pass(taps: &mut [f32], band: f64) {
    let half = taps.len() / 2;
    for time in 0..=half {
        let tap = windowed(time as f64, band, half as f64 + 1.0) as f32;
        (taps[half - time], taps[half + time]) = (tap, tap);
    }
    let sum: f32 = taps.iter().sum();
    taps.iter_mut().for_each(|tap| *tap /= sum);
}

/// Fills an odd number of taps with a high-pass that is 40 dB down at and under `band` of the
/// spectrum. Kaiser's window gives it an edge less than half as wide as [`high_pass`] has.
pub fn steep_high_pass(taps: &mut [f32], band: f64) {
    const BETA: f64 = 3.6;
    /// Half the edge, as a share of the spectrum times the count of taps.
    const HALF_EDGE: f64 = 2.35;
    let bessel = |x: f64| (1..12).rfold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2));
    let (half, band) = (
        (taps.len() / 2) as f64,
        (band + HALF_EDGE / taps.len() as f64).min(1.0),
    );
    for (n, tap) in taps.iter_mut().enumerate() {
        let time = n as f64 - half;
        let window = bessel(BETA * (1.0 - (time / half).powi(2)).sqrt()) / bessel(BETA);
        let low = windowed(time, band, f64::INFINITY) * window;
        *tap = (f64::from(time == 0.0) - low) as f32;
    }
}

/// The complement of [`low_pass`].
pub fn high_pass(taps: &mut [f32], band: f64) {
    low_pass(taps, band);
    taps.iter_mut().for_each(|tap| *tap = -*tap);
    taps[taps.len() / 2] += 1.0;
}

/// The taps that read a signal at `position`, and the index under the first of them.
#[inline(always)]
pub fn kernel(position: Samples) -> (i64, Lanes) {
    let whole = position.floor();
    let steps = (position - whole) as f32 * STEPS as f32;
    let step = (steps as u8 as usize).min(STEPS - 1);
    let (low, high, along) = (&KERNELS[step], &KERNELS[step + 1], steps - step as f32);
    let taps = std::array::from_fn(|tap| low[tap] + (high[tap] - low[tap]) * along);
    (whole as i64 - (REACH as i64 - 1), taps)
}

vectorised! {
    /// Fills `out` with `signal` from a position between samples, times `gain`.
    pub fn read(signal: &History, from: Samples, gain: f32, out: &mut [f32]) {
        if from == from.floor() {
            return correlate(signal.slice(from as i64, out.len()), &[gain], out);
        }
        let (first, mut kernel) = kernel(from);
        kernel.iter_mut().for_each(|tap| *tap *= gain);
        correlate(signal.slice(first, out.len() + TAPS), &kernel, out);
    }
}

//! Linear prediction by the autocorrelation method.

use super::correlation::correlate;
use super::history::History;
use super::vector::{LANES, dot, mix_into, vectorised};

/// Coefficients in the longest prediction-error filter, the leading 1 included.
pub const MAX_TAPS: usize = 64;

/// Autocorrelation from lag 0.
pub type Lags = [f64; MAX_TAPS];

/// The prediction-error filter `A(z) = 1 + a₁z⁻¹ + …`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Predictor {
    /// Oldest sample first, so the leading 1 comes last; zeros in front.
    taps: [f32; MAX_TAPS],
    order: usize,
}

impl Predictor {
    /// Passes its input unchanged.
    pub fn flat(order: usize) -> Self {
        let mut taps = [0.0; MAX_TAPS];
        taps[MAX_TAPS - 1] = 1.0;
        Self { taps, order }
    }

    /// The best predictor for these lags. It is always stable: the recursion stops early if the
    /// lags are not those of a real signal.
    pub fn fit(lags: &Lags, order: usize) -> Self {
        let mut reversed = [0.0; MAX_TAPS + STEP];
        levinson(lags, order, &mut reversed);
        let mut fitted = Self::flat(order);
        for (tap, &exact) in fitted.taps.iter_mut().zip(&reversed) {
            *tap = exact as f32;
        }
        fitted
    }

    pub fn order(&self) -> usize {
        self.order
    }

    /// `1, a₁, a₂, …`, then zeros.
    pub fn coefficients(&self) -> [f32; MAX_TAPS] {
        let mut coefficients = self.taps;
        coefficients.reverse();
        coefficients
    }

    /// This filter followed by `1 - zero · z⁻¹`.
    pub fn with_zero(&self, zero: f32) -> Self {
        let mut taps = self.taps;
        mix_into(&mut taps, &self.taps[1..], -zero);
        Self {
            taps,
            order: self.order + 1,
        }
    }

    /// Moves every root toward the origin by `radius`, which widens the resonances.
    pub fn damped(mut self, radius: f32) -> Self {
        let mut scale = 1.0;
        for tap in self.taps.iter_mut().rev().take(self.order + 1) {
            *tap *= scale;
            scale *= radius;
        }
        self
    }

    pub fn move_toward(&mut self, other: &Self, share: f32) {
        for (tap, target) in self.taps.iter_mut().zip(&other.taps) {
            *tap += (target - *tap) * share;
        }
    }

    /// The square of the gain at each of some frequencies, given the cosines of their angles.
    pub fn powers<const N: usize>(&self, cosines: &[f64; N]) -> [f64; N] {
        // Goertzel's recursion, for all of them at once.
        let (mut last, mut earlier) = ([0.0; N], [0.0; N]);
        for &tap in &self.taps[MAX_TAPS - 1 - self.order..] {
            let step = |n: usize| f64::from(tap) + 2.0 * cosines[n] * last[n] - earlier[n];
            (last, earlier) = (std::array::from_fn(step), last);
        }
        let (a, b) = (last, earlier);
        std::array::from_fn(|n| a[n] * a[n] + b[n] * b[n] - 2.0 * cosines[n] * a[n] * b[n])
    }

    /// Whether `1 / A(z)` dies away: whether every reflection coefficient is under 1.
    pub fn is_stable(&self) -> bool {
        step_down(&self.taps, self.order)
    }

    /// The prediction error of `signal`, which starts `order` samples before `out` does.
    pub fn residual(&self, signal: &[f32], out: &mut [f32]) {
        correlate(signal, &self.taps[MAX_TAPS - 1 - self.order..], out);
    }

    /// Predicts all of `signal` that follows its first `order` samples.
    pub fn extend(&self, signal: &mut [f32]) {
        let taps = &self.taps[MAX_TAPS - 1 - self.order..MAX_TAPS - 1];
        for n in self.order..signal.len() {
            signal[n] = -dot(&signal[n - self.order..], taps);
        }
    }

    /// The prediction error of `signal` from index `start`.
    pub fn residual_from(&self, signal: &History, start: i64, out: &mut [f32]) {
        let past = signal.slice(start - self.order as i64, out.len() + self.order);
        self.residual(past, out);
    }
}

/// Lags `0..=order` of the first `length` samples, which [`MAX_TAPS`] zeros must follow.
pub fn autocorrelation(frame: &[f32], length: usize, order: usize) -> Lags {
    let mut lags = [0.0; MAX_TAPS];
    let count = (order + 1).next_multiple_of(LANES);
    correlate(frame, &frame[..length], &mut lags[..count]);
    lags.map(f64::from)
}

/// The recursion works on whole steps of this many, and what lies past its stage is zero.
const STEP: usize = 8;

vectorised! {
    /// Levinson's recursion backward. The leading coefficient is left to shrink, which spares a pass.
    fn step_down(taps: &[f32; MAX_TAPS], order: usize) -> bool {
        let (mut forward, mut reversed) = ([0.0f32; MAX_TAPS], [0.0f32; 2 * MAX_TAPS]);
        reversed[..MAX_TAPS].copy_from_slice(taps);
        (0..MAX_TAPS).for_each(|n| forward[n] = taps[MAX_TAPS - 1 - n]);
        for stage in (1..=order).rev() {
            let reflection = forward[stage] / forward[0];
            if reflection.abs() >= 1.0 {
                return false;
            }
            let backward = &mut reversed[MAX_TAPS - 1 - stage..][..MAX_TAPS];
            for (a, b) in forward.iter_mut().zip(backward) {
                (*a, *b) = (*a - reflection * *b, *b - reflection * *a);
            }
        }
        true
    }

    fn levinson(lags: &Lags, order: usize, reversed: &mut [f64; MAX_TAPS + STEP]) {
        let (mut forward, mut later) = ([0.0; MAX_TAPS], [0.0; MAX_TAPS]);
        (forward[0], reversed[MAX_TAPS - 1]) = (1.0, 1.0);
        later[..order].copy_from_slice(&lags[1..=order]);
        let (mut error, mut sum) = (lags[0], later[0]);
        for stage in 1..=order {
            let reflection = -sum / error;
            if reflection.is_nan() || reflection.abs() >= 1.0 {
                break;
            }
            let backward = reversed[MAX_TAPS - 1 - stage..].as_chunks_mut::<STEP>().0;
            let steps = forward.as_chunks_mut::<STEP>().0.iter_mut().zip(backward).zip(later.as_chunks::<STEP>().0);
            let mut sums = [0.0; STEP];
            for ((a, b), lags) in steps {
                for lane in 0..STEP {
                    (a[lane], b[lane]) = (a[lane] + reflection * b[lane], b[lane] + reflection * a[lane]);
                    sums[lane] += b[lane] * lags[lane];
                }
            }
            let half: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
            sum = (half[0] + half[2]) + (half[1] + half[3]);
            error *= 1.0 - reflection * reflection;
        }
    }
}

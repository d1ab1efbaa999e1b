//! The Liljencrants-Fant (LF) model of the glottal flow's derivative: a growing sinusoid while the
//! folds are open, and an exponential return after the closure. Time is counted in cycles.

use super::Phases;
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The model needs the flow to rise for more than half of the open phase. A slower closing is held
/// here, and counts as a slower return.
const LEAST_OPENING: f64 = 0.52;
/// The return must be well on its way before the next opening.
const MOST_RETURN: f64 = 0.8;
/// The search for α mostly ends after four or five.
const MOST_STEPS: usize = 28;

/// One pulse, whose derivative is -1 at the closure.
#[derive(Clone, Copy, Debug)]
pub struct Lf {
    /// From the opening to the closure.
    open: f64,
    /// Fant's ω and α: the sinusoid's angular frequency, and the rate at which it grows.
    omega: f64,
    alpha: f64,
    /// The return's rate, and what is left of it when the cycle ends.
    decay: f64,
    left: f64,
}

impl Lf {
    pub fn new(phases: Phases) -> Self {
        let open = f64::from(phases.opening + phases.closing).clamp(0.02, 0.99);
        let asked = f64::from(phases.opening).min(0.98 * open);
        let (opening, rest) = (asked.max(LEAST_OPENING * open), 1.0 - open);
        let returning = f64::from(phases.returning) + 0.5 * (opening - asked);
        let returning = returning.max(1e-4).min(MOST_RETURN * rest);
        // Newton's method, from above the root, where the curve bends the right way.
        let refine = |decay: f64, _| {
            let left = (-decay * rest).exp();
            decay - (decay * returning - 1.0 + left) / (returning - rest * left)
        };
        let decay = (0..3).fold(1.0 / returning, refine);
        let mut pulse = Self {
            open,
            omega: PI / opening,
            alpha: 0.0,
            decay,
            left: (-decay * rest).exp(),
        };

        // α is that at which the flow ends the cycle where it began.
        let (cotangent, cosecant) = pulse.closure_angle();
        let (omega, returned) = (pulse.omega, pulse.returned(rest));
        let (mut low, mut high) = (-30.0 / open, 60.0 / open);
        for _ in 0..MOST_STEPS {
            let (alpha, start) = (pulse.alpha, omega * cosecant * (-pulse.alpha * open).exp());
            let excess =
                omega * cotangent - start - alpha - returned * (alpha * alpha + omega * omega);
            let step = excess / (1.0 + 2.0 * returned * alpha - open * start);
            if step.abs() < 1e-7 {
                break;
            }
            // Newton's method, with a bisection wherever that leaves the bracket.
            *if excess > 0.0 { &mut low } else { &mut high } = alpha;
            let is_inside = (low..high).contains(&(alpha + step));
            pulse.alpha = if is_inside {
                alpha + step
            } else {
                (low + high) / 2.0
            };
        }
        pulse
    }

    /// The closure's time after the opening.
    pub fn closure(&self) -> f64 {
        self.open
    }

    /// The time constant with which the return sets out.
    pub fn return_time(&self) -> f64 {
        (1.0 - self.left) / self.decay
    }

    /// The flow at `time` after the opening.
    pub fn flow(&self, time: f64) -> f64 {
        let Self {
            open, omega, alpha, ..
        } = *self;
        if time >= open {
            return self.returned(1.0 - open) - self.returned(time - open);
        }
        let (sine, cosine) = (omega * time).sin_cos();
        let risen = (alpha * (time - open)).exp() * (alpha * sine - omega * cosine)
            + omega * (-alpha * open).exp();
        -risen * self.closure_angle().1 / (alpha * alpha + omega * omega)
    }

    /// The derivative's first `N` Fourier coefficients, with time 0 at the closure.
    ///
    /// The opening beats with the closure, in a ripple that fits only this one pulse. It fades from
    /// the harmonics at which an error of `uncertainty` times the open phase would misplace it.
    pub fn spectrum<const N: usize>(&self, uncertainty: f64) -> [Complex64; N] {
        let Self {
            open,
            omega,
            alpha,
            decay,
            left,
        } = *self;
        let (cotangent, cosecant) = self.closure_angle();
        let start = cosecant * (-alpha * open).exp();
        // A Gaussian fade, built up from the ratios of its neighbouring values.
        let fade = (-0.5 * (TAU * uncertainty * open).powi(2)).exp();
        let (mut edge, mut step) = (Complex64::ONE, Complex64::from_polar(fade, TAU * open));
        std::array::from_fn(|n| {
            (edge, step) = (edge * step, step * fade * fade);
            if edge.norm_sqr() < 1e-20 {
                (edge, step) = (Complex64::ZERO, Complex64::ZERO);
            }
            let s = Complex64::new(0.0, TAU * (n + 1) as f64);
            let pole = alpha - s;
            let opened =
                (omega * (cotangent - edge * start) - pole) / (pole * pole + omega * omega);
            let returned = (1.0 - edge * left) / (s + decay) - left * (1.0 - edge) / s;
            opened - returned / (1.0 - left)
        })
    }

    /// The cotangent and cosecant of the sinusoid's angle at the closure.
    fn closure_angle(&self) -> (f64, f64) {
        let (sine, cosine) = (self.omega * self.open).sin_cos();
        (cosine / sine, 1.0 / sine)
    }

    /// How far the flow has fallen by `time` after the closure.
    fn returned(&self, time: f64) -> f64 {
        ((1.0 - (-self.decay * time).exp()) / self.decay - time * self.left) / (1.0 - self.left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_harmonics_are_those_of_the_flow() {
        const STEPS: i32 = 4096;
        for [oq, sq, rq] in [[1.0; 3], [0.5, 3.0, 0.2], [2.0, 0.33, 5.0]] {
            let pulse = Lf::new(Phases::MODAL.scaled(oq, sq, rq));
            for (harmonic, expected) in (1..).zip(pulse.spectrum::<12>(0.0)) {
                let rate = TAU * f64::from(harmonic);
                let flow: Complex64 = (0..STEPS)
                    .map(|step| f64::from(step) / f64::from(STEPS))
                    .map(|time| pulse.flow(time) * Complex64::cis(-rate * (time - pulse.open)))
                    .sum();
                let derivative = flow * Complex64::new(0.0, rate) / f64::from(STEPS);
                let error = (derivative / expected - 1.0).norm();
                assert!(error < 0.01, "{error} at {harmonic} of {pulse:?}");
            }
        }
    }
}

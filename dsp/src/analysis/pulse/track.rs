//! The mean of the fits so far: a quick one to show, and a slow one for the quotients to start from.

use super::fit::{Guess, Solution};
use super::shape::{Shape, estimate};
use crate::pulse::{Estimate, Harmonics};
use crate::signal::units::approach;
use realfft::num_complex::Complex64;

/// A voice's quality changes far more slowly than single fits scatter.
const STEADY_SECONDS: f64 = 0.15;
/// In standard deviations. Without it, one very close fit would outweigh all that follow.
const LEAST_VARIANCE: f64 = 0.005;
/// Even that mean wanders on a held note, most of all on a high one, and the filter's colour would
/// wander with it. So the slow mean keeps up with it only through the first fits. Its memory then
/// grows with the time that the voice has sounded, up to about a phrase.
const FIRST_SECONDS: f64 = 0.3;
const SETTLING_SECONDS: (f64, f64) = (0.03, 1.0);
/// The slow mean moves this often, since each move costs the filter a new design.
const STEP_SECONDS: f64 = 0.032;

pub struct Track {
    /// The newest fit, the harmonics that it rests on, and the number of fits.
    pub last: Guess,
    pub harmonics: usize,
    pub fits: usize,
    /// The quick mean of the shape and of its variance, and the sums of the weights in it.
    quick: [Shape; 2],
    weights: Shape,
    /// The mean harmonics of the flow's derivative.
    pub source: Harmonics,
    slow: [Shape; 2],
    pub settled: Estimate,
    /// Seconds of voice in all, and since the slow mean moved.
    age: f64,
    since: f64,
}

impl Track {
    pub fn new() -> Self {
        let usual = [[0.0; 3], [1.0; 3]];
        Self {
            last: Guess::default(),
            harmonics: 0,
            fits: 0,
            quick: usual,
            weights: [1.0; 3],
            source: [Complex64::ZERO; _],
            slow: usual,
            settled: estimate(usual),
            age: 0.0,
            since: 0.0,
        }
    }

    pub fn steady(&self) -> Estimate {
        estimate(self.quick)
    }

    /// Takes a fit that comes `elapsed` seconds after the last.
    pub fn add(&mut self, fit: &Solution, elapsed: f64) {
        let kept = 1.0 - approach(elapsed, STEADY_SECONDS);
        let shares: Shape = std::array::from_fn(|n| {
            let weight = 1.0 / (fit.variance[n].max(0.0) + LEAST_VARIANCE);
            self.weights[n] = self.weights[n] * kept + weight;
            weight / self.weights[n]
        });
        let [shape, variances] = &mut self.quick;
        for (n, share) in shares.into_iter().enumerate() {
            let step = fit.guess.shape[n] - shape[n];
            // Fits that disagree are less sure than each believes.
            let variance = fit.variance[n].max(step * step * (1.0 - share));
            variances[n] += (variance - variances[n]) * share;
            shape[n] += step * share;
        }
        for (mean, fitted) in self.source.iter_mut().zip(fit.source) {
            *mean += (fitted - *mean) * shares[0];
        }
        (self.last, self.harmonics, self.fits) = (fit.guess, fit.harmonics, self.fits + 1);
    }

    /// Moves the slow mean on by some seconds of voice.
    pub fn settle(&mut self, seconds: f64) {
        (self.age, self.since) = (self.age + seconds, self.since + seconds);
        if self.since >= STEP_SECONDS {
            let memory = (self.age - FIRST_SECONDS).clamp(SETTLING_SECONDS.0, SETTLING_SECONDS.1);
            let share = approach(std::mem::take(&mut self.since), memory);
            for (slow, quick) in self
                .slow
                .as_flattened_mut()
                .iter_mut()
                .zip(self.quick.as_flattened())
            {
                *slow += (quick - *slow) * share;
            }
            self.settled = estimate(self.slow);
        }
    }
}

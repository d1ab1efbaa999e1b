//! Follows the singer's glottal pulse: an LF pulse is fitted to the harmonics now and then, and the
//! fits are averaged, each by how sure it is.

mod fit;
mod observation;
mod shape;
mod tube;

use super::marks::AnalysisMark;
use crate::Pulse;
use crate::clock::InputTime;
use crate::pulse::Harmonics;
use crate::signal::harmonics::HarmonicMeter;
use crate::signal::history::History;
use crate::signal::units::Rate;
use fit::{Fitter, Guess, Solution};
use observation::Observation;
use realfft::num_complex::Complex64;
use shape::{Shape, phases, uncertainty};

/// Cycles closer together than this share one fit. The first fits come sooner, until each rival has
/// had its turn.
const INTERVAL_SECONDS: f64 = 0.064;
const FIRST_INTERVAL_SECONDS: f64 = 0.016;
/// A voice's quality changes far more slowly than single fits scatter.
const STEADY_SECONDS: f64 = 0.15;
/// A pause counts for no longer than this, since the same singer comes back after it.
const PAUSE_SECONDS: f64 = 0.09;
/// In standard deviations. Without it, one very close fit would outweigh all that follow.
const LEAST_VARIANCE: f64 = 0.005;
/// The ripple of the spectrum fits several open phases nearly alike. So the last fit is refined,
/// and a rival sets out from each of these in turn, in standard deviations.
const RIVALS: [f64; 5] = [-0.2, -1.8, 0.5, -1.0, 1.3];
/// After the first fits, only one in this many has a rival.
const RIVAL_EVERY: usize = 3;
const REFINING_STEPS: usize = 2;
const RIVAL_STEPS: usize = 4;
/// The flow counts as measured while this many harmonics draw it, and while it stays this near to
/// the fitted pulse, as an RMS share of its height. Each pair is a hysteresis: to begin, to go on.
const LEAST_HARMONICS: [usize; 2] = [13, 12];
const MOST_DEPARTURE: [f32; 2] = [0.08, 0.11];
/// That distance is averaged over this many fits, so that it does not follow single vowels.
const SLOW_FITS: usize = 10;

pub struct PulseMeter {
    rate: Rate,
    harmonics: HarmonicMeter,
    track: Track,
}

struct Track {
    /// The mark last fitted, the fit, and the number of fits.
    at: InputTime,
    last: Guess,
    fits: usize,
    /// The mean shape, and the sum of the weights in each of its three means.
    shape: Shape,
    weights: Shape,
    /// The shape's mean variance, and the mean harmonics of the flow's derivative.
    variance: Shape,
    source: Harmonics,
    departure: f32,
    pulse: Pulse,
}

impl PulseMeter {
    pub fn new(rate: Rate) -> Self {
        Self {
            rate,
            harmonics: Observation::meter(rate),
            track: Track::new(),
        }
    }

    pub fn reset(&mut self) {
        self.track = Track::new();
    }

    pub fn steady(&self) -> &Pulse {
        &self.track.pulse
    }

    /// Brings the steady pulse up to the cycle that ends at `mark`.
    pub fn measure(&mut self, signal: &History, mark: AnalysisMark) {
        let track = &mut self.track;
        let elapsed = self.rate.seconds(mark.at - track.at);
        let is_first = track.fits < 2 * RIVALS.len();
        if elapsed < FIRST_INTERVAL_SECONDS || (elapsed < INTERVAL_SECONDS && !is_first) {
            return;
        }
        track.at = mark.at;
        let Some(observed) = Observation::at(mark, signal, self.rate, &mut self.harmonics) else {
            return;
        };
        if elapsed > PAUSE_SECONDS {
            track.last.delay = None;
        }
        let fitter = Fitter::new(&observed);
        let rival = (is_first || track.fits.is_multiple_of(RIVAL_EVERY)).then(|| Guess {
            shape: [RIVALS[track.fits % RIVALS.len()], 0.0, 0.0],
            ..Guess::default()
        });
        let fits = [
            Some(fitter.fit(track.last, REFINING_STEPS)),
            rival.map(|rival| fitter.fit(rival, RIVAL_STEPS)),
        ];
        let sound = fits.iter().flatten().filter(|fit| fit.cost.is_finite());
        if let Some(fit) = sound.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
            track.add(fit, (-elapsed.min(PAUSE_SECONDS) / STEADY_SECONDS).exp());
            track.draw(observed.count);
        }
    }
}

impl Track {
    fn new() -> Self {
        let shape = Shape::default();
        Self {
            at: InputTime(f64::NEG_INFINITY),
            last: Guess::default(),
            fits: 0,
            shape,
            weights: [1.0; 3],
            variance: [1.0; 3],
            source: [Complex64::ZERO; _],
            departure: 0.0,
            pulse: Pulse::fitted(phases(shape), uncertainty([1.0; 3])),
        }
    }

    /// Earlier fits keep the share `kept` of their weight.
    fn add(&mut self, fit: &Solution, kept: f64) {
        let shares: Shape = std::array::from_fn(|n| {
            let weight = 1.0 / (fit.variance[n].max(0.0) + LEAST_VARIANCE);
            self.weights[n] = self.weights[n] * kept + weight;
            weight / self.weights[n]
        });
        for (n, share) in shares.into_iter().enumerate() {
            let step = fit.guess.shape[n] - self.shape[n];
            // Fits that disagree are less sure than each believes.
            let variance = fit.variance[n].max(step * step * (1.0 - share));
            self.variance[n] += (variance - self.variance[n]) * share;
            self.shape[n] += step * share;
        }
        for (mean, fitted) in self.source.iter_mut().zip(fit.source) {
            *mean += (fitted - *mean) * shares[0];
        }
        (self.last, self.fits) = (fit.guess, self.fits + 1);
    }

    /// Shows the measured flow if it can be believed, and the fitted pulse if not.
    fn draw(&mut self, harmonics: usize) {
        let model = Pulse::fitted(phases(self.shape), uncertainty(self.variance));
        let measured = model.with_source(&self.source);
        let gaps = measured.flow().iter().zip(model.flow());
        let squares: f32 = gaps.map(|(a, b)| (a - b).powi(2)).sum();
        let departure = (squares / model.flow().len() as f32).sqrt();
        self.departure += (departure - self.departure) / self.fits.min(SLOW_FITS) as f32;
        let state = usize::from(self.pulse.is_measured());
        let believable =
            harmonics >= LEAST_HARMONICS[state] && self.departure < MOST_DEPARTURE[state];
        self.pulse = if believable { measured } else { model };
    }
}

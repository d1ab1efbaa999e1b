//! Fits an LF pulse and a vocal tract to one set of harmonics, levels and phases alike.
//!
//! A tube can take on any vowel, but not the pulse's lopsidedness in time, so the two can be told
//! apart. Every unknown is drawn toward its usual value, as hard as the fit is poor.

use super::observation::{MOST_HARMONICS, Observation};
use super::shape::{Shape, phases};
use super::tube;
use crate::pulse::Harmonics;
use crate::pulse::lf::Lf;
use crate::signal::linear::{add_outer, invert, multiply};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// The tract's mean gain is about that of its lowest band, within this many nepers. It is what
/// tells a slow return from a dark vowel when the high harmonics' phases are lost.
const TILT_DEVIATION: f64 = 0.7;
const LOWEST_BAND_HZ: f64 = 300.0;
/// A tube's mean gain is 2, in nepers.
const TUBE_GAIN: f64 = 0.7;
/// A microphone's low cut turns the first harmonics ahead. Its corner lies within about this.
const LOW_CUT_HZ: f64 = 40.0;
/// Above this, rooms and jitter blur the harmonics more and more.
const CLEAR_HZ: f64 = 1000.0;
/// No fit is believed to be closer than this share of each harmonic.
const LEAST_ERROR: f64 = 0.01;
/// An analysis mark shows the closure after it has come down the tract, give or take this much.
const MARK_SECONDS: (f64, f64) = (0.000_4, 0.001);
/// Trying this many instants for the closure costs about as much as a step.
const DELAYS_AT_ONCE: usize = 24;

/// The bounds of the shape and of the low cut, in standard deviations. They keep to what the LF model can draw.
const BOUNDS: [(f64, f64); 4] = [(-4.0, 1.8), (-2.2, 2.5), (-2.5, 2.5), (-1.0, 4.0)];

/// The unknowns: the tract's cosines and losses, the pulse and low cut, and the closure's instant.
const TRACT: usize = tube::TERMS;
const DELAY: usize = TRACT + BOUNDS.len();
const UNKNOWNS: usize = DELAY + 1;
type Row = [f64; UNKNOWNS];
type Matrix = [Row; UNKNOWNS];
type Spectrum = [Complex64; MOST_HARMONICS];

/// Where a search starts or ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Guess {
    pub shape: Shape,
    /// In units of [`LOW_CUT_HZ`].
    pub low_cut: f64,
    /// From the mark to the closure, in cycles. `None` has it sought.
    pub delay: Option<f64>,
}

pub struct Solution {
    pub guess: Guess,
    /// Twice the negative logarithm of its probability.
    pub cost: f64,
    /// Of the shape, in standard deviations.
    pub variance: Shape,
    /// The harmonics through the inverse filter: the flow's derivative, with its closure at time 0.
    pub source: Harmonics,
    /// How many harmonics it rests on.
    pub harmonics: usize,
}

/// Gauss-Newton steps from a guess, taken a little at a time so that no hop is slow.
pub struct Search {
    guess: Guess,
    steps: usize,
    variance: Shape,
    next: Task,
    trial: Trial,
}

enum Task {
    Prepare,
    /// From this one of the delays that are tried. The best so far explained this much.
    SeekClosure(usize, f64),
    Step,
}

impl Search {
    pub fn new(guess: Guess, steps: usize) -> Self {
        Self {
            guess,
            steps,
            variance: [1.0; 3],
            next: Task::Prepare,
            trial: Trial {
                pulse: [Complex64::ZERO; _],
                tract: [Complex64::ZERO; _],
                flattened: [Complex64::ZERO; _],
                coefficients: [0.0; _],
                products: [[0.0; _]; _],
                inverse: [[0.0; _]; _],
                tilt: 0.0,
                // Errors as large as a real voice's, so that the first step is a careful one.
                noise: 0.04,
                cost: 0.0,
            },
        }
    }
}

/// What does not depend on the guess.
pub struct Fitter {
    observed: Observation,
    weights: [f64; MOST_HARMONICS],
    /// Each harmonic's share in the tract's tilt.
    tilts: [f64; MOST_HARMONICS],
    /// What each of the tract's unknowns adds to the inverse filter.
    basis: [[Complex64; TRACT]; MOST_HARMONICS],
}

/// The best tract for one guess.
struct Trial {
    pulse: Spectrum,
    /// The weighted harmonics over the pulse's, which the inverse filter should turn into the weights.
    tract: Spectrum,
    /// What it does turn them into.
    flattened: Spectrum,
    coefficients: Row,
    /// The normal matrix of the tract, and its inverse.
    products: Matrix,
    inverse: Matrix,
    /// In standard deviations.
    tilt: f64,
    /// The variance of the errors.
    noise: f64,
    cost: f64,
}

impl Fitter {
    pub fn new(observed: Observation) -> Self {
        let hertz = |index: usize| observed.hertz(index);
        let lowness = |index: usize| 1.0 / (1.0 + (hertz(index) / LOWEST_BAND_HZ).powi(4));
        let low: f64 = (0..observed.count).map(lowness).sum();
        Self {
            weights: std::array::from_fn(|n| 1.0 / (1.0 + (hertz(n) / CLEAR_HZ).powi(2)).sqrt()),
            tilts: std::array::from_fn(|n| {
                (1.0 / observed.count as f64 - lowness(n) / low) / TILT_DEVIATION
            }),
            basis: std::array::from_fn(|n| tube::terms(hertz(n))),
            observed,
        }
    }

    /// Does a search's next task, and gives its solution once it has ended.
    pub fn advance(&self, search: &mut Search) -> Option<Solution> {
        let Search { guess, trial, .. } = search;
        let unfinished = match search.next {
            Task::Prepare => {
                self.prepare(trial, guess);
                guess.delay.is_none().then_some(Task::SeekClosure(0, -1.0))
            }
            Task::SeekClosure(from, best) => self.seek_closure(trial, guess, from, best),
            Task::Step => {
                (*guess, search.variance) = self.step(trial, *guess);
                search.steps -= 1;
                Some(Task::Prepare)
            }
        };
        if let Some(task) = unfinished {
            search.next = task;
            return None;
        }
        self.solve(trial, guess);
        search.next = Task::Step;
        (search.steps == 0).then(|| self.solution(search))
    }

    fn solution(&self, search: &Search) -> Solution {
        let trial = &search.trial;
        // Past the top of the band, the fitted pulse stands in.
        let source = |n: usize| match n < self.observed.count {
            true => trial.pulse[n] * trial.flattened[n] / self.weights[n],
            false => trial.pulse[n],
        };
        Solution {
            guess: search.guess,
            cost: trial.cost,
            variance: search.variance,
            source: std::array::from_fn(source),
            harmonics: self.observed.count,
        }
    }

    /// Takes the guessed pulse off the harmonics, and sets up the tract's equations.
    fn prepare(&self, trial: &mut Trial, guess: &Guess) {
        trial.pulse = spectrum(guess.shape);
        (trial.tract, trial.tilt) = self.divide(&trial.pulse, guess.low_cut);
        trial.products = [[0.0; UNKNOWNS]; UNKNOWNS];
        for (n, &gain) in trial.tract[..self.observed.count].iter().enumerate() {
            for row in parts(self.basis[n].map(|term| term * gain)) {
                add_outer(&mut trial.products, &row, 0..TRACT);
            }
        }
        trial.inverse = trial.products;
        (0..TRACT).for_each(|n| trial.inverse[n][n] += trial.noise);
        invert(&mut trial.inverse, TRACT);
    }

    fn solve(&self, trial: &mut Trial, guess: &Guess) {
        let (count, noise, tilt) = (self.observed.count, trial.noise, trial.tilt);
        let Trial { tract, inverse, .. } = trial;
        turn(&mut tract[..count], guess.delay.unwrap_or(0.0));
        let coefficients = multiply(inverse, &self.project(tract));
        let flattened: Spectrum = std::array::from_fn(|n| {
            let terms = self.basis[n].iter().zip(coefficients);
            tract[n] * terms.map(|(term, share)| term * share).sum::<Complex64>()
        });

        let errors: f64 = (0..count)
            .map(|n| (flattened[n] - self.weights[n]).norm_sqr())
            .sum();
        // An unknown that the harmonics have settled uses up one of their numbers.
        let settled: f64 = (0..TRACT).map(|n| 1.0 - noise * inverse[n][n]).sum();
        let free = (2.0 * count as f64 - settled).max(0.0);
        let noise = errors / (free - 2.0).max(1.0) + LEAST_ERROR * LEAST_ERROR;
        let departures = coefficients
            .into_iter()
            .chain(guess.shape)
            .chain([guess.low_cut, tilt]);
        let cost = errors / noise + free * noise.ln() + departures.map(|it| it * it).sum::<f64>();
        (trial.flattened, trial.coefficients) = (flattened, coefficients);
        (trial.noise, trial.cost) = (noise, cost);
    }

    /// The next guess, and the variance of its shape.
    fn step(&self, trial: &Trial, mut guess: Guess) -> (Guess, Shape) {
        let (count, noise) = (self.observed.count, trial.noise);
        let slopes = self.slopes(trial, &guess);
        let (mut matrix, mut gradient) = (trial.products, [0.0; UNKNOWNS]);
        for (n, basis) in self.basis[..count].iter().enumerate() {
            let terms: [Complex64; UNKNOWNS] = std::array::from_fn(|unknown| match unknown {
                ..TRACT => basis[unknown] * trial.tract[n],
                _ => slopes[unknown - TRACT][n] * trial.flattened[n],
            });
            let error = trial.flattened[n] - self.weights[n];
            for (row, error) in parts(terms).into_iter().zip([error.re, error.im]) {
                add_outer(&mut matrix, &row, TRACT..UNKNOWNS);
                (0..UNKNOWNS).for_each(|unknown| gradient[unknown] += row[unknown] * error);
            }
        }
        for (row, column) in (0..TRACT).flat_map(|row| (TRACT..UNKNOWNS).map(move |it| (row, it))) {
            matrix[row][column] = matrix[column][row];
        }

        // The pull toward usual values, and toward a level tract.
        let mut values = trial.coefficients;
        values[TRACT..][..3].copy_from_slice(&guess.shape);
        values[DELAY - 1] = guess.low_cut;
        let mut tilt = [0.0; UNKNOWNS];
        for (tilt, slopes) in tilt[TRACT..].iter_mut().zip(&slopes) {
            *tilt = (0..count).map(|n| slopes[n].re * self.tilts[n]).sum();
        }
        add_outer(
            &mut matrix,
            &tilt.map(|slope| slope * noise.sqrt()),
            TRACT..UNKNOWNS,
        );
        for n in 0..UNKNOWNS {
            matrix[n][n] += noise;
            gradient[n] += noise * (values[n] + tilt[n] * trial.tilt);
        }

        invert(&mut matrix, UNKNOWNS);
        let step = multiply(&matrix, &gradient);
        // The model is far from linear over more than a standard deviation.
        let longest = step[TRACT..DELAY]
            .iter()
            .fold(1.0, |most, it| it.abs().max(most));
        let [open, speed, returning, low_cut] = std::array::from_fn(|n| {
            (values[TRACT + n] - step[TRACT + n] / longest).clamp(BOUNDS[n].0, BOUNDS[n].1)
        });
        (guess.shape, guess.low_cut) = ([open, speed, returning], low_cut);
        guess.delay = guess.delay.map(|delay| delay - step[DELAY] / longest);
        (
            guess,
            std::array::from_fn(|n| noise * matrix[TRACT + n][TRACT + n]),
        )
    }

    /// How the logarithm of each of the tract's harmonics changes with the pulse, low cut and delay.
    fn slopes(&self, trial: &Trial, guess: &Guess) -> [Spectrum; UNKNOWNS - TRACT] {
        const NUDGE: f64 = 0.002;
        let count = self.observed.count;
        let mut slopes = [[Complex64::ZERO; MOST_HARMONICS]; UNKNOWNS - TRACT];
        for (index, slopes) in slopes[..3].iter_mut().enumerate() {
            let mut shape = guess.shape;
            shape[index] += NUDGE;
            let nudged = spectrum(shape);
            (0..count).for_each(|n| slopes[n] = (1.0 - nudged[n] / trial.pulse[n]) / NUDGE);
        }
        let [.., low_cut, delay] = &mut slopes;
        for n in 0..count {
            low_cut[n] = (self.low_cut(n, 1.0) - 1.0) / self.low_cut(n, guess.low_cut);
            delay[n] = Complex64::new(0.0, TAU * (n + 1) as f64);
        }
        // The tract's mean gain is held.
        for slopes in &mut slopes {
            let mean = slopes.iter().map(|slope| slope.re).sum::<f64>() / count as f64;
            slopes[..count]
                .iter_mut()
                .for_each(|slope| slope.re -= mean);
        }
        slopes
    }

    /// The weighted tract that this pulse would leave, and its tilt.
    fn divide(&self, pulse: &Spectrum, low_cut: f64) -> (Spectrum, f64) {
        let count = self.observed.count;
        let (mut tract, mut mean, mut tilt) = ([Complex64::ZERO; MOST_HARMONICS], 0.0, 0.0);
        for n in 0..count {
            tract[n] = self.observed.values[n] * self.low_cut(n, low_cut) / pulse[n];
            let level = 0.5 * tract[n].norm_sqr().ln();
            (mean, tilt) = (mean + level / count as f64, tilt + level * self.tilts[n]);
        }
        let scale = (TUBE_GAIN - mean).exp();
        (0..count).for_each(|n| tract[n] *= scale * self.weights[n]);
        (tract, tilt)
    }

    /// Seeks the delay at which a tube explains the most, and gives what is left of that task. The
    /// tube's sign is free, so polarity does not matter.
    fn seek_closure(
        &self,
        trial: &Trial,
        guess: &mut Guess,
        from: usize,
        mut best: f64,
    ) -> Option<Task> {
        let (count, pitch) = (self.observed.count, self.observed.hertz(0));
        let (step, reach) = (0.25 / count as f64, (MARK_SECONDS.1 * pitch).min(0.5));
        let delay = |index: usize| -MARK_SECONDS.0 * pitch - reach + index as f64 * step;
        let (all, mut turned) = ((2.0 * reach / step) as usize + 1, trial.tract);
        let end = all.min(from + DELAYS_AT_ONCE);
        turn(&mut turned[..count], delay(from));
        for index in from..end {
            let projection = self.project(&turned);
            let pairs = multiply(&trial.inverse, &projection)
                .into_iter()
                .zip(projection);
            let explained: f64 = pairs.map(|(a, b)| a * b).sum();
            if explained > best {
                (best, guess.delay) = (explained, Some(delay(index)));
            }
            turn(&mut turned[..count], step);
        }
        (end < all).then_some(Task::SeekClosure(end, best))
    }

    /// How much each of the tract's unknowns, alone, turns `tract` toward the weights.
    fn project(&self, tract: &Spectrum) -> Row {
        let mut sums = [0.0; UNKNOWNS];
        for (n, terms) in self.basis[..self.observed.count].iter().enumerate() {
            let gain = tract[n] * self.weights[n];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += term.re * gain.re - term.im * gain.im;
            }
        }
        sums
    }

    /// The inverse of a first-order high-pass.
    fn low_cut(&self, index: usize, corner: f64) -> Complex64 {
        Complex64::new(1.0, -corner * LOW_CUT_HZ / self.observed.hertz(index))
    }
}

fn spectrum(shape: Shape) -> Spectrum {
    Lf::new(phases(shape)).spectrum(0.0)
}

/// Moves harmonics earlier by `cycles`.
fn turn(harmonics: &mut [Complex64], cycles: f64) {
    let (step, mut angle) = (Complex64::cis(TAU * cycles), Complex64::ONE);
    for harmonic in harmonics {
        angle *= step;
        *harmonic *= angle;
    }
}

/// One complex equation as two real ones.
fn parts<const N: usize>(terms: [Complex64; N]) -> [Row; 2] {
    let mut rows = [[0.0; UNKNOWNS]; 2];
    for (n, term) in terms.into_iter().enumerate() {
        (rows[0][n], rows[1][n]) = (term.re, term.im);
    }
    rows
}

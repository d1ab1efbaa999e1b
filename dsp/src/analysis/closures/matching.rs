//! The exact length of one cycle, found by matching its waveform with the next one's.

use crate::analysis::LOWEST_HZ;
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::lpc::{MAX_TAPS, Predictor, autocorrelation};
use crate::signal::parabola::vertex;
use crate::signal::sinc::{self, REACH};
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{dot, padded};
use crate::signal::window::taper;

/// A pole pair for each kilohertz of the narrow signal's band, and one for its slope.
const ORDER: usize = 14;
/// The vocal tract holds still for about this long.
const REFIT_SECONDS: f64 = 0.008;
/// Flattens the pulse's slope, so that the fit follows the vocal tract alone.
const EMPHASIS: f32 = 0.97;
/// White noise 30 dB down, since the decimator leaves the top of the band empty.
const FLOOR: f64 = 1e-3;
/// Cycles are matched on a residual that is not quite white, since the top of it is mostly noise.
const TILT: f32 = 0.9;
const DAMPING: f32 = 0.8;
/// A cycle is sought within this share of the tracked period.
const SLACK: f64 = 0.12;
/// The template spans this many cycles, or this long.
const TEMPLATE_CYCLES: f64 = 1.15;
const SHORTEST_TEMPLATE_SECONDS: f64 = 0.004;
/// The correlation that a match forfeits for straying a whole period from the tracked one.
const STRAYING_COST: f32 = 1.5;
/// Under this a match is chance, and the tracked period stands.
const LEAST_CORRELATION: f32 = 0.4;

/// The inverse filter of the narrow signal. One filter serves all the cycles that are compared, so
/// that its own changes cannot pass for theirs.
pub struct Whitener {
    rate: Rate,
    pub predictor: Predictor,
    pub tract: Predictor,
    fitted_at: Samples,
    frame: Vec<f32>,
}

impl Whitener {
    pub fn new(rate: Rate) -> Self {
        let frame = vec![0.0; 3 * rate.period(LOWEST_HZ) as usize + 4 * MAX_TAPS];
        Self {
            rate,
            predictor: Predictor::flat(ORDER),
            tract: Predictor::flat(ORDER),
            fitted_at: f64::NEG_INFINITY,
            frame,
        }
    }

    pub fn reset(&mut self) {
        self.fitted_at = f64::NEG_INFINITY;
    }

    pub fn follow(&mut self, signal: &History, centre: Samples, period: Samples) {
        if (centre - self.fitted_at).abs() < self.rate.samples(REFIT_SECONDS) {
            return;
        }
        self.fitted_at = centre;
        let length = (3.0 * period).max(self.rate.samples(0.02)) as usize;
        let start = (centre as i64 - length as i64 / 2).min(signal.end() - length as i64);
        let emphasis = Predictor::flat(0).with_zero(EMPHASIS);
        emphasis.residual_from(signal, start, &mut self.frame[..length]);
        self.frame[length..][..MAX_TAPS].fill(0.0);
        taper(&mut self.frame[..length]);
        let mut lags = autocorrelation(&self.frame, length, ORDER);
        lags[0] *= 1.0 + FLOOR;
        self.tract = Predictor::fit(&lags, ORDER);
        self.predictor = self.tract.with_zero(TILT);
    }
}

pub struct Matcher {
    rate: Rate,
    signal: Vec<f32>,
    template: Vec<f32>,
    window: Vec<f32>,
    squares: Vec<f32>,
    products: Vec<f32>,
    energies: Vec<f32>,
}

impl Matcher {
    pub fn new(rate: Rate) -> Self {
        let buffer = vec![0.0; 4 * rate.period(LOWEST_HZ) as usize];
        let [signal, template, window, squares, products, energies] =
            std::array::from_fn(|_| buffer.clone());
        Self {
            rate,
            signal,
            template,
            window,
            squares,
            products,
            energies,
        }
    }

    /// Matches the sound around `closure` with the sound about `expected` later. Where that has
    /// not all arrived, time is turned round: the newest sound is sought in its past. Returns the
    /// period, and the two cycles' correlation in a band much wider than the pitch tracker's.
    pub fn measure(
        &mut self,
        signal: &History,
        whitener: &Whitener,
        closure: Samples,
        expected: Samples,
    ) -> (Samples, f32) {
        let slack = (SLACK * expected).ceil() as usize;
        let (shortest, lags) = (expected.round() as usize - slack, 2 * slack + 1);
        let width =
            (TEMPLATE_CYCLES * expected).max(self.rate.samples(SHORTEST_TEMPLATE_SECONDS)) as usize;
        let length = shortest + lags + width + REACH + 1;
        let start = (closure - width as f64 / 2.0) as i64;
        let predictor = whitener.predictor.damped(DAMPING);
        // The sub-sample search may look a kernel's reach before the template.
        let lead = REACH + 1;
        if start + length as i64 <= signal.end() {
            let first = start - lead as i64;
            predictor.residual_from(signal, first, &mut self.signal[..padded(lead + length)]);
        } else {
            let end = (start + expected as i64 + width as i64).min(signal.end());
            let (before, rest) = self.signal.split_at_mut(lead);
            before.fill(0.0);
            predictor.residual_from(signal, end - length as i64, &mut rest[..padded(length)]);
            rest[..length].reverse();
        }

        let (window, template) = (&mut self.window[..width], &mut self.template[..width]);
        window.fill(1.0);
        taper(window);
        template.copy_from_slice(&self.signal[lead..][..width]);
        taper(template);
        let own = dot(template, &self.signal[lead..]).sqrt();
        let later = &self.signal[lead + shortest..][..padded(lags) + width];
        for (square, sample) in self.squares.iter_mut().zip(later) {
            *square = sample * sample;
        }
        correlate(later, template, &mut self.products[..padded(lags)]);
        correlate(&self.squares, window, &mut self.energies[..padded(lags)]);
        for (product, energy) in self.products[..lags].iter_mut().zip(&self.energies) {
            *product /= own * energy.sqrt() + 1e-20;
        }

        // The score, period and correlation of the best peak.
        let mut best = (f32::NEG_INFINITY, expected, 0.0);
        for (before, three) in self.products[..lags].windows(3).enumerate() {
            if three[1] > three[0] && three[1] >= three[2] {
                let (offset, correlation) = vertex(three[0], three[1], three[2]);
                let period = (shortest + before + 1) as f64 + f64::from(offset);
                let score = correlation - STRAYING_COST * (period / expected - 1.0).abs() as f32;
                if score > best.0 {
                    best = (score, period, correlation);
                }
            }
        }
        match best.2 > LEAST_CORRELATION {
            true => (self.refine(lead, width, best.1), best.2),
            false => (expected, 0.0),
        }
    }

    /// A parabola through whole lags is biased, enough to detune the top of a high note. This one
    /// goes through lags a fraction apart.
    fn refine(&mut self, lead: usize, width: usize, period: Samples) -> Samples {
        const STEP: f64 = 0.15;
        let [before, middle, after] = [-STEP, 0.0, STEP].map(|step| {
            let (first, kernel) = sinc::kernel(lead as f64 + period + step);
            let moved = &mut self.squares[..padded(width)];
            correlate(&self.signal[first as usize..], &kernel, moved);
            let later = &self.squares[..width];
            let weighted = self.energies.iter_mut().zip(later).zip(&self.window);
            weighted.for_each(|((out, sample), weight)| *out = sample * weight);
            dot(&self.template[..width], later) / (dot(&self.energies, later).sqrt() + 1e-20)
        });
        period + STEP * f64::from(vertex(before, middle, after).0)
    }
}

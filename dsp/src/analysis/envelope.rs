//! The spectral envelope, as a linear predictor fitted to a few pitch periods.

use super::LOWEST_HZ;
use crate::signal::history::History;
use crate::signal::lpc::{Lags, MAX_TAPS, Predictor, autocorrelation};
use crate::signal::units::{Rate, Samples, approach};
use crate::signal::window::taper;
use std::f64::consts::PI;

/// The predictor spans the time that sound takes down the vocal tract and back: a pole a kilohertz.
const ORDER_SECONDS: f64 = 0.001;
/// The papers' pre-emphasis of 0.97, read at 16 kHz.
const EMPHASIS_HZ: f64 = 77.0;
/// The window holds whole periods: this many, or enough for the shortest length.
const PERIODS: f64 = 3.0;
const SHORTEST_SECONDS: f64 = 0.012;

/// How closely the envelope follows the spectrum.
#[derive(Clone, Copy, Debug)]
pub struct Detail {
    /// The seconds from one fit to the next, for which the vocal tract about holds still.
    pub interval: f64,
    /// Smoothing in time: a filter that wanders from fit to fit modulates a held note.
    seconds: f64,
    /// Smoothing over this many harmonic spacings keeps poles off the harmonics.
    harmonics: f64,
    /// The power of a white noise that keeps the filter from chasing the valleys.
    floor: f64,
}

impl Detail {
    /// For a residual that keeps its spectrum, and so may hold what the envelope misses.
    pub const SMOOTH: Self = Self {
        interval: 0.0107,
        seconds: 0.016,
        harmonics: 1.35,
        floor: 2e-3,
    };
    /// The same with no look-ahead, where a fit is stale sooner.
    pub const HURRIED: Self = Self {
        interval: 0.008,
        ..Self::SMOOTH
    };
    /// For a residual that is scaled in time, which moves any formant left in it.
    pub const CLOSE: Self = Self {
        interval: 0.008,
        seconds: 0.008,
        harmonics: 0.9,
        floor: 2e-4,
    };
}

pub struct Envelope {
    rate: Rate,
    pub order: usize,
    pub emphasis: f32,
    frame: Vec<f32>,
    smoothed: Lags,
}

impl Envelope {
    pub fn new(rate: Rate) -> Self {
        Self {
            rate,
            order: (rate.count(ORDER_SECONDS) + 3).min(MAX_TAPS - 2),
            emphasis: rate.pole(EMPHASIS_HZ) as f32,
            frame: vec![0.0; 5 * rate.period(LOWEST_HZ) as usize + MAX_TAPS],
            smoothed: [0.0; MAX_TAPS],
        }
    }

    pub fn reset(&mut self) {
        self.smoothed.fill(0.0);
    }

    /// The inverse filter of the emphasised sound around `centre`, or of the newest sound if that
    /// has not all arrived.
    pub fn fit(
        &mut self,
        signal: &History,
        centre: Samples,
        period: Option<Samples>,
        detail: Detail,
    ) -> Predictor {
        let shortest = self.rate.samples(SHORTEST_SECONDS);
        let length = period.map_or(shortest, |period| {
            period * PERIODS.max((shortest / period).ceil())
        }) as usize;
        let start = (centre as i64 - length as i64 / 2).min(signal.end() - length as i64);
        let frame = &mut self.frame[..length];
        Predictor::flat(0)
            .with_zero(self.emphasis)
            .residual(signal.slice(start - 1, length + 1), frame);
        taper(frame);
        self.frame[length..][..MAX_TAPS].fill(0.0);
        let mut lags = autocorrelation(&self.frame, length, self.order);
        if lags[0] > 1e-24 {
            let scale = lags[0].recip();
            let step = detail.harmonics * PI / period.unwrap_or(self.rate.period(200.0));
            let (twice_cosine, mut sines) = (2.0 * step.cos(), (0.0, step.sin()));
            for (lag, value) in lags[..=self.order].iter_mut().enumerate().skip(1) {
                *value *= sines.1 / (step * lag as f64);
                sines = (sines.1, twice_cosine * sines.1 - sines.0);
            }
            lags[0] *= 1.0 + detail.floor;
            let smoothing = approach(detail.interval, detail.seconds);
            for (smoothed, lag) in self.smoothed.iter_mut().zip(lags) {
                *smoothed += (lag * scale - *smoothed) * smoothing;
            }
        }
        Predictor::fit(&self.smoothed, self.order).0
    }
}

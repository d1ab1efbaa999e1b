//! The spectral envelope, as a linear predictor fitted to a few pitch periods.
//!
//! Its inverse filter moves hop by hop from one fit to the next. Sound that stays in place passes
//! any pair of filters that undo each other, so away from the voice nothing is fitted.

use super::LOWEST_HZ;
use super::marks::Marks;
use crate::clock::InputTime;
use crate::signal::history::History;
use crate::signal::lpc::{Lags, MAX_TAPS, Predictor, autocorrelation};
use crate::signal::units::{Rate, Samples, approach};
use crate::signal::varispeed::{self, REACH};
use crate::signal::window::taper;
use crate::timing::Timing;
use std::f64::consts::PI;

/// The predictor spans the time that sound takes down the vocal tract and back: a pole a kilohertz.
const ORDER_SECONDS: f64 = 0.001;
/// The papers' pre-emphasis of 0.97, read at 16 kHz.
const EMPHASIS_HZ: f64 = 77.0;
/// The filters' own zero lies at this share of the pitch instead. Under the fundamental there is no
/// voice to fit, and an envelope that went on rising there would amplify the grains' DC offsets.
const ZERO_SHARE: f64 = 0.8;
/// The window holds whole periods: this many, or enough for the shortest length.
const PERIODS: f64 = 3.0;
const SHORTEST_SECONDS: f64 = 0.012;
/// The envelope is fitted this far ahead, to make up for its smoothing.
const LEAD_SECONDS: f64 = 0.005;
/// After the voice, the last envelope is held until its ringing is 40 dB down.
const RINGING_SECONDS: f64 = 0.025;

/// Resampled lags are wrong by a little, which in an empty band would outweigh a lower noise floor
/// than this. The predictor would then be all but unstable.
const RESAMPLING_FLOOR: f64 = 2e-3;

/// How closely the envelope follows the spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    pub const LIVE: Self = Self {
        interval: 0.008,
        ..Self::SMOOTH
    };
    /// For a residual that is scaled in time, which moves any formant left in it.
    pub const CLOSE: Self = Self {
        interval: 0.008,
        seconds: 0.004,
        harmonics: 0.63,
        floor: 2e-4,
    };
}

/// The filter that turns a hop of sound into its residual. It moves hop by hop toward a target.
#[derive(Clone, Copy)]
pub struct InverseFilter {
    now: Predictor,
    target: Predictor,
    /// From this hop to the one in which it arrives.
    remaining: Samples,
}

impl InverseFilter {
    pub fn flat() -> Self {
        Self::at(Predictor::flat(0))
    }

    fn at(predictor: Predictor) -> Self {
        Self {
            now: predictor,
            target: predictor,
            remaining: 0.0,
        }
    }

    pub fn now(&self) -> &Predictor {
        &self.now
    }

    /// As it will be this much later, as far as that is known.
    pub fn after(&self, time: Samples) -> Predictor {
        let mut inverse = self.now;
        if self.remaining > 0.0 {
            inverse.move_toward(&self.target, (time / self.remaining).clamp(0.0, 1.0) as f32);
        }
        inverse
    }

    /// Keeps in step with the envelope's own filter, with every frequency multiplied by `factor`.
    /// It takes up each new fit `turn` hops late.
    pub fn follow_scaled(&mut self, envelope: &Envelope, factor: f64, starts: bool, turn: usize) {
        if envelope.state == State::Flat {
            *self = Self::flat();
            return;
        }
        if starts && factor == 1.0 {
            *self = envelope.filter;
            return;
        } else if starts || self.now.order() == 0 {
            *self = Self::at(envelope.scaled(factor));
        } else if envelope.hops_left == envelope.hops - turn % envelope.hops {
            self.aim(envelope.scaled(factor));
        }
        self.step(envelope.hops_left, envelope.timing.hop);
    }

    /// A blend of two stable filters need not be stable. Where it is not, this one jumps.
    fn aim(&mut self, target: Predictor) {
        let mut halfway = self.now;
        halfway.move_toward(&target, 0.5);
        self.target = target;
        if self.now.order() != target.order() || !halfway.is_stable() {
            self.now = target;
        }
    }

    fn step(&mut self, hops_left: usize, hop: usize) {
        self.now.move_toward(&self.target, 1.0 / hops_left as f32);
        self.remaining = (hop * (hops_left - 1)) as f64;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Fitting,
    /// For this many more hops, while the voice rings out.
    Held(usize),
    Flat,
}

pub struct Envelope {
    pub filter: InverseFilter,
    timing: Timing,
    state: State,
    order: usize,
    /// The newest fit: the autocorrelation, smoothed in frequency and in time, the noise floor that
    /// it holds, its predictor, and the zero that stands for the pre-emphasis in both filters.
    lags: Lags,
    floor: f64,
    predictor: Predictor,
    zero: f32,
    /// Hops from one fit to the next, and until the filter has reached this one, this hop included.
    hops: usize,
    hops_left: usize,
    frame: Vec<f32>,
}

impl Envelope {
    pub fn new(timing: &Timing) -> Self {
        Self {
            filter: InverseFilter::flat(),
            timing: *timing,
            state: State::Flat,
            order: (timing.rate.count(ORDER_SECONDS) + 3).min(MAX_TAPS - 2),
            lags: [0.0; MAX_TAPS],
            floor: 0.0,
            predictor: Predictor::flat(0),
            zero: 0.0,
            hops: 0,
            hops_left: 0,
            frame: vec![0.0; 5 * timing.rate.period(LOWEST_HZ) as usize + MAX_TAPS],
        }
    }

    pub fn reset(&mut self) {
        (self.state, self.hops_left, self.filter) = (State::Flat, 0, InverseFilter::flat());
    }

    /// Whether it was fitted in this hop.
    pub fn is_new(&self) -> bool {
        self.hops_left == self.hops
    }

    /// Brings the inverse filter to the hop at `now`. With no `detail`, no envelope is wanted.
    pub fn follow(
        &mut self,
        signal: &History,
        marks: &Marks,
        now: InputTime,
        detail: Option<Detail>,
    ) {
        self.hops_left = self.hops_left.saturating_sub(1);
        match (self.state, detail) {
            (State::Fitting, _) if self.hops_left > 0 => {}
            (State::Fitting, Some(detail)) => self.refit(signal, marks, now, detail),
            (_, Some(detail)) => {
                self.lags.fill(0.0);
                self.refit(signal, marks, now, detail);
                (self.state, self.filter) = (State::Fitting, InverseFilter::at(self.filter.target));
            }
            (State::Fitting, None) => {
                self.state = State::Held(self.timing.hops().count(RINGING_SECONDS))
            }
            (State::Held(0), None) => self.reset(),
            (State::Held(hops), None) => self.state = State::Held(hops - 1),
            (State::Flat, None) => {}
        }
        if self.state != State::Flat {
            self.hops_left = self.hops_left.max(1);
            self.filter.step(self.hops_left, self.timing.hop);
        }
    }

    fn refit(&mut self, signal: &History, marks: &Marks, now: InputTime, detail: Detail) {
        let (rate, hops) = (self.timing.rate, self.timing.hops().count(detail.interval));
        let centre = now + (self.timing.hop * hops) as f64 + rate.samples(LEAD_SECONDS);
        let period = marks.period_near(centre, rate.samples(0.01));
        let lags = self.autocorrelation(signal, centre, period);
        self.smooth(lags, period.unwrap_or(rate.period(200.0)), detail);
        self.predictor = Predictor::fit(&self.lags, self.order);
        self.zero = emphasis_zero(rate, period);
        self.filter.aim(self.predictor.with_zero(self.zero));
        (self.hops, self.hops_left, self.floor) = (hops, hops, detail.floor);
    }

    /// Of the pre-emphasised sound around `centre`, or the newest if that has not all arrived.
    fn autocorrelation(
        &mut self,
        signal: &History,
        centre: InputTime,
        period: Option<Samples>,
    ) -> Lags {
        let (rate, frame) = (self.timing.rate, &mut self.frame);
        let shortest = rate.samples(SHORTEST_SECONDS);
        let whole = |period: Samples| period * PERIODS.max((shortest / period).ceil());
        let length = period.map_or(shortest, whole) as usize;
        let start = (centre.0 as i64 - length as i64 / 2).min(signal.end() - length as i64);
        let emphasis = Predictor::flat(0).with_zero(emphasis_zero(rate, None));
        emphasis.residual_from(signal, start, &mut frame[..length]);
        taper(&mut frame[..length]);
        frame[length..][..MAX_TAPS].fill(0.0);
        autocorrelation(frame, length, self.order)
    }

    fn smooth(&mut self, mut lags: Lags, period: Samples, detail: Detail) {
        if lags[0] > 1e-24 {
            let scale = lags[0].recip();
            // A sinc lag window: the spectrum is averaged over a band of this width.
            let step = detail.harmonics * PI / period;
            let (twice_cosine, mut sines) = (2.0 * step.cos(), (0.0, step.sin()));
            for (lag, value) in lags[..=self.order].iter_mut().enumerate().skip(1) {
                *value *= sines.1 / (step * lag as f64);
                sines = (sines.1, twice_cosine * sines.1 - sines.0);
            }
            lags[0] *= 1.0 + detail.floor;
            let smoothing = approach(detail.interval, detail.seconds);
            for (smoothed, lag) in self.lags.iter_mut().zip(lags) {
                *smoothed += (lag * scale - *smoothed) * smoothing;
            }
        }
    }

    /// The newest fit for sound that is resampled by `factor`, whose autocorrelation is resampled too.
    fn scaled(&self, factor: f64) -> Predictor {
        let mut lags = [0.0; 2 * (MAX_TAPS + REACH)];
        let (order, length) = (
            self.order,
            (factor * self.order as f64) as usize + 2 * REACH + 2,
        );
        (0..=order).for_each(|lag| lags[REACH + lag] = self.lags[lag] as f32);
        // The predictor continues it, and it is even.
        self.predictor
            .extend(&mut lags[REACH + 1..length.max(REACH + order + 1)]);
        (1..=REACH).for_each(|lag| lags[REACH - lag] = lags[REACH + lag]);
        let floor = self.lags[0] * self.floor / (1.0 + self.floor);
        lags[REACH] -= floor as f32;
        let mut resampled = [0.0; MAX_TAPS];
        varispeed::read(&lags, REACH as f64, factor, &mut resampled[..=order]);
        let mut resampled = resampled.map(f64::from);
        resampled[0] += floor.max(RESAMPLING_FLOOR * self.lags[0]);
        Predictor::fit(&resampled, order).with_zero(self.zero.powf(factor as f32))
    }
}

/// The zero that stands for the pre-emphasis, in sound with this period if it is voiced.
pub fn emphasis_zero(rate: Rate, period: Option<Samples>) -> f32 {
    let corner = period.map_or(0.0, |period| ZERO_SHARE * rate.hertz(period));
    rate.pole(corner.max(EMPHASIS_HZ)) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_is_stable_all_the_way_between_two_envelopes() {
        let tilted = |zero: f32| (0..4).fold(Predictor::flat(0), |it, _| it.with_zero(zero));
        for (from, to, jumps) in [(0.9, 0.8, false), (0.9, -0.9, true)] {
            let mut filter = InverseFilter::at(tilted(from));
            filter.aim(tilted(to));
            assert_eq!(filter.now == filter.target, jumps);
            for hops_left in (1..=8).rev() {
                filter.step(hops_left, 64);
                assert!(filter.now.is_stable());
            }
        }
        assert!(!tilted(0.5).with_zero(1.01).is_stable());
    }
}

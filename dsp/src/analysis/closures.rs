//! Marks each glottal closure. Waveform matching spaces the marks, and the chain is then pulled
//! toward the residual's pulse.

use super::anchor::Anchor;
use super::cycles::Cycles;
use super::matching::{Matcher, Whitener};
use super::pitch::PitchTracker;
use super::{HIGHEST_HZ, LOWEST_HZ};
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};

/// A run is started this long before the output reaches it, so that its first grain can fade in.
const LEAD_SECONDS: f64 = 0.006;
/// How far into the voicing the first closure is sought, in cycles.
const FIRST_CLOSURE: f64 = 0.4;
/// What the cycle on a run's edge counts for, and then the whole of that first look.
const EDGE_WEIGHT: f32 = 0.5;
/// Marks are settled a cycle and this long ahead of the output, since grains read that far.
const DUE_SECONDS: f64 = 0.007;
/// A mark waits until this many cycles after the last have arrived, which centres the match on its
/// cycle. Once the output has passed the last mark, it makes do with fewer.
const ARRIVED_CYCLES: f64 = 1.7;
const URGENT_CYCLES: f64 = 1.05;
/// In a hurry the output runs on predicted closures, whose period is matched afresh this often. A
/// pitch this many octaves away ends the run at once, since a false lock would hold up the true one.
const REMATCH_SECONDS: f64 = 0.005;
const LOST_OCTAVES: f64 = 0.25;
/// A likeness under this share of the usual one marks a change of phoneme.
const TRANSITION_LIKENESS: f32 = 0.8;
/// A shorter cycle holds few samples, so it counts for less.
const FULL_WEIGHT_SECONDS: f64 = 0.004;
/// The share of the anchor's memory that outlasts a cycle, and a change of phoneme.
const KEPT: f32 = 0.58;
const KEPT_AT_TRANSITION: f32 = 0.4;
/// The advantage of the chain that holds the lock, so that two alike do not take turns.
const LOYALTY: f32 = 0.3;
/// The share of the way to the anchor that each mark goes, and the most, in cycles.
const PULL: f64 = 0.8;
const MOST_PULL: f64 = 0.12;
/// The anchor wanders by this much as a steady note slides between samples, which pulls nothing.
const SLACK_SECONDS: f64 = 0.000_07;

/// Times are in the narrow signal's samples here, and in the full signal's in `cycles`.
pub struct Closures {
    pub cycles: Cycles,
    rate: Rate,
    factor: f64,
    hurried: bool,
    whitener: Whitener,
    matcher: Matcher,
    anchor: Anchor,
    /// The run's mean wide-band correlation.
    usual_likeness: f32,
    /// The input's end when a period was last found.
    matched_at: i64,
}

impl Closures {
    pub fn new(rate: Rate, factor: usize, hurried: bool) -> Self {
        Self {
            cycles: Cycles::new(),
            rate,
            factor: factor as f64,
            hurried,
            whitener: Whitener::new(rate),
            matcher: Matcher::new(rate),
            anchor: Anchor::new(rate),
            usual_likeness: 0.0,
            matched_at: 0,
        }
    }

    pub fn reset(&mut self) {
        self.cycles.reset();
        self.whitener.reset();
        self.anchor.reset();
    }

    pub fn pulse_sign(&self) -> f32 {
        self.anchor.pulse_sign()
    }

    pub fn advance(&mut self, now: Samples, signal: &History, pitch: &PitchTracker) {
        if self.hurried && self.is_lost(pitch) {
            self.cycles.close();
        }
        let count = self.cycles.count();
        if !self.cycles.is_open() {
            self.start_run(now, signal, pitch);
        }
        while self.cycles.is_open() && self.extend_run(now, signal, pitch) {}
        if self.cycles.count() > count {
            self.matched_at = signal.end();
        } else if self.hurried && self.cycles.is_open() {
            self.rematch(signal);
        }
    }

    fn is_lost(&self, pitch: &PitchTracker) -> bool {
        let octaves = |period: Samples| (period * self.factor / self.cycles.coming).log2().abs();
        self.cycles.is_open()
            && pitch
                .newest_period()
                .is_some_and(|period| octaves(period) > LOST_OCTAVES)
    }

    fn rematch(&mut self, signal: &History) {
        if (signal.end() - self.matched_at) as f64 > self.rate.samples(REMATCH_SECONDS) {
            self.matched_at = signal.end();
            let (newest, expected) = (signal.end() as f64, self.cycles.coming / self.factor);
            let found = self
                .matcher
                .measure(signal, &self.whitener, newest, expected);
            self.cycles.coming = self.within_range(found.period) * self.factor;
        }
    }

    fn within_range(&self, period: Samples) -> Samples {
        period.clamp(self.rate.period(HIGHEST_HZ), self.rate.period(LOWEST_HZ))
    }

    fn start_run(&mut self, now: Samples, signal: &History, pitch: &PitchTracker) {
        let from = now + self.rate.samples(LEAD_SECONDS);
        let Some(estimate) = pitch.at(from) else {
            return;
        };
        let (period, end) = (estimate.period, signal.end() as f64);
        let earliest = self
            .cycles
            .last()
            .map_or(0.0, |mark| mark.at / self.factor + 0.6 * period);
        // Without look-ahead the run starts in the past, on sound that has arrived.
        let centre = (from + FIRST_CLOSURE * period).min(end - period / 2.0);
        if centre - period / 2.0 < earliest {
            return;
        }
        self.whitener.follow(signal, centre + period, period);
        self.anchor.forget(0.0);
        // The edge of a voiced segment is full of false pulses, so its cycle counts least (remedy A').
        let ahead = (((end - centre) / period - 0.5) as i64).min(2);
        for cycle in (ahead - 1).min(0)..=ahead {
            let weight = if cycle <= 0 && cycle < ahead {
                EDGE_WEIGHT
            } else {
                1.0
            };
            self.anchor.add_cycle(
                signal,
                &self.whitener,
                centre + cycle as f64 * period,
                period,
                weight,
            );
        }
        let offset = self.anchor.offset(0.0);
        self.anchor.shift(offset);
        self.anchor.forget(EDGE_WEIGHT);
        self.usual_likeness = 0.0;
        self.cycles.push(
            (centre + offset * period) * self.factor,
            period * self.factor,
        );
    }

    /// Adds the next mark or ends the run, if it is time to; says whether it did.
    fn extend_run(&mut self, now: Samples, signal: &History, pitch: &PitchTracker) -> bool {
        let Some(mark) = self.cycles.last() else {
            return false;
        };
        let (last, last_period) = (mark.at / self.factor, mark.period / self.factor);
        if last > now + last_period + self.rate.samples(DUE_SECONDS) {
            return false;
        }
        let estimate = pitch.at(last + last_period / 2.0);
        let expected = estimate.map_or(last_period, |estimate| estimate.period);
        let cycles = if last < now {
            URGENT_CYCLES
        } else {
            ARRIVED_CYCLES
        };
        if last + expected * cycles > signal.end() as f64 && estimate.is_some() {
            return false;
        }
        let Some(estimate) = estimate else {
            self.cycles.close();
            return true;
        };
        self.whitener
            .follow(signal, last + expected / 2.0, expected);
        let found = self.matcher.measure(signal, &self.whitener, last, expected);
        let period = self.within_range(found.period);

        // A voiced low band under a wide band that has lost its likeness is a change of phoneme,
        // across which matching drifts off the closures, so the chain anchors afresh (remedy C').
        let transition =
            estimate.strength > 0.7 && found.likeness < TRANSITION_LIKENESS * self.usual_likeness;
        self.usual_likeness += (found.likeness - self.usual_likeness) * 0.2;
        let leap = (period / last_period).log2().abs() > 0.4;
        let weight = (self.rate.seconds(period) / FULL_WEIGHT_SECONDS).min(1.0);
        let kept = if leap {
            0.0
        } else if transition {
            KEPT_AT_TRANSITION
        } else {
            KEPT
        };
        self.anchor.forget(kept.powf(weight as f32));
        self.anchor
            .add_cycle(signal, &self.whitener, last + period, period, weight as f32);

        let (offset, slack) = (
            self.anchor.offset(LOYALTY),
            self.rate.samples(SLACK_SECONDS) / period,
        );
        let pull =
            ((offset - offset.clamp(-slack, slack)) * PULL).clamp(-MOST_PULL, MOST_PULL) * weight;
        self.anchor.shift(pull);
        self.cycles.push(
            (last + period * (1.0 + pull)) * self.factor,
            period * self.factor,
        );
        true
    }
}

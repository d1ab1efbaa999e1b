//! Puts an analysis mark on each glottal closure. Waveform matching spaces the marks a period
//! apart, and that chain of marks is then pulled toward the residual's pulse.

mod anchor;
mod matching;

use super::marks::Marks;
use super::pitch::PitchTracker;
use super::{HIGHEST_HZ, LOWEST_HZ};
use crate::clock::InputTime;
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};
use crate::timing::Timing;
use anchor::Anchor;
use matching::{Matcher, Whitener};

/// A run is started this long before the output reaches it, so that its first grain can fade in.
const LEAD_SECONDS: f64 = 0.006;
/// How far into the voicing the first closure is sought, in cycles.
const FIRST_CLOSURE: f64 = 0.4;
/// The weight of the cycle on a run's edge, and of all the evidence gathered before the run began.
const EDGE_WEIGHT: f32 = 0.5;
/// Marks are settled a cycle and this long ahead of the output, since grains read that far.
const DUE_SECONDS: f64 = 0.007;
/// A mark waits until this many cycles after the last have arrived, which centres the match on its
/// cycle. Once the output has passed the last mark, it makes do with fewer.
const ARRIVED_CYCLES: f64 = 1.7;
const URGENT_CYCLES: f64 = 1.25;
/// With no look-ahead the output runs on predicted closures, whose period is matched afresh this
/// often. A pitch this many octaves away ends the run at once, so that a true one can start.
const REMATCH_SECONDS: f64 = 0.005;
const LOST_OCTAVES: f64 = 0.25;
/// A correlation under this share of the usual one marks a change of phoneme.
const TRANSITION_CORRELATION: f32 = 0.8;
/// A shorter cycle holds few samples, so it counts for less.
const FULL_WEIGHT_SECONDS: f64 = 0.004;
/// The share of the anchor's memory that outlasts a cycle.
const KEPT: f32 = 0.58;
/// After a change of phoneme, the chain jumps to a pulse that holds this share of all the evidence.
const CLEAR_PULSE: f32 = 0.6;
/// The advantage of the chain that holds the lock, so that two alike do not take turns.
const HYSTERESIS: f32 = 0.3;
/// The share of the way to the anchor that each mark goes, and the most, in cycles.
const PULL: f64 = 0.8;
const MOST_PULL: f64 = 0.12;
/// The anchor wanders by this much as a steady note slides between samples, which pulls nothing.
const SLACK_SECONDS: f64 = 0.000_07;

/// Times are in the narrow signal's samples here, and in the full signal's in [`Marks`].
pub struct Closures {
    rate: Rate,
    factor: f64,
    live: bool,
    whitener: Whitener,
    matcher: Matcher,
    anchor: Anchor,
    /// The run's mean wide-band correlation.
    usual_correlation: f32,
    /// The input's end when a period was last found.
    matched_at: i64,
}

impl Closures {
    pub fn new(timing: &Timing) -> Self {
        let rate = timing.narrow();
        Self {
            rate,
            factor: timing.decimation as f64,
            live: timing.live,
            whitener: Whitener::new(rate),
            matcher: Matcher::new(rate),
            anchor: Anchor::new(rate),
            usual_correlation: 0.0,
            matched_at: 0,
        }
    }

    pub fn reset(&mut self) {
        self.whitener.reset();
        self.anchor.reset();
    }

    pub fn polarity(&self) -> f32 {
        self.anchor.polarity()
    }

    /// Settles the marks that output up to `now` depends on.
    pub fn advance(
        &mut self,
        now: InputTime,
        signal: &History,
        pitch: &PitchTracker,
        marks: &mut Marks,
    ) {
        let now = now.0 / self.factor;
        if self.live && self.is_lost(pitch, marks) {
            marks.close();
        }
        let count = marks.count();
        if !marks.is_open() {
            self.start_run(now, signal, pitch, marks);
        }
        while marks.is_open() && self.extend_run(now, signal, pitch, marks) {}
        if marks.count() > count {
            self.matched_at = signal.end();
        } else if self.live && marks.is_open() {
            self.rematch(signal, marks);
        }
    }

    fn is_lost(&self, pitch: &PitchTracker, marks: &Marks) -> bool {
        let predicted = marks.predicted_period / self.factor;
        let is_far = |period: Samples| (period / predicted).log2().abs() > LOST_OCTAVES;
        marks.is_open() && pitch.newest_period().is_some_and(is_far)
    }

    fn rematch(&mut self, signal: &History, marks: &mut Marks) {
        if (signal.end() - self.matched_at) as f64 > self.rate.samples(REMATCH_SECONDS) {
            self.matched_at = signal.end();
            let (newest, expected) = (signal.end() as f64, marks.predicted_period / self.factor);
            let (period, _) = self
                .matcher
                .measure(signal, &self.whitener, newest, expected);
            marks.predicted_period = self.within_range(period) * self.factor;
        }
    }

    fn push(&self, marks: &mut Marks, at: Samples, period: Samples, alternates: bool) {
        marks.push(
            InputTime(at * self.factor),
            period * self.factor,
            alternates,
        );
    }

    fn within_range(&self, period: Samples) -> Samples {
        period.clamp(self.rate.period(HIGHEST_HZ), self.rate.period(LOWEST_HZ))
    }

    fn start_run(
        &mut self,
        now: Samples,
        signal: &History,
        pitch: &PitchTracker,
        marks: &mut Marks,
    ) {
        let from = now + self.rate.samples(LEAD_SECONDS);
        let Some(estimate) = pitch.at(from) else {
            return;
        };
        let (period, end) = (self.within_range(estimate.period), signal.end() as f64);
        let earliest = marks
            .last()
            .map_or(0.0, |mark| mark.at.0 / self.factor + 0.6 * period);
        // Without look-ahead the run starts in the past, on sound that has arrived.
        let centre = (from + FIRST_CLOSURE * period).min(end - period / 2.0);
        if centre - period / 2.0 < earliest {
            return;
        }
        let offset = self.anchor_afresh(signal, centre, period);
        self.usual_correlation = 0.0;
        self.push(marks, centre + offset * period, period, false);
    }

    /// Forgets where the closures lay, and seeks them in the cycles from `centre` on. Returns how
    /// many cycles after `centre` the nearest one lies.
    fn anchor_afresh(&mut self, signal: &History, centre: Samples, period: Samples) -> f64 {
        self.whitener.follow(signal, centre + period, period);
        self.anchor.forget(0.0);
        // The edge of a voiced segment is full of false pulses, so its cycle counts least (remedy A').
        let ahead = (((signal.end() as f64 - centre) / period - 0.5) as i64).min(2);
        for cycle in (ahead - 1).min(0)..=ahead {
            let on_edge = cycle <= 0 && cycle < ahead;
            let weight = if on_edge { EDGE_WEIGHT } else { 1.0 };
            let (mark, whitener) = (centre + cycle as f64 * period, &self.whitener);
            self.anchor
                .add_cycle(signal, whitener, mark, period, weight);
        }
        let offset = self.anchor.offset(0.0);
        self.anchor.shift(offset);
        self.anchor.forget(EDGE_WEIGHT);
        offset
    }

    /// The jump, in cycles, that brings the chain onto a new phoneme's closures, if they are clear
    /// and further off than a pull can reach. If not, the anchor keeps what it knew.
    fn reanchor(&mut self, signal: &History, mark: Samples, period: Samples) -> Option<f64> {
        // One cycle alone cannot tell a closure from a click, and nor can a few very short ones.
        let is_short = self.rate.seconds(period) < FULL_WEIGHT_SECONDS / 2.0;
        if is_short || mark + 1.5 * period > signal.end() as f64 {
            return None;
        }
        let known = self.anchor.histogram;
        let offset = self.anchor_afresh(signal, mark, period);
        let jumps = offset.abs() > MOST_PULL && self.anchor.concentration() > CLEAR_PULSE;
        if !jumps {
            self.anchor.histogram = known;
        }
        jumps.then_some(offset)
    }

    /// Adds the next mark or ends the run, if it is time to; says whether it did.
    fn extend_run(
        &mut self,
        now: Samples,
        signal: &History,
        pitch: &PitchTracker,
        marks: &mut Marks,
    ) -> bool {
        let Some(mark) = marks.last() else {
            return false;
        };
        let (last, last_period) = (mark.at.0 / self.factor, mark.period / self.factor);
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
            marks.close();
            return true;
        };
        self.whitener
            .follow(signal, last + expected / 2.0, expected);
        let (period, correlation) = self.matcher.measure(signal, &self.whitener, last, expected);
        let period = self.within_range(period);

        // A voiced low band under a wide band that has lost its correlation is a change of phoneme,
        // across which matching drifts off the closures, so the chain anchors afresh (remedy C').
        let transition = estimate.strength > 0.7
            && correlation < TRANSITION_CORRELATION * self.usual_correlation;
        self.usual_correlation += (correlation - self.usual_correlation) * 0.2;
        if transition && let Some(offset) = self.reanchor(signal, last + period, period) {
            self.push(marks, last + period * (1.0 + offset), period, false);
            return true;
        }
        let leap = (period / last_period).log2().abs() > 0.4;
        let weight = (self.rate.seconds(period) / FULL_WEIGHT_SECONDS).min(1.0);
        let kept = if leap { 0.0 } else { KEPT };
        self.anchor.forget(kept.powf(weight as f32));
        self.anchor
            .add_cycle(signal, &self.whitener, last + period, period, weight as f32);

        let offset = self.anchor.offset(HYSTERESIS);
        let slack = self.rate.samples(SLACK_SECONDS) / period;
        let pull =
            ((offset - offset.clamp(-slack, slack)) * PULL).clamp(-MOST_PULL, MOST_PULL) * weight;
        self.anchor.shift(pull);
        self.push(
            marks,
            last + period * (1.0 + pull),
            period,
            estimate.alternates,
        );
        true
    }
}

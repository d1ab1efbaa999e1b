//! The speaker's running centre: the pitch about which their melody moves.
//!
//! It drifts toward the median, which creak and octave errors hardly move, and slowly, so that a
//! monotone is level. Sentences start high, so it starts from the bottom of the first syllables.

use super::marks::{Marks, Run};
use crate::signal::level_meter::LevelMeter;
use crate::signal::units::{Rate, Semitones};

/// It is brought up to date this often, from the voiced sound of a few sentences.
const FRAME_SECONDS: f64 = 0.01;
const MEMORY_SECONDS: f64 = 5.0;
const DRIFT_SECONDS: f64 = 4.0;
/// It stays between these quantiles, so that another speaker soon takes it over. The upper one
/// starts at the lower, and would reach 1 after this much of a voice at its loudest.
const QUANTILES: (f32, f32) = (0.03, 0.7);
const OPENING_SECONDS: f64 = 1.5;
/// A first accent lies this many semitones over the centre. Anything lower is creak or hum.
const ACCENT: f64 = 3.5;
/// Pitches are counted in steps of ten cents, over the range of voices.
const LOWEST_NOTE: f64 = 32.0;
const STEP: f64 = 0.1;
const STEPS: usize = 672;

pub struct Register {
    rate: Rate,
    frame_hops: usize,
    hops_left: usize,
    /// The weight of the frames at or under each step, and that of the heaviest frame.
    cumulative: [f32; STEPS],
    heaviest: f32,
    centre: Option<f64>,
}

impl Register {
    pub fn new(rate: Rate, hops: Rate) -> Self {
        Self {
            rate,
            frame_hops: hops.count(FRAME_SECONDS),
            hops_left: 0,
            cumulative: [0.0; STEPS],
            heaviest: 0.0,
            centre: None,
        }
    }

    pub fn reset(&mut self) {
        (self.hops_left, self.heaviest, self.centre) = (0, 0.0, None);
        self.cumulative.fill(0.0);
    }

    /// In semitones, once there has been a voice.
    pub fn centre(&self) -> Option<f64> {
        self.centre
    }

    /// Call once a hop.
    pub fn follow(&mut self, marks: &Marks, level: &LevelMeter) {
        self.hops_left = self.hops_left.saturating_sub(1);
        // A run's first period is only the tracker's rough one.
        let is_matched = |run: Run| run.open && run.last > run.first;
        if self.hops_left > 0 || !marks.runs().next().is_some_and(is_matched) {
            return;
        }
        self.hops_left = self.frame_hops;
        let pitch = Semitones::of_note(self.rate.hertz(marks.predicted_period)).0;
        // Weighted by level, so that hum, creak and breath count for little.
        self.count(pitch, level.loudest(self.frame_hops).sqrt() + 1e-12);

        let frames = self.cumulative[STEPS - 1] / self.heaviest;
        let upper = frames * (FRAME_SECONDS / OPENING_SECONDS) as f32;
        let upper = upper.clamp(QUANTILES.0, QUANTILES.1);
        let [low, median, high] = [QUANTILES.0, 0.5, upper].map(|share| self.quantile(share));
        let centre = self.centre.unwrap_or(median);
        let centre = centre + (median - centre) * FRAME_SECONDS / DRIFT_SECONDS;
        self.centre = Some(centre.min(high).max(low).max(median - ACCENT));
    }

    fn count(&mut self, pitch: f64, weight: f32) {
        let kept = 1.0 - (FRAME_SECONDS / MEMORY_SECONDS) as f32;
        let step = (((pitch - LOWEST_NOTE) / STEP).round() as usize).min(STEPS - 1);
        let (under, over) = self.cumulative.split_at_mut(step);
        // The floor keeps a pitch that is never sung from becoming denormal.
        under.iter_mut().for_each(|sum| *sum = *sum * kept + 1e-30);
        over.iter_mut().for_each(|sum| *sum = *sum * kept + weight);
        self.heaviest = (self.heaviest * kept).max(weight);
    }

    fn quantile(&self, share: f32) -> f64 {
        let weight = share * self.cumulative[STEPS - 1];
        LOWEST_NOTE + STEP * self.cumulative.partition_point(|&sum| sum < weight) as f64
    }
}

//! A filter that follows the pitch, and gives each harmonic the change that the LF model predicts
//! for the singer's own pulse. It is all of the `model` shaping, and what the warp leaves over.
//!
//! The pulse's outline needs taps that ring ahead, so it runs while the sound waits for its level to
//! be measured. Glottis Live has no such wait, and sets only the harmonics' levels.

mod makeup;
mod ratio;
mod taps;

use super::glottis::Glottis;
use super::glottis::quotients::Edit;
use super::mark::{OUTPUT_HZ, Voiced};
use crate::pulse::Harmonics;
use crate::signal::fir::{Fir, cross_fade};
use crate::signal::glide::Glide;
use crate::signal::history::History;
use crate::signal::vector::LANES;
use crate::timing::Timing;
use makeup::Makeup;
use ratio::Ratio;

/// The filter comes and goes softly with the voicing, since a sudden change of colour is a click.
const FADE_SECONDS: f64 = 0.012;
/// From one set of taps to the next: too short for a glide to move the harmonics off their gains.
const TAPS_SECONDS: f64 = 0.008;
/// Both sets are run while they cross-fade, so that is kept short.
const CROSS_FADE_HOPS: f32 = 2.0;

pub struct PulseFilter {
    timing: Timing,
    /// The sound that is waiting, and its period hop by hop: 0 where it is unvoiced.
    inputs: Vec<History>,
    periods: History,
    /// The filtered sound's share, and the period that it was last made for.
    share: Glide,
    period: f32,
    smoothing: f32,
    /// The newest ratio, and what it was worked out from.
    ratio: Option<(Ratio, Edit, Harmonics)>,
    makeup: Makeup,
    fir: Fir,
    /// Hops since the taps were made, and from one set to the next.
    age: usize,
    interval: usize,
}

impl PulseFilter {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let longest = timing.rate.period(OUTPUT_HZ.0) as usize + 1 + timing.level_delay;
        Self {
            timing: *timing,
            inputs: vec![History::new(longest + LANES + timing.level_delay + timing.hop); channels],
            periods: History::new(timing.level_delay / timing.hop + 1),
            share: Glide::at(0.0),
            period: 0.0,
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            ratio: None,
            makeup: Makeup::new(),
            fir: Fir::new(longest, timing.hop),
            age: 0,
            interval: timing.hops().count(TAPS_SECONDS),
        }
    }

    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(History::reset);
        self.periods.reset();
        (self.share, self.makeup) = (Glide::at(0.0), Makeup::new());
    }

    pub fn is_on(&self) -> bool {
        !self.share.is_at(0.0)
    }

    /// Takes a hop of the voice, and gives it back [`Timing::level_delay`] later.
    pub fn run(&mut self, glottis: &Glottis, voiced: Option<Voiced>, hop: &mut [Vec<f32>]) {
        let (timing, delay) = (self.timing, self.timing.level_delay);
        let edit = glottis.edit().filter(|(edit, _)| edit.raw < 1.0);
        self.periods
            .push_one(voiced.map_or(0.0, |cycle| cycle.new_period() as f32));
        let period = self.periods.latest(delay / timing.hop + 1)[0];
        for (out, input) in hop.iter_mut().zip(&mut self.inputs) {
            input.push(out);
            out.copy_from_slice(&input.latest(delay + timing.hop)[..timing.hop]);
        }
        let (is_wanted, starts) = (edit.is_some() && period > 0.0, !self.is_on());
        if starts && !is_wanted {
            return;
        }
        let shares = self.share.step(f32::from(is_wanted), self.smoothing);
        if period > 0.0 {
            self.period = period;
        }
        self.age = if starts {
            0
        } else {
            (self.age + 1) % self.interval
        };
        if self.age == 0 {
            self.design(edit, starts);
        }
        let newest = [self.age, self.age + 1].map(|age| (age as f32 / CROSS_FADE_HOPS).min(1.0));
        for (out, input) in hop.iter_mut().zip(&self.inputs) {
            let plain = &input.latest(delay + timing.hop)[..timing.hop];
            self.fir.run(input, delay, newest, out);
            self.makeup.compare(plain, out, shares.1);
            cross_fade(plain, shares.into(), out);
        }
    }

    /// With no edit the last one fades out.
    fn design(&mut self, edit: Option<(&Edit, &Harmonics)>, starts: bool) {
        let known = self.ratio.as_ref().map(|(_, edit, done)| (edit, done));
        if let Some((edit, done)) = edit.filter(|_| edit != known) {
            self.ratio = Some((Ratio::new(edit, done, self.timing.live), *edit, *done));
        }
        if let Some((ratio, edit, _)) = &self.ratio {
            let period = f64::from(self.period).min(self.timing.rate.period(OUTPUT_HZ.0));
            let gain = self.makeup.next_gain(edit);
            taps::design(&mut self.fir, ratio, gain, period, &self.timing);
            if starts {
                self.fir.skip_fade();
            }
        }
    }
}

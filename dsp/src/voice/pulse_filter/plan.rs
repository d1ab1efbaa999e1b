//! What the pulse filter will do to each hop. That is settled as the hop's excitation is made, since
//! the air must be offset against it then, and it waits with the sound until the filter is reached.

use super::ratio::Ratio;
use super::taps::{BRIGHT_HZ, CORNER_HZ};
use crate::analysis::aperiodicity::{BANDS_HZ, TOP_HZ};
use crate::clock::Hop;
use crate::pulse::Harmonics;
use crate::signal::smoother::Smoother;
use crate::signal::units::{Rate, Samples};
use crate::signal::window::rise;
use crate::timing::Timing;
use crate::voice::bands::Gains;
use crate::voice::glottis::quotients::Edit;
use crate::voice::mark::{OUTPUT_HZ, Voiced};

/// The filter comes and goes softly with the voicing, since a sudden change of colour is a click.
const FADE_SECONDS: f64 = 0.012;
/// From one set of taps to the next: too short for a glide to move the harmonics off their gains.
const TAPS_SECONDS: f64 = 0.008;
/// A darker pulse leaves the air. A brighter one lifts it by this share of the harmonics' decibels, as
/// belting does in VocalSet's singers.
const AIR_LIFT: f32 = 0.6;
/// Under the darkest pulses the air is not made up by more than this.
const MOST_OFFSET: f32 = 10.0;

/// One hop's part of the plan.
#[derive(Clone, Copy, Default)]
pub struct Step {
    /// The filtered sound's share at the start of the hop and at its end.
    pub shares: (f32, f32),
    pub period: Samples,
    is_voiced: bool,
    /// Whether the hop has new taps, for the ratio that waits with it.
    is_new: bool,
}

pub struct Plan {
    timing: Timing,
    smoothing: f32,
    /// Hops from one set of taps to the next, and the one of them in which this voice has its turn.
    interval: i64,
    turn: i64,
    /// The number of the newest hop.
    count: i64,
    /// Rings of the hops that wait, and the place of the newest.
    steps: Vec<Step>,
    ratios: Vec<Ratio>,
    newest: usize,
    /// Hops until the last filtered one has left.
    waiting: usize,
    share: Smoother,
    /// The newest ratio, and what it was worked out from.
    ratio: Option<(Ratio, Edit, Harmonics)>,
    /// Its level in each band, and the air's gain that goes with that.
    levels: [Gains; 2],
    offset: Gains,
}

impl Plan {
    pub fn new(timing: &Timing, voice: usize) -> Self {
        let hops = timing.level_delay / timing.hop + 1;
        let interval = timing.hops().count(TAPS_SECONDS);
        Self {
            timing: *timing,
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            interval: interval as i64,
            turn: (voice % interval) as i64,
            count: 0,
            steps: vec![Step::default(); hops],
            ratios: vec![Ratio::NONE; hops],
            newest: 0,
            waiting: 0,
            share: Smoother::at(0.0),
            ratio: None,
            levels: [[1.0; _]; 2],
            offset: [1.0; _],
        }
    }

    pub fn reset(&mut self) {
        self.steps.fill(Step::default());
        (self.share, self.waiting) = (Smoother::at(0.0), 0);
    }

    /// Whether any hop that is on its way will be filtered.
    pub fn is_on(&self) -> bool {
        self.waiting > 0
    }

    /// Plans the next hop, for an edit of which the warp has `done` a part. Gives the gains that
    /// make the air follow the pulse as a real voice's does. A `makeup` gain does not lift it.
    pub fn next(
        &mut self,
        hop: Hop,
        edit: Option<&Edit>,
        done: &Harmonics,
        voiced: Option<Voiced>,
        makeup: f32,
    ) -> Option<&Gains> {
        let edit = edit.filter(|edit| edit.raw < 1.0);
        let starts = self.share.is_at(0.0);
        self.count = hop.from.0 as i64 >> self.timing.hop.ilog2();
        // The lead does not wait for its turn to start.
        let is_wanted =
            edit.is_some() && voiced.is_some() && (!starts || self.turn == 0 || self.is_turn(0));
        let (last, is_new) = (self.steps[self.newest], starts || self.is_turn(0));
        self.waiting = self.waiting.saturating_sub(1);
        if starts && !is_wanted && !self.is_on() {
            return None;
        }
        self.newest = (self.newest + 1) % self.steps.len();
        if starts && !is_wanted {
            self.steps[self.newest] = Step::default();
            return None;
        }
        let longest = self.timing.rate.period(OUTPUT_HZ.0);
        let step = Step {
            shares: self.share.step(f32::from(is_wanted), self.smoothing),
            period: voiced.map_or(last.period, |cycle| cycle.new_period().min(longest)),
            is_voiced: voiced.is_some(),
            is_new,
        };
        if step.is_new {
            self.renew(edit, done, step.period);
        }
        (self.steps[self.newest], self.waiting) = (step, self.steps.len());
        let ([levels, air], share) = (&self.levels, rise(step.shares.1));
        let faded = |gain: f32| 1.0 + (gain - 1.0) * share;
        let offset = |band: usize| faded(air[band]) / faded(levels[band] * makeup.max(1.0));
        // Under the first band the air goes with the harmonics.
        self.offset = std::array::from_fn(|band| match band {
            0 => 1.0,
            _ => offset(band).min(MOST_OFFSET),
        });
        Some(&self.offset)
    }

    /// With no edit, the last one fades out.
    fn renew(&mut self, edit: Option<&Edit>, done: &Harmonics, period: Samples) {
        let known = self.ratio.as_ref().map(|(_, edit, done)| (edit, done));
        if let Some(edit) = edit.filter(|&edit| Some((edit, done)) != known) {
            self.ratio = Some((Ratio::new(edit, done, self.timing.live), *edit, *done));
        }
        let ratio = self.ratio.as_ref().map_or(&Ratio::NONE, |it| &it.0);
        let levels = band_levels(ratio, period, self.timing.rate);
        let air = levels.map(|level| level.max(1.0).powf(AIR_LIFT));
        (self.ratios[self.newest], self.levels) = (*ratio, [levels, air]);
    }

    /// The hop that reaches the filter now, if it is to be filtered, and its ratio if that is new.
    pub(super) fn due(&self) -> Option<(Step, Option<&Ratio>)> {
        let oldest = (self.newest + 1) % self.steps.len();
        let step = self.steps[oldest];
        let is_heard = self.is_on() && step.shares != (0.0, 0.0);
        is_heard.then(|| (step, step.is_new.then(|| &self.ratios[oldest])))
    }

    /// Whether the hop after the one that is due has new taps.
    pub(super) fn is_next_new(&self) -> bool {
        match self.steps.len() {
            1 => self.is_turn(1),
            hops => self.steps[(self.newest + 2) % hops].is_new,
        }
    }

    /// Whether this voice has its turn so many hops after the newest.
    fn is_turn(&self, hops: i64) -> bool {
        (self.count + hops).rem_euclid(self.interval) == self.turn
    }

    /// The newest hop's period, if it is voiced.
    pub(super) fn period(&self) -> Option<Samples> {
        let step = &self.steps[self.newest];
        step.is_voiced.then_some(step.period)
    }
}

fn band_levels(ratio: &Ratio, period: Samples, rate: Rate) -> Gains {
    let pitch = rate.hertz(period);
    let bright = ratio.shelf.power(BRIGHT_HZ / pitch).max(1.0);
    std::array::from_fn(|band| {
        if band == 0 {
            return 1.0;
        }
        let (from, to) = (BANDS_HZ[band - 1], *BANDS_HZ.get(band).unwrap_or(&TOP_HZ));
        let power = |along: f64| ratio.power((from + (to - from) * along) / pitch);
        let mean = (power(0.17) + power(0.5) + power(0.83)) / 3.0;
        // The taps hold the top down.
        (if from >= CORNER_HZ {
            mean.min(bright)
        } else {
            mean
        })
        .sqrt()
    })
}

//! The vocal tract: the inverse filter that takes it off the input, and the filter that puts it back.

use super::formant::FormantShifter;
use crate::analysis::Analysis;
use crate::analysis::envelope::{Detail, Envelope};
use crate::signal::all_pole::{AllPole, AllPoleState};
use crate::signal::glide::Glide;
use crate::signal::lpc::Predictor;
use crate::signal::units::{Rate, Samples, Semitones};
use crate::signal::vector::ramp;

/// The Formant knob's smoothing.
const KNOB_SECONDS: f64 = 0.008;
/// No input comes near this, so a filter that does has run away.
const RUNAWAY: f32 = 1e9;
/// The envelope is fitted this far ahead, to make up for its smoothing.
const LEAD_SECONDS: f64 = 0.005;

/// What a hop asks of the vocal tract.
pub struct Request {
    pub need: Need,
    /// In semitones.
    pub formant: f32,
    /// Hertz added to each bandwidth.
    pub widening: f64,
    pub detail: Detail,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Cycles are being moved, or are about to be.
    Envelope,
    /// The last of them may still ring in the filter.
    Ringing,
    Nothing,
}

#[derive(Clone, Copy)]
struct Filters {
    inverse: Predictor,
    synthesis: Predictor,
    gain: f32,
    /// Whether the synthesis filter only undoes the inverse one.
    cancel: bool,
}

pub struct Tract {
    rate: Rate,
    envelope: Envelope,
    shifter: FormantShifter,
    hop: usize,
    hops_left: usize,
    resting: bool,
    formant: Glide,
    widening: Glide,
    /// Both filters step hop by hop from one fit to the next.
    current: Filters,
    target: Filters,
    last_gain: f32,
    last_filter: AllPole,
    states: Vec<AllPoleState>,
}

impl Filters {
    fn flat(order: usize) -> Self {
        Self {
            inverse: Predictor::flat(order),
            synthesis: Predictor::flat(order),
            gain: 1.0,
            cancel: true,
        }
    }
}

impl Tract {
    pub fn new(rate: Rate, channels: usize, hop: usize) -> Self {
        let envelope = Envelope::new(rate);
        let flat = Filters::flat(envelope.order + 1);
        Self {
            rate,
            envelope,
            shifter: FormantShifter::new(rate),
            hop,
            hops_left: 0,
            resting: false,
            formant: Glide::default(),
            widening: Glide::default(),
            current: flat,
            target: flat,
            last_gain: 1.0,
            last_filter: AllPole::new(&flat.synthesis),
            states: vec![AllPoleState::new(hop); channels],
        }
    }

    pub fn reset(&mut self) {
        self.envelope.reset();
        self.resting = false;
        (self.hops_left, self.formant, self.widening) = (0, Glide::default(), Glide::default());
        self.current = Filters::flat(self.envelope.order + 1);
        self.last_filter = AllPole::new(&self.current.synthesis);
        self.states.iter_mut().for_each(AllPoleState::reset);
    }

    pub fn inverse(&self) -> &Predictor {
        &self.current.inverse
    }

    /// The inverse filter as it will be this much later, as far as that is known. A grain that is
    /// made whole must meet the synthesis filter of the moment at which its pulse sounds.
    pub fn inverse_after(&self, time: Samples) -> Predictor {
        let mut inverse = self.current.inverse;
        if self.hops_left > 0 {
            let share = time / (self.hop * self.hops_left) as f64;
            inverse.move_toward(&self.target.inverse, share.clamp(0.0, 1.0) as f32);
        }
        inverse
    }

    pub fn is_untouched(&self) -> bool {
        self.target.cancel
    }

    /// Brings the filters to the hop at `now`.
    pub fn follow(&mut self, analysis: &Analysis, now: Samples, request: &Request) {
        let Request { need, formant, .. } = *request;
        self.last_gain = self.current.gain;
        if self.hops_left == 0 {
            // Sound that stays in place passes any pair of filters that undo each other.
            let was_resting = self.resting;
            self.resting = need != Need::Envelope
                && formant == 0.0
                && self.formant.is_at(0.0)
                && self.is_untouched();
            if self.resting {
                if need == Need::Nothing {
                    self.current = Filters::flat(0);
                }
                return;
            }
            if was_resting {
                self.envelope.reset();
            }
            self.hops_left = self.rate.every(self.hop).count(request.detail.interval);
            self.target = self.fit(analysis, now, request);
            if was_resting {
                self.current.inverse = self.target.inverse;
                self.current.synthesis = self.target.inverse;
            }
        }
        let (now, target, share) = (&mut self.current, &self.target, 1.0 / self.hops_left as f32);
        now.inverse.move_toward(&target.inverse, share);
        now.synthesis.move_toward(&target.synthesis, share);
        now.gain += (target.gain - now.gain) * share;
        self.hops_left -= 1;
    }

    fn fit(&mut self, analysis: &Analysis, now: Samples, request: &Request) -> Filters {
        let Request {
            formant,
            widening,
            detail,
            ..
        } = *request;
        let interval = self.hop * self.hops_left;
        let centre = now + interval as f64 + self.rate.samples(LEAD_SECONDS);
        let period = analysis
            .closures
            .cycles
            .period_near(centre, self.rate.samples(0.01));
        let envelope = self.envelope.fit(&analysis.mix, centre, period, detail);

        let smoothing = self.rate.every(interval).smoothing(KNOB_SECONDS);
        let shift = Semitones(f64::from(self.formant.step(formant, smoothing).1));
        let (synthesis, gain) = if shift.0 == 0.0 {
            (envelope, 1.0)
        } else {
            self.shifter.shift(&envelope, shift.ratio(), period)
        };
        let radius = self
            .rate
            .pole(f64::from(self.widening.step(widening as f32, smoothing).1) / 2.0);
        let emphasis = self.envelope.emphasis;
        let inverse = envelope.with_zero(emphasis);
        let synthesis = synthesis.damped(radius as f32).with_zero(emphasis);
        Filters {
            inverse,
            synthesis,
            gain,
            cancel: inverse == synthesis,
        }
    }

    /// Filters a hop that runs `late` behind the inverse filter, so that its first samples still
    /// belong to the last hop's envelope.
    pub fn filter(&mut self, channels: &mut [Vec<f32>], late: usize) {
        let filter = if self.resting && self.current.synthesis.order() > 0 {
            self.last_filter
        } else {
            AllPole::new(&self.current.synthesis)
        };
        for (state, channel) in self.states.iter_mut().zip(channels) {
            ramp(channel, self.last_gain, self.current.gain);
            state.run([&self.last_filter, &filter], late, channel, RUNAWAY);
        }
        self.last_filter = filter;
    }
}

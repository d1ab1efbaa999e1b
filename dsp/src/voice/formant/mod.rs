//! Formant: the voice is made from a resampled copy of the input, and its grains put the pitch and
//! the timing back. So every peak and notch moves, whether or not an envelope has caught it.

mod splicer;
mod tape;

use super::context::{Context, Input};
use crate::analysis::aperiodicity::{self, Shares};
use crate::analysis::envelope::InverseFilter;
use crate::timing::Timing;
use splicer::Splicer;
use tape::Tape;
pub use tape::TapeClock;

pub struct Formant {
    tape: Tape,
    /// The hops for which it waits after each new envelope, so that the voices take turns.
    turn: usize,
    /// The analysis's envelope, residual and noise, for the sound on the tape.
    filter: InverseFilter,
    splicer: Splicer,
    residual: Vec<Vec<f32>>,
    noise: Shares,
}

impl Formant {
    pub fn new(timing: &Timing, channels: usize, turn: usize) -> Self {
        Self {
            tape: Tape::new(timing, channels),
            turn,
            filter: InverseFilter::flat(),
            splicer: Splicer::new(timing, channels),
            residual: vec![vec![0.0; timing.hop]; channels],
            noise: Shares::default(),
        }
    }

    pub fn reset(&mut self) {
        self.tape.reset();
    }

    /// The context, with its input moved by the `semitones` that came with the newest of it.
    pub fn shift<'a>(&'a mut self, context: &Context<'a>, semitones: f32) -> Context<'a> {
        let (analysis, starts) = (context.analysis, !self.tape.is_running());
        self.tape.record(analysis, context.hop, semitones);
        if !self.tape.is_running() {
            return *context;
        }
        let (tape, mut context) = (&self.tape, *context);
        let clock = TapeClock(Some(tape));
        context.input.clock = clock;
        let speed = clock.speed(context.hop.input(context.hop.until));
        self.filter
            .follow_scaled(&analysis.envelope, speed, starts, self.turn);
        self.noise = aperiodicity::scaled(&analysis.aperiodicity.shares, speed);
        // Stretched in time, no sound stays in place.
        if !context.hop.is_stretched() {
            if starts {
                self.splicer.start(&context);
            }
            self.splicer.run(&context, tape);
            for (residual, signal) in self.residual.iter_mut().zip(&self.splicer.channels) {
                let first = signal.end() - residual.len() as i64;
                self.filter.now().residual_from(signal, first, residual);
            }
        }
        context.input = Input {
            channels: &tape.channels,
            filter: &self.filter,
            residual: &self.residual,
            noise: &self.noise,
            clock,
            is_changed: self.splicer.changes_sound(),
        };
        context
    }
}

//! What changes the excitation as a whole: the warp, Whisper and Breath.

mod breath;
pub mod quotients;
mod warp;
mod whisper;

use super::air::Added;
use super::bands::Gains;
use super::context::Context;
use super::mark::SynthesisMark;
use crate::pulse::Harmonics;
use crate::timing::Timing;
use breath::Breath;
use quotients::Edit;
use warp::Warp;
use whisper::Whisper;

pub struct Glottis {
    timing: Timing,
    /// Whether the last hop had an envelope. If not, its excitation was the far louder waveform.
    was_residual: bool,
    warp: Warp,
    whisper: Whisper,
    breath: Breath,
}

impl Glottis {
    pub fn new(timing: &Timing, channels: usize, seed: u64) -> Self {
        Self {
            timing: *timing,
            was_residual: false,
            warp: Warp::new(timing, channels),
            whisper: Whisper::new(timing, channels, !seed),
            breath: Breath::new(timing, channels, seed),
        }
    }

    pub fn reset(&mut self) {
        self.was_residual = false;
        self.warp.reset();
        self.whisper.reset();
        self.breath.reset();
    }

    /// Takes a hop of excitation that is [`Timing::band_delay`] late, and says whether it changed it.
    /// `mark` is the newest, and `offset` the gain that air needs to offset the pulse filter.
    pub fn run(
        &mut self,
        context: &Context,
        mark: &SynthesisMark,
        (edit, offset): (Option<&Edit>, Option<&Gains>),
        hop: &mut [Vec<f32>],
        added: &mut Added,
    ) -> bool {
        let from = context.hop.from - self.timing.band_delay as f64;
        let is_residual = context.input.filter.now().order() > 0;
        let was_residual = std::mem::replace(&mut self.was_residual, is_residual);
        let mark = &SynthesisMark {
            voiced: mark.voiced.filter(|_| was_residual),
            ..*mark
        };
        let closure = mark.voiced.map(|cycle| (mark.at, cycle.new_period()));
        let edit = edit.filter(|edit| edit.warps);
        let mut changed = edit.is_some() || self.warp.is_running();
        if changed {
            // The air is warped with the rest, or what was taken from it would no longer cancel.
            added.mix_into(hop, 1.0);
            changed = self
                .warp
                .run(edit, closure, (from, context.input.filter.now()), hop);
            added.mix_into(hop, -1.0);
        }
        changed |= self.whisper.run(context, mark.voiced, hop, added.get());
        let breath = context.settings.breath;
        self.breath.noise.follow_seed(context.settings.seed);
        self.breath.add(hop, (breath, offset), (mark, from), added);
        changed
    }

    /// What the warp has lately done to each harmonic.
    pub fn warped(&self) -> &Harmonics {
        self.warp.gains()
    }
}

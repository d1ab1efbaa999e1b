//! Makes a grain for each synthesis mark, and overlap-adds them into the vocal tract's excitation.
//!
//! A grain that is only a window on the input is *streamed*: read a hop at a time as it plays, so
//! it can begin before its source cycle has arrived. That is what lets Glottis Live work in 5 ms.
//! A grain that is resized can only be transformed in one piece, so it is made *whole*, and so is
//! the change that Sharpness adds. Both paths start a [`Grain`], fade it out, and play a hop.

mod grain;
mod shaper;
mod sharpen;
mod streamed;
mod whole;

use super::context::Context;
use super::engines::Limits;
use super::mark::Perturbation;
use super::schedule::Event;
use crate::timing::Timing;
use grain::Grain;
use shaper::Shaper;
use streamed::Streamed;
use whole::Whole;

pub struct Grains {
    shaper: Shaper,
    streamed: Streamed,
    whole: Whole,
    /// Whether the newest grain differs from the input at its place.
    changes_sound: bool,
}

impl Grains {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let limits = Limits::new(timing.rate);
        Self {
            shaper: Shaper::new(limits),
            streamed: Streamed::new(timing.hop, channels),
            whole: Whole::new(limits, timing.hop, channels),
            changes_sound: false,
        }
    }

    pub fn prepare(&mut self) {
        self.shaper.prepare();
    }

    pub fn reset(&mut self) {
        self.streamed.reset();
        self.whole.reset();
        self.changes_sound = false;
    }

    pub fn follow(&mut self, event: Event, context: &Context) {
        match event {
            Event::FadeOut(mark, fade) => {
                self.streamed.fade_out(fade);
                self.whole.fade_out(mark, fade);
            }
            Event::Start(mark) => {
                let grain = Grain::new(mark, context);
                let pulse = mark.voiced.map_or(Perturbation::NONE, |cycle| cycle.pulse);
                let made_whole = grain.method().resizes || grain.sharpness > 0.0;
                self.changes_sound =
                    grain.moved.is_some() || made_whole || pulse != Perturbation::NONE;
                let gain = pulse.strength * self.shaper.gain(&grain, context);
                if !grain.method().resizes {
                    self.streamed.start(&grain, gain);
                }
                if made_whole {
                    self.whole.start(&grain, gain, &mut self.shaper, context);
                }
            }
        }
    }

    /// Writes the hop's excitation, and says whether it is other than the input's residual.
    pub fn overlap_add(&mut self, context: &Context, out: &mut [Vec<f32>]) -> bool {
        self.whole.play(&mut self.shaper, context, out);
        self.streamed.play(context, out);
        self.changes_sound || context.input.is_changed || context.hop.is_stretched()
    }
}

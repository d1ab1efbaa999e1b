//! What changes the voice's quality at its source. The warp, Whisper and Breath work on the
//! excitation, here. Rough, Growl and Fry work on each cycle as it is scheduled, and Sharpness on
//! its grain.

mod breath;
pub mod folds;
mod fry;
mod growl;
pub mod quotients;
pub mod sharpen;
mod warp;
mod whisper;

use super::context::Context;
use super::schedule::Schedule;
use crate::pulse::Harmonics;
use crate::timing::Timing;
use breath::Breath;
use quotients::{Edit, Quotients};
use warp::Warp;
use whisper::Whisper;

pub struct Glottis {
    timing: Timing,
    quotients: Quotients,
    edit: Option<Edit>,
    warp: Warp,
    whisper: Whisper,
    breath: Breath,
}

impl Glottis {
    pub fn new(timing: &Timing, channels: usize, seed: u64) -> Self {
        Self {
            timing: *timing,
            quotients: Quotients::new(timing),
            edit: None,
            warp: Warp::new(timing, channels),
            whisper: Whisper::new(timing, channels, !seed),
            breath: Breath::new(timing.rate, channels, timing.hop, seed),
        }
    }

    pub fn reset(&mut self) {
        self.quotients = Quotients::new(&self.timing);
        self.warp.reset();
        self.whisper.reset();
        self.breath.reset();
    }

    /// Takes a hop of excitation that is [`Timing::band_delay`] late, and says whether it changed it.
    pub fn run(&mut self, context: &Context, schedule: &Schedule, hop: &mut [Vec<f32>]) -> bool {
        let (mark, from) = (
            schedule.newest(),
            context.hop.from - self.timing.band_delay as f64,
        );
        let closure = mark.voiced.map(|cycle| (mark.at, cycle.new_period()));
        self.edit = self.quotients.follow(context, schedule.ratio());
        let warped = self.edit.as_ref().filter(|edit| edit.warps);
        self.warp.run(warped, closure, from, hop)
            | self.whisper.run(context, mark.voiced, hop)
            | self.breath.add(hop, context.settings.breath, mark, from)
    }

    /// The change of pulse that is asked for, and what the warp has done to each harmonic.
    pub fn edit(&self) -> Option<(&Edit, &Harmonics)> {
        self.edit.as_ref().map(|edit| (edit, self.warp.gains()))
    }
}

//! Keeps a voice's work bounded when keys and intervals take it far above the sung note.
//!
//! Most engines, and Sharpness, transform a whole sung cycle for each cycle that they make, so six
//! octaves up would cost 64 times as much. So little of each cycle is left by then that the default
//! engine, whose cost hardly grows, serves as well.

use crate::signal::units::Semitones;
use crate::{Engine, Settings};
use std::borrow::Cow;

/// Semitones: past the Pitch knob's range with a vibrato on top, and far enough back for a vibrato
/// not to switch to and fro.
const LEAVES: f64 = 27.0;
const RETURNS: f64 = 24.5;

#[derive(Default)]
pub struct Fallback {
    is_on: bool,
}

impl Fallback {
    /// Takes how far the voice is shifted in this hop.
    pub fn follow(&mut self, shift: Semitones) {
        self.is_on = shift.0 > if self.is_on { RETURNS } else { LEAVES };
    }

    pub fn apply(&self, settings: &mut Cow<Settings>) {
        if self.is_on {
            let settings = settings.to_mut();
            (settings.engine, settings.sharpness) = (Engine::LpPsola, 0.0);
        }
    }
}

//! Added vibrato.

use super::voiced_hop::VoicedHop;
use crate::signal::window::rise;
use std::f64::consts::TAU;

/// Singers start a note straight.
const FADE_IN_SECONDS: f64 = 0.3;
/// The last note's vibrato dies away this fast, so that the pitch does not jump.
const FADE_OUT_SECONDS: f64 = 0.015;

#[derive(Default)]
pub struct Vibrato {
    note: Option<i32>,
    age: f64,
    /// In cycles.
    phase: f64,
    /// The knob in semitones, and the share of it that sounds.
    depth: f64,
    fade: f64,
}

impl Vibrato {
    /// The semitones to add to `note` in this hop.
    pub fn step(&mut self, note: Option<i32>, hop: &VoicedHop) -> f64 {
        let depth = hop.smooth(&mut self.depth, hop.settings.vibrato / 100.0);
        if depth == 0.0 || hop.is_onset {
            (self.age, self.phase, self.fade) = (0.0, 0.0, 0.0);
            return 0.0;
        }
        if std::mem::replace(&mut self.note, note) != note {
            self.age = 0.0;
        }
        self.age += hop.seconds;
        self.phase = (self.phase + f64::from(hop.settings.vibrato_rate) * hop.seconds).fract();
        let fade = f64::from(rise((self.age / FADE_IN_SECONDS).min(1.0) as f32));
        let seconds = f64::from(fade < self.fade) * FADE_OUT_SECONDS;
        depth * hop.settle(&mut self.fade, fade, seconds) * (TAU * self.phase).sin()
    }
}

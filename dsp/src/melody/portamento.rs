//! The glide from one key to the next.

use super::voiced_hop::VoicedHop;

#[derive(Default)]
pub struct Portamento {
    /// The semitones still to go, and how many go in a second.
    left: f64,
    speed: f64,
}

impl Portamento {
    /// The target has moved, and left the pitch this much further from it.
    pub fn start(&mut self, semitones: f64, hop: &VoicedHop) {
        self.left += semitones;
        self.speed = self.left.abs() / (f64::from(hop.settings.glide) / 1000.0).max(1e-6);
    }

    /// The pitch less its target.
    pub fn left(&self) -> f64 {
        self.left
    }

    /// Moves on by a hop, and returns the pitch less its target.
    pub fn step(&mut self, hop: &VoicedHop) -> f64 {
        let most = match hop.is_onset {
            true => f64::INFINITY,
            false => self.speed * hop.seconds,
        };
        self.left -= self.left.clamp(-most, most);
        self.left
    }
}

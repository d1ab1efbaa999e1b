//! The Pitch knob and the held key.

use super::keyboard::Held;
use super::line::Line;
use super::portamento::Portamento;
use super::voiced_hop::VoicedHop;
use crate::MidiMode;

const MIDDLE_C: f64 = 60.0;

#[derive(Default)]
pub struct Transposition {
    knob: f64,
    /// The key that counts, and what it does.
    key: Option<(u8, MidiMode)>,
    portamento: Portamento,
    /// The last hop's line, without the glide.
    aim: Line,
}

impl Transposition {
    pub fn apply(&mut self, line: Line, held: Held, hop: &VoicedHop) -> Line {
        let knob = hop.smooth(&mut self.knob, hop.settings.pitch);
        let mode = hop.settings.midi;
        let key = held.key.filter(|_| mode != MidiMode::Off);
        let key = key.map(|key| (key, mode));
        let aim = match key {
            Some((key, MidiMode::Note)) => line.toward(f64::from(key) + hop.tuning, 1.0),
            Some((key, _)) => line.shifted(f64::from(key) - MIDDLE_C + knob),
            None => line.shifted(knob),
        };
        if key != self.key {
            let gap = self.aim.at(hop.sung) - aim.at(hop.sung);
            self.portamento.start(gap, hop);
        }
        (self.key, self.aim) = (key, aim);
        aim.shifted(self.portamento.step(hop))
    }

    /// The key, if it sets the note.
    pub fn played_note(&self) -> Option<u8> {
        let (key, mode) = self.key?;
        (mode == MidiMode::Note).then_some(key)
    }

    pub fn bend(&self, held: Held) -> f64 {
        self.key.map_or(0.0, |_| f64::from(held.bend))
    }
}

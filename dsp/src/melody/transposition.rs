//! The Pitch knob and the held key.

use super::expression::{Aim, Expression};
use super::keyboard::Held;
use super::line::Line;
use super::portamento::Portamento;
use super::voiced_hop::VoicedHop;
use crate::MidiMode;

const MIDDLE_C: u8 = 60;

#[derive(Default)]
pub struct Transposition {
    knob: f64,
    /// The key that counts, and what it does.
    key: Option<(u8, MidiMode)>,
    /// The note that will be played a look-ahead from now.
    coming: Option<u8>,
    portamento: Portamento,
    /// The last hop's line, without the glide.
    aim: Line,
    /// The Expression knob, from 0 to 1.
    share: f64,
    expression: Expression,
}

impl Transposition {
    /// `keys` are the one that is held, and the one that came with the newest input.
    pub fn apply(&mut self, line: Line, keys: [Held; 2], hop: &VoicedHop) -> Line {
        let knob = hop.smooth(&mut self.knob, hop.settings.pitch);
        let mode = hop.settings.midi;
        let key = keys[0].key.filter(|_| mode != MidiMode::Off);
        let key = key.map(|key| (key, mode));
        let tempered = |key: u8| hop.settings.tempered(key.into());
        let aim = match key {
            Some((key, MidiMode::Note)) => line.toward(hop.pitch_of(key.into()), 1.0),
            Some((key, _)) => line.shifted(tempered(key) - tempered(MIDDLE_C) + knob),
            None => line.shifted(knob),
        };
        let coming = keys[1].key.filter(|_| mode == MidiMode::Note);
        let is_new = [key != self.key, coming != self.coming];
        let last = self.aim.shifted(self.portamento.left());
        if is_new[0] {
            let gap = self.aim.at(hop.sung) - aim.at(hop.sung);
            self.portamento.start(gap, hop);
        }
        (self.key, self.coming, self.aim) = (key, coming, aim);
        let glide = self.portamento.step(hop);

        let was_off = self.share == 0.0;
        let share = hop.smooth(&mut self.share, hop.settings.expression / 100.0);
        if share == 0.0 || mode != MidiMode::Note {
            return aim.shifted(glide);
        }
        let pitch = |key: u8| hop.pitch_of(key.into());
        let aim = Aim {
            free: line.shifted(knob),
            key: self.played_note().map(pitch),
            coming: coming.map(pitch),
            glide,
            is_new: is_new.map(|it| it || was_off),
        };
        let line = self.expression.apply(aim, share, last, hop);
        self.aim = line.shifted(-glide);
        line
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

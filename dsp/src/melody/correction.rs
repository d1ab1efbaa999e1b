//! Pitch correction. It moves a note's centre and leaves its expression, until Retune nears 0.

use super::choice::{Accidentals, NoteChoice};
use super::line::Line;
use super::voiced_hop::VoicedHop;
use crate::Notes;
use crate::signal::units::approach;

/// Retune is this many time constants, after which a twentieth of the error is left.
const TIME_CONSTANTS: f64 = 3.0;
/// Under this Retune, in milliseconds, slides and vibrato are flattened too, and wholly at 0.
const EXPRESSIVE_MS: f32 = 50.0;

#[derive(Default)]
pub struct Correction {
    choice: NoteChoice,
    /// Tune, and the share of the expression that goes, from 0 to 1.
    amount: f64,
    hardness: f64,
    /// From the centre to the note, and the note itself, each following at Retune's pace.
    error: f64,
    note: f64,
}

impl Correction {
    /// Corrects the line, or lets go of it if that is not wanted or no note is left in the scale.
    pub fn apply(&mut self, line: Line, is_wanted: bool, hop: &VoicedHop) -> Line {
        let settings = hop.settings;
        let scale = match is_wanted && settings.tune > 0.0 {
            true => settings.scale_notes(),
            false => Notes::NONE,
        };
        let sung = hop.note.filter(|_| !scale.is_empty());
        let was_off = self.amount == 0.0;
        let tune = sung.map_or(0.0, |_| settings.tune / 100.0);
        let amount = hop.smooth(&mut self.amount, tune);
        if amount == 0.0 {
            *self = Self::default();
            return line;
        }
        let accidentals = match settings.accidentals {
            true => Accidentals::InTune,
            false => Accidentals::Never,
        };
        if let Some(sung) = sung
            && let Some(note) = self.choice.choose(line, scale, accidentals, hop)
        {
            let (centre, note) = (line.at(sung.centre), hop.pitch_of(note));
            let seconds = f64::from(settings.retune) / 1000.0 / TIME_CONSTANTS;
            // A slide keeps the correction that it set out with, and so its shape.
            let weight = sung.steadiness * f64::from(!self.choice.is_contested);
            if hop.is_onset {
                self.error = weight * (note - centre);
            }
            self.error += (note - centre - self.error) * approach(weight * hop.seconds, seconds);
            hop.settle(&mut self.note, note, f64::from(!was_off) * seconds);
        }
        let hardness = (1.0 - settings.retune / EXPRESSIVE_MS).max(0.0);
        let hardness = hop.smooth(&mut self.hardness, hardness);
        line.toward(self.note, amount * hardness)
            .shifted(amount * (1.0 - hardness) * self.error)
    }

    /// The MIDI note that it aims at, if it goes at least half the way there.
    pub fn note(&self) -> Option<i32> {
        self.choice.note.filter(|_| self.amount >= 0.5)
    }
}

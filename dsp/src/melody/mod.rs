//! Which pitch each voice sings, worked out once a hop as a [`Line`]:
//!
//! ```text
//! sung pitch → intonation → Pitch and key → correction → bend and vibrato → lead
//!                                       lead → interval or chord → drift → harmony voice
//! ```
//!
//! Pitches are in semitones, on MIDI's scale.

mod choice;
mod chords;
mod controls;
mod correction;
mod drift;
mod expression;
mod harmony;
mod interval;
mod intonation;
pub mod key_finder;
pub mod keyboard;
mod line;
mod portamento;
mod transposition;
mod vibrato;
mod voiced_hop;

pub use controls::Controls;
pub use line::Line;

use crate::analysis::Analysis;
use crate::analysis::notes::SungNote;
use crate::clock::Hop;
use crate::signal::units::Semitones;
use crate::timing::Timing;
use crate::{MidiMode, Settings};
use choice::{Accidentals, NoteChoice};
use chords::Chords;
use correction::Correction;
use harmony::{Harmony, Lead};
use intonation::Intonation;
use keyboard::Held;
use transposition::Transposition;
use vibrato::Vibrato;
use voiced_hop::VoicedHop;

/// The number of harmony voices.
pub const PARTS: usize = 4;

pub struct Melody {
    timing: Timing,
    run: Option<i64>,
    intonation: Intonation,
    transposition: Transposition,
    correction: Correction,
    choice: NoteChoice,
    vibrato: Vibrato,
    chords: Chords,
    is_wanted: [bool; PARTS],
    /// Between runs these stay as they were.
    lead: Line,
    note: Option<i32>,
    sung: f64,
    tuning: f64,
    parts: [Harmony; PARTS],
}

impl Melody {
    pub fn new(timing: &Timing) -> Self {
        Self {
            timing: *timing,
            run: None,
            intonation: Intonation::default(),
            transposition: Transposition::default(),
            correction: Correction::default(),
            choice: NoteChoice::default(),
            vibrato: Vibrato::default(),
            chords: Chords::default(),
            is_wanted: [false; PARTS],
            lead: Line::default(),
            note: None,
            sung: 0.0,
            tuning: 0.0,
            parts: std::array::from_fn(Harmony::new),
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(&self.timing);
    }

    /// Whether these settings use the note tracker. All that flattens the pitch does, for the
    /// slope that Live needs.
    pub fn needs_notes(settings: &Settings) -> bool {
        let has_harmony = settings.voices.iter().any(|voice| voice.level > 0.0);
        let flattens = settings.intonation != 100.0 || settings.midi == MidiMode::Note;
        has_harmony || flattens || settings.tune > 0.0 || settings.vibrato > 0.0
    }

    pub fn lead(&self) -> Line {
        self.lead
    }

    /// How far a line shifts the pitch that is being sung.
    pub fn shift(&self, line: Line) -> Semitones {
        line.shift(Semitones(self.sung))
    }

    /// A harmony voice's line, and whether it has anything to sing.
    pub fn part(&self, index: usize) -> (Line, bool) {
        (self.parts[index].line, self.is_wanted[index])
    }

    /// The MIDI note that the lead is on. `sung` stands in while no setting needs the notes.
    pub fn note(&self, sung: Option<SungNote>) -> Option<i32> {
        let nearest = |sung: SungNote| (self.lead.at(sung.centre) - self.tuning).round() as i32;
        self.note.or(sung.map(nearest))
    }

    /// Call once a hop, after the analysis, with the hop's controls and those of the newest input.
    pub fn follow(&mut self, analysis: &Analysis, hop: Hop, [controls, newest]: [&Controls; 2]) {
        let settings = &controls.settings;
        self.share_keys(controls, self.timing.rate.seconds(hop.until - hop.from));
        let Some(hop) = &VoicedHop::of(analysis, hop, &self.timing, settings, self.run) else {
            return;
        };
        (self.run, self.sung, self.tuning) = (Some(hop.run), hop.sung, hop.tuning);
        let line = self.intonation.line(analysis.register.centre(), hop);
        let line = self
            .transposition
            .apply(line, [controls.held, newest.held], hop);
        let line = self.correct(line, hop).anticipating(hop.predicted);
        let vibrato = self.vibrato.step(self.note, hop);
        self.lead = line.shifted(self.transposition.bend(controls.held) + vibrato);
        if self.is_wanted.contains(&true) {
            self.harmonise(vibrato, hop);
        }
    }

    fn share_keys(&mut self, controls: &Controls, seconds: f64) {
        let Settings { chords, voices, .. } = &controls.settings;
        let keys = match chords {
            true => self.chords.assign(&controls.chord, voices, seconds),
            false => [Held::default(); PARTS],
        };
        for (index, held) in keys.into_iter().enumerate() {
            self.parts[index].held = held;
            self.is_wanted[index] = voices[index].level > 0.0 && (!chords || held.key.is_some());
        }
    }

    /// Corrects the line, and finds the note that it is then on.
    fn correct(&mut self, line: Line, hop: &VoicedHop) -> Line {
        // A played note is in tune already, and correction would undo its glide.
        let played = self.transposition.played_note().map(i32::from);
        let corrected = self.correction.apply(line, played.is_none(), hop);
        self.note = played.or(self.correction.note()).or_else(|| {
            let scale = Some(hop.settings.scale_notes()).filter(|it| !it.is_empty());
            let scale = scale.unwrap_or_else(|| hop.settings.step_notes());
            self.choice.choose(line, scale, Accidentals::Nearest, hop)
        });
        corrected
    }

    fn harmonise(&mut self, added_vibrato: f64, hop: &VoicedHop) {
        let Some((note, sung)) = self.note.zip(hop.note) else {
            return;
        };
        let deviation = hop.sung + hop.predicted - sung.centre;
        let deviation = deviation.clamp(-sung.extent, sung.extent);
        let lead = Lead {
            line: self.lead,
            note,
            scale: hop.settings.step_notes(),
            vibrato: self.lead.at(deviation) - self.lead.at(0.0) + added_vibrato,
        };
        for (part, knobs) in self.parts.iter_mut().zip(&hop.settings.voices) {
            part.follow(&lead, knobs.steps, hop);
        }
    }
}

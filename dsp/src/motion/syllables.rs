//! Where each syllable or note starts: after a break in the voicing, after a dip in the level, or
//! when the singer settles on another pitch.

use crate::analysis::Analysis;
use crate::analysis::notes::{NoteTracker, SungNote};
use crate::clock::Hop;
use crate::signal::units::{Rate, Semitones, approach};

/// A cycle rings for about this long past its closure.
const MARGIN_SECONDS: f64 = 0.01;
/// A shorter break in the voicing is a slip of the tracker, and no consonant.
const BREAK_SECONDS: f64 = 0.02;
/// Few syllables are shorter.
const SHORTEST_SECONDS: f64 = 0.1;
/// A voiced consonant dips by more than this, and the tremolo that goes with a vibrato by less.
const DIP_DB: f32 = 7.0;
/// A new note lies this many semitones from the last, and has been steady there for this long.
const STEP: f64 = 0.7;
const SETTLE_SECONDS: f64 = 0.03;
/// The note is allowed to drift this slowly.
const DRIFT_SECONDS: f64 = 0.15;

pub struct Syllables {
    rate: Rate,
    /// It has a tracker of its own, because the analysis's runs only for some settings.
    notes: NoteTracker,
    /// How many have ended. A break counts at once, so that the next one's draw is there in time.
    pub count: u64,
    /// The seconds that this one has lasted.
    pub age: f64,
    /// The sung pitch in semitones, which holds through a break.
    pub pitch: Option<f64>,
    unvoiced: f64,
    /// The loudest level in this syllable, and the quietest since then.
    peak: f32,
    valley: f32,
    /// The pitch on which it settled, and the seconds for which the singer has been steady elsewhere.
    note: Option<f64>,
    elsewhere: f64,
}

impl Syllables {
    pub fn new(rate: Rate) -> Self {
        Self {
            rate,
            notes: NoteTracker::new(rate),
            count: 0,
            age: 0.0,
            pitch: None,
            unvoiced: 0.0,
            peak: f32::MIN,
            valley: f32::MIN,
            note: None,
            elsewhere: 0.0,
        }
    }

    /// `decibels` is the newest input's level, which is about as far ahead as a dip takes to show.
    pub fn follow(&mut self, analysis: &Analysis, hop: Hop, decibels: f32) {
        let (now, rate, marks) = (hop.input(hop.until), self.rate, &analysis.marks);
        let elapsed = rate.seconds(now - hop.input(hop.from));
        self.notes.follow(marks, now);
        let Some(period) = marks.period_near(now, rate.samples(MARGIN_SECONDS)) else {
            self.unvoiced += elapsed;
            if self.unvoiced > BREAK_SECONDS && self.age > 0.0 {
                self.start();
            }
            return;
        };
        self.unvoiced = 0.0;
        self.pitch = Some(Semitones::of_note(rate.hertz(period)).0);
        self.age += elapsed * hop.duration;
        let is_new = self.has_dipped(decibels) | self.has_stepped(self.notes.note(), elapsed);
        if is_new && self.age > SHORTEST_SECONDS * hop.duration {
            self.start();
        }
    }

    fn start(&mut self) {
        (self.count, self.age) = (self.count + 1, 0.0);
        (self.peak, self.note, self.elsewhere) = (f32::MIN, None, 0.0);
    }

    fn has_dipped(&mut self, decibels: f32) -> bool {
        let has_dipped = self.peak.min(decibels) - self.valley > DIP_DB;
        if decibels > self.peak || has_dipped {
            (self.peak, self.valley) = (decibels, decibels);
        }
        self.valley = self.valley.min(decibels);
        has_dipped
    }

    fn has_stepped(&mut self, sung: Option<SungNote>, elapsed: f64) -> bool {
        let Some(sung) = sung.filter(|it| it.steadiness > 0.5) else {
            self.elsewhere = 0.0;
            return false;
        };
        if let Some(note) = self
            .note
            .as_mut()
            .filter(|it| (sung.centre - **it).abs() < STEP)
        {
            *note += (sung.centre - *note) * approach(elapsed, DRIFT_SECONDS);
            self.elsewhere = 0.0;
            return false;
        }
        self.elsewhere += elapsed;
        self.elsewhere > SETTLE_SECONDS && self.note.replace(sung.centre).is_some()
    }
}

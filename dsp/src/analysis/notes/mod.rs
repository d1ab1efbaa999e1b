//! Describes the note being sung: where its centre lies, and how steadily it is held.
//!
//! The centre is the pitch itself, except in a vibrato that has shown itself. The tracker reads the
//! newest analysis marks, so it is ahead of the output by as much as they are. It knows nothing of
//! scales. Pitches are in semitones, and times in seconds.

#[cfg(test)]
mod tests;
mod vibrato;

use super::marks::Marks;
use crate::clock::InputTime;
use crate::signal::units::{Rate, Semitones, approach};
use vibrato::VibratoDetector;

/// Against jitter, the pitch is the mean over cycles of this long, and its slope is smoothed twice.
const JITTER_SECONDS: f64 = 0.008;
const SLOPE_SECONDS: f64 = 0.006;
/// A break in the voicing that is shorter than any consonant does not end a note.
const BREAK_SECONDS: f64 = 0.03;
/// No voice moves this far in a cycle, so the pitch tracker has changed its mind.
pub const JUMP: f64 = 3.0;
/// In semitones a second: a held note drifts more slowly than this, and a slide is faster.
const SLIDE_SLOPE: f64 = 5.0;
/// Steadiness goes at once and takes this long to return, so the turn of an overshoot has little.
const STEADY_SECONDS: f64 = 0.01;

/// The note being sung, as far as is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct SungNote {
    /// The newest pitch, which may not have reached the output yet.
    pub pitch: f64,
    /// The pitch without its vibrato.
    pub centre: f64,
    /// The peak depth of the vibrato; 0 without one.
    pub extent: f64,
    /// How fast the pitch is moving, in semitones a second.
    pub slope: f64,
    /// From 0 in a slide to 1 on a held note, with or without vibrato.
    pub steadiness: f64,
    /// The time since its phrase began.
    pub age: f64,
}

impl SungNote {
    /// A pitch on its way to a note.
    pub fn passing(pitch: f64) -> Self {
        Self {
            pitch,
            centre: pitch,
            ..Self::default()
        }
    }
}

pub struct NoteTracker {
    rate: Rate,
    note: Option<SungNote>,
    /// When the note was last measured.
    time: f64,
    /// The pitch smoothed once, and twice.
    smoothed: [f64; 2],
    vibrato: VibratoDetector,
}

impl NoteTracker {
    pub fn new(rate: Rate) -> Self {
        Self {
            rate,
            note: None,
            time: f64::MIN,
            smoothed: [0.0; 2],
            vibrato: VibratoDetector::new(0.0),
        }
    }

    pub fn reset(&mut self) {
        (self.note, self.time) = (None, f64::MIN);
    }

    /// The newest note. It outlasts its sound, which the output has yet to finish.
    pub fn note(&self) -> Option<SungNote> {
        self.note
    }

    /// Call once a hop.
    pub fn follow(&mut self, marks: &Marks, now: InputTime) {
        let period = marks.newest_period(self.rate.samples(JITTER_SECONDS));
        let time = self.rate.seconds(now.0);
        if let Some(period) = period.filter(|_| time != self.time) {
            self.push(Semitones::of_note(self.rate.hertz(period)).0, time);
        }
    }

    fn push(&mut self, pitch: f64, time: f64) {
        let elapsed = time - std::mem::replace(&mut self.time, time);
        let goes_on =
            |last: &SungNote| elapsed <= BREAK_SECONDS && (pitch - last.pitch).abs() < JUMP;
        let Some(last) = self.note.filter(goes_on) else {
            self.note = Some(SungNote::passing(pitch));
            (self.smoothed, self.vibrato) = ([pitch; 2], VibratoDetector::new(pitch));
            return;
        };
        let ([once, twice], share) = (&mut self.smoothed, approach(elapsed, SLOPE_SECONDS));
        *once += (pitch - *once) * share;
        let rise = (*once - *twice) * share;
        *twice += rise;
        let slope = rise / elapsed;

        let vibrato = self.vibrato.push(*once, time);
        let steady = vibrato.map_or(1.0 / (1.0 + (slope / SLIDE_SLOPE).powi(4)), |_| 1.0);
        let before = last.steadiness;
        self.note = Some(SungNote {
            pitch,
            centre: vibrato.map_or(pitch, |vibrato| vibrato.centre),
            extent: vibrato.map_or(0.0, |vibrato| vibrato.extent),
            slope,
            age: last.age + elapsed,
            steadiness: steady.min(before + (steady - before) * approach(elapsed, STEADY_SECONDS)),
        });
    }
}

//! Carries the singer's vibrato, scoops and slides over to a played note.
//!
//! As Tune does, it shifts the centre of the sung note, and lets a slide keep the shift that it set
//! out with. The right shift is known only once the singer has landed. So while a key comes or goes,
//! the pitch is also fenced in between where it was and where it is going, and cannot overshoot
//! toward the wrong note that was sung.

use super::line::Line;
use super::voiced_hop::VoicedHop;
use crate::signal::units::approach;

/// The shift follows the centre at the default Retune's pace, so that it sounds as Tune does.
const PACE_SECONDS: f64 = 0.033;
/// Tune never meets an error of over half a semitone. What lies beyond is a wrong note, and goes faster.
const WRONG: f64 = 0.5;
const WRONG_SECONDS: f64 = 0.008;
/// Singers scoop into a phrase from up to this many semitones below, but seldom start above it.
const SCOOP: f64 = 1.5;
/// Behind a pitch that is slow to reach its key, the fence closes with this time constant.
const CLOSING_SECONDS: f64 = 0.08;
/// The fence's margin in semitones: a steady note's waver at first, and a deep bend in the end.
const MARGINS: [f64; 2] = [0.2, 2.5];
/// It is wide open after this long, by when a singer has landed.
const OPENING_SECONDS: f64 = 0.35;

/// Where the lead would be sent if there were no expression to keep.
#[derive(Clone, Copy)]
pub struct Aim {
    /// The sung pitch with the Pitch knob, which is what is heard while no key is held.
    pub free: Line,
    /// The pitch of the key that is held, and of the one that will be held a look-ahead from now.
    pub key: Option<f64>,
    pub coming: Option<f64>,
    /// What is left of Glide.
    pub glide: f64,
    /// Whether the key, and the one that is coming, have changed in this hop.
    pub is_new: [bool; 2],
}

#[derive(Default)]
pub struct Expression {
    /// From the free line to the played note's.
    shift: f64,
    /// Where the pitch was as the keys changed, and the time since.
    origin: f64,
    age: f64,
    /// The room that is left for a vibrato.
    vibrato: f64,
    /// How far the fence moved the pitch in the last hop.
    held_back: f64,
}

impl Expression {
    /// The lead's line, with `share` of the expression. `last` is the last hop's.
    pub fn apply(&mut self, aim: Aim, share: f64, last: Line, hop: &VoicedHop) -> Line {
        let sung = hop.sung + hop.predicted;
        let free = aim.free.at(sung);
        if hop.is_onset {
            // A key that is held through a consonant keeps its shift.
            self.shift *= f64::from(!aim.is_new[0]);
            let start = |key: f64| (free + self.shift).clamp(key - SCOOP, key);
            (self.origin, self.age) = (aim.key.or(aim.coming).map_or(free, start), 0.0);
        } else if aim.is_new[1] {
            (self.origin, self.age, self.vibrato) = (last.at(sung), 0.0, 0.0);
            // The fence moves, and must not let go of the pitch with a jump.
            self.shift += self.held_back;
        }
        if aim.is_new[0] && !hop.is_onset {
            self.shift = last.at(sung) - free;
        }

        let line = match aim.key {
            Some(key) => {
                self.follow_centre(aim.free, key + aim.glide, hop);
                let line = aim.free.shifted(self.shift);
                line.toward(key + aim.glide, 1.0 - share)
            }
            None => aim.free.shifted(aim.glide),
        };
        let pitch = line.at(sung);
        self.held_back = self.fence(pitch, free, aim, hop) - pitch;
        line.shifted(share * self.held_back)
    }

    fn follow_centre(&mut self, free: Line, target: f64, hop: &VoicedHop) {
        let Some(note) = hop.note else { return };
        let wanted = target - free.at(note.centre);
        // A large shift that is left from the last note, or from a consonant, must not wait for a
        // steady pitch. While the fence is up, dropping too much of it does no harm.
        let needed = self.shift.max(wanted.min(-WRONG)).min(wanted.max(WRONG));
        let seconds = (1.0 - self.opening()) * hop.seconds;
        self.shift += (needed - self.shift) * approach(seconds, PACE_SECONDS);

        let error = wanted - self.shift;
        let small = error.clamp(-WRONG, WRONG);
        let seconds = note.steadiness * hop.seconds;
        self.shift += small * approach(seconds, PACE_SECONDS)
            + (error - small) * approach(seconds, WRONG_SECONDS);
    }

    /// From 0 to 1. It stays small for most of its time.
    fn opening(&self) -> f64 {
        (self.age / OPENING_SECONDS).min(1.0).powi(4)
    }

    /// The nearest pitch that lies between the origin and the margin around the goal.
    fn fence(&mut self, pitch: f64, free: f64, aim: Aim, hop: &VoicedHop) -> f64 {
        if let Some(key) = aim.key {
            self.origin += (key + aim.glide - self.origin) * approach(hop.seconds, CLOSING_SECONDS);
        }
        self.age += hop.seconds;
        let extent = hop.note.map_or(0.0, |note| note.extent);
        let vibrato = hop.settle(&mut self.vibrato, extent, CLOSING_SECONDS);
        let margin = MARGINS[0] + (MARGINS[1] - MARGINS[0]) * self.opening();
        let margin = margin.max(vibrato);
        let goal = aim.coming.unwrap_or(free);
        let (low, high) = (goal - margin, goal + margin);
        pitch.max(low.min(self.origin)).min(high.max(self.origin))
    }
}

//! Which note a centre stands for: the nearest, with hysteresis.

use super::line::Line;
use super::voiced_hop::VoicedHop;
use crate::Notes;

/// A singer halfway between two notes must not flutter, and one just past halfway must not be held
/// on the wrong side for good. So another note takes over once its advantage beyond a margin has
/// added up to this many semitone-seconds. Only steady pitch counts, which an overshoot is not.
const EVIDENCE: f64 = 0.006;
const MARGIN: f64 = 0.04;
/// A vibrato's centre is less sure, so this share of its extent widens the margin.
const VIBRATO_MARGIN: f64 = 0.2;
/// Singers scoop into a phrase from below, so for this long a higher note needs less evidence.
const SCOOP_SECONDS: f64 = 0.5;
/// An advantage that needs no time: the pitch is within 20 cents of the next semitone.
const CLEAR: f64 = 0.6;
/// A leap overshoots, so this share of how far the pitch has just come is added, up to a whole tone.
const OVERSHOOT: f64 = 0.4;
const LEAP_SECONDS: f64 = 0.1;
/// A note outside the scale counts as this much further away, so it beats a neighbour inside the
/// scale only when it is sung within `IN_TUNE`.
const HANDICAP: f64 = 0.5;
const IN_TUNE: f64 = 0.25;

/// When a held note outside the scale counts as meant, and not as a miss.
#[derive(Clone, Copy, PartialEq)]
pub enum Accidentals {
    Never,
    InTune,
    /// When it is in tune, or when the scale has no note close by.
    Nearest,
}

#[derive(Default)]
pub struct NoteChoice {
    pub note: Option<i32>,
    /// Whether another note is nearer, and gathering evidence.
    pub is_contested: bool,
    evidence: f64,
    /// Where the centre has lately been.
    recent: f64,
}

impl NoteChoice {
    /// The MIDI note that `line` takes the sung note to, if notes are tracked.
    pub fn choose(
        &mut self,
        line: Line,
        scale: Notes,
        accidentals: Accidentals,
        hop: &VoicedHop,
    ) -> Option<i32> {
        let sung = hop.note?;
        let centre = line.at(sung.centre) - hop.tuning;
        let (handicap, tolerance) = match accidentals {
            Accidentals::Never => (f64::INFINITY, 0.0),
            Accidentals::InTune => (HANDICAP, IN_TUNE),
            Accidentals::Nearest => (HANDICAP, f64::INFINITY),
        };
        let distance = |note: i32| (hop.settings.tempered(note) - centre).abs();
        let cost = |note: i32| distance(note) + if scale.contains(note) { 0.0 } else { handicap };
        let mut note = self.note.unwrap_or(centre.round() as i32);
        // A slide passes through notes outside the scale without meaning them.
        let is_meant = |&note: &i32| {
            scale.contains(note) || (sung.steadiness > 0.5 && distance(note) <= tolerance)
        };
        let is_nearest = cost(note) <= 0.5 && hop.settings.offsets == [0.0; 12];
        let reach = if is_nearest { 0 } else { 7 };
        let near = (-reach..=reach).map(|step| centre.round() as i32 + step);
        let best = near
            .filter(is_meant)
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        let best = best.unwrap_or(note);
        let advantage = cost(note) - cost(best);
        let excess = advantage - MARGIN - VIBRATO_MARGIN * sung.extent;
        self.evidence = (self.evidence + excess * sung.steadiness * hop.seconds).max(0.0);
        self.is_contested = excess > 0.0;
        let is_scoop = best > note && sung.age < SCOOP_SECONDS;
        let share = if is_scoop {
            sung.age / SCOOP_SECONDS
        } else {
            1.0
        };
        let leap = (centre - hop.settle(&mut self.recent, centre, LEAP_SECONDS)).abs();
        let is_clear = advantage > CLEAR + OVERSHOOT * leap.min(2.0);
        let is_first = self.note.is_none() && accidentals != Accidentals::Nearest;
        if is_first || is_clear || self.evidence > EVIDENCE * share * share {
            (note, self.is_contested) = (best, false);
        }
        if advantage <= 0.0 || note == best {
            self.evidence = 0.0;
        }
        self.note = Some(note);
        self.note
    }
}

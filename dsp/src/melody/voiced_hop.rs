//! What the melody is worked out from in one hop.

use crate::Settings;
use crate::analysis::Analysis;
use crate::analysis::notes::{JUMP, SungNote};
use crate::clock::Hop;
use crate::signal::units::Semitones;
use crate::timing::Timing;

/// A value this close to its target has arrived: a hundredth of a cent.
const ARRIVED: f64 = 1e-4;
/// Turns a jump of a knob into a glide too short to hear as one.
const KNOB_SECONDS: f64 = 0.008;
/// With no look-ahead, the newest period was measured about this long before the cycle being planned.
const STALE_CYCLES: f64 = 1.2;
/// No vibrato is steeper than this many semitones a second.
const STEEPEST: f64 = 40.0;

/// One hop of a voiced run.
#[derive(Clone, Copy)]
pub struct VoicedHop<'a> {
    pub settings: &'a Settings,
    /// The hop's length.
    pub seconds: f64,
    /// Which run it is, and whether this is its first hop. Nothing glides into a run.
    pub run: i64,
    pub is_onset: bool,
    /// The pitch of the cycle that voices are about to plan.
    pub sung: f64,
    /// How far it has probably moved since it was measured.
    pub predicted: f64,
    /// The note that it belongs to, if notes are tracked.
    pub note: Option<SungNote>,
    /// The semitones by which Reference moves every note.
    pub tuning: f64,
}

impl<'a> VoicedHop<'a> {
    /// `None` between runs.
    pub fn of(
        analysis: &Analysis,
        hop: Hop,
        timing: &Timing,
        settings: &'a Settings,
        last_run: Option<i64>,
    ) -> Option<Self> {
        let (now, rate) = (hop.input(hop.from), timing.rate);
        let run = analysis.marks.run_from(now)?;
        let hertz = rate.hertz(run.period(run.cycle(now) + 0.5));
        let sung = Semitones::of_note(hertz).0;
        // The tracker looks ahead, and may be past a jump that the output has yet to reach.
        let mut note = analysis.notes.note();
        let mut predicted = 0.0;
        if let Some(note) = &mut note {
            if (note.pitch - sung).abs() >= JUMP {
                *note = SungNote::passing(sung);
            } else if timing.live {
                predicted = note.slope.clamp(-STEEPEST, STEEPEST) * STALE_CYCLES / hertz;
                note.centre += f64::from(note.extent == 0.0) * predicted;
            }
        }
        Some(Self {
            settings,
            seconds: rate.seconds(hop.until - hop.from),
            run: run.id(),
            is_onset: last_run != Some(run.id()),
            sung,
            predicted,
            note,
            tuning: 12.0 * (f64::from(settings.reference) / 440.0).log2(),
        })
    }

    /// Where a MIDI note lies, with its offset and Reference.
    pub fn pitch_of(&self, note: i32) -> f64 {
        self.settings.tempered(note) + self.tuning
    }

    /// Moves `value` toward `target` with this time constant, and returns it.
    pub fn settle(&self, value: &mut f64, target: f64, seconds: f64) -> f64 {
        *value = match self.is_onset || (target - *value).abs() < ARRIVED {
            true => target,
            false => target + (*value - target) * (-self.seconds / seconds).exp(),
        };
        *value
    }

    /// Follows a knob.
    pub fn smooth(&self, value: &mut f64, knob: f32) -> f64 {
        self.settle(value, f64::from(knob), KNOB_SECONDS)
    }
}

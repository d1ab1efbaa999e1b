//! What follows from several settings at once.

use crate::{Control, Notes, Settings};

/// The ends of Effort: the factors on the open, speed and return quotients, and what is added to Air
/// and to Breath. They change a take as VocalSet's singers change their own. Breath comes in from
/// half way, for a voice with little air of its own.
const BREATHY: ([f32; 3], [f32; 2]) = ([1.15, 0.95, 2.1], [38.0, 10.0]);
const BELT: ([f32; 3], [f32; 2]) = ([1.0, 2.2, 0.3], [0.0, 0.0]);

/// A voice that sings along with the lead.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HarmonyVoice {
    /// Its gain in percent; 0 is off.
    pub level: f32,
    /// Its distance from the lead, in whole steps of the scale.
    pub steps: f32,
    /// Its place in a stereo output, from -100 on the left to 100 on the right.
    pub pan: f32,
    /// Semitones added to the lead's formant shift.
    pub formant: f32,
    /// Its own glottis, from breathy at -100 percent to belted at 100.
    pub effort: f32,
}

impl HarmonyVoice {
    /// The table's rows give each voice its defaults.
    pub(super) const ZERO: Self = Self {
        level: 0.0,
        steps: 0.0,
        pan: 0.0,
        formant: 0.0,
        effort: 0.0,
    };
}

impl Settings {
    /// These settings with one control [set](Self::set).
    #[must_use]
    pub fn with(mut self, control: Control, value: f32) -> Self {
        self.set(control, value);
        self
    }

    /// These settings moved toward a breathy voice, at an effort of -100 percent, or toward a belt,
    /// at 100. The Breathy and Belt presets are those two ends.
    #[must_use]
    pub fn with_effort(mut self, percent: f32) -> Self {
        if percent != 0.0 {
            let share = percent.abs() / 100.0;
            let (factors, [air, breath]) = if percent < 0.0 { BREATHY } else { BELT };
            for (control, factor) in [Control::Oq, Control::Sq, Control::Rq]
                .into_iter()
                .zip(factors)
            {
                self.set(control, self.get(control) * factor.powf(share));
            }
            self.set(Control::Air, self.air + air * share);
            self.set(
                Control::Breath,
                self.breath + breath * (2.0 * share - 1.0).max(0.0),
            );
        }
        self
    }

    /// The notes of the scale in its key and those that are added, less those that are switched off.
    pub fn scale_notes(&self) -> Notes {
        let notes = self.scale.degrees().iter().map(|it| it + self.key as i32);
        let notes = notes.chain((0..12).filter(|&note| self.added[note as usize]));
        notes.filter(|&note| self.notes.contains(note)).collect()
    }

    /// The notes that a harmony voice's Steps count: the scale's, less those that are switched off
    /// unless that leaves none. An added note is not counted, or it would turn thirds into seconds.
    pub fn step_notes(&self) -> Notes {
        let notes = self.scale.degrees().iter().map(|it| it + self.key as i32);
        let kept: Notes = notes
            .clone()
            .filter(|&it| self.notes.contains(it))
            .collect();
        if kept.is_empty() {
            notes.collect()
        } else {
            kept
        }
    }

    /// A MIDI note with its offset, in semitones. Reference is not counted.
    pub fn tempered(&self, note: i32) -> f64 {
        f64::from(note) + f64::from(self.offsets[note.rem_euclid(12) as usize]) / 100.0
    }

    /// The factors on the open, speed and return quotients when the pitch is multiplied by `ratio`.
    /// At full Follow the first grows by 30% an octave, which spans its knob's range over the pitch's.
    pub(crate) fn quotients_at(&self, ratio: f64) -> [f32; 3] {
        let (low, high) = Control::Oq.range().into_inner();
        let open = match self.follow {
            0.0 => self.oq,
            follow => self.oq * 1.3f32.powf(ratio.log2() as f32 * follow / 100.0),
        };
        [open.clamp(low, high), self.sq, self.rq]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Key, Scale};

    #[test]
    fn the_switches_take_notes_out_of_the_scale_and_add_none() {
        let settings = Settings {
            key: Key::D,
            scale: Scale::Major,
            notes: Notes::ALL.with(7, false),
            ..Settings::default()
        };
        assert_eq!(settings.scale_notes().to_string(), "c#,d,e,f#,a,b");
    }
}

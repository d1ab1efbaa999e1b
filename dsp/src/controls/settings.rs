//! The value of every control.

use crate::{Control, Engine, Key, MidiMode, Notes, Scale, Shaping};

/// The ends of Effort: the factors on the open, speed and return quotients, and Breath.
const BREATHY: ([f32; 3], f32) = ([1.3, 0.8, 1.9], 25.0);
const BELT: ([f32; 3], f32) = ([1.0, 2.6, 0.2], 0.0);

/// The value of every control, in the units that users see. The default changes nothing.
///
/// Any field may jump between calls: the shifter smooths it. A value outside its
/// [range](Control::range) is clamped, and NaN counts as the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Pitch shift in semitones.
    pub pitch: f32,
    /// Factor on the open quotient: the share of the cycle for which the folds are apart.
    pub oq: f32,
    /// Factor on the speed quotient: opening time over closing time.
    pub sq: f32,
    /// Factor on the return quotient: the share of the cycle that the folds take to seal.
    pub rq: f32,
    /// Formant shift in semitones.
    pub formant: f32,
    /// Percent of zero-phase conversion of each pulse.
    pub sharpness: f32,
    /// Percent by which the open quotient follows the pitch shift.
    pub follow: f32,
    /// Percent of added aspiration noise.
    pub breath: f32,
    /// Percent of pitch correction.
    pub tune: f32,
    /// Milliseconds that pitch correction takes to settle; 0 is hard tuning.
    pub retune: f32,
    /// Milliseconds from one MIDI note to the next.
    pub glide: f32,
    /// Percent of processed sound; the rest is the input, delayed to match.
    pub mix: f32,
    /// Output gain in decibels.
    pub output: f32,
    /// The method that rebuilds each cycle.
    pub engine: Engine,
    /// How the quotients act.
    pub shaping: Shaping,
    /// What a held key does.
    pub midi: MidiMode,
    /// The root of the scale for pitch correction.
    pub key: Key,
    /// The scale for pitch correction.
    pub scale: Scale,
    /// Passes the input, delayed to match.
    pub bypass: bool,
    /// The level in dBFS under which sound is not taken for a voice; -90 is off.
    pub threshold: f32,
    /// The A above middle C in hertz, for correction, keys and harmony.
    pub reference: f32,
    /// A note that is switched off here is taken out of the scale.
    pub notes: Notes,
    /// The lead voice's gain in percent.
    pub lead: f32,
    /// Percent by which each harmony voice drifts in pitch and timing.
    pub humanize: f32,
    /// Held keys choose the notes of the harmony voices that are turned up.
    pub chords: bool,
    /// The harmony voices.
    pub voices: [HarmonyVoice; 4],
    /// Percent of the pulses traded for turbulence.
    pub whisper: f32,
    /// Percent of jitter and shimmer from cycle to cycle.
    pub rough: f32,
    /// Percent of subharmonics.
    pub growl: f32,
    /// Percent of creak.
    pub fry: f32,
    /// The peak depth of added vibrato, in cents.
    pub vibrato: f32,
    /// The added vibrato's rate in hertz.
    pub vibrato_rate: f32,
    /// Percent of the melody's distance from the speaker's running centre; 0 is a monotone.
    pub intonation: f32,
    /// Percent by which [`Shaping::Warp`] leaves out its filters, and scales the whole band in time.
    pub raw: f32,
    /// The singer's own air within voiced sound, from cleared at -100 percent to 12 dB up at 100.
    pub air: f32,
    /// Every voice's glottis, from breathy at -100 percent to belted at 100. See [`Self::with_effort`].
    pub effort: f32,
    /// The gain of unvoiced sound and breaths, in percent.
    pub consonants: f32,
    /// The bottom of the singer's range in hertz. The pitch tracker prefers notes within the range.
    pub lowest: f32,
    /// The top of the singer's range in hertz.
    pub highest: f32,
}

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
    const fn silent(steps: f32, pan: f32) -> Self {
        Self {
            level: 0.0,
            steps,
            pan,
            formant: 0.0,
            effort: 0.0,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            pitch: 0.0,
            oq: 1.0,
            sq: 1.0,
            rq: 1.0,
            formant: 0.0,
            sharpness: 0.0,
            follow: 0.0,
            breath: 0.0,
            tune: 0.0,
            retune: 100.0,
            glide: 30.0,
            mix: 100.0,
            output: 0.0,
            engine: Engine::default(),
            shaping: Shaping::default(),
            midi: MidiMode::default(),
            key: Key::default(),
            scale: Scale::default(),
            bypass: false,
            threshold: -90.0,
            reference: 440.0,
            notes: Notes::ALL,
            lead: 100.0,
            humanize: 30.0,
            chords: false,
            voices: [
                HarmonyVoice::silent(2.0, -40.0),
                HarmonyVoice::silent(4.0, 40.0),
                HarmonyVoice::silent(-3.0, -80.0),
                HarmonyVoice::silent(-7.0, 80.0),
            ],
            whisper: 0.0,
            rough: 0.0,
            growl: 0.0,
            fry: 0.0,
            vibrato: 0.0,
            vibrato_rate: 5.5,
            intonation: 100.0,
            raw: 0.0,
            air: 0.0,
            effort: 0.0,
            consonants: 100.0,
            lowest: 55.0,
            highest: 1400.0,
        }
    }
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
            let (factors, breath) = if percent < 0.0 { BREATHY } else { BELT };
            for (control, factor) in [Control::Oq, Control::Sq, Control::Rq]
                .into_iter()
                .zip(factors)
            {
                self.set(control, self.get(control) * factor.powf(share));
            }
            self.set(Control::Breath, self.breath + breath * share);
        }
        self
    }

    /// The notes of the scale in its key, less those that are switched off.
    pub fn scale_notes(&self) -> Notes {
        let notes = self.scale.degrees().iter().map(|it| it + self.key as i32);
        notes.filter(|&note| self.notes.contains(note)).collect()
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

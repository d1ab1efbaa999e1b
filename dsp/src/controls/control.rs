//! The one table of continuous controls, which the plugin, the flags, presets and curves all read.

use crate::Settings;
use std::ops::RangeInclusive;

/// What a control's number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Equal-tempered semitones.
    Semitones,
    /// A factor, best shown on a logarithmic scale around 1.
    Ratio,
    /// Hundredths.
    Percent,
    /// A time.
    Milliseconds,
    /// A gain, or a level against full scale.
    Decibels,
    /// A frequency.
    Hertz,
    /// Hundredths of a semitone.
    Cents,
    /// Whole steps of the scale.
    Steps,
    /// From -100 on the left to 100 on the right.
    Pan,
}

struct Row(&'static str, &'static str, Unit, RangeInclusive<f32>);

macro_rules! controls {
    ($($control:ident($($field:tt)+) = $id:literal, $name:literal, $unit:ident, $range:expr;)+) => {
        /// A continuous field of [`Settings`], for code that treats them all alike.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Control {
            $(#[doc = $name] $control,)+
        }

        impl Control {
            /// Every continuous control.
            pub const ALL: &'static [Self] = &[$(Self::$control),+];

            #[inline]
            fn row(self) -> Row {
                match self { $(Self::$control => Row($id, $name, Unit::$unit, $range),)+ }
            }
        }

        impl Settings {
            /// The value of a continuous control.
            pub fn get(&self, control: Control) -> f32 {
                match control { $(Control::$control => self.$($field)+,)+ }
            }

            /// Sets a continuous control, clamped to its range. Steps are rounded to whole
            /// numbers, and NaN sets the default.
            pub fn set(&mut self, control: Control, value: f32) {
                let value = control.legal(value);
                match control { $(Control::$control => self.$($field)+ = value,)+ }
            }

            /// Every value brought within its range. It runs once a block, so it has no loop.
            pub(crate) fn clamped(mut self) -> Self {
                $(self.$($field)+ = Control::$control.legal(self.$($field)+);)+
                self
            }
        }
    };
}

// New rows go at the end. Each gives the field of `Settings`, the ID, name, unit and range.
controls! {
    Pitch(pitch) = "pitch", "Pitch", Semitones, -24.0..=24.0;
    Oq(oq) = "oq", "Open Quotient", Ratio, 0.5..=2.0;
    Sq(sq) = "sq", "Speed Quotient", Ratio, 0.33..=3.0;
    Rq(rq) = "rq", "Return Quotient", Ratio, 0.2..=5.0;
    Formant(formant) = "formant", "Formant", Semitones, -12.0..=12.0;
    Sharpness(sharpness) = "sharpness", "Sharpness", Percent, 0.0..=100.0;
    Follow(follow) = "follow", "Quotient Follow", Percent, 0.0..=100.0;
    Breath(breath) = "breath", "Breath", Percent, 0.0..=100.0;
    Tune(tune) = "tune", "Tune", Percent, 0.0..=100.0;
    Retune(retune) = "retune", "Retune", Milliseconds, 0.0..=500.0;
    Glide(glide) = "glide", "Glide", Milliseconds, 0.0..=1000.0;
    Mix(mix) = "mix", "Mix", Percent, 0.0..=100.0;
    Output(output) = "output", "Output", Decibels, -24.0..=24.0;
    Threshold(threshold) = "threshold", "Threshold", Decibels, -90.0..=-20.0;
    Reference(reference) = "reference", "Reference", Hertz, 415.0..=466.0;
    Lead(lead) = "lead", "Lead", Percent, 0.0..=100.0;
    Humanize(humanize) = "humanize", "Humanize", Percent, 0.0..=100.0;
    V1Level(voices[0].level) = "v1-level", "Voice 1 Level", Percent, 0.0..=100.0;
    V1Steps(voices[0].steps) = "v1-steps", "Voice 1 Steps", Steps, -24.0..=24.0;
    V1Pan(voices[0].pan) = "v1-pan", "Voice 1 Pan", Pan, -100.0..=100.0;
    V1Formant(voices[0].formant) = "v1-formant", "Voice 1 Formant", Semitones, -12.0..=12.0;
    V1Effort(voices[0].effort) = "v1-effort", "Voice 1 Effort", Percent, -100.0..=100.0;
    V2Level(voices[1].level) = "v2-level", "Voice 2 Level", Percent, 0.0..=100.0;
    V2Steps(voices[1].steps) = "v2-steps", "Voice 2 Steps", Steps, -24.0..=24.0;
    V2Pan(voices[1].pan) = "v2-pan", "Voice 2 Pan", Pan, -100.0..=100.0;
    V2Formant(voices[1].formant) = "v2-formant", "Voice 2 Formant", Semitones, -12.0..=12.0;
    V2Effort(voices[1].effort) = "v2-effort", "Voice 2 Effort", Percent, -100.0..=100.0;
    V3Level(voices[2].level) = "v3-level", "Voice 3 Level", Percent, 0.0..=100.0;
    V3Steps(voices[2].steps) = "v3-steps", "Voice 3 Steps", Steps, -24.0..=24.0;
    V3Pan(voices[2].pan) = "v3-pan", "Voice 3 Pan", Pan, -100.0..=100.0;
    V3Formant(voices[2].formant) = "v3-formant", "Voice 3 Formant", Semitones, -12.0..=12.0;
    V3Effort(voices[2].effort) = "v3-effort", "Voice 3 Effort", Percent, -100.0..=100.0;
    V4Level(voices[3].level) = "v4-level", "Voice 4 Level", Percent, 0.0..=100.0;
    V4Steps(voices[3].steps) = "v4-steps", "Voice 4 Steps", Steps, -24.0..=24.0;
    V4Pan(voices[3].pan) = "v4-pan", "Voice 4 Pan", Pan, -100.0..=100.0;
    V4Formant(voices[3].formant) = "v4-formant", "Voice 4 Formant", Semitones, -12.0..=12.0;
    V4Effort(voices[3].effort) = "v4-effort", "Voice 4 Effort", Percent, -100.0..=100.0;
    Whisper(whisper) = "whisper", "Whisper", Percent, 0.0..=100.0;
    Rough(rough) = "rough", "Rough", Percent, 0.0..=100.0;
    Growl(growl) = "growl", "Growl", Percent, 0.0..=100.0;
    Fry(fry) = "fry", "Fry", Percent, 0.0..=100.0;
    Vibrato(vibrato) = "vibrato", "Vibrato", Cents, 0.0..=200.0;
    VibratoRate(vibrato_rate) = "vibrato-rate", "Vibrato Rate", Hertz, 3.0..=9.0;
    Intonation(intonation) = "intonation", "Intonation", Percent, 0.0..=200.0;
    Raw(raw) = "raw", "Raw", Percent, 0.0..=100.0;
    Air(air) = "air", "Air", Percent, -100.0..=100.0;
    Effort(effort) = "effort", "Effort", Percent, -100.0..=100.0;
    Consonants(consonants) = "consonants", "Consonants", Percent, 0.0..=200.0;
    Lowest(lowest) = "lowest", "Lowest", Hertz, 50.0..=1400.0;
    Highest(highest) = "highest", "Highest", Hertz, 100.0..=2200.0;
}

impl Control {
    /// The stable ID of its parameter, flag, preset field and curve column.
    pub fn id(self) -> &'static str {
        self.row().0
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// What its number means.
    pub fn unit(self) -> Unit {
        self.row().2
    }

    /// The values that it takes.
    pub fn range(self) -> RangeInclusive<f32> {
        self.row().3
    }

    /// Its value in [`Settings::default`].
    pub fn default_value(self) -> f32 {
        Settings::default().get(self)
    }

    /// The control with this ID, in any letter case.
    pub fn from_id(id: &str) -> Option<Self> {
        let mut controls = Self::ALL.iter().copied();
        controls.find(|control| control.id().eq_ignore_ascii_case(id))
    }

    /// The nearest value that it takes.
    #[inline]
    fn legal(self, value: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        match self.unit() {
            _ if value.is_nan() => self.default_value(),
            // Adding zero turns -0 into 0.
            Unit::Steps => value.clamp(low, high).round() + 0.0,
            _ => value.clamp(low, high),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_control_has_its_own_id_and_field() {
        for &control in Control::ALL {
            assert_eq!(Control::from_id(control.id()), Some(control));
            let (low, high) = control.range().into_inner();
            let end = if control.default_value() == high {
                low
            } else {
                high
            };
            let settings = Settings::default().with(control, end);
            let moved = Control::ALL
                .iter()
                .filter(|&&it| settings.get(it) != it.default_value());
            assert_eq!(moved.collect::<Vec<_>>(), [&control]);
        }
    }

    #[test]
    fn wild_values_are_clamped_and_steps_are_whole() {
        let mut wild = Settings::default();
        assert_eq!(wild.clamped(), wild);
        (wild.reference, wild.threshold) = (f32::NAN, f32::INFINITY);
        (wild.voices[0].steps, wild.voices[3].steps) = (2.6, -99.0);
        let tame = wild.clamped();
        assert_eq!([tame.reference, tame.threshold], [440.0, -20.0]);
        assert_eq!(tame.voices.map(|it| it.steps), [3.0, 4.0, -3.0, -24.0]);
    }
}

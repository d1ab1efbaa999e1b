//! Continuous controls: their units, ranges and tapers.

use crate::{Control, Field};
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
    /// A MIDI channel from 1 to 16, or 0 for all of them.
    Channel,
    /// A MIDI key, where 60 is middle C.
    Key,
    /// A whole number.
    Number,
}

/// How a control's range is spread over a knob's travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Taper {
    Linear,
    /// Small values get most of the travel.
    Squared,
    /// Equal factors get equal travel.
    Logarithmic,
    /// 0 is off, and has the start of the travel. The rest is logarithmic from this value.
    OffOrFrom(f32),
}

/// The share of a knob's travel that its Off takes.
const OFF_TRAVEL: f32 = 0.05;

/// The part of a row that only continuous controls have.
pub(super) struct Knob {
    pub unit: Unit,
    pub range: RangeInclusive<f32>,
    pub taper: Taper,
    pub default: f32,
}

impl Control {
    /// The stable ID of its parameter, flag, preset field and curve column.
    pub fn id(self) -> &'static str {
        Field::Control(self).id()
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        Field::Control(self).name()
    }

    /// What its number means.
    pub fn unit(self) -> Unit {
        self.knob().unit
    }

    /// The values that it takes.
    pub fn range(self) -> RangeInclusive<f32> {
        self.knob().range
    }

    /// Its value in [`Settings::default`](crate::Settings::default).
    pub fn default_value(self) -> f32 {
        self.knob().default
    }

    /// Whether it takes only whole numbers.
    pub fn is_whole(self) -> bool {
        matches!(
            self.unit(),
            Unit::Steps | Unit::Channel | Unit::Key | Unit::Number
        )
    }

    /// The bottom of its range, but for a control such as Centre, which has a gap above its Off.
    pub fn least_on(self) -> f32 {
        match self.knob().taper {
            Taper::OffOrFrom(least) => least,
            _ => *self.range().start(),
        }
    }

    /// The control with this ID, in any letter case.
    pub fn from_id(id: &str) -> Option<Self> {
        let mut controls = Self::ALL.iter().copied();
        controls.find(|control| control.id().eq_ignore_ascii_case(id))
    }

    /// Where a value lies along its knob's travel, from 0 to 1.
    pub fn position(self, value: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        match self.knob().taper {
            Taper::Linear => (value - low) / (high - low),
            Taper::Squared => ((value - low) / (high - low)).sqrt(),
            Taper::Logarithmic => (value / low).ln() / (high / low).ln(),
            Taper::OffOrFrom(least) if value < least => 0.0,
            Taper::OffOrFrom(least) => {
                OFF_TRAVEL + (1.0 - OFF_TRAVEL) * (value / least).ln() / (high / least).ln()
            }
        }
    }

    /// The value at a [position](Self::position).
    pub fn value_at(self, position: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        match self.knob().taper {
            Taper::Linear => low + (high - low) * position,
            Taper::Squared => low + (high - low) * position * position,
            Taper::Logarithmic => low * (high / low).powf(position),
            Taper::OffOrFrom(_) if position < OFF_TRAVEL => low,
            Taper::OffOrFrom(least) => {
                least * (high / least).powf((position - OFF_TRAVEL) / (1.0 - OFF_TRAVEL))
            }
        }
    }

    /// The taper as hosts know it: they store a value's share of the range, raised to this power.
    /// That curve has the same middle as the knob's travel, which for a factor is exactly ×1.
    pub fn skew(self) -> f32 {
        let (low, high) = self.range().into_inner();
        let through = |middle: f32| 0.5_f32.log((middle - low) / (high - low));
        match self.knob().taper {
            Taper::Linear => 1.0,
            Taper::Squared => 0.5,
            _ if self.unit() == Unit::Ratio => through(1.0),
            _ => through(self.value_at(0.5)),
        }
    }

    /// The nearest value that it takes.
    #[inline]
    pub(super) fn legal(self, value: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        match value {
            _ if value.is_nan() => self.default_value(),
            _ if value < self.least_on() => low,
            // Adding zero turns -0 into 0.
            _ if self.is_whole() => value.clamp(low, high).round() + 0.0,
            _ => value.clamp(low, high),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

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
    fn travel_spans_the_range_and_hosts_share_its_middle() {
        for &control in Control::ALL {
            let (low, high) = control.range().into_inner();
            let is_near = |a: f32, b: f32| (a - b).abs() < 0.003 * (high - low);
            assert!(is_near(control.value_at(0.0), low) && is_near(control.value_at(1.0), high));
            assert!((control.position(control.value_at(0.3)) - 0.3).abs() < 1e-4);
            let middle = low + (high - low) * 0.5_f32.powf(control.skew().recip());
            assert!(is_near(middle, control.value_at(0.5)), "{control:?}");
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

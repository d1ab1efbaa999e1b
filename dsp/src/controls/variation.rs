//! Variations: the same character, a little different.

use crate::Control::{self, *};
use crate::Settings;
use crate::signal::noise::scatter;

/// Every voice has these.
const ALWAYS: [Control; 6] = [Pitch, Formant, Effort, Oq, Sq, Rq];
/// A character either has one of these or has not, so one that is off or at an end stays there.
const IF_USED: [Control; 9] = [
    Air, Breath, Whisper, Rough, Growl, Fry, Sharpness, Vibrato, Intonation,
];

impl Settings {
    /// A small step for [`varied`](Self::varied), in percent: about two semitones of Pitch.
    pub const USUAL_VARIATION: f32 = 4.0;

    /// Variation `number` of these settings. Its Seed is that much higher, and the knobs of its
    /// character are moved by up to `percent` of their travel. That Seed decides how.
    #[must_use]
    pub fn varied(mut self, number: u32, percent: f32) -> Self {
        let seeds = *Seed.range().end() as u64 + 1;
        let seed = (self.seed as u64 + u64::from(number)) % seeds;
        self.seed = seed as f32;
        if percent == 0.0 {
            return self;
        }
        for control in ALWAYS.into_iter().chain(IF_USED) {
            let (value, (low, high)) = (self.get(control), control.range().into_inner());
            if ALWAYS.contains(&control) || ![control.default_value(), low, high].contains(&value) {
                let step = scatter([seed, control as u64]) * percent / 100.0;
                self.set(control, control.value_at(control.position(value) + step));
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variations_spread_to_their_limit_and_leave_the_rest_alone() {
        let start = Settings::default().with(Growl, 50.0).with(Whisper, 100.0);
        for &control in Control::ALL.iter().filter(|&&it| it != Seed) {
            let along = |settings: Settings| control.position(settings.get(control));
            let steps = (1..=200).map(|number| along(start.varied(number, 10.0)) - along(start));
            let (least, most) =
                steps.fold((0f32, 0f32), |it, step| (it.0.min(step), it.1.max(step)));
            if ALWAYS.contains(&control) || control == Growl {
                assert!((0.09..0.1001).contains(&most), "{control:?}");
                assert!((0.09..0.1001).contains(&-least), "{control:?}");
            } else {
                assert_eq!((least, most), (0.0, 0.0), "{control:?}");
            }
        }
        assert_eq!(start.varied(3, 0.0), start.with(Seed, 3.0));
    }
}

//! The notes that the pitch trace spans. It moves only for a note that would not fit.

use egui::Rangef;

/// Semitones: a melody of an octave, with room to spare on both sides.
const USUAL_SPAN: f32 = 24.0;
/// Narrower, and a steady note's small wobble would look like a fault.
const NARROWEST: f32 = 12.0;
/// In MIDI notes, until a voice is heard.
const RESTING_MIDDLE: f32 = 60.0;
/// Semitones of room past a note that has moved it, so that the next need not.
const MARGIN: f32 = 2.0;

#[derive(Default)]
pub struct TraceRange {
    notes: Option<Rangef>,
}

impl TraceRange {
    /// As close to these notes as is useful.
    pub fn zoom_to(&mut self, heard: Rangef) {
        let heard = Rangef::new(heard.min.floor(), heard.max.ceil());
        let room = ((NARROWEST - heard.span()) / 2.0).max(MARGIN);
        self.notes = heard.span().is_finite().then(|| heard.expand(room));
    }

    /// `heard` spans the notes in sight, and is empty without any.
    pub fn fit(&mut self, heard: Rangef) -> Rangef {
        let around = |middle: f32| Rangef::point(middle.round()).expand(USUAL_SPAN / 2.0);
        if !heard.span().is_finite() {
            return self.notes.unwrap_or(around(RESTING_MIDDLE));
        }
        let notes = self.notes.get_or_insert(around(heard.center()));
        if heard.min < notes.min || heard.max > notes.max {
            let (low, high) = (heard.min.floor() - MARGIN, heard.max.ceil() + MARGIN);
            let span = notes.span().max(high - low);
            let min = notes.min.clamp(high - span, low);
            *notes = Rangef::new(min, min + span);
        }
        *notes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_still_until_it_must_slide_and_grows_only_if_that_will_not_do() {
        let mut range = TraceRange::default();
        let mut fit = |low: f32, high: f32| {
            let notes = range.fit(Rangef::new(low, high));
            [notes.min, notes.max]
        };
        assert_eq!(fit(49.7, 50.2), [38.0, 62.0]);
        assert_eq!(fit(40.0, 61.0), [38.0, 62.0]);
        assert_eq!(fit(f32::INFINITY, f32::NEG_INFINITY), [38.0, 62.0]);
        assert_eq!(fit(55.0, 63.5), [42.0, 66.0]);
        assert_eq!(fit(36.0, 64.0), [34.0, 66.0]);
        assert_eq!(fit(50.0, 51.0), [34.0, 66.0]);
    }
}

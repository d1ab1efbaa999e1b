//! A voice's Steps start as steps of a major scale, but Scale starts on Chromatic, where the third
//! would be a second. So the first voice that is turned up by hand brings its scale with it.

use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::voices::Voice;
use glottis_dsp::{Field, Notes, Scale, Settings};

const IN_MAJOR: &str = "Scale is now Major, for the harmony. Set Key, or let Listen find it";
const IN_SEMITONES: &str = "Scale is Chromatic, so this voice keeps a fixed distance, in semitones. To follow a key, choose a Scale and set Steps again";

#[derive(Default)]
pub struct FirstVoice {
    /// Whoever goes back to Chromatic after this means it.
    has_helped: bool,
}

impl FirstVoice {
    /// `before` is what was set before the hand's latest move.
    pub fn follow(&mut self, canvas: &mut Canvas, before: &Settings, edits: &mut Edits) {
        let mut settings = edits.settings();
        let is_untouched = |voice: Voice| {
            let [_, steps, ..] = voice.controls();
            settings.get(steps) == steps.default_value()
        };
        let is_first = !Voice::ALL.iter().any(|it| it.is_on(before))
            && Voice::ALL
                .into_iter()
                .any(|it| it.is_on(&settings) && is_untouched(it));
        if self.has_helped || !is_first || settings.chords || settings.scale_notes() != Notes::ALL {
            return;
        }
        self.has_helped = true;
        // Tune uses the scale too, and a guess at the key would spoil the lead.
        let (field, advice) = if settings.tune > 0.0 {
            let voice = Voice::ALL.into_iter().find(|it| it.is_on(&settings));
            let [_, control, ..] = voice.unwrap_or_default().controls();
            let steps = settings.get(control) as i32;
            let semitones =
                12 * steps.div_euclid(7) + Scale::Major.degrees()[steps.rem_euclid(7) as usize];
            settings.set(control, semitones as f32);
            (Field::Control(control), IN_SEMITONES)
        } else {
            settings.scale = Scale::Major;
            (Field::Scale, IN_MAJOR)
        };
        edits.set_as_well(field, field.get(&settings));
        canvas.notice = Some(Notice::advice(advice.to_owned()));
    }
}

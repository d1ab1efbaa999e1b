//! The Voice page: what kind of voice it is.

use super::{LEFT, RIGHT, row, section};
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use glottis_dsp::Control::{self, *};
use glottis_dsp::Settings;

const TEXTURE: [Control; 6] = [Air, Breath, Whisper, Rough, Growl, Fry];
const PULSE: [Control; 3] = [Sharpness, Follow, Raw];
const MELODY: [Control; 4] = [Vibrato, VibratoRate, Intonation, Centre];

pub fn is_active(settings: &Settings) -> bool {
    // Rate does nothing by itself.
    let mut controls = TEXTURE.iter().chain(&PULSE).chain(&MELODY);
    controls.any(|&it| it != VibratoRate && settings.get(it) != it.default_value())
}

pub fn show(canvas: &mut Canvas, edits: &mut Edits) {
    for (title, left, right, controls) in [
        ("TEXTURE", LEFT, 380.0, &TEXTURE[..]),
        ("PULSE", 380.0, 568.0, &PULSE),
        ("MELODY", 568.0, RIGHT, &MELODY),
    ] {
        row(canvas, section(canvas, title, left, right), controls, edits);
    }
}

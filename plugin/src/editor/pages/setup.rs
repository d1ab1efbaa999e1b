//! The Setup page: what is set once for a singer and a recording.

use super::{LEFT, RIGHT, TOP, row, section, span};
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, theme};
use egui::{Align2, vec2};
use glottis_dsp::Control::{Highest, Lowest, Threshold};
use glottis_dsp::{Field, Settings};

/// Each voice's usual two octaves in hertz, with a third or so to spare at both ends.
const RANGES: [(&str, [f32; 2]); 6] = [
    ("Bass", [65.0, 392.0]),
    ("Baritone", [82.0, 494.0]),
    ("Tenor", [98.0, 622.0]),
    ("Alto", [139.0, 831.0]),
    ("Mezzo", [175.0, 1047.0]),
    ("Soprano", [208.0, 1319.0]),
];

pub fn is_active(settings: &Settings) -> bool {
    let controls = [Lowest, Highest, Threshold].map(Field::Control);
    let mut fields = controls.into_iter().chain([Field::Engine]);
    fields.any(|it| it.get(settings) != it.default_value())
}

pub fn show(canvas: &mut Canvas, edits: &mut Edits) {
    section(canvas, "SINGER'S RANGE", LEFT, 490.0);
    row(canvas, span(LEFT, 180.0), &[Lowest, Highest], edits);
    ranges(canvas, edits);

    let input = section(canvas, "INPUT", 490.0, 630.0);
    row(canvas, input, &[Threshold], edits);

    let method = section(canvas, "METHOD", 630.0, RIGHT);
    let menu = area(method.center().x - 60.0, TOP + 79.0, 120.0, 24.0);
    let label = menu.center_top() - vec2(0.0, 26.0);
    canvas.label(label, Align2::CENTER_CENTER, "Engine");
    widgets::choice(canvas, menu, Field::Engine, edits);
}

/// A second click on the range that is chosen goes back to any voice.
fn ranges(canvas: &Canvas, edits: &mut Edits) {
    let ends = [Lowest, Highest].map(Field::Control);
    for (place, (name, range)) in RANGES.into_iter().enumerate() {
        let (column, line) = ((place % 3) as f32, (place / 3) as f32);
        let rect = area(196.0 + 92.0 * column, TOP + 60.0 + 34.0 * line, 86.0, 28.0);
        let is_chosen = ends.map(|it| edits.get(it)) == range;
        let button = widgets::toggle(canvas, rect, name, is_chosen, theme::SECONDARY);
        let help = match is_chosen {
            true => "Click again for any voice",
            false => "Sets Lowest and Highest for this kind of voice",
        };
        if button.on_hover_text(help).clicked() {
            for (end, hertz) in ends.into_iter().zip(range) {
                edits.set(
                    end,
                    if is_chosen {
                        end.default_value()
                    } else {
                        hertz
                    },
                );
            }
        }
    }
}

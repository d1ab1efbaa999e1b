//! The knobs that are always in sight: six beside the displays, and the levels beside the pages.

use crate::editor::displays::clip_light;
use crate::editor::edits::Edits;
use crate::editor::pages;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::knob::Knob;
use crate::editor::widgets::theme::{self, Font};
use crate::editor::widgets::words;
use egui::{Align2, Rect, vec2};
use glottis_dsp::Control::{self, *};

pub fn main_knobs(canvas: &mut Canvas, edits: &mut Edits) {
    for (left, controls) in [(12.0, [Pitch, Formant, Effort]), (760.0, [Oq, Sq, Rq])] {
        let rows = [(60.0, 97.0), (165.0, 98.0), (271.0, 97.0)];
        for (control, (top, height)) in controls.into_iter().zip(rows) {
            main_knob(canvas, area(left, top, 188.0, height), control, edits);
        }
    }
}

fn main_knob(canvas: &mut Canvas, panel: Rect, control: Control, edits: &mut Edits) {
    canvas.panel(panel, theme::PANEL);
    let at = |x: f32, y: f32| panel.min + vec2(x, y);
    let (name, colour) = (words::label(control), theme::colour_of(control));
    canvas.text(
        at(140.0, 34.0),
        Align2::CENTER_CENTER,
        name,
        Font::Bold(15.0),
        colour,
    );
    for (word, x) in words::ends(control).into_iter().zip([29.0, 81.0]) {
        canvas.label(at(x, 83.0), Align2::CENTER_CENTER, word);
    }
    let knob = Knob {
        control,
        centre: at(55.0, 46.0),
        radius: 30.0,
        readout: Rect::from_center_size(at(140.0, 56.0), vec2(86.0, 22.0)),
        font: Font::Bold(16.0),
    };
    knob.show(canvas, edits);
}

pub fn levels(canvas: &mut Canvas, edits: &mut Edits, overload: &mut Option<f32>) {
    let panel = pages::span(828.0, 948.0);
    canvas.panel(panel, theme::PANEL);
    canvas.heading(panel, "LEVEL");
    clip_light::show(canvas, panel.right_top() + vec2(-17.0, 18.0), overload);
    pages::column(canvas, panel, &[Consonants, Mix, Output], edits);
}

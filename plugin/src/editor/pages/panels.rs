//! The knobs that are always in sight: five beside the displays, and the levels beside the pages.

use crate::editor::displays::clip_light;
use crate::editor::edits::Edits;
use crate::editor::pages;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::knob::Knob;
use crate::editor::widgets::theme::{self, Font};
use crate::editor::widgets::words;
use egui::{Align2, Pos2, Rect, vec2};
use glottis_dsp::Control::{self, *};

pub fn main_knobs(canvas: &mut Canvas, edits: &mut Edits) {
    for (control, top) in [(Pitch, 60.0), (Formant, 232.0)] {
        let panel = area(12.0, top, 188.0, 164.0);
        canvas.panel(panel, theme::PANEL);
        let at = |y: f32| panel.center_top() + vec2(0.0, y);
        let knob = titled(canvas, control, at(84.0), 44.0, [at(20.0), at(144.0)]);
        ends(canvas, control, at(124.0), 60.0);
        knob.show(canvas, edits);
    }
    for (control, top, height) in [(Oq, 60.0, 107.0), (Sq, 175.0, 106.0), (Rq, 289.0, 107.0)] {
        let panel = area(760.0, top, 188.0, height);
        canvas.panel(panel, theme::PANEL);
        let at = |x: f32, y: f32| panel.min + vec2(x, y);
        let text = [at(144.0, 37.0), at(144.0, 60.0)];
        let knob = titled(canvas, control, at(60.0, 48.0), 33.0, text);
        ends(canvas, control, at(60.0, 89.0), 27.0);
        knob.show(canvas, edits);
    }
}

fn titled(
    canvas: &Canvas,
    control: Control,
    centre: Pos2,
    radius: f32,
    [title, value]: [Pos2; 2],
) -> Knob {
    let (name, colour) = (words::label(control), theme::colour_of(control));
    canvas.text(title, Align2::CENTER_CENTER, name, Font::Bold(15.0), colour);
    Knob {
        control,
        centre,
        radius,
        readout: Rect::from_center_size(value, vec2(2.0 * radius + 4.0, 22.0)),
        font: Font::Bold(16.0),
    }
}

fn ends(canvas: &Canvas, control: Control, middle: Pos2, reach: f32) {
    for (word, x) in words::ends(control).into_iter().zip([-reach, reach]) {
        canvas.label(middle + vec2(x, 0.0), Align2::CENTER_CENTER, word);
    }
}

pub fn levels(canvas: &mut Canvas, edits: &mut Edits, overload: &mut Option<f32>) {
    let panel = pages::span(828.0, 948.0);
    canvas.panel(panel, theme::PANEL);
    canvas.heading(panel, "LEVEL");
    clip_light::show(canvas, panel.right_top() + vec2(-17.0, 18.0), overload);
    pages::column(canvas, panel, &[Threshold, Mix, Output], edits);
}

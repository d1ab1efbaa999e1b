//! Where the knobs and menus go: four large knobs beside the displays, and small groups below.

use super::canvas::{Canvas, area};
use super::edits::Edits;
use super::knob::Knob;
use super::theme::{self, Font};
use super::{widgets, words};
use crate::field::Field;
use egui::{Align2, Rect, pos2, vec2};
use glottis_dsp::Control::{self, *};

const GROUP_TOP: f32 = 432.0;
const GROUP_HEIGHT: f32 = 124.0;
const LABEL_Y: f32 = GROUP_TOP + 41.0;
const SMALL_KNOB_WIDTH: f32 = 68.0;

pub fn main_knobs(canvas: &mut Canvas, edits: &mut Edits) {
    for (control, left, top) in [
        (Pitch, 12.0, 60.0),
        (Oq, 12.0, 246.0),
        (Sq, 760.0, 60.0),
        (Rq, 760.0, 246.0),
    ] {
        large_knob(canvas, area(left, top, 188.0, 178.0), control, edits);
    }
}

fn large_knob(canvas: &mut Canvas, panel: Rect, control: Control, edits: &mut Edits) {
    canvas.panel(panel, theme::PANEL);
    let at = |x: f32, y: f32| panel.center_top() + vec2(x, y);
    let (title, colour) = (words::label(control), theme::colour_of(control));
    let middle = Align2::CENTER_CENTER;
    canvas.text(at(0.0, 20.0), middle, title, Font::Bold(15.0), colour);
    for (word, x) in words::ends(control).into_iter().zip([-62.0, 62.0]) {
        canvas.text(at(x, 137.0), middle, word, theme::SMALL, theme::MUTED);
    }
    let knob = Knob {
        control,
        centre: at(0.0, 89.0),
        radius: 48.0,
        readout: Rect::from_center_size(at(0.0, 157.0), vec2(92.0, 24.0)),
        font: Font::Bold(16.0),
    };
    knob.show(canvas, edits);
}

pub fn groups(canvas: &mut Canvas, edits: &mut Edits) {
    let voice = [Formant, Breath, Sharpness, Follow];
    group(canvas, "VOICE", 12.0..300.0, &voice, edits);
    group(canvas, "TUNING", 308.0..598.0, &[Tune, Retune], edits);
    menu(canvas, Field::Key, area(454.0, 464.0, 132.0, 24.0), edits);
    menu(canvas, Field::Scale, area(454.0, 516.0, 132.0, 24.0), edits);
    group(canvas, "MIDI", 606.0..788.0, &[Glide], edits);
    menu(canvas, Field::Midi, area(682.0, 495.0, 96.0, 24.0), edits);
    group(canvas, "LEVEL", 796.0..948.0, &[Mix, Output], edits);
}

fn group(
    canvas: &mut Canvas,
    title: &str,
    span: std::ops::Range<f32>,
    controls: &[Control],
    edits: &mut Edits,
) {
    let panel = area(span.start, GROUP_TOP, span.end - span.start, GROUP_HEIGHT);
    canvas.panel(panel, theme::PANEL);
    canvas.heading(panel, title);
    for (place, &control) in controls.iter().enumerate() {
        let x = span.start + 8.0 + SMALL_KNOB_WIDTH * (place as f32 + 0.5);
        let (label, middle) = (words::label(control), Align2::CENTER_CENTER);
        canvas.text(pos2(x, LABEL_Y), middle, label, theme::SMALL, theme::MUTED);
        let knob = Knob {
            control,
            centre: pos2(x, LABEL_Y + 34.0),
            radius: 20.0,
            readout: Rect::from_center_size(pos2(x, LABEL_Y + 66.0), vec2(66.0, 18.0)),
            font: Font::Regular(12.0),
        };
        knob.show(canvas, edits);
    }
}

fn menu(canvas: &Canvas, field: Field, rect: Rect, edits: &mut Edits) {
    let label = if field == Field::Midi {
        "Mode"
    } else {
        field.name()
    };
    let above = rect.center_top() - vec2(0.0, 11.0);
    canvas.text(
        above,
        Align2::CENTER_CENTER,
        label,
        theme::SMALL,
        theme::MUTED,
    );
    widgets::choice(canvas, rect, field, edits);
}

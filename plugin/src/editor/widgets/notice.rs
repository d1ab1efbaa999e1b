//! A message over the top of the editor.

use super::canvas::{Canvas, area};
use super::theme;
use egui::{Align2, Area, Button, Color32, Id, Order, RichText, Stroke, TextWrapMode};
use std::time::Duration;

/// Long enough to read a few words, or a sentence.
const NEWS_SECONDS: f64 = 3.0;
const ADVICE_SECONDS: f64 = 7.0;

pub struct Notice {
    text: String,
    colour: Color32,
    /// `None` waits for a click.
    seconds: Option<f64>,
    first_shown: Option<f64>,
}

impl Notice {
    pub fn news(text: String) -> Self {
        Self::new(text, theme::OPEN, Some(NEWS_SECONDS))
    }

    /// Why an edit did not do what was asked.
    pub fn advice(text: String) -> Self {
        Self::new(text, theme::PITCH, Some(ADVICE_SECONDS))
    }

    pub fn error(text: String) -> Self {
        Self::new(text, theme::ALERT, None)
    }

    fn new(text: String, colour: Color32, seconds: Option<f64>) -> Self {
        Self {
            text,
            colour,
            seconds,
            first_shown: None,
        }
    }
}

pub fn show(canvas: &Canvas, slot: &mut Option<Notice>) {
    let Some(notice) = slot else { return };
    let now = canvas.ui.input(|input| input.time);
    let age = now - *notice.first_shown.get_or_insert(now);
    let room = canvas.on_screen(area(224.0, 224.0, 512.0, 116.0));
    let button = Button::new(RichText::new(&notice.text))
        .wrap_mode(TextWrapMode::Wrap)
        .fill(theme::RAISED)
        .corner_radius(6.0 * canvas.zoom)
        .stroke(Stroke::new(canvas.zoom, notice.colour));
    let layer = Area::new(Id::unique(("notice", &notice.text)))
        .order(Order::Middle)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(room.center_bottom());
    let shown = layer.show(canvas.ui.ctx(), |ui| {
        ui.set_max_width(room.width());
        ui.spacing_mut().button_padding *= 2.0;
        ui.add(button).on_hover_text("Click to dismiss").clicked()
    });
    let left = notice.seconds.map(|seconds| seconds - age);
    if shown.inner || left.is_some_and(|left| left <= 0.0) {
        *slot = None;
        canvas.ui.ctx().request_repaint();
    } else if let Some(left) = left {
        canvas
            .ui
            .ctx()
            .request_repaint_after(Duration::from_secs_f64(left));
    }
}

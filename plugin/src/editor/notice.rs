//! A message over the top of the editor.

use super::canvas::{Canvas, area};
use super::theme;
use egui::{Align2, Area, Button, Id, Order, RichText, Stroke, TextWrapMode};

/// Good news goes by itself. Bad news waits for a click.
const GOOD_NEWS_SECONDS: f64 = 3.0;

pub struct Notice {
    text: String,
    is_error: bool,
    first_shown: Option<f64>,
}

impl Notice {
    pub fn new(news: Result<String, String>) -> Self {
        Self {
            is_error: news.is_err(),
            text: news.unwrap_or_else(|error| error),
            first_shown: None,
        }
    }
}

pub fn show(canvas: &Canvas, slot: &mut Option<Notice>) {
    let Some(notice) = slot else { return };
    let now = canvas.ui.input(|input| input.time);
    let age = now - *notice.first_shown.get_or_insert(now);
    let room = canvas.on_screen(area(224.0, 300.0, 512.0, 116.0));
    let colour = if notice.is_error {
        theme::ALERT
    } else {
        theme::OPEN
    };
    let button = Button::new(RichText::new(&notice.text))
        .wrap_mode(TextWrapMode::Wrap)
        .fill(theme::RAISED)
        .corner_radius(6.0 * canvas.zoom)
        .stroke(Stroke::new(canvas.zoom, colour));
    let layer = Area::new(Id::unique(("notice", &notice.text)))
        .order(Order::Middle)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(room.center_bottom());
    let shown = layer.show(canvas.ui.ctx(), |ui| {
        ui.set_max_width(room.width());
        ui.spacing_mut().button_padding *= 2.0;
        ui.add(button).on_hover_text("Click to dismiss").clicked()
    });
    if shown.inner || (!notice.is_error && age > GOOD_NEWS_SECONDS) {
        *slot = None;
    }
}

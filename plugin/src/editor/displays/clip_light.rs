//! A light that comes on when the output passes full scale, and holds until it is clicked.

use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme;
use egui::{Align2, CursorIcon, Id, Pos2, Rect, Role, Sense, WidgetInfo, vec2};

/// `overload` is in dB over full scale.
pub fn show(canvas: &Canvas, at: Pos2, overload: &mut Option<f32>) {
    let (state, ink, help) = match *overload {
        Some(over) => {
            // Rounded up, so that following the advice is enough.
            let over = (10.0 * over).ceil() / 10.0;
            let help = format!(
                "The output went {over:.1} dB over full scale: lower Output by that much. Click to clear"
            );
            ("Clipped", theme::ALERT, help)
        }
        None => (
            "Not clipped",
            theme::MUTED,
            "Lights if the output goes over full scale".to_owned(),
        ),
    };
    canvas.light(at, overload.is_some(), theme::ALERT);
    let width = canvas.text(
        at - vec2(11.0, 0.0),
        Align2::RIGHT_CENTER,
        "Clip",
        theme::SMALL,
        ink,
    );
    let bounds = Rect::from_min_max(at - vec2(15.0 + width, 10.0), at + vec2(10.0, 10.0));
    let response = canvas.interact(bounds, Id::unique("clip"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, state));
    if response.has_focus() {
        canvas.outline(bounds, 5.0, theme::MUTED);
    }
    if response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(help)
        .clicked()
    {
        *overload = None;
    }
}

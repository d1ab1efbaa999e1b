//! A level meter.

use super::canvas::{Canvas, area};
use super::theme;
use egui::{Id, Rect, Role, Sense, WidgetInfo, remap_clamp};

pub const METER_FLOOR_DB: f32 = -60.0;
/// Levels above this are close to clipping.
const HOT_DB: f32 = -6.0;
const SEGMENTS: usize = 30;

/// `level` is in dBFS.
pub fn show(canvas: &Canvas, bar: Rect, name: &str, level: f32) {
    let width = bar.width() / SEGMENTS as f32;
    for segment in 0..SEGMENTS {
        let place = segment as f32;
        let threshold = remap_clamp(place, 0.0..=SEGMENTS as f32 - 1.0, METER_FLOOR_DB..=0.0);
        let colour = match threshold {
            _ if level <= threshold => theme::RAISED,
            0.0.. => theme::ALERT,
            HOT_DB.. => theme::PITCH,
            _ => theme::OPEN,
        };
        let rect = area(
            bar.left() + width * place,
            bar.top(),
            0.75 * width,
            bar.height(),
        );
        canvas.fill(rect, 1.0, colour);
    }
    let response = canvas.interact(bar, Id::unique(("meter", name)), Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: Some(level.into()),
        ..WidgetInfo::labeled(Role::Meter, true, format!("{name} level"))
    });
}

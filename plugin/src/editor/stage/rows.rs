//! A list of rows that scrolls.

use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, theme};
use egui::{Id, Rect, Sense, Vec2};

const PITCH: f32 = 28.0;
const BAR: f32 = 8.0;

/// The rows that are in sight, each with its place in the list. Whenever `followed` changes, that
/// row is brought into sight.
pub fn rows(
    canvas: &Canvas,
    rect: Rect,
    name: &str,
    count: usize,
    followed: usize,
) -> Vec<(usize, Rect)> {
    let (id, room) = (Id::unique((name, "rows")), (rect.height() / PITCH).floor());
    let hidden = (count as f32 - room).max(0.0);
    let known: Option<(f32, usize)> = canvas.ui.data(|data| data.get_temp(id));
    let mut first = known.map_or(0.0, |it| it.0);
    if known.is_none_or(|it| it.1 != followed) {
        first = first.clamp(followed as f32 + 1.0 - room, followed as f32);
    }
    if canvas.ui.rect_contains_pointer(canvas.on_screen(rect)) {
        first -= canvas.ui.input(|it| it.smooth_scroll_delta().y) / (PITCH * canvas.zoom);
    }
    first = first.clamp(0.0, hidden);
    if hidden > 0.0 {
        let unit = rect.height() / count as f32;
        let thumb = area(
            rect.right() - BAR,
            rect.top() + first * unit,
            BAR,
            room * unit,
        );
        let response = canvas.interact(thumb, id, Sense::DRAG);
        let along = |drag: Vec2| drag.y / unit;
        first = widgets::dragged_to(canvas, &response, first, 0.0..=hidden, along).unwrap_or(first);
        canvas.fill(thumb, BAR / 2.0, theme::HOVERED);
    }
    canvas
        .ui
        .data_mut(|data| data.insert_temp(id, (first, followed)));
    let row = |line: usize| {
        let top = rect.top() + PITCH * line as f32;
        area(rect.left(), top, rect.width() - BAR - 4.0, PITCH - 4.0)
    };
    let places = first.round() as usize..count;
    places.zip((0..room as usize).map(row)).collect()
}

/// A stretch of a row, from its left.
pub fn cell(row: Rect, left: f32, width: f32) -> Rect {
    area(row.left() + left, row.top(), width, row.height())
}

/// A cross at the row's right end. Returns whether it was clicked.
pub fn remove_button(canvas: &Canvas, row: Rect, name: &str) -> bool {
    let rect = cell(row, row.width() - 24.0, 24.0);
    let response = widgets::blank_button(canvas, rect, name);
    for arm in [Vec2::new(4.0, 4.0), Vec2::new(4.0, -4.0)] {
        canvas.line(
            [rect.center() - arm, rect.center() + arm],
            1.5,
            theme::MUTED,
        );
    }
    response.on_hover_text(name).clicked()
}

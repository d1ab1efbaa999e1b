//! The list of routes, which the Motion page shows in the display.

use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::{self, TextEntry, knob, routes, theme, travel};
use crate::model::value_text;
use egui::{Align2, CursorIcon, Id, Key, Rect, Sense, Ui, Vec2, WidgetInfo, vec2};
use glottis_dsp::{Control, Field, Route, Routes, Source, Sources};
use glottis_presets::text::quote;

const ROWS: usize = Routes::MOST / 2;
const EMPTY: &str = "Right-click any knob to let a source turn it";
/// Of an amount's whole way, for a notch of the wheel or an arrow key.
const NOTCH: f32 = 0.02;

/// `chosen` is the source that a new route starts from.
pub fn show(canvas: &mut Canvas, panel: Rect, chosen: Source, now: &Sources, edits: &mut Edits) {
    canvas.panel(panel, theme::SCREEN);
    canvas.heading(panel, "ROUTES");
    let list = edits.settings().routes;
    if list.len() < Routes::MOST {
        let rect = area(panel.right() - 168.0, panel.top() + 7.0, 160.0, 22.0);
        let text = format!("Route {} to…", chosen.name());
        widgets::dropdown(canvas, rect, "Add a route", &text, |ui| {
            targets(ui, chosen, edits)
        });
    } else {
        canvas.label(
            panel.right_top() + vec2(-14.0, 18.0),
            Align2::RIGHT_CENTER,
            routes::FULL,
        );
    }
    if list.is_empty() {
        canvas.text_within(panel, EMPTY, theme::BODY, theme::MUTED);
    }
    for (place, route) in list.iter().enumerate() {
        let corner = vec2(
            8.0 + 267.0 * (place / ROWS) as f32,
            38.0 + 33.0 * (place % ROWS) as f32,
        );
        let rect = Rect::from_min_size(panel.min + corner, vec2(261.0, 29.0));
        row(canvas, rect, place, route, now[route.source()], edits);
    }
}

/// Every control that a route can reach, under its group.
fn targets(ui: &mut Ui, source: Source, edits: &mut Edits) {
    let controls = || {
        Control::ALL
            .iter()
            .copied()
            .filter(|&it| Route::can_reach(it))
    };
    let group = |control: Control| Field::from(control).group();
    for first in
        controls().filter(|&it| controls().find(|&other| group(other) == group(it)) == Some(it))
    {
        ui.menu_button(group(first), |ui| {
            for control in controls().filter(|&it| group(it) == group(first)) {
                if ui.button(control.name()).clicked() {
                    routes::add(source, control, edits);
                }
            }
        });
    }
}

/// `share` is where its source is now.
fn row(canvas: &mut Canvas, rect: Rect, place: usize, route: Route, share: f32, edits: &mut Edits) {
    let (name, lowest) = (routes::name(route), route.source().lowest());
    canvas.fill(rect, 5.0, theme::PANEL);
    let start = rect.left_center() + vec2(8.0, 0.0);
    canvas.text(
        start - vec2(0.0, 2.0),
        Align2::LEFT_CENTER,
        &name,
        theme::SMALL,
        theme::TEXT,
    );
    let along = |share: f32| start + vec2(150.0 * (share - lowest) / (1.0 - lowest), 9.0);
    canvas.line([along(lowest), along(1.0)], 1.5, theme::EDGE);
    canvas.line([along(0.0), along(share)], 1.5, theme::MOTION);

    let number = place + 1;
    let slot = |left: f32, width: f32| area(rect.left() + left, rect.top() + 4.0, width, 21.0);
    amount(canvas, slot(166.0, 68.0), place, route, edits);
    let remove = widgets::button(
        canvas,
        slot(237.0, 21.0),
        &format!("Remove route {number}"),
        "×",
    );
    if remove.on_hover_text("Remove this route").clicked() {
        edits.set_routes(edits.settings().routes.with(place, None));
    }
}

/// A number that is dragged as a knob is, or clicked and typed.
fn amount(canvas: &mut Canvas, rect: Rect, place: usize, route: Route, edits: &mut Edits) {
    let (name, control) = (format!("Amount of route {}", place + 1), route.control());
    let (entry, text) = (TextEntry::new(&name), routes::amount_text(route));
    if entry.is_open(canvas) {
        if let Some(typed) = entry.show(canvas, rect, theme::SMALL) {
            match value_text::read(control, &typed) {
                Some(amount) => routes::set_amount(place, route, amount, edits),
                None => {
                    let advice = format!("An amount looks like {text}, and not {}", quote(&typed));
                    canvas.notice = Some(Notice::advice(advice));
                }
            }
        }
        return;
    }
    let response = canvas.interact(rect, Id::unique(&name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, route.amount().into(), &name));
    let (start, (notches, is_fine)) = (routes::position(route), knob::steps_asked(&response));
    let along = |drag: Vec2| (drag.x - drag.y) / travel::DRAG_LENGTH;
    let nudged = start + notches * NOTCH * if is_fine { travel::FINE_DRAG } else { 1.0 };
    let dragged = widgets::dragged_to(canvas, &response, start, -1.0..=1.0, along);
    if let Some(position) = dragged.or((notches != 0.0).then_some(nudged)) {
        routes::set_amount(place, route, routes::amount_at(control, position), edits);
    }
    let is_lit = response.hovered() || response.dragged() || response.has_focus();
    canvas.fill(
        rect,
        4.0,
        if is_lit {
            theme::HOVERED
        } else {
            theme::RAISED
        },
    );
    canvas.text_within(rect, &text, theme::SMALL, theme::MOTION);
    if response.clicked()
        || (response.has_focus() && response.ctx.input(|it| it.key_pressed(Key::Enter)))
    {
        entry.open(canvas, text);
    }
    response
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical)
        .on_hover_text("How far the source turns the control. Drag it, or click to type");
}

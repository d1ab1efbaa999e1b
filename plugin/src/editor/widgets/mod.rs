//! What every part of the editor is drawn with. This file has the buttons, menus, text entry and
//! dragging.

pub mod canvas;
pub mod context_menu;
pub mod intervals;
pub mod knob;
pub mod learn;
pub mod meter;
pub mod note_names;
pub mod notice;
pub mod routes;
pub mod theme;
pub mod travel;
pub mod voices;
pub mod words;

use super::edits::Edits;
use canvas::Canvas;
use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::text_edit::TextEditState;
use egui::{
    Align2, Button, Color32, Context, Id, Key, Popup, Pos2, Rect, Response, Role, Sense, TextEdit,
    Ui,
};
use egui::{TextFormat, TextWrapMode, Vec2, WidgetInfo, vec2};
use glottis_dsp::Field;
use std::ops::RangeInclusive;
use theme::Font;

const CORNER: f32 = 5.0;

/// A button's face, with `name` for assistive tools. The caller draws what is on it.
pub fn blank_button(canvas: &Canvas, rect: Rect, name: &str) -> Response {
    let response = canvas.interact(rect, Id::unique(name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    let is_lit = response.hovered();
    let face = if is_lit {
        theme::HOVERED
    } else {
        theme::RAISED
    };
    canvas.fill(rect, CORNER, face);
    if response.has_focus() {
        canvas.outline(rect, CORNER, theme::MUTED);
    }
    response
}

pub fn button(canvas: &Canvas, rect: Rect, name: &str, text: &str) -> Response {
    let response = blank_button(canvas, rect, name);
    canvas.text_within(rect, text, theme::BODY, theme::TEXT);
    response
}

/// A button that lights up in `colour` while it is on.
pub fn toggle(canvas: &Canvas, rect: Rect, text: &str, is_on: bool, colour: Color32) -> Response {
    let response = button(canvas, rect, text, if is_on { "" } else { text });
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_on, text));
    if is_on {
        canvas.fill(rect, CORNER, colour);
        canvas.text_within(rect, text, Font::Bold(12.5), theme::BACKDROP);
    }
    response
}

/// The button of one of the switches.
pub fn switch(canvas: &Canvas, rect: Rect, field: Field, colour: Color32, edits: &mut Edits) {
    let is_on = edits.get(field) != 0.0;
    let response = toggle(canvas, rect, field.name(), is_on, colour);
    context_menu::show(canvas, &response, field, edits);
    if response.on_hover_text(field.help()).clicked() {
        edits.set(field, f32::from(!is_on));
    }
}

/// An arrowhead that points along the unit vector `toward`.
pub fn chevron(canvas: &Canvas, centre: Pos2, toward: Vec2, colour: Color32) {
    let (back, side) = (centre - 2.0 * toward, 4.0 * toward.rot90());
    let points = [back + side, centre + 2.0 * toward, back - side];
    canvas.line(points, 1.5, colour);
}

/// A button that shows `text`. The caller hangs a [`popup`] on it.
pub fn menu_button(canvas: &Canvas, rect: Rect, name: &str, text: &str) -> Response {
    let response = blank_button(canvas, rect, name);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    let room = Rect::from_min_max(rect.min + vec2(6.0, 0.0), rect.max - vec2(18.0, 0.0));
    canvas.text_within(room, text, theme::BODY, theme::TEXT);
    let arrow = rect.right_center() - vec2(12.0, 0.0);
    chevron(canvas, arrow, Vec2::DOWN, theme::MUTED);
    response
}

pub fn popup<'a>(canvas: &Canvas, button: &Response) -> Popup<'a> {
    let popup = Popup::menu(button).style(canvas.ui.style().as_ref().clone());
    popup.gap(3.0 * canvas.zoom)
}

/// A button that shows `text` and opens a menu.
pub fn dropdown(
    canvas: &Canvas,
    rect: Rect,
    name: &str,
    text: &str,
    menu: impl FnOnce(&mut Ui),
) -> Response {
    let response = menu_button(canvas, rect, name, text);
    popup(canvas, &response).show(|ui| {
        ui.set_min_width(response.rect.width() - 14.0 * canvas.zoom);
        menu(ui);
    });
    response
}

/// The menu of one of the choices.
pub fn choice(canvas: &Canvas, rect: Rect, field: Field, edits: &mut Edits) {
    let entries = field.entries();
    choice_named(canvas, rect, field, edits, |place| entries[place].name);
}

/// The same, with another name for the entry at each place.
pub fn choice_named(
    canvas: &Canvas,
    rect: Rect,
    field: Field,
    edits: &mut Edits,
    name: impl Fn(usize) -> &'static str,
) {
    let current = edits.get(field) as usize;
    let response = dropdown(canvas, rect, field.name(), name(current), |ui| {
        if words::purpose(field, current).is_some() {
            ui.spacing_mut().button_padding.y *= 2.0;
        }
        for place in 0..field.entries().len() {
            let text = menu_line(name(place), words::purpose(field, place), canvas.zoom);
            let line =
                ui.add(Button::selectable(place == current, text).wrap_mode(TextWrapMode::Extend));
            if line.accessible_name(name(place)).clicked() {
                edits.set(field, place as f32);
                if matches!(field, Field::Key | Field::Scale) {
                    edits.adopt_scale();
                }
            }
        }
    });
    context_menu::show(canvas, &response, field, edits);
    response.on_hover_text(field.help());
}

fn menu_line(name: &str, purpose: Option<&str>, zoom: f32) -> LayoutJob {
    let format = |font: Font, colour: Color32| TextFormat::simple(font.at(zoom), colour);
    let mut job = LayoutJob::single_section(name.to_owned(), format(theme::BODY, theme::TEXT));
    if let Some(purpose) = purpose {
        let colour = theme::MUTED.lerp_to_gamma(theme::TEXT, 0.35);
        job.append(&format!("\n{purpose}"), 0.0, format(theme::SMALL, colour));
    }
    job
}

/// A lamp with its name on its left. `states` are what assistive tools call it, off and on.
pub fn lamp(canvas: &Canvas, at: Pos2, is_on: bool, states: [&str; 2], name: &str) -> Response {
    canvas.light(at, is_on, theme::OPEN);
    let width = canvas.label(at - vec2(12.0, 0.0), Align2::RIGHT_CENTER, name);
    let bounds = Rect::from_min_max(at - vec2(12.0 + width, 8.0), at + Vec2::splat(8.0));
    let response = canvas.interact(bounds, Id::unique(("lamp", name)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, states[usize::from(is_on)]));
    response
}

/// Where a drag has taken a quantity that was `start` when it began. It is kept apart from the
/// parameter, whose rounding would swallow slow movement.
pub fn dragged_to(
    canvas: &Canvas,
    response: &Response,
    start: f32,
    limits: RangeInclusive<f32>,
    along: impl Fn(Vec2) -> f32,
) -> Option<f32> {
    dragged_on_axis(canvas, response, 0, start, limits, along)
}

/// The same for each of several quantities that one drag moves.
pub fn dragged_on_axis(
    canvas: &Canvas,
    response: &Response,
    axis: usize,
    start: f32,
    limits: RangeInclusive<f32>,
    along: impl Fn(Vec2) -> f32,
) -> Option<f32> {
    if !response.dragged() {
        return None;
    }
    // egui waits for a few points of movement before it calls a press a drag; they count too.
    let (movement, is_new) = match response.total_drag_delta() {
        Some(total) if response.drag_started() => (total, true),
        _ => (response.drag_delta(), response.drag_started()),
    };
    let is_fine = response.ctx.input(|input| input.modifiers.shift);
    let change = along(movement / canvas.zoom) * if is_fine { travel::FINE_DRAG } else { 1.0 };
    response.ctx.data_mut(|data| {
        let quantity = data.get_temp_mut_or(response.id.with(axis), start);
        let from = if is_new { start } else { *quantity };
        *quantity = (from + change).max(*limits.start()).min(*limits.end());
        Some(*quantity)
    })
}

/// Selects the whole of the text that the field `id` is about to show.
pub fn select_all(context: &Context, id: Id, text: &str) {
    let mut state = TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(context, id);
}

/// A text field that stands in for something else while it is open.
pub struct TextEntry<'a> {
    name: &'a str,
    id: Id,
}

#[derive(Clone, Default)]
struct Draft {
    text: String,
    has_been_shown: bool,
}

impl<'a> TextEntry<'a> {
    pub fn new(name: &'a str) -> Self {
        let id = Id::unique((name, "entry"));
        Self { name, id }
    }

    /// Starts with `text` selected, so that typing replaces it.
    pub fn open(&self, canvas: &Canvas, text: String) {
        select_all(canvas.ui.ctx(), self.id, &text);
        let draft = Draft {
            text,
            has_been_shown: false,
        };
        canvas.ui.data_mut(|data| data.insert_temp(self.id, draft));
        canvas.ui.ctx().request_repaint();
    }

    pub fn is_open(&self, canvas: &Canvas) -> bool {
        let draft: Option<Draft> = canvas.ui.data(|data| data.get_temp(self.id));
        draft.is_some()
    }

    /// Closes it, and returns what it held.
    pub fn take(&self, canvas: &Canvas) -> Option<String> {
        let draft: Option<Draft> = canvas.ui.data_mut(|data| data.remove_temp(self.id));
        draft.map(|draft| draft.text)
    }

    /// Returns the text on Enter. Escape or a click elsewhere closes it with none.
    pub fn show(&self, canvas: &mut Canvas, rect: Rect, font: Font) -> Option<String> {
        let mut draft: Draft = canvas.ui.data(|data| data.get_temp(self.id))?;
        if !std::mem::replace(&mut draft.has_been_shown, true) {
            canvas.ui.memory_mut(|memory| memory.request_focus(self.id));
        }
        let field = TextEdit::singleline(&mut draft.text)
            .id(self.id)
            .font(font.at(canvas.zoom))
            .margin(Vec2::ZERO)
            .align(Align2::CENTER_CENTER);
        let response = canvas.ui.place(canvas.on_screen(rect), field);
        let response = response.accessible_name(self.name);
        canvas.ui.data_mut(|data| data.insert_temp(self.id, draft));
        if response.has_focus() {
            return None;
        }
        let is_entered = canvas.ui.input(|input| input.key_pressed(Key::Enter));
        self.take(canvas).filter(|_| is_entered)
    }
}

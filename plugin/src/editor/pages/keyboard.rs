//! One octave of keys. A click adds a note to the scale or takes it out. A key lights up while it is sung or held.

use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{context_menu, note_names, theme};
use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, WidgetInfo, vec2};
use glottis_dsp::{Field, Notes, Settings};

const WHITE_KEYS: [u8; 7] = [0, 2, 4, 5, 7, 9, 11];
/// Each with the number of white keys on its left.
const BLACK_KEYS: [(u8, f32); 5] = [(1, 1.0), (3, 2.0), (6, 4.0), (8, 5.0), (10, 6.0)];

const IVORY: Color32 = Color32::from_rgb(196, 206, 224);
/// A black key that is in the scale, which must stand out from one that is not.
const SLATE: Color32 = Color32::from_rgb(84, 106, 146);

#[derive(Clone, Copy)]
pub struct Lights {
    pub sung: Option<i32>,
    /// The MIDI keys that are down, in any octave.
    pub held: Notes,
}

pub fn show(canvas: &Canvas, rect: Rect, lights: Lights, edits: &mut Edits) {
    let width = rect.width() / WHITE_KEYS.len() as f32;
    for (place, note) in WHITE_KEYS.into_iter().enumerate() {
        let left = rect.left() + width * place as f32;
        let bounds = area(left + 1.0, rect.top(), width - 2.0, rect.height());
        key(canvas, bounds, note, [theme::HOVERED, IVORY], lights, edits);
    }
    for (note, place) in BLACK_KEYS {
        let left = rect.left() + width * place - 14.0;
        let bounds = area(left, rect.top(), 28.0, 0.56 * rect.height());
        canvas.fill(bounds.expand(2.0), 4.0, theme::PANEL);
        key(
            canvas,
            bounds,
            note,
            [theme::BACKDROP, SLATE],
            lights,
            edits,
        );
    }
}

/// `faces` are its colours out of the scale and in it.
fn key(
    canvas: &Canvas,
    bounds: Rect,
    note: u8,
    faces: [Color32; 2],
    lights: Lights,
    edits: &mut Edits,
) {
    let (field, note) = (Field::Note(note), i32::from(note));
    let response = canvas.interact(bounds, Id::unique(field), Sense::click());
    if response.clicked() {
        edits.set_sound(&toggled(edits.settings(), note));
    }
    context_menu::show(canvas, &response, field, edits);
    let settings = edits.settings();
    let (is_on, is_used) = (
        settings.notes.contains(note),
        settings.scale_notes().contains(note),
    );
    let is_sung = lights.sung.is_some_and(|it| it.rem_euclid(12) == note);
    let is_held = lights.held.contains(note);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_used, field.name()));
    if let Some(state) = is_sung
        .then_some("Being sung")
        .or(is_held.then_some("Held"))
    {
        let mark = |node: &mut egui::accesskit::Node| node.set_description(state);
        response.ctx.accesskit_node_builder(response.id, mark);
    }

    let (face, ink) = match faces[usize::from(is_used)] {
        _ if is_sung => (theme::PITCH, theme::BACKDROP),
        _ if is_held => (theme::HELD, theme::BACKDROP),
        IVORY => (IVORY, theme::BACKDROP),
        SLATE => (SLATE, theme::TEXT),
        dark => (dark, theme::MUTED),
    };
    let glow = if response.hovered() { 0.15 } else { 0.0 };
    canvas.fill(bounds, 3.0, face.lerp_to_gamma(Color32::WHITE, glow));
    if is_held && is_sung {
        canvas.fill(bounds.with_max_y(bounds.center().y), 3.0, theme::HELD);
    }
    if response.has_focus() {
        canvas.outline(bounds, 3.0, theme::OPEN);
    }
    let foot = bounds.center_bottom() - vec2(0.0, 11.0);
    canvas.text(
        foot,
        Align2::CENTER_CENTER,
        note_names::letter(note, &settings),
        theme::TINY,
        ink,
    );
    let offset = settings.offsets[note as usize].round();
    if is_on && offset != 0.0 {
        let (at, text) = (foot - vec2(0.0, 15.0), format!("{offset:+}"));
        canvas.text(at, Align2::CENTER_CENTER, &text, theme::TINY, ink);
    }
    if !is_on {
        let centre = foot - vec2(0.0, 17.0);
        for arm in [vec2(3.5, 3.5), vec2(3.5, -3.5)] {
            let colour = if is_sung || is_held {
                ink
            } else {
                theme::ALERT
            };
            canvas.line([centre - arm, centre + arm], 1.5, colour);
        }
    }
    let tooltip = match is_used {
        true => "Takes this note out of the scale",
        false => "Adds this note to the scale",
    };
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(tooltip);
}

/// The settings with one note added or taken out, by the fewest switches.
fn toggled(mut settings: Settings, note: i32) -> Settings {
    let is_wanted = !settings.scale_notes().contains(note);
    (settings.notes, settings.added[note as usize]) = (settings.notes.with(note, true), false);
    match (settings.scale_notes().contains(note), is_wanted) {
        (false, true) => settings.added[note as usize] = true,
        (true, false) => settings.notes = settings.notes.with(note, false),
        _ => {}
    }
    settings
}

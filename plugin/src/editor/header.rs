//! The top line: the name, presets, undo, A/B with Morph, the dice and bypass.

use super::edits::Edits;
use super::presets::browser::Browser;
use super::presets::library::Library;
use super::widgets::canvas::{Canvas, area};
use super::widgets::knob::Knob;
use super::widgets::notice::Notice;
use super::widgets::theme::{self, Font};
use super::widgets::{self, TextEntry};
use egui::{Align2, Id, Key, Rect, Role, Sense, Vec2, WidgetInfo, pos2, vec2};
use glottis_dsp::{Control, Field, Phases, Pulse, Settings};
use std::f32::consts::PI;

const MIDDLE: f32 = 30.0;

fn slot(left: f32, width: f32) -> Rect {
    area(left, MIDDLE - 14.0, width, 28.0)
}

pub fn show(
    canvas: &mut Canvas,
    title: &str,
    edits: &mut Edits,
    library: &mut Library,
    browser: &mut Browser,
) {
    logo(canvas, title);
    presets(canvas, edits, library, browser);
    if history_button(canvas, slot(522.0, 28.0), "Undo", -1.0, edits.can_undo()) {
        edits.undo();
    }
    if history_button(canvas, slot(552.0, 28.0), "Redo", 1.0, edits.can_redo()) {
        edits.redo();
    }
    comparison(canvas, edits, library);
    morph(canvas, edits);
    dice(canvas, slot(836.0, 28.0), edits);
    widgets::switch(
        canvas,
        slot(880.0, 68.0),
        Field::Bypass,
        theme::PITCH,
        edits,
    );
}

fn logo(canvas: &Canvas, title: &str) {
    let pulse = Pulse::model(Phases::MODAL.scaled(1.3, 1.0, 1.5));
    let points = pulse.flow().iter().enumerate();
    let points = points.map(|(n, flow)| pos2(18.0 + 0.46 * n as f32, MIDDLE + 9.0 - 19.0 * flow));
    canvas.line(points, 2.4, theme::OPEN);
    let mut at = pos2(54.0, MIDDLE);
    for (word, colour) in title.split(' ').zip([theme::TEXT, theme::PITCH]) {
        at += vec2(
            canvas.text(at, Align2::LEFT_CENTER, word, Font::Bold(22.0), colour) + 6.0,
            0.0,
        );
    }
}

fn presets(canvas: &mut Canvas, edits: &mut Edits, library: &mut Library, browser: &mut Browser) {
    if let Some(name) = library.replacing.take() {
        return confirm_replacing(canvas, name, edits, library);
    }
    for (left, name, toward) in [
        (208.0, "Previous preset", Vec2::LEFT),
        (396.0, "Next preset", Vec2::RIGHT),
    ] {
        let response = widgets::blank_button(canvas, slot(left, 28.0), name);
        widgets::chevron(canvas, slot(left, 28.0).center(), toward, theme::TEXT);
        if response.on_hover_text(name).clicked() {
            library.step(toward.x as isize, edits);
        }
    }

    lock(canvas, slot(427.0, 28.0), edits);

    let (entry, rect) = (TextEntry::new("Preset name"), slot(238.0, 156.0));
    let save = widgets::button(canvas, slot(458.0, 50.0), "Save", "Save");
    let save = save.on_hover_text("Name this sound, then press Enter or Save again");
    if entry.is_open(canvas) {
        let name = if save.is_pointer_button_down_on() || save.clicked() {
            // Pressing Save takes the focus, which would otherwise cancel the entry.
            save.clicked().then(|| entry.take(canvas)).flatten()
        } else {
            entry.show(canvas, rect, theme::BODY)
        };
        if let Some(name) = name {
            library.offer_to_save(name, edits);
        }
        return;
    }
    if save.clicked() {
        entry.open(canvas, library.name());
    }
    let mark = if library.is_edited(edits) { " •" } else { "" };
    let button = widgets::menu_button(canvas, rect, "Preset", &(library.name() + mark));
    browser.show(canvas, &button, edits, library);
}

/// A padlock, shut while choosing a preset leaves the tuning and the harmony alone.
fn lock(canvas: &Canvas, rect: Rect, edits: &Edits) {
    let (name, is_locked) = ("Lock Tune and harmony", edits.extras().is_locked);
    let response = widgets::blank_button(canvas, rect, name);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_locked, name));
    let (colour, swing) = if is_locked {
        (theme::PITCH, 0.0)
    } else {
        (theme::MUTED, 4.0)
    };
    let shackle = (0..=12).map(|step| Vec2::angled(-PI * step as f32 / 12.0) * vec2(3.5, 5.5));
    canvas.line(
        shackle.map(|it| rect.center() + it + vec2(swing, -1.5)),
        1.5,
        colour,
    );
    canvas.fill(
        Rect::from_center_size(rect.center() + vec2(0.0, 2.5), vec2(11.0, 8.0)),
        1.5,
        colour,
    );
    let help = "Keeps the tuning and the harmony while you choose a character";
    if response.on_hover_text(help).clicked() {
        edits.change_extras(|it| it.is_locked = !is_locked);
    }
}

fn confirm_replacing(canvas: &Canvas, name: String, edits: &Edits, library: &mut Library) {
    let (rect, question) = (slot(208.0, 174.0), format!("“{name}” exists"));
    canvas.text_within(rect, &question, theme::BODY, theme::PITCH);
    let response = canvas.interact(rect, Id::unique("question"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, &question));
    let replace = widgets::blank_button(canvas, slot(388.0, 66.0), "Replace");
    canvas.text_within(slot(388.0, 66.0), "Replace", theme::BODY, theme::ALERT);
    // Keep lands where Save was, so that a double click replaces nothing.
    let keep = widgets::button(canvas, slot(458.0, 50.0), "Keep", "Keep");
    let is_kept = keep
        .on_hover_text("Leaves that preset as it is, and saves nothing")
        .clicked();
    if replace.clicked() {
        library.save(name, edits);
    } else if !is_kept && !canvas.ui.input(|it| it.key_pressed(Key::Escape)) {
        library.replacing = Some(name);
    }
}

/// An arrow that turns back on itself, to the left if `side` is -1. Returns whether it was clicked.
fn history_button(canvas: &Canvas, rect: Rect, name: &str, side: f32, is_enabled: bool) -> bool {
    let response = widgets::blank_button(canvas, rect, name);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, is_enabled, name));
    let colour = theme::TEXT.gamma_multiply(if is_enabled { 1.0 } else { 0.25 });
    let at = |x: f32, y: f32| rect.center() + vec2(side * x, y);
    let turn = (0..=12).map(|step| {
        let (sine, cosine) = (PI * step as f32 / 12.0).sin_cos();
        at(-2.0 - 4.0 * sine, 1.5 - 4.0 * cosine)
    });
    let path = [at(5.5, -2.5)]
        .into_iter()
        .chain(turn)
        .chain([at(2.0, 5.5)]);
    canvas.line(path, 1.5, colour);
    widgets::chevron(canvas, at(4.0, -2.5), vec2(side, 0.0), colour);
    response.on_hover_text(name).clicked() && is_enabled
}

fn comparison(canvas: &Canvas, edits: &mut Edits, library: &Library) {
    let is_on_b = edits.selection().is_on_b;
    for (left, side, is_on) in [(594.0, "A", !is_on_b), (624.0, "B", is_on_b)] {
        let response = widgets::toggle(canvas, slot(left, 28.0), side, is_on, theme::TEXT);
        if response.on_hover_text("Compare two sounds").clicked() && !is_on {
            library.switch_sides(edits);
        }
    }
    let (name, text) = if is_on_b {
        ("Copy B to A", "B → A")
    } else {
        ("Copy A to B", "A → B")
    };
    let copy = widgets::button(canvas, slot(654.0, 54.0), name, text);
    if copy.on_hover_text(name).clicked() {
        library.copy_to_other_side(edits);
    }
}

fn morph(canvas: &mut Canvas, edits: &mut Edits) {
    let before = edits.settings().morph;
    Knob::compact(canvas, Control::Morph, pos2(740.0, MIDDLE + 1.0)).show(canvas, edits);
    if before == 0.0 && edits.settings().morph > 0.0 && edits.selection().other.is_none() {
        let advice = "Morph slides to the other of A and B. Press B, and make a second sound there";
        canvas.notice = Some(Notice::advice(advice.to_owned()));
    }
}

fn dice(canvas: &Canvas, rect: Rect, edits: &mut Edits) {
    let response = widgets::blank_button(canvas, rect, "Vary");
    canvas.outline(rect.shrink(6.0), 3.5, theme::TEXT);
    for step in [-3.6, 0.0, 3.6] {
        canvas.disc(rect.center() + Vec2::splat(step), 1.4, theme::TEXT);
    }
    let help = "Draws another Seed, and moves the character's knobs a little";
    if response.on_hover_text(help).clicked() {
        edits.set_sound(&edits.settings().varied(1, Settings::USUAL_VARIATION));
    }
}

//! The top line: the name, presets, A/B, the engine and bypass.

use super::canvas::{Canvas, area};
use super::edits::Edits;
use super::library::Library;
use super::theme::{self, Font};
use super::widgets::{self, TextEntry};
use super::words;
use crate::field::Field;
use egui::{Align2, Button, Rect, RichText, ScrollArea, Ui, Vec2, pos2, vec2};
use glottis_dsp::{Phases, Pulse};

const MIDDLE: f32 = 30.0;

fn slot(left: f32, width: f32) -> Rect {
    area(left, MIDDLE - 14.0, width, 28.0)
}

pub fn show(canvas: &mut Canvas, title: &str, edits: &mut Edits, library: &mut Library) {
    logo(canvas, title);
    presets(canvas, edits, library);
    comparison(canvas, edits, library);

    let label = pos2(752.0, MIDDLE);
    canvas.text(
        label,
        Align2::RIGHT_CENTER,
        "Engine",
        theme::SMALL,
        theme::MUTED,
    );
    widgets::choice(canvas, slot(760.0, 108.0), Field::Engine, edits);
    let is_bypassed = edits.settings().bypass;
    let bypass = widgets::toggle(
        canvas,
        slot(876.0, 72.0),
        "Bypass",
        is_bypassed,
        theme::PITCH,
    );
    if bypass
        .on_hover_text(words::tooltip(Field::Bypass))
        .clicked()
    {
        edits.set(Field::Bypass, f32::from(!is_bypassed));
    }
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

fn presets(canvas: &mut Canvas, edits: &mut Edits, library: &mut Library) {
    for (left, name, toward) in [
        (208.0, "Previous preset", Vec2::LEFT),
        (456.0, "Next preset", Vec2::RIGHT),
    ] {
        let response = widgets::blank_button(canvas, slot(left, 28.0), name);
        widgets::chevron(canvas, slot(left, 28.0).center(), toward, theme::TEXT);
        if response.on_hover_text(name).clicked() {
            library.step(toward.x as isize, edits);
        }
    }

    let (entry, rect) = (TextEntry::new("Preset name"), slot(240.0, 212.0));
    let save = widgets::button(canvas, slot(492.0, 52.0), "Save", "Save");
    let save = save.on_hover_text("Name this sound, then press Enter or Save again");
    if entry.is_open(canvas) {
        let name = if save.is_pointer_button_down_on() || save.clicked() {
            // Pressing Save takes the focus, which would otherwise cancel the entry.
            save.clicked().then(|| entry.take(canvas)).flatten()
        } else {
            entry.show(canvas, rect, theme::BODY)
        };
        if let Some(name) = name {
            library.save(name, edits);
        }
        return;
    }
    if save.clicked() {
        entry.open(canvas, library.name());
    }
    let mark = if library.is_edited(edits) { " •" } else { "" };
    let (text, zoom) = (library.name() + mark, canvas.zoom);
    let menu = |ui: &mut Ui| {
        ui.set_max_width(200.0 * zoom);
        let list = ScrollArea::vertical().min_scrolled_height(520.0 * zoom);
        list.max_height(520.0 * zoom)
            .show(ui, |ui| preset_list(ui, zoom, edits, library));
    };
    if widgets::dropdown(canvas, rect, "Preset", &text, menu).clicked() {
        library.rescan();
    }
}

fn preset_list(ui: &mut Ui, zoom: f32, edits: &mut Edits, library: &Library) {
    let current = library.name();
    for (heading, presets) in [("FACTORY", &library.factory), ("YOURS", &library.user)] {
        if !presets.is_empty() {
            ui.horizontal(|ui| {
                ui.add_space(ui.spacing().button_padding.x);
                ui.label(RichText::new(heading).font(theme::HEADING.at(zoom)).weak());
            });
        }
        for preset in presets {
            let line = Button::selectable(preset.name == current, &preset.name);
            if ui.add(line.truncate()).clicked() {
                library.load(preset, edits);
            }
        }
    }
}

fn comparison(canvas: &Canvas, edits: &mut Edits, library: &Library) {
    let is_on_b = library.is_on_b();
    for (left, side, is_on) in [(564.0, "A", !is_on_b), (594.0, "B", is_on_b)] {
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
    let copy = widgets::button(canvas, slot(626.0, 56.0), name, text);
    if copy.on_hover_text(name).clicked() {
        library.copy_to_other_side(edits);
    }
}

//! The learned pedals, each with its action and its two ends.

use super::rows::{cell, remove_button, rows};
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::{self, TextEntry, theme};
use crate::model::value_text;
use egui::{Align2, Rect, vec2};
use glottis_dsp::{Field, Kind, Settings};
use glottis_presets::stage::{Action, Pedal, Target};

const HOW: &str = "Right-click any control, choose Learn, and move a pedal or press a switch";

pub fn show(canvas: &mut Canvas, panel: Rect, edits: &Edits) {
    canvas.panel(panel, theme::PANEL);
    canvas.label(canvas.heading(panel, "PEDALS"), Align2::LEFT_CENTER, HOW);
    let before = edits.extras().setup.pedals.clone();
    let (mut pedals, mut removed) = (before.clone(), None);
    let list = Rect::from_min_max(panel.min + vec2(14.0, 40.0), panel.max - vec2(6.0, 8.0));
    for (place, row) in rows(canvas, list, "pedals", pedals.len(), pedals.len()) {
        let pedal = &mut pedals[place];
        let name = format!("CC {} {}", pedal.controller, pedal.target.name());
        line(canvas, row, &name, pedal);
        if remove_button(canvas, row, &format!("Forget {name}")) {
            removed = Some(place);
        }
    }
    removed.map(|place| pedals.remove(place));
    if pedals != before {
        edits.change_extras(|it| it.setup.pedals = pedals);
    }
}

fn line(canvas: &mut Canvas, row: Rect, name: &str, pedal: &mut Pedal) {
    let at = |left: f32| row.left_center() + vec2(left, 0.0);
    let number = format!("CC {}", pedal.controller);
    canvas.label(at(0.0), Align2::LEFT_CENTER, &number);
    canvas.text(
        at(48.0),
        Align2::LEFT_CENTER,
        pedal.target.name(),
        theme::BODY,
        theme::TEXT,
    );
    let Target::Field(field) = pedal.target else {
        return;
    };
    let (menu, present) = (format!("{name} action"), pedal.action);
    let response = widgets::dropdown(
        canvas,
        cell(row, 160.0, 100.0),
        &menu,
        present.name(),
        |ui| {
            for &action in Action::ALL {
                ui.selectable_value(&mut pedal.action, action, action.name());
            }
        },
    );
    response.on_hover_text("Sweep is for a pedal. Momentary holds while a switch is down, and Latching changes at each press");
    for (side, (left, word)) in [(266.0, "from"), (396.0, "to")].into_iter().enumerate() {
        let name = format!("{name} {word}");
        end(
            canvas,
            cell(row, left, 102.0),
            &name,
            field,
            &mut pedal.ends[side],
        );
    }
    let rect = cell(row, 370.0, 24.0);
    let reverse = widgets::button(canvas, rect, &format!("Reverse {name}"), "→");
    if reverse.on_hover_text("Reverse it").clicked() {
        pedal.ends.reverse();
    }
}

/// A knob's end is typed, and any other is chosen.
fn end(canvas: &mut Canvas, rect: Rect, name: &str, field: Field, number: &mut f32) {
    let Kind::Continuous(control) = field.kind() else {
        let names: Vec<&str> = match field.entries() {
            [] => vec!["Off", "On"],
            entries => entries.iter().map(|it| it.name).collect(),
        };
        widgets::dropdown(canvas, rect, name, names[*number as usize], |ui| {
            for (place, &text) in names.iter().enumerate() {
                ui.selectable_value(number, place as f32, text);
            }
        });
        return;
    };
    let (entry, text) = (TextEntry::new(name), value_text::show(control, *number));
    if !entry.is_open(canvas) {
        if widgets::button(canvas, rect, name, &text).clicked() {
            entry.open(canvas, text);
        }
    } else if let Some(typed) = entry.show(canvas, rect, theme::BODY) {
        match value_text::parse(control, &typed) {
            Some(value) => *number = Settings::default().with(control, value).get(control),
            None => {
                let advice = format!("{} takes a value such as {text}", control.name());
                canvas.notice = Some(Notice::advice(advice));
            }
        }
    }
}

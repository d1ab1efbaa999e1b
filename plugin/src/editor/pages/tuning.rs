//! The Tuning page: which notes are sung.

use super::keyboard::{self, Lights};
use super::{LEFT, RIGHT, TOP, row, section, temperament};
use crate::editor::displays::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, note_names, theme};
use egui::{Id, Rect, Role, WidgetInfo};
use glottis_dsp::Control::*;
use glottis_dsp::{Field, MidiMode, Notes, Reading, Settings};

/// Key, Scale, Retune, Accidentals, Glide and Expression do nothing by themselves.
pub fn is_active(settings: &Settings) -> bool {
    settings.tune > 0.0
        || settings.midi != MidiMode::Off
        || settings.notes != Notes::ALL
        || settings.added.contains(&true)
        || settings.offsets != [0.0; 12]
        || settings.reference != Reference.default_value()
}

pub fn show(canvas: &mut Canvas, edits: &mut Edits, monitor: &Monitor) {
    let on_top = |left: f32, right: f32| area(left, TOP + 8.0, right - left, 22.0);
    let correction = section(canvas, "CORRECTION", LEFT, 240.0);
    row(canvas, correction, &[Tune, Retune, Reference], edits);
    let accidentals = on_top(140.0, 230.0);
    widgets::switch(
        canvas,
        accidentals,
        Field::Accidentals,
        theme::SECONDARY,
        edits,
    );

    section(canvas, "", 240.0, 660.0);
    let octave = area(253.0, TOP + 38.0, 394.0, 108.0);
    if shows_offsets(canvas, [on_top(253.0, 311.0), on_top(314.0, 376.0)]) {
        temperament::knobs(canvas, octave, edits);
    } else {
        let sung = sung_note(monitor.latest(), edits.settings().reference);
        let held = monitor.telemetry.keys.held().into_iter().collect();
        keyboard::show(canvas, octave, Lights { sung, held }, edits);
    }
    temperament::menu(canvas, on_top(384.0, 647.0), edits);

    let midi = section(canvas, "MIDI", 660.0, RIGHT);
    widgets::choice(canvas, on_top(714.0, 810.0), Field::Midi, edits);
    row(canvas, midi, &[Glide, Expression], edits);
}

/// Two small tabs choose between the keys and their offsets.
fn shows_offsets(canvas: &Canvas, tabs: [Rect; 2]) -> bool {
    let id = Id::unique("offsets are shown");
    let shown = canvas.ui.data(|data| data.get_temp(id)).unwrap_or(false);
    for (rect, (name, choice)) in tabs.into_iter().zip([("Notes", false), ("Offsets", true)]) {
        let is_open = shown == choice;
        let response = widgets::toggle(canvas, rect, name, is_open, theme::SECONDARY);
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, name));
        if response.clicked() {
            canvas.ui.data_mut(|data| data.insert_temp(id, choice));
            canvas.ui.ctx().request_repaint();
        }
    }
    shown
}

/// The tracked note holds still through a vibrato; without one, the nearest to the pitch will do.
fn sung_note(latest: Reading, reference: f32) -> Option<i32> {
    let nearest = note_names::note_of(latest.output_pitch?, reference).round() as i32;
    Some(latest.note.map_or(nearest, i32::from))
}

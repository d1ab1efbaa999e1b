//! The Tuning page: which notes are sung.

use super::keyboard::{self, Lights};
use super::{LEFT, RIGHT, TOP, row, section};
use crate::editor::displays::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::knob::Knob;
use crate::editor::widgets::{self, note_names};
use egui::{Align2, vec2};
use glottis_dsp::Control::*;
use glottis_dsp::{Field, MidiMode, Notes, Reading, Settings};

/// Key, Scale, Retune and Glide do nothing by themselves.
pub fn is_active(settings: &Settings) -> bool {
    settings.tune > 0.0
        || settings.midi != MidiMode::Off
        || settings.notes != Notes::ALL
        || settings.reference != Reference.default_value()
}

pub fn show(canvas: &mut Canvas, edits: &mut Edits, monitor: &Monitor) {
    let correction = section(canvas, "CORRECTION", LEFT, 328.0);
    row(canvas, correction, &[Tune, Retune, Reference], edits);

    section(canvas, "NOTES", 328.0, 700.0);
    let sung = sung_note(monitor.latest(), edits.settings().reference);
    let held = monitor.telemetry.keys.held().into_iter().collect();
    keyboard::show(
        canvas,
        area(341.0, TOP + 34.0, 346.0, 108.0),
        Lights { sung, held },
        edits,
    );

    let midi = section(canvas, "MIDI", 700.0, RIGHT);
    let menu = area(712.0, TOP + 62.0, 96.0, 24.0);
    canvas.label(
        menu.center_top() - vec2(0.0, 9.0),
        Align2::CENTER_CENTER,
        "Mode",
    );
    widgets::choice(canvas, menu, Field::Midi, edits);
    Knob::compact(canvas, Glide, midi.min + vec2(29.0, 124.0)).show(canvas, edits);
}

/// The tracked note holds still through a vibrato; without one, the nearest to the pitch will do.
fn sung_note(latest: Reading, reference: f32) -> Option<i32> {
    let nearest = note_names::note_of(latest.output_pitch?, reference).round() as i32;
    Some(latest.note.map_or(nearest, i32::from))
}

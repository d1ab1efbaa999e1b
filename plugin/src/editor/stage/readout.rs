//! What a singer needs to know, large enough to read from the microphone.

use super::set_list::step_button;
use crate::editor::displays::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::presets::library::Library;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::theme::{self, Font};
use crate::editor::widgets::voices::Voice;
use crate::editor::widgets::{meter, note_names};
use egui::{Align2, Color32, Id, Rect, Role, Sense, WidgetInfo, vec2};
use glottis_dsp::{Choice, Scale};
use glottis_presets::stage::Target;

const CAPTION: Font = Font::Bold(18.0);

pub fn show(canvas: &Canvas, edits: &mut Edits, library: &Library, monitor: &Monitor) {
    let (settings, (list, program)) = (edits.settings(), edits.set_list());
    let name = library.name();
    let is_listed = |it: &u8| list.get(*it).is_some_and(|it| it.preset.name == name);
    let caption = program
        .filter(is_listed)
        .map_or("PRESET".to_owned(), |it| format!("PRESET {it}"));
    let (caption, colour) = match settings.bypass {
        true => ("BYPASSED".to_owned(), theme::ALERT),
        false => (caption, theme::TEXT),
    };
    tile(
        canvas,
        area(12.0, 60.0, 936.0, 150.0),
        &caption,
        &name,
        92.0,
        colour,
    );

    let next = list.after(program).and_then(|it| list.get(it));
    let next = match (next, list.entries()) {
        (Some(entry), _) => &entry.preset.name,
        (None, []) => "No set list",
        (None, _) => "End of the set",
    };
    tile(
        canvas,
        area(12.0, 218.0, 840.0, 86.0),
        "NEXT",
        next,
        56.0,
        theme::MUTED,
    );
    for (top, target) in [(218.0, Target::Previous), (265.0, Target::Next)] {
        step_button(canvas, area(860.0, top, 88.0, 39.0), target, edits, library);
    }

    let key = match settings.scale {
        Scale::Chromatic => "Any".to_owned(),
        scale => {
            let tonic = note_names::tonic(settings.key, scale);
            format!("{tonic} {}", scale.name().to_lowercase())
        }
    };
    tile(
        canvas,
        area(12.0, 312.0, 420.0, 164.0),
        "KEY",
        &key,
        84.0,
        theme::TEXT,
    );
    let sung = monitor.latest().input_pitch.map(|hertz| {
        note_names::name(
            note_names::note_of(hertz, settings.reference).round() as i32,
            &settings,
        )
    });
    tile(
        canvas,
        area(440.0, 312.0, 250.0, 164.0),
        "NOTE",
        sung.as_deref().unwrap_or("–"),
        96.0,
        theme::PITCH,
    );
    let has_voices = Voice::ALL.iter().any(|it| it.is_on(&settings));
    let (word, colour) = match has_voices && settings.harmony > 0.0 && !settings.bypass {
        true => ("On", theme::OPEN),
        false => ("Off", theme::MUTED),
    };
    tile(
        canvas,
        area(698.0, 312.0, 250.0, 164.0),
        "HARMONY",
        word,
        96.0,
        colour,
    );

    let panel = area(12.0, 484.0, 936.0, 76.0);
    canvas.panel(panel, theme::SCREEN);
    let at = panel.left_center() + vec2(18.0, 0.0);
    canvas.text(at, Align2::LEFT_CENTER, "INPUT", CAPTION, theme::MUTED);

    meter::show(
        canvas,
        area(104.0, 498.0, 830.0, 48.0),
        "Input",
        monitor.levels[0],
    );
}

/// `text` is as large as fits, up to `size`, and no smaller than half of it.
fn tile(canvas: &Canvas, panel: Rect, caption: &str, text: &str, size: f32, colour: Color32) {
    canvas.panel(panel, theme::SCREEN);
    let (at, room) = (panel.min + vec2(18.0, 22.0), panel.shrink2(vec2(18.0, 0.0)));
    canvas.text(at, Align2::LEFT_CENTER, caption, CAPTION, theme::MUTED);
    // A low tile has its caption beside the text, and any other above it.
    let room = match panel.height() < 100.0 {
        true => room.shrink2(vec2(70.0, 0.0)),
        false => room.with_min_y(room.top() + 20.0),
    };
    let share = room.width() / canvas.size_of(text, Font::Bold(size)).x;
    let font = Font::Bold((0.98 * size * share).clamp(size / 2.0, size).floor());
    canvas.text_within(room, text, font, colour);
    let response = canvas.interact(panel, Id::unique(("tile", caption)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("{caption}: {text}")));
}

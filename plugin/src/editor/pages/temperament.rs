//! Each note's offset, and the menu that sets all twelve from a tuning.

use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::knob::Knob;
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::{self, TextEntry, note_names, theme};
use egui::{Align2, Button, Rect, Ui, pos2, vec2};
use glottis_dsp::Control::{self, *};
use glottis_dsp::{Key, Settings};
use glottis_presets::{Error, Folder, Tuning};
use std::path::Path;
use std::sync::LazyLock;

const OFFSETS: [Control; 12] = [
    OffsetC,
    OffsetCSharp,
    OffsetD,
    OffsetDSharp,
    OffsetE,
    OffsetF,
    OffsetFSharp,
    OffsetG,
    OffsetGSharp,
    OffsetA,
    OffsetASharp,
    OffsetB,
];
/// Where each note lies on a keyboard, in white keys from its left end.
const PLACES: [f32; 12] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5];
const HELP: &str = "Sets each note's offset from a tuning, with its first note on Key";

static BUILT_IN: LazyLock<Vec<Tuning>> =
    LazyLock::new(|| Tuning::built_in().map(|(_, tuning)| tuning).collect());

/// Twelve knobs that lie as the keys do.
pub fn knobs(canvas: &mut Canvas, rect: Rect, edits: &mut Edits) {
    let (settings, width) = (edits.settings(), rect.width() / 7.0);
    for ((note, control), place) in (0..).zip(OFFSETS).zip(PLACES) {
        let top = if place.fract() == 0.0 { 18.0 } else { 74.0 };
        let centre = pos2(rect.left() + width * place, rect.top() + top);
        let is_used = settings.scale_notes().contains(note);
        let ink = if is_used { theme::TEXT } else { theme::MUTED };
        let name = note_names::letter(note, &settings);
        canvas.text(
            centre - vec2(16.0, 10.0),
            Align2::RIGHT_CENTER,
            name,
            theme::TINY,
            ink,
        );
        let knob = Knob {
            control,
            centre,
            radius: 13.0,
            readout: Rect::from_center_size(centre + vec2(0.0, 25.0), vec2(width, 15.0)),
            font: theme::SMALL,
        };
        knob.show(canvas, edits);
    }
}

/// `rect` also has room for a file's path to be typed. The menu takes its right end.
pub fn menu(canvas: &mut Canvas, rect: Rect, edits: &mut Edits) {
    let (mut settings, mut chosen) = (edits.settings(), None);
    let entry = TextEntry::new("Path of a Scala file");
    if entry.is_open(canvas) {
        // File managers copy a path with quotes round it.
        let typed = entry.show(canvas, rect, theme::BODY);
        chosen = typed.map(|it| Tuning::load(Path::new(it.trim().trim_matches(['"', '\'']))));
    } else {
        let button = rect.with_min_x(rect.right() - 128.0);
        canvas.label(
            button.left_center() - vec2(7.0, 0.0),
            Align2::RIGHT_CENTER,
            "Tuning",
        );
        let name = name_of(&settings);
        let response = widgets::dropdown(canvas, button, "Tuning of the notes", name, |ui| {
            chosen = lines(ui, name);
            if ui.button("Scala file…").clicked() {
                entry.open(canvas, "Paste the path of a .scl file".to_owned());
            }
        });
        response.on_hover_text(HELP);
    }
    match chosen {
        Some(Ok(tuning)) => {
            tuning.apply(&mut settings);
            edits.set_sound(&settings);
        }
        Some(Err(error)) => canvas.notice = Some(Notice::error(format!("Not loaded: {error}"))),
        None => {}
    }
}

/// The built-in tunings, and the Scala files among the user's presets. Returns the one that is clicked.
fn lines(ui: &mut Ui, current: &str) -> Option<Result<Tuning, Error>> {
    let mut chosen = None;
    egui::ScrollArea::vertical().show(ui, |ui| {
        for tuning in BUILT_IN.iter() {
            if ui
                .add(Button::selectable(tuning.name() == current, tuning.name()))
                .clicked()
            {
                chosen = Some(Ok(tuning.clone()));
            }
        }
        ui.separator();
        for path in Folder::user().iter().flat_map(Tuning::files_in) {
            if ui
                .button(path.file_stem().unwrap_or_default().to_string_lossy())
                .clicked()
            {
                chosen = Some(Tuning::load(&path));
            }
        }
    });
    chosen
}

fn name_of(settings: &Settings) -> &'static str {
    let gives_the_offsets = |tuning: &&Tuning| {
        let mut tuned = *settings;
        tuning.apply(&mut tuned);
        (tuned.offsets.iter().zip(settings.offsets)).all(|(a, b)| (a - b).abs() < 0.01)
    };
    BUILT_IN
        .iter()
        .find(gives_the_offsets)
        .map_or("Custom", Tuning::name)
}

/// A tuning lies on the key, so it moves when the key does.
pub fn in_key(mut settings: Settings, key: Key) -> Settings {
    let by = (key as usize + 12 - settings.key as usize) % 12;
    if settings.offsets != [0.0; 12] {
        settings.offsets.rotate_right(by);
        settings.added.rotate_right(by);
        settings.notes = settings.notes.iter().map(|note| note + by as i32).collect();
    }
    settings.key = key;
    settings
}

//! Making the set list, stepping through it, and its file.

use super::rows::{cell, remove_button, rows};
use crate::editor::edits::Edits;
use crate::editor::presets::library::Library;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::{self, TextEntry, learn, theme};
use egui::{Align2, Rect, ScrollArea, Vec2, vec2};
use glottis_presets::stage::{Entry, SetList, Target};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct SetListPanel {
    /// The file's path as it was typed.
    path: Option<String>,
    /// The file that may be written over: it was opened or saved here, or the user has been warned.
    replaceable: Option<PathBuf>,
}

/// A button that loads the next entry or the one before, and that a switch can learn.
pub fn step_button(
    canvas: &Canvas,
    rect: Rect,
    target: Target,
    edits: &mut Edits,
    library: &Library,
) {
    let response = widgets::button(canvas, rect, target.name(), target.name());
    let menu = egui::Popup::context_menu(&response).style(canvas.ui.style().as_ref().clone());
    menu.show(|ui| learn::menu(ui, target, edits));
    if response
        .on_hover_text("Right-click to give it to a foot switch")
        .clicked()
    {
        let (list, present) = edits.set_list();
        let program = match target {
            Target::Next => list.after(present),
            _ => list.before(present),
        };
        program.inspect(|&it| library.load_program(it, edits));
    }
}

impl SetListPanel {
    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        panel: Rect,
        edits: &mut Edits,
        library: &mut Library,
    ) {
        canvas.panel(panel, theme::PANEL);
        canvas.heading(panel, "SET LIST");
        let line = |top: f32| area(panel.left() + 14.0, top, panel.width() - 28.0, 24.0);
        for (left, target) in [(190.0, Target::Previous), (268.0, Target::Next)] {
            step_button(
                canvas,
                cell(line(panel.top() + 8.0), left, 72.0),
                target,
                edits,
                library,
            );
        }
        let list = Rect::from_min_max(panel.min + vec2(14.0, 40.0), panel.max - vec2(6.0, 68.0));
        entries(canvas, list, edits, library);
        additions(canvas, line(panel.bottom() - 64.0), edits, library);
        self.file(canvas, line(panel.bottom() - 34.0), edits, library);
    }

    fn file(&mut self, canvas: &mut Canvas, row: Rect, edits: &Edits, library: &Library) {
        let usual = || {
            Some(
                library
                    .folder()?
                    .path()
                    .join("Set list.txt")
                    .display()
                    .to_string(),
            )
        };
        let typed = self.path.get_or_insert_with(|| usual().unwrap_or_default());
        let (entry, rect) = (TextEntry::new("Set list file"), cell(row, 0.0, 220.0));
        if entry.is_open(canvas) {
            if let Some(text) = entry.show(canvas, rect, theme::SMALL) {
                // A file manager may copy a path with quotes around it.
                *typed = text.trim().trim_matches('"').to_owned();
            }
        } else {
            let name = Path::new(typed).file_name().unwrap_or_default();
            let button = widgets::button(canvas, rect, "Set list file", &name.to_string_lossy());
            let help = format!("{typed}\nClick to type another path, and press Enter");
            if button.on_hover_text(help).clicked() {
                entry.open(canvas, typed.clone());
            }
        }
        let path = PathBuf::from(&typed);
        let outcome =
            if widgets::button(canvas, cell(row, 226.0, 54.0), "Open the set list", "Open")
                .clicked()
            {
                SetList::load(&path, library.folder()).map(|(list, warnings)| {
                    edits.change_set_list(|it, program| {
                        (*it, *program) = (list.entries().to_vec(), None)
                    });
                    match warnings.first() {
                        Some(warning) => Notice::advice(warning.to_string()),
                        None => Notice::news(format!("Opened {typed}")),
                    }
                })
            } else if !widgets::button(canvas, cell(row, 286.0, 54.0), "Save the set list", "Save")
                .clicked()
            {
                return;
            } else if path.exists() && self.replaceable.as_ref() != Some(&path) {
                Ok(Notice::advice(format!(
                    "{typed} exists. Press Save again to replace it"
                )))
            } else {
                let saved = edits.set_list().0.save(&path, library.folder());
                saved.map(|()| Notice::news(format!("Saved {typed}")))
            };
        self.replaceable = outcome.is_ok().then_some(path);
        canvas.notice = Some(outcome.unwrap_or_else(|it| Notice::error(it.to_string())));
    }
}

fn entries(canvas: &Canvas, rect: Rect, edits: &mut Edits, library: &Library) {
    let (list, present) = edits.set_list();
    let count = list.entries().len();
    if count == 0 {
        let how = "Add the songs in order. Program Change picks them, from 0";
        canvas.label(rect.left_top() + vec2(0.0, 12.0), Align2::LEFT_CENTER, how);
    }
    // The row that was added last, or else the one that is being sung.
    let followed = canvas.ui.data_mut(|data| {
        let (seen, followed) =
            data.get_temp_mut_or(egui::Id::unique("set list"), ((count, None), 0));
        if count > seen.0 {
            *followed = count - 1;
        } else if present != seen.1 {
            *followed = present.map_or(0, usize::from);
        }
        *seen = (count, present);
        *followed
    });
    for (place, row) in rows(canvas, rect, "set list", count, followed) {
        let (program, name) = (place as u8, &list.entries()[place].preset.name);
        canvas.label(
            row.left_center() + vec2(20.0, 0.0),
            Align2::RIGHT_CENTER,
            &place.to_string(),
        );
        let button = cell(row, 28.0, row.width() - 108.0);
        if widgets::button(canvas, button, &format!("Load entry {place}"), name).clicked() {
            library.load_program(program, edits);
        }
        if present == Some(program) {
            canvas.outline(button, 5.0, theme::OPEN);
        }
        for (inset, word, toward) in [(76.0, "up", Vec2::UP), (50.0, "down", Vec2::DOWN)] {
            let other = place
                .checked_add_signed(toward.y as isize)
                .filter(|&it| it < count);
            let (Some(other), rect) = (other, cell(row, row.width() - inset, 24.0)) else {
                continue;
            };
            let response =
                widgets::blank_button(canvas, rect, &format!("Move entry {place} {word}"));
            widgets::chevron(canvas, rect.center(), toward, theme::MUTED);
            if response.clicked() {
                edits.change_set_list(|list, present| {
                    list.swap(place, other);
                    let pair = [program, other as u8];
                    if let Some(side) = pair.iter().position(|&it| Some(it) == *present) {
                        *present = Some(pair[1 - side]);
                    }
                });
            }
        }
        if remove_button(canvas, row, &format!("Remove entry {place}")) {
            edits.change_set_list(|list, present| {
                list.remove(place);
                *present = present.and_then(|it| it.checked_sub((it >= program).into()));
            });
        }
    }
}

fn additions(canvas: &mut Canvas, row: Rect, edits: &Edits, library: &mut Library) {
    let mut added: Option<Entry> = None;
    let button = widgets::button(
        canvas,
        cell(row, 0.0, 167.0),
        "Add this sound",
        "Add this sound",
    );
    if button
        .on_hover_text("Adds the controls as they stand, with the key")
        .clicked()
    {
        added = Some(library.entry_heard(edits));
    }
    let (name, height) = ("Add a preset", 380.0 * canvas.zoom);
    let menu = widgets::dropdown(canvas, cell(row, 173.0, 167.0), name, name, |ui| {
        let list = ScrollArea::vertical()
            .min_scrolled_height(height)
            .max_height(height);
        list.show(ui, |ui| {
            for preset in library
                .user
                .iter()
                .chain(library.factory.iter().flat_map(|it| &it.presets))
            {
                if ui.selectable_label(false, &preset.name).clicked() {
                    added = Some(library.entry(preset));
                }
            }
        });
    });
    if menu.clicked() {
        library.rescan();
    }
    if added.is_some() && edits.set_list().0.entries().len() == SetList::MOST {
        let advice = format!("A set list holds {} presets", SetList::MOST);
        canvas.notice = Some(Notice::advice(advice));
    } else if added.is_some() {
        edits.change_set_list(|list, _| list.extend(added));
    }
}

//! The list of presets: a column for each factory group, and one for the user's own.

use super::library::Library;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::{self, theme};
use egui::style::ScrollStyle;
use egui::{Align, Button, Id, Key, Label, Layout, PopupCloseBehavior, RectAlign, Response};
use egui::{RichText, ScrollArea, TextEdit, Ui, vec2};
use glottis_presets::Preset;

const FACTORY_WIDTH: f32 = 100.0;
const USER_WIDTH: f32 = 280.0;
/// Ten lines and a half, so that a longer list is seen to go on.
const LIST_HEIGHT: f32 = 231.0;

/// What is being done to one of the user's presets, on its own line.
#[derive(Default)]
pub enum Browser {
    #[default]
    Browsing,
    Renaming {
        name: String,
        draft: String,
    },
    Deleting {
        name: String,
    },
}

impl Browser {
    /// `button` opens and closes it.
    pub fn show(
        &mut self,
        canvas: &Canvas,
        button: &Response,
        edits: &mut Edits,
        library: &mut Library,
    ) {
        if button.clicked() {
            library.rescan();
            *self = Self::Browsing;
        }
        let zoom = canvas.zoom;
        // It is nearly as wide as the window, so it hangs from the window's middle.
        let middle = canvas.ui.ctx().content_rect().center().x;
        let popup = widgets::popup(canvas, button)
            .anchor(egui::pos2(middle, button.rect.bottom()))
            .align(RectAlign::BOTTOM)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        popup.show(|ui| {
            ui.horizontal_top(|ui| {
                for group in &library.factory.clone() {
                    column(ui, group.name, FACTORY_WIDTH, zoom, |ui| {
                        for preset in &group.presets {
                            line(ui, preset, edits, library);
                        }
                    });
                }
                column(ui, "Yours", USER_WIDTH, zoom, |ui| {
                    self.users(ui, zoom, edits, library)
                });
            });
        });
    }

    fn users(&mut self, ui: &mut Ui, zoom: f32, edits: &mut Edits, library: &mut Library) {
        if library.user.is_empty() {
            indented(ui, RichText::new("What you save appears here").weak());
        }
        let presets = library.user.clone();
        let rows = ui.spacing().interact_size.y + ui.spacing().item_spacing.y;
        let height = (rows * presets.len() as f32).min(LIST_HEIGHT * zoom);
        ui.spacing_mut().scroll = ScrollStyle::thin();
        let list = ScrollArea::vertical()
            .min_scrolled_height(height)
            .max_height(LIST_HEIGHT * zoom);
        list.show(ui, |ui| {
            for preset in &presets {
                // From the right, so that the name gets whatever room the buttons leave.
                let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
                ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                    ui.spacing_mut().item_spacing.x = 0.0;
                    ui.add_space(8.0 * zoom);
                    ui.push_id(&preset.name, |ui| {
                        self.user(ui, zoom, preset, edits, library)
                    });
                });
            }
        });
    }

    fn user(
        &mut self,
        ui: &mut Ui,
        zoom: f32,
        preset: &Preset,
        edits: &mut Edits,
        library: &mut Library,
    ) {
        let field = Id::unique("new preset name");
        let action = |ui: &mut Ui, verb: &str, colour: egui::Color32| {
            let text = RichText::new(verb)
                .font(theme::SMALL.at(zoom))
                .color(colour);
            let response = ui.add(Button::selectable(false, text));
            response
                .accessible_name(format!("{verb} {}", preset.name))
                .clicked()
        };
        match self {
            Self::Renaming { name, draft } if *name == preset.name => {
                let entry = TextEdit::singleline(draft)
                    .id(field)
                    .desired_width(f32::INFINITY);
                let response = ui.add(entry).accessible_name("New name");
                if !response.has_focus() {
                    if ui.input(|it| it.key_pressed(Key::Enter)) {
                        library.rename(name, draft);
                    }
                    *self = Self::Browsing;
                }
            }
            Self::Deleting { name } if *name == preset.name => {
                // Keep lands where Delete was, so that a double click deletes nothing.
                let is_kept = action(ui, "Keep", theme::TEXT);
                ui.add_space(10.0 * zoom);
                let is_deleted = action(ui, "Delete for good", theme::ALERT);
                rest_of_line(ui, |ui| indented(ui, RichText::new(&preset.name)));
                if is_deleted {
                    library.delete(name);
                }
                if is_kept || is_deleted {
                    *self = Self::Browsing;
                }
            }
            _ => {
                let name = preset.name.clone();
                if action(ui, "Delete", theme::MUTED) {
                    *self = Self::Deleting { name: name.clone() };
                }
                if action(ui, "Rename", theme::MUTED) {
                    widgets::select_all(ui.ctx(), field, &name);
                    ui.memory_mut(|memory| memory.request_focus(field));
                    *self = Self::Renaming {
                        draft: name.clone(),
                        name,
                    };
                }
                rest_of_line(ui, |ui| line(ui, preset, edits, library));
            }
        }
    }
}

fn column(ui: &mut Ui, heading: &str, width: f32, zoom: f32, lines: impl FnOnce(&mut Ui)) {
    let layout = Layout::top_down_justified(Align::LEFT);
    ui.allocate_ui_with_layout(vec2(width * zoom, 0.0), layout, |ui| {
        ui.set_width(width * zoom);
        let heading = RichText::new(heading.to_uppercase());
        indented(ui, heading.font(theme::HEADING.at(zoom)).weak());
        lines(ui);
    });
}

fn rest_of_line(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::top_down_justified(Align::LEFT), contents);
}

/// Text that lines up with that of the buttons.
fn indented(ui: &mut Ui, text: RichText) {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.add_space(ui.spacing().button_padding.x);
        ui.add(Label::new(text).truncate());
    });
}

fn line(ui: &mut Ui, preset: &Preset, edits: &mut Edits, library: &mut Library) {
    let line = Button::selectable(preset.name == library.name(), &preset.name);
    if ui.add(line.truncate()).clicked() {
        library.load(preset, edits);
        ui.close();
    }
}

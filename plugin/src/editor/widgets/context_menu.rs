//! The menu that a right-click on any control opens.

use super::canvas::Canvas;
use super::{learn, routes, theme};
use crate::editor::edits::Edits;
use egui::{Button, Color32, Popup, Response, RichText, Ui};
use glottis_dsp::{Field, Route};
use glottis_presets::stage::Target;

/// In canvas units.
const WIDTH: f32 = 150.0;

/// `control` is the widget that stands for `field`.
pub fn show(canvas: &Canvas, control: &Response, field: Field, edits: &mut Edits) {
    // A menu button has a popup of its own, under the usual ID.
    let popup = Popup::context_menu(control).id(control.id.with("context menu"));
    popup.style(canvas.ui.style().as_ref().clone()).show(|ui| {
        ui.set_width(WIDTH * canvas.zoom);
        ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
        heading(ui, field.name(), canvas.zoom);
        let is_moved = edits.get(field) != field.default_value();
        if ui.add_enabled(is_moved, Button::new("Reset")).clicked() {
            edits.set(field, field.default_value());
        }
        learn::menu(ui, Target::Field(field), edits);
        if let Field::Control(control) = field
            && Route::can_reach(control)
        {
            ui.separator();
            heading(ui, "Move with", canvas.zoom);
            routes::menu(ui, control, edits);
        }
    });
}

fn heading(ui: &mut Ui, text: &str, zoom: f32) {
    ui.horizontal(|ui| {
        ui.add_space(ui.spacing().button_padding.x);
        let text = RichText::new(text.to_uppercase()).font(theme::HEADING.at(zoom));
        ui.label(text.color(theme::MUTED));
    });
}

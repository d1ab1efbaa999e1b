//! The standalone's menus of devices, and its warning that one has gone.

use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, theme};
use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, vec2};
use glottis_host::devices::{Devices, Request};

/// `devices` is `None` in a DAW.
pub fn show(canvas: &Canvas, panel: Rect, devices: Option<&Devices>) {
    canvas.panel(panel, theme::PANEL);
    canvas.heading(panel, "DEVICES");
    let Some(devices) = devices else {
        let text = "Choose them in the host, and send its MIDI to this plugin";
        canvas.label(panel.min + vec2(14.0, 52.0), Align2::LEFT_CENTER, text);
        return;
    };
    let menus = devices.report().menus.clone();
    for (line, menu) in menus.iter().enumerate() {
        let rect = area(
            panel.left() + 136.0,
            panel.top() + 8.0 + 29.0 * line as f32,
            198.0,
            24.0,
        );
        canvas.label(
            rect.left_center() - vec2(8.0, 0.0),
            Align2::RIGHT_CENTER,
            menu.name,
        );
        let name = format!("{} device", menu.name);
        let button = widgets::dropdown(canvas, rect, &name, &menu.chosen, |ui| {
            // It may grow while it is open, once the scan is done.
            egui::ScrollArea::vertical()
                .min_scrolled_height(300.0 * canvas.zoom)
                .max_height(300.0 * canvas.zoom)
                .show(ui, |ui| {
                    for entry in &menu.entries {
                        if ui.selectable_label(*entry == menu.chosen, entry).clicked() {
                            devices
                                .requests()
                                .push(Request::Choose(menu.name, entry.clone()));
                        }
                    }
                });
        });
        if button.on_hover_text(&menu.chosen).clicked() {
            devices.requests().push(Request::Rescan);
        }
    }
}

/// It lies over the meters, on every screen, for as long as the trouble lasts.
pub fn warn(canvas: &Canvas, devices: &Devices) {
    let Some(trouble) = devices.report().trouble.clone() else {
        return;
    };
    let rect = area(12.0, 565.0, 458.0, 30.0);
    canvas.fill(rect, 5.0, theme::ALERT);
    canvas.text_within(
        rect.shrink(6.0),
        &trouble,
        theme::Font::Bold(12.5),
        theme::BACKDROP,
    );
    let response = canvas.interact(rect, Id::unique("trouble"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Alert, true, &trouble));
    response.on_hover_text(format!("{trouble}\nStage setup has the devices"));
}

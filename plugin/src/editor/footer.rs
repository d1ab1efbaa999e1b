//! The bottom line: meters, the MIDI light, the stage's screens, latency and the window's size.

use super::displays::monitor::Monitor;
use super::edits::Edits;
use super::widgets::canvas::{Canvas, area};
use super::widgets::meter::{self, METER_FLOOR_DB};
use super::widgets::notice::Notice;
use super::widgets::{self, theme};
use crate::model::state::Screen;
use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Vec2, ViewportCommand, WidgetInfo};
use egui::{pos2, vec2};
use glottis_dsp::Config;
use glottis_host::window::zooms;
use std::mem;
use std::sync::atomic::Ordering::Relaxed;

const MIDDLE: f32 = 580.0;
const FAULT: &str = "Glottis has hit a fault, and the voice now passes unchanged. \
    To restart it, turn the plugin off and on again in the host.";

pub fn show(canvas: &mut Canvas, edits: &Edits, monitor: &Monitor) {
    meter(canvas, 40.0, "In", monitor.levels[0]);
    meter(canvas, 246.0, "Out", monitor.levels[1]);
    let (at, states) = (pos2(456.0, MIDDLE), ["No MIDI", "MIDI is arriving"]);
    widgets::lamp(canvas, at, monitor.has_midi(), states, "MIDI")
        .on_hover_text("Lights when MIDI arrives. To hear it, set a MIDI mode or turn on Chords");
    screens(canvas, edits);
    latency(canvas, monitor);
    announce_fault(canvas, monitor);
    size_menu(canvas);
    grip(canvas);
}

fn meter(canvas: &Canvas, left: f32, name: &str, level: f32) {
    let bar = area(left, MIDDLE - 4.0, 120.0, 8.0);
    let label = bar.left_center() - vec2(10.0, 0.0);
    canvas.label(label, Align2::RIGHT_CENTER, name);
    meter::show(canvas, bar, name, level);
    if level > METER_FLOOR_DB {
        let (at, text) = (
            bar.right_center() + vec2(44.0, 0.0),
            format!("{} dB", level.round() as i32),
        );
        canvas.label(at, Align2::RIGHT_CENTER, &text);
    }
}

/// Each button opens its screen, and pressed again goes back to the knobs.
fn screens(canvas: &Canvas, edits: &Edits) {
    for (screen, left, width, name, help) in [
        (
            Screen::StageSetup,
            476.0,
            88.0,
            "Stage setup",
            "The set list, the pedals and the keys to listen to",
        ),
        (
            Screen::Stage,
            568.0,
            56.0,
            "Stage",
            "A view to read from the microphone",
        ),
    ] {
        let (rect, is_open) = (
            area(left, MIDDLE - 11.0, width, 22.0),
            edits.extras().screen == screen,
        );
        let button = widgets::toggle(canvas, rect, name, is_open, theme::SECONDARY);
        if button.on_hover_text(help).clicked() {
            edits.extras().screen = if is_open { Screen::Knobs } else { screen };
            canvas.ui.ctx().request_repaint();
        }
    }
}

fn latency(canvas: &Canvas, monitor: &Monitor) {
    let refused_rate = monitor.telemetry.refused_rate.load(Relaxed);
    let latency = monitor.telemetry.latency_ms.load(Relaxed);
    let (text, colour) = if refused_rate != 0.0 {
        let (low, high) = Config::SAMPLE_RATES.into_inner();
        let [rate, low, high] = [refused_rate.into(), low, high].map(|it: f64| it / 1000.0);
        let text = format!("Off: {rate:.0} kHz is outside {low} to {high} kHz");
        (text, theme::ALERT)
    } else if monitor.telemetry.has_failed.load(Relaxed) {
        ("Off after a fault".to_owned(), theme::ALERT)
    } else if latency > 0.0 {
        (format!("Latency {latency:.1} ms"), theme::MUTED)
    } else {
        ("Audio has not started".to_owned(), theme::MUTED)
    };
    let at = pos2(846.0, MIDDLE);
    let width = canvas.text(at, Align2::RIGHT_CENTER, &text, theme::SMALL, colour);
    let bounds = area(at.x - width, MIDDLE - 8.0, width, 16.0);
    let response = canvas.interact(bounds, Id::unique("latency"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
}

/// Once for each fault, and again in each new window.
fn announce_fault(canvas: &mut Canvas, monitor: &Monitor) {
    let has_failed = monitor.telemetry.has_failed.load(Relaxed);
    let id = Id::unique("fault");
    let had_failed =
        (canvas.ui).data_mut(|it| mem::replace(it.get_temp_mut_or_default(id), has_failed));
    if has_failed && !had_failed {
        canvas.notice = Some(Notice::error(FAULT.to_owned()));
    }
}

fn resize(canvas: &Canvas, zoom: f32) {
    let size = (Canvas::SIZE * zoom).round();
    let context = canvas.ui.ctx();
    if size != context.content_rect().size() {
        context.send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
}

fn size_menu(canvas: &Canvas) {
    let percent = |zoom: f32| format!("{:.0}%", 100.0 * zoom);
    let (rect, current) = (area(862.0, MIDDLE - 11.0, 70.0, 22.0), percent(canvas.zoom));
    let response = widgets::dropdown(canvas, rect, "Size", &current, |ui| {
        let (smallest, largest) = zooms(canvas.ui.ctx()).into_inner();
        let steps = [smallest, 1.25, 1.5, 1.75, 2.0].into_iter();
        for zoom in steps.filter(|&it| it <= largest) {
            if ui
                .selectable_label(percent(zoom) == current, percent(zoom))
                .clicked()
            {
                resize(canvas, zoom);
            }
        }
    });
    response.on_hover_text("The size of this window");
}

/// For hosts whose own window frame cannot be dragged.
fn grip(canvas: &Canvas) {
    let corner = Canvas::SIZE.to_pos2();
    let bounds = Rect::from_min_max(corner - Vec2::splat(20.0), corner);
    let response = canvas.interact(bounds, Id::unique("grip"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    for length in [5.0, 10.0] {
        let inset = corner - Vec2::splat(5.0);
        let ends = [inset - vec2(length, 0.0), inset - vec2(0.0, length)];
        canvas.line(ends, 1.2, theme::INPUT);
    }
    // The movement arrives in canvas units, and the zoom depends on points.
    let along = |drag: Vec2| canvas.zoom * drag.dot(Canvas::SIZE) / Canvas::SIZE.length_sq();
    if let Some(zoom) = widgets::dragged_to(
        canvas,
        &response,
        canvas.zoom,
        zooms(canvas.ui.ctx()),
        along,
    ) {
        resize(canvas, zoom);
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}

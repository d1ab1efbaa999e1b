//! The editor. Every part is drawn on a [`Canvas`] of one fixed size, which scales with the window.

mod displays;
mod edits;
mod footer;
mod header;
mod pages;
mod presets;
#[cfg(test)]
mod tests;
mod widgets;
mod window;

pub use window::{Stroke, Window};

use crate::audio::telemetry::Telemetry;
use crate::model::params::Parameters;
use crate::model::state::Page;
use displays::monitor::Monitor;
use displays::trace_range::TraceRange;
use displays::{pulse, pulse_handle, trace};
use edits::Edits;
use nice_plug::context::gui::GuiContext;
use pages::{Pages, key_bar, panels};
use presets::browser::Browser;
use presets::library::Library;
use std::sync::Arc;
use std::time::Duration;
use widgets::canvas::{Canvas, area};
use widgets::notice::{self, Notice};

const FRAME: Duration = Duration::from_millis(16);

/// Everything in an open window.
struct View {
    title: &'static str,
    edits: Edits,
    monitor: Monitor,
    library: Library,
    browser: Browser,
    pages: Pages,
    trace_range: TraceRange,
    notice: Option<Notice>,
}

impl View {
    fn new(
        title: &'static str,
        parameters: Arc<Parameters>,
        telemetry: Arc<Telemetry>,
        host: GuiContext,
        library: Library,
    ) -> Self {
        Self {
            title,
            pages: Pages::new(parameters.clone()),
            browser: Browser::default(),
            trace_range: TraceRange::default(),
            notice: None,
            edits: Edits::new(parameters, host),
            monitor: Monitor::open(telemetry),
            library,
        }
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let Self {
            title,
            edits,
            monitor,
            library,
            browser,
            pages,
            trace_range,
            notice,
        } = self;
        let canvas = &mut Canvas::fill_window(ui);
        let hold_pulse = pulse_handle::is_in_hand(canvas);
        edits.refresh();
        monitor.update(canvas.ui.input(|it| it.time), hold_pulse, &edits.settings());

        header::show(canvas, title, edits, library, browser);
        panels::main_knobs(canvas, edits);
        let trace = if pages.open() == Page::Voice {
            pulse::show(canvas, area(208.0, 60.0, 544.0, 186.0), edits, monitor);
            area(208.0, 254.0, 544.0, 142.0)
        } else {
            key_bar::show(
                canvas,
                area(208.0, 356.0, 544.0, 40.0),
                edits,
                &mut monitor.listening,
            );
            area(208.0, 60.0, 544.0, 288.0)
        };
        trace::show(canvas, trace, &edits.settings(), monitor, trace_range);
        pages.show(canvas, edits, monitor);
        panels::levels(canvas, edits, &mut monitor.overload);
        footer::show(canvas, monitor);
        *notice = canvas
            .notice
            .take()
            .or(library.notice.take())
            .or(notice.take());
        notice::show(canvas, notice);

        if !canvas.ui.input(|it| it.pointer.any_down()) {
            edits.let_go();
        }
        // At rest it draws nothing, until sound, MIDI or a parameter wakes it.
        if !monitor.is_idle() {
            canvas.ui.ctx().request_repaint_after(FRAME);
        }
    }
}

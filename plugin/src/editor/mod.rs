//! The editor. Every part is drawn on a [`Canvas`] of one fixed size, which scales with the window.

mod displays;
mod edits;
mod footer;
mod header;
mod pages;
mod presets;
mod stage;
#[cfg(test)]
mod tests;
mod widgets;

pub use widgets::canvas::Canvas;

use crate::audio::shared::Shared;
use crate::model::state::Screen;
use displays::monitor::Monitor;
use displays::pulse_handle;
use edits::Edits;
use glottis_host::Host;
use glottis_host::devices::Devices;
use glottis_presets::Folder;
use pages::{Pages, panels};
use presets::browser::Browser;
use presets::library::Library;
use stage::StageSetup;
use std::sync::Arc;
use std::time::Duration;
use widgets::notice::{self, Notice};
use widgets::{learn, theme};

const FRAME: Duration = Duration::from_millis(16);

/// Everything in an open window.
pub struct View {
    title: &'static str,
    edits: Edits,
    monitor: Monitor,
    library: Library,
    browser: Browser,
    pages: Pages,
    stage_setup: StageSetup,
    devices: Option<Arc<Devices>>,
    notice: Option<Notice>,
}

impl View {
    /// `folder` has the user's presets.
    pub fn new(
        title: &'static str,
        shared: Shared,
        host: Arc<dyn Host>,
        folder: Option<Folder>,
    ) -> Self {
        let Shared {
            parameters,
            telemetry,
        } = shared;
        let library = Library::open(folder, parameters.clone());
        Self {
            title,
            pages: Pages::new(parameters.clone()),
            stage_setup: StageSetup::default(),
            devices: host.devices(),
            browser: Browser::default(),
            notice: None,
            edits: Edits::new(parameters, host),
            monitor: Monitor::open(telemetry),
            library,
        }
    }
}

impl glottis_host::View for View {
    fn install(&self, context: &egui::Context) {
        theme::install(context);
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let Self {
            title,
            edits,
            monitor,
            library,
            browser,
            pages,
            stage_setup,
            devices,
            notice,
        } = self;
        let canvas = &mut Canvas::fill_window(ui);
        let hold_pulse = pulse_handle::is_in_hand(canvas);
        edits.refresh();
        monitor.update(canvas.ui.input(|it| it.time), hold_pulse, &edits.settings());
        edits.follow(monitor.latest().sources);

        header::show(canvas, title, edits, library, browser);
        let screen = edits.extras().screen;
        match screen {
            Screen::Knobs => {
                panels::main_knobs(canvas, edits);
                pages.show(canvas, edits, monitor);
                panels::levels(canvas, edits, &mut monitor.overload);
            }
            Screen::StageSetup => stage_setup.show(canvas, edits, library, devices.as_deref()),
            Screen::Stage => stage::show_readout(canvas, edits, library, monitor),
        }
        footer::show(canvas, edits, monitor);
        devices.as_deref().inspect(|it| stage::warn(canvas, it));
        learn::follow(canvas, edits, &monitor.telemetry);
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

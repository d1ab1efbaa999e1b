//! What runs inside the open window: on a thread of its own on X11, and on the host's elsewhere.

use super::drags::DragKeeper;
use super::join::ThreadGuard;
use super::keys::{KeyFilter, Wanted};
use super::platform::Native;
use super::resizing::Scaler;
use super::{Opening, sizing};
use crate::View;
use crate::panics::contain;
use egui_baseview::Frame;
use egui_baseview::baseview::{HandlerError, WindowSize};
use raw_window_handle::HasWindowHandle;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// On macOS, baseview forgets a request for a frame that it gets inside one. A request with any delay
/// arrives afterwards.
const AFTER_THE_FRAME: Duration = Duration::from_millis(1);
const APOLOGY: &str = "The editor has failed, but the sound goes on. Close it and open it again.";

pub struct App {
    /// `None` once it has panicked.
    view: Option<Box<dyn View>>,
    opening: Arc<Opening>,
    guard: ThreadGuard,
    scaler: Option<Scaler>,
}

impl App {
    pub fn new(
        view: Box<dyn View>,
        opening: Arc<Opening>,
        guard: ThreadGuard,
        scaler: Scaler,
    ) -> Self {
        Self {
            view: Some(view),
            opening,
            guard,
            scaler: Some(scaler),
        }
    }

    fn set_up(&mut self, context: &egui::Context, frame: &Frame) -> Option<()> {
        self.guard.hold();
        self.view.as_ref()?.install(context);
        let (window, opening) = (frame.baseview_window(), &self.opening);
        if cfg!(target_os = "macos") {
            let waker = window.waker();
            context.set_request_repaint_callback(move |request| {
                waker.request_redraw_after(request.delay.max(AFTER_THE_FRAME));
            });
        }
        let handle = window.window_handle().ok()?.as_raw();
        let native = Native::of(handle, &opening.keyboard)?;
        opening.native.set(native).ok()?;
        opening.sizing.open.store(Some(window.size()));
        context.add_plugin(KeyFilter(opening.keyboard.clone()));
        context.add_plugin(DragKeeper::default());
        context.add_plugin(self.scaler.take()?);
        Some(())
    }
}

impl egui_baseview::App for App {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        let failure = || HandlerError::from_boxed("the window could not be set up".into());
        let outcome = contain(|| self.set_up(&context, frame));
        outcome.flatten().ok_or_else(failure)
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let native = self.opening.native.get();
        native.inspect(|it| it.attend_to_keys(ui.ctx()));
        // A hidden window asks for no more frames. The system asks for one when it shows again.
        let is_hidden = native.is_some_and(Native::is_hidden);
        self.opening
            .plugin
            .table()
            .repaint
            .is_hidden
            .store(is_hidden, Relaxed);
        if !is_hidden {
            show_or_drop(&mut self.view, ui, |view, ui| view.show(ui));
        }
        let wanted = Wanted::by(ui.ctx());
        self.opening.keyboard.wanted.store(wanted);
        frame.set_key_capture(wanted.capture());
    }

    fn resized(&mut self, size: WindowSize) {
        self.opening.sizing.open.store(Some(size));
        self.opening.sizing.remember(sizing::native(size));
        self.opening
            .plugin
            .table()
            .repaint
            .notifier
            .request_repaint();
    }
}

/// A view that panics is dropped, which ends its gestures, and an apology takes its place.
fn show_or_drop<V>(view: &mut Option<V>, ui: &mut egui::Ui, show: fn(&mut V, &mut egui::Ui)) {
    let Some(alive) = view else {
        ui.centered_and_justified(|ui| ui.label(APOLOGY));
        return;
    };
    if contain(|| show(alive, ui)).is_none() {
        contain(|| drop(view.take()));
        ui.ctx().request_repaint();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui_kittest::kittest::Queryable;

    #[test]
    fn a_view_that_panics_gives_way_to_an_apology() {
        let fail = |_: &mut (), ui: &mut egui::Ui| {
            ui.horizontal(|_| panic!("a fault in the editor"));
        };
        let mut harness = crate::window::harness()
            .build_ui_state(|ui, view| show_or_drop(view, ui, fail), Some(()));
        harness.run();
        assert!(harness.state().is_none());
        assert!(harness.query_by_label(APOLOGY).is_some());
    }
}

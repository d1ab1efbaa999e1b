//! What runs inside the open window: on a thread of its own on X11, and on the host's elsewhere.

use super::closing::Tether;
use super::drags::DragKeeper;
use super::keys::{KeyFilter, Wanted};
use super::platform::Native;
use super::resizing::Scaler;
use super::{Opening, View, sizing};
use crate::audio::shared::Repaint;
use crate::editor::widgets::theme;
use crate::panics::contain;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};
use raw_window_handle::HasWindowHandle;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const APOLOGY: &str = "The editor has failed, but the sound goes on. Close it and open it again.";

pub struct App {
    /// `None` once it has panicked.
    view: Option<View>,
    repaint: Arc<Repaint>,
    opening: Arc<Opening>,
    tether: Tether,
    scaler: Option<Scaler>,
}

impl App {
    pub fn new(
        view: View,
        repaint: Arc<Repaint>,
        opening: Arc<Opening>,
        tether: Tether,
        scaler: Scaler,
    ) -> Self {
        Self {
            view: Some(view),
            repaint,
            opening,
            tether,
            scaler: Some(scaler),
        }
    }

    fn set_up(&mut self, context: &egui::Context, frame: &Frame) -> Option<()> {
        self.tether.hold();
        theme::install(context);
        let (window, opening) = (frame.baseview_window(), &self.opening);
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

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        let failure = || HandlerError::from_boxed("the window could not be set up".into());
        let outcome = contain(|| self.set_up(&context, frame));
        outcome.flatten().ok_or_else(failure)
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let native = self.opening.native.get();
        native.inspect(|it| it.attend_to_keys(ui.ctx()));
        // A hidden window asks for no more frames. The system asks for one when it shows again.
        let is_hidden = native.is_some_and(Native::is_hidden);
        self.repaint.is_hidden.store(is_hidden, Relaxed);
        if !is_hidden {
            show_or_drop(&mut self.view, ui, View::show);
        }
        let wanted = Wanted::by(ui.ctx());
        self.opening.keyboard.wanted.store(wanted);
        frame.set_key_capture(wanted.capture());
    }

    fn resized(&mut self, size: WindowSize) {
        self.opening.sizing.open.store(Some(size));
        self.opening.sizing.remember(sizing::native(size));
        self.repaint.notifier.request_repaint();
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
    use egui_kittest::{Harness, kittest::Queryable};

    #[test]
    fn a_view_that_panics_gives_way_to_an_apology() {
        let fail = |_: &mut (), ui: &mut egui::Ui| {
            ui.horizontal(|_| panic!("a fault in the editor"));
        };
        let mut harness = Harness::builder()
            .with_context_setup(theme::install)
            .build_ui_state(|ui, view| show_or_drop(view, ui, fail), Some(()));
        harness.run();
        assert!(harness.state().is_none());
        assert!(harness.query_by_label(APOLOGY).is_some());
    }
}

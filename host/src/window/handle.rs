//! The host's hold on an open window. No call lets a panic through.

use super::join::Joiner;
use super::outbox::Dispatcher;
use super::resizing::Resizer;
use super::{Opening, Stroke, platform};
use crate::panics::contain;
use egui_baseview::baseview;
use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use std::cell::Cell;
use std::sync::Arc;

pub struct OpenWindow {
    /// `None` only while it closes.
    window: Option<baseview::Window>,
    opening: Arc<Opening>,
    resizer: Option<Resizer>,
    /// Until it is, the host has no frame that could be resized.
    is_embedded: Cell<bool>,
    joiner: Joiner,
    /// Dropped after the window, whose closing ends any gesture.
    _dispatcher: Dispatcher,
}

impl OpenWindow {
    pub(super) fn new(
        window: baseview::Window,
        opening: Arc<Opening>,
        resizer: Option<Resizer>,
        joiner: Joiner,
        dispatcher: Dispatcher,
    ) -> Self {
        if cfg!(target_os = "linux") {
            // Waits until the window's thread is in its loop, before which it misses an order to stop.
            let _ = window.resize(window.size().physical);
        }
        Self {
            window: Some(window),
            opening,
            resizer,
            is_embedded: Cell::new(false),
            joiner,
            _dispatcher: dispatcher,
        }
    }

    fn with<T>(&self, work: impl FnOnce(&baseview::Window) -> T) -> Option<T> {
        contain(|| self.window.as_ref().map(work)).flatten()
    }

    /// Only in its place does a window know its screen's scale. `told` is the size that the host
    /// has made room for.
    pub(super) fn embed(&self, told: NativeSize<u32>) {
        self.is_embedded.set(true);
        self.fit(told);
    }

    /// Gives the window the user's zoom at the present scale. False if the host refuses.
    fn fit(&self, told: NativeSize<u32>) -> bool {
        let fit = |window: &baseview::Window| {
            let size = self.opening.sizing.remembered();
            match &self.resizer {
                Some(host) if self.is_embedded.get() && size != told => host.ask(window, size),
                _ => window.resize(size).is_ok(),
            }
        };
        self.with(fit).unwrap_or(false)
    }

    /// Whether the editor now has that scale.
    pub(crate) fn set_scale(&self, scale: f64) -> bool {
        let sizing = &self.opening.sizing;
        let (told, old, hosts_old) = (sizing.size(), sizing.scale(), sizing.host_scale.load());
        let is_taken = sizing.suggest_scale(scale) && (sizing.scale() == old || self.fit(told));
        if !is_taken {
            sizing.host_scale.store(hosts_old);
        }
        self.redraw();
        is_taken
    }

    /// For a key that the host has caught first. Returns whether it is the editor's.
    pub(crate) fn offer_key(&self, stroke: Stroke, is_press: bool) -> bool {
        let keyboard = &self.opening.keyboard;
        let is_wanted = keyboard.wants(&stroke);
        if is_wanted && is_press {
            keyboard.take(stroke);
            self.redraw();
        }
        is_wanted
    }

    /// Each of these returns whether it worked.
    pub(crate) fn set_parent(&self, parent: ParentWindowHandle) -> bool {
        let told = self.opening.sizing.size();
        let is_set = self.with(|window| window.set_parent(&parent).is_ok()) == Some(true);
        platform::clear_scaffolding();
        is_set.then(|| self.embed(told)).is_some()
    }

    pub(crate) fn show(&self) -> bool {
        let is_shown = self.with(|window| window.show().is_ok());
        self.opening
            .plugin
            .table()
            .repaint
            .notifier
            .request_repaint();
        platform::clear_scaffolding();
        is_shown == Some(true)
    }

    pub(crate) fn hide(&self) -> bool {
        self.with(|window| window.hide().is_ok()) == Some(true)
    }

    pub(crate) fn set_size(&self, size: NativeSize<u32>) -> bool {
        let sizing = &self.opening.sizing;
        if sizing.open.load().is_none() {
            // On Windows there is no window to tell of its size until there is a parent.
            sizing.remember(size);
        }
        self.with(|window| window.resize(size).is_ok()) == Some(true)
    }

    pub(crate) fn run_until_closed(mut self) -> bool {
        let window = self.window.take();
        contain(|| window.is_some_and(|it| it.run_until_closed().is_ok())) == Some(true)
    }

    pub(crate) fn nearest(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.opening.sizing.nearest(size)
    }

    /// Does what the editor has left for the host's main thread.
    pub(crate) fn attend(&self) {
        if let Some(resizer) = &self.resizer {
            self.with(|window| resizer.attend(window, &self.opening.sizing));
        }
    }

    fn redraw(&self) {
        self.with(|window| window.waker().request_redraw());
    }
}

/// A panic on the window's own thread comes out here, when that thread is joined.
impl Drop for OpenWindow {
    fn drop(&mut self) {
        let window = self.window.take();
        contain(|| match (window, self.opening.native.get()) {
            (Some(window), Some(native)) => native.close(window, || self.joiner.wait()),
            (window, _) => drop(window),
        });
        self.joiner.wait();
        self.opening.sizing.open.store(None);
    }
}

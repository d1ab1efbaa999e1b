//! The host's hold on an open window. No call lets a panic through.

use super::closing::Waiter;
use super::outbox::Courier;
use super::resizing::Resizer;
use super::{Opening, Stroke, platform};
use crate::audio::shared::Repaint;
use crate::panics::contain;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::{EguiEditorHandle, baseview};
use std::cell::Cell;
use std::io;
use std::sync::Arc;

type Outcome = Result<(), io::Error>;

pub struct OpenWindow {
    /// `None` only while it closes.
    window: Option<baseview::Window>,
    opening: Arc<Opening>,
    resizer: Option<Resizer>,
    /// Until it is, the host has no frame that could be resized.
    is_embedded: Cell<bool>,
    waiter: Waiter,
    /// Dropped after the window, whose closing ends any gesture.
    _courier: Courier,
}

impl OpenWindow {
    pub(super) fn new(
        window: baseview::Window,
        opening: Arc<Opening>,
        resizer: Option<Resizer>,
        waiter: Waiter,
        courier: Courier,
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
            waiter,
            _courier: courier,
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
    pub fn set_scale(&self, scale: f64) -> bool {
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
    pub fn offer_key(&self, stroke: Stroke, is_press: bool) -> bool {
        let keyboard = &self.opening.keyboard;
        let is_wanted = keyboard.wants(&stroke);
        if is_wanted && is_press {
            keyboard.take(stroke);
            self.redraw();
        }
        is_wanted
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
            (Some(window), Some(native)) => native.close(window, || self.waiter.wait()),
            (window, _) => drop(window),
        });
        self.waiter.wait();
        self.opening.sizing.open.store(None);
    }
}

fn outcome(of_call: Option<Result<(), baseview::Error>>) -> Outcome {
    let result = of_call.ok_or_else(|| io::Error::other("the editor panicked"))?;
    result.map_err(|error| io::Error::other(error.to_string()))
}

pub struct Handle {
    inner: EguiEditorHandle,
    repaint: Arc<Repaint>,
}

impl Handle {
    pub fn new(inner: EguiEditorHandle, repaint: Arc<Repaint>) -> Self {
        Self { inner, repaint }
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = io::Error;

    fn run_until_closed(mut open: OpenWindow) -> Outcome {
        let window = open.window.take();
        outcome(contain(|| window.map(EguiEditorHandle::run_until_closed)).flatten())
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> Outcome {
        let told = open.opening.sizing.size();
        let result = open.with(|window| self.inner.set_parent(parent, window));
        platform::clear_scaffolding();
        outcome(result).inspect(|()| open.embed(told))
    }

    fn show(&self, open: &OpenWindow) -> Outcome {
        let result = open.with(|window| self.inner.show(window));
        platform::clear_scaffolding();
        outcome(result)
    }

    fn hide(&self, open: &OpenWindow) -> Outcome {
        outcome(open.with(|window| self.inner.hide(window)))
    }

    fn set_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Outcome {
        let sizing = &open.opening.sizing;
        if sizing.open.load().is_none() {
            // On Windows there is no window to tell of its size until there is a parent.
            sizing.remember(size);
        }
        outcome(open.with(|window| self.inner.set_size(size, window)))
    }

    fn host_main_thread_callback(&self, open: &OpenWindow) {
        if let Some(resizer) = &open.resizer {
            open.with(|window| resizer.attend(window, &open.opening.sizing));
        }
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Option<NativeSize<u32>> {
        contain(|| open.opening.sizing.nearest(size))
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &OpenWindow) -> Outcome {
        let refusal = || io::Error::other("the editor keeps the scale that it has");
        open.set_scale(scale).then_some(()).ok_or_else(refusal)
    }

    fn state_changed(&self) {
        self.repaint.request();
    }

    fn param_value_changed(&self, _id: &str, _value: f32) {
        self.repaint.request();
    }

    fn param_modulation_changed(&self, _id: &str, _offset: f32) {
        self.repaint.request();
    }
}

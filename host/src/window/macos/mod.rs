//! What baseview leaves undone on macOS, where the editor runs on the main thread. Sizes are in
//! points, a hidden view is not drawn, and baseview hands unwanted keys on.
//!
//! Blocks and methods here may outlive the editor. That is safe, as macOS never unloads a library
//! that has thread-local variables, and every Rust library has.

mod display_link;
mod view_class;

use super::keys::Keyboard;
use block2::RcBlock;
use egui_baseview::baseview;
use nice_plug::editor::dpi::NativeSize;
use objc2::MainThreadMarker;
use objc2_app_kit::NSScreen;
use objc2_foundation::{NSRunLoop, NSRunLoopCommonModes, NSTimer};
use raw_window_handle::RawWindowHandle;
use std::io;
use std::ptr::NonNull;
use std::sync::Arc;

pub fn fixed_scale() -> Option<f64> {
    Some(1.0)
}

/// The screen that the user is working on, less the menu bar and the Dock.
pub fn work_area() -> Option<NativeSize<u32>> {
    let screen = NSScreen::mainScreen(MainThreadMarker::new()?)?;
    let size = screen.visibleFrame().size;
    Some(NativeSize::new(size.width as u32, size.height as u32))
}

pub fn clear_scaffolding() {}

/// Runs work on the main thread once the frame is over.
pub struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    pub fn new(answer: impl Fn() + Send + Sync + 'static) -> io::Result<Self> {
        Ok(Self(Arc::new(answer)))
    }

    /// By a timer in the common modes, which fires in a drag and under a modal dialog too.
    pub fn wake(&self) {
        let answer = self.0.clone();
        let block = RcBlock::new(move |_: NonNull<NSTimer>| answer());
        // SAFETY: The block can be sent between threads, and frames run on the main one.
        unsafe {
            let timer = NSTimer::timerWithTimeInterval_repeats_block(0.0, false, &block);
            NSRunLoop::mainRunLoop().addTimer_forMode(&timer, NSRunLoopCommonModes);
        }
    }
}

pub struct Native;

impl Native {
    /// `None` if the view could not run here. baseview then opens no window.
    pub fn of(handle: RawWindowHandle, _keyboard: &Arc<Keyboard>) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = handle else {
            return None;
        };
        // SAFETY: The handle points to a live view, and this is the main thread.
        view_class::complete(unsafe { handle.ns_view.cast().as_ref() }).then_some(Self)
    }

    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn attend_to_keys(&self, _context: &egui::Context) {}

    pub fn close(&self, window: baseview::Window, _wait_for_its_thread: impl Fn()) {
        drop(window);
    }
}

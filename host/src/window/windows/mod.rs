//! What baseview leaves undone on Windows, where the editor runs on the host's UI thread.
//!
//! Win32 checks the handles that it is given, so a call here is unsafe only for its pointers.

mod hook;
mod leftovers;
mod waker;

pub use leftovers::clear_scaffolding;
pub use waker::Waker;

use super::keys::Keyboard;
use egui_baseview::baseview;
use hook::Hook;
use nice_plug::editor::dpi::NativeSize;
use raw_window_handle::RawWindowHandle;
use std::sync::Arc;
use windows_sys::Win32::Foundation::{HWND, POINT};
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromPoint,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetCursorPos, IsWindowVisible};

/// The scale depends on the monitor, and the host knows it best.
pub fn fixed_scale() -> Option<f64> {
    None
}

/// The monitor under the pointer, less the taskbar.
pub fn work_area() -> Option<NativeSize<u32>> {
    let mut pointer = POINT::default();
    let mut monitor = MONITORINFO {
        cbSize: size_of::<MONITORINFO>() as u32,
        ..MONITORINFO::default()
    };
    // SAFETY: Both pointers are to live values.
    let is_known = unsafe {
        GetCursorPos(&mut pointer);
        let nearest = MonitorFromPoint(pointer, MONITOR_DEFAULTTONEAREST);
        GetMonitorInfoW(nearest, &mut monitor) != 0
    };
    let it = monitor.rcWork;
    is_known.then(|| NativeSize::new(it.right.abs_diff(it.left), it.bottom.abs_diff(it.top)))
}

pub struct Native {
    window: isize,
    _hook: Hook,
}

impl Native {
    pub fn of(handle: RawWindowHandle, keyboard: &Arc<Keyboard>) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = handle else {
            return None;
        };
        let window = handle.hwnd.get();
        let _hook = Hook::install(window, keyboard.clone());
        Some(Self { window, _hook })
    }

    pub fn is_hidden(&self) -> bool {
        // SAFETY: It takes no pointers.
        unsafe { IsWindowVisible(self.window as HWND) == 0 }
    }

    /// The hook does it all.
    pub fn attend_to_keys(&self, _context: &egui::Context) {}

    pub fn close(&self, window: baseview::Window, _wait_for_its_thread: impl Fn()) {
        leftovers::unregister_classes_after(self.window as HWND, || drop(window));
    }
}

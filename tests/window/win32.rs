//! The host's window on Windows. The editor draws on this thread, so a frame can be had on demand.
//!
//! Each `unsafe` call is to Win32, and is given pointers that outlive it.

use crate::daw::{Daw, Size};
use crate::desktop::{Desktop, Spot};
use std::cell::RefCell;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Graphics::Gdi::{
    RDW_ALLCHILDREN, RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow,
};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::{Input::KeyboardAndMouse::*, WindowsAndMessaging::*};
use windows_sys::core::BOOL;
use windows_sys::w;

/// An editor that draws slowly never lets the queue empty.
const MOST_MESSAGES: usize = 8;

thread_local! {
    static HEARD: RefCell<Vec<(VIRTUAL_KEY, bool)>> = const { RefCell::new(Vec::new()) };
}

pub type Window = HWND;

pub struct Display(HWND);

impl Drop for Display {
    fn drop(&mut self) {
        // SAFETY: See the top of the file.
        unsafe { DestroyWindow(self.0) };
    }
}

unsafe extern "system" fn receive(window: HWND, message: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    // SAFETY: See the top of the file.
    unsafe {
        if message == WM_KEYDOWN {
            let key = (w as VIRTUAL_KEY, GetKeyState(VK_SHIFT.into()) < 0);
            HEARD.with_borrow_mut(|heard| heard.push(key));
        }
        DefWindowProcW(window, message, w, l)
    }
}

pub fn new_frame() -> (Display, Window) {
    let class = WNDCLASSW {
        lpszClassName: w!("Glottis tests"),
        lpfnWndProc: Some(receive),
        ..WNDCLASSW::default()
    };
    let (name, style, none) = (class.lpszClassName, WS_POPUP | WS_VISIBLE, null_mut());
    // SAFETY: See the top of the file.
    unsafe {
        RegisterClassW(&class);
        let frame = CreateWindowExW(0, name, name, style, 0, 0, 1, 1, none, none, none, none);
        assert!(!frame.is_null(), "there is no display");
        SetForegroundWindow(frame);
        (Display(frame), frame)
    }
}

pub fn run_loop() {
    let mut message = MSG::default();
    for _ in 0..MOST_MESSAGES {
        // SAFETY: See the top of the file.
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                return;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}

/// Draws every window of this thread, and then runs its loop.
pub fn repaint() {
    let now = RDW_INVALIDATE | RDW_ALLCHILDREN | RDW_UPDATENOW;
    for window in top_windows() {
        // SAFETY: See the top of the file.
        unsafe { RedrawWindow(window, null(), null_mut(), now) };
    }
    run_loop();
}

pub fn top_windows() -> Vec<HWND> {
    unsafe extern "system" fn note(window: HWND, found: LPARAM) -> BOOL {
        // SAFETY: See the top of the file.
        unsafe { (*(found as *mut Vec<HWND>)).push(window) };
        TRUE
    }
    let mut found = Vec::new();
    // SAFETY: See the top of the file.
    unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(note), &raw mut found as LPARAM) };
    found
}

/// Returns a way to ask, later, whether the window's class is still registered.
pub fn watch_class(window: HWND) -> impl Fn() -> bool {
    let mut name = [0; 256];
    // SAFETY: See the top of the file.
    let library = unsafe {
        GetClassNameW(window, name.as_mut_ptr(), name.len() as i32);
        GetWindowLongPtrW(window, GWLP_HINSTANCE) as HINSTANCE
    };
    // SAFETY: See the top of the file.
    move || unsafe { GetClassInfoW(library, name.as_ptr(), &mut WNDCLASSW::default()) != 0 }
}

impl<D: Daw> Desktop<D> {
    /// egui needs a frame to see an input, and one more to show what came of it.
    pub fn wait_until_drawn(&mut self, _scale: f64) {
        for _ in 0..3 {
            self.idle();
            repaint();
        }
    }

    pub fn editor_window(&self) -> Option<Window> {
        // SAFETY: See the top of the file.
        Some(unsafe { GetWindow(self.frame, GW_CHILD) }).filter(|it| !it.is_null())
    }

    pub fn real_size(&self, window: Window) -> Size {
        let mut inside = RECT::default();
        // SAFETY: See the top of the file.
        unsafe { GetClientRect(window, &mut inside) };
        [inside.right as u32, inside.bottom as u32]
    }

    pub fn fit_frame(&self, [width, height]: Size) {
        // SAFETY: See the top of the file.
        unsafe { MoveWindow(self.frame, 0, 0, width as i32, height as i32, TRUE) };
    }

    pub fn move_to(&mut self, [x, y]: Spot) {
        // SAFETY: See the top of the file.
        unsafe { SetCursorPos(x as i32, y as i32) };
        self.wait_until_drawn(1.0);
    }

    pub fn hold_button(&mut self, is_down: bool) {
        let change = if is_down {
            MOUSEEVENTF_LEFTDOWN
        } else {
            MOUSEEVENTF_LEFTUP
        };
        // SAFETY: See the top of the file.
        unsafe { mouse_event(change, 0, 0, 0, 0) };
        self.wait_until_drawn(1.0);
    }

    /// Presses the keys together.
    pub fn press(&mut self, keys: &[VIRTUAL_KEY]) {
        let downs = keys.iter().map(|&key| (key, 0));
        for (key, change) in downs.chain(keys.iter().rev().map(|&key| (key, KEYEVENTF_KEYUP))) {
            // SAFETY: See the top of the file.
            unsafe {
                let scan_code = MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC);
                keybd_event(key as u8, scan_code as u8, change, 0);
            }
        }
        self.wait_until_drawn(1.0);
    }

    /// Those that have reached the host's window since the last call, and whether Shift was down.
    pub fn keys_heard(&self) -> Vec<(VIRTUAL_KEY, bool)> {
        HEARD.take()
    }
}

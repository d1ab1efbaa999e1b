//! Runs work on the UI thread once the frame is over, by a message to a window that is never shown.

use std::io;
use std::ptr::{null, null_mut};
use std::sync::Arc;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

type Answer = Arc<dyn Fn() + Send + Sync>;

/// Made and dropped on the UI thread.
pub struct Waker {
    window: isize,
    /// The window points to it.
    _answer: Box<Answer>,
}

impl Waker {
    pub fn new(answer: impl Fn() + Send + Sync + 'static) -> io::Result<Self> {
        let answer: Box<Answer> = Box::new(Arc::new(answer));
        // One of the system's classes, so that there is none of ours to outlive the library.
        let (class, parent, none) = (w!("Static"), HWND_MESSAGE, null_mut());
        // SAFETY: The class's name is a wide string, and the box outlives the window.
        unsafe {
            let window = CreateWindowExW(0, class, null(), 0, 0, 0, 0, 0, parent, none, none, none);
            if window.is_null() {
                return Err(io::Error::last_os_error());
            }
            SetWindowLongPtrW(window, GWLP_USERDATA, &raw const *answer as _);
            SetWindowLongPtrW(window, GWLP_WNDPROC, receive as *const () as _);
            Ok(Self {
                window: window as isize,
                _answer: answer,
            })
        }
    }

    pub fn wake(&self) {
        // SAFETY: The message carries no pointers.
        unsafe { PostMessageW(self.window as HWND, WM_APP, 0, 0) };
    }
}

impl Drop for Waker {
    fn drop(&mut self) {
        // SAFETY: These follow no pointers.
        unsafe {
            SetWindowLongPtrW(self.window as HWND, GWLP_USERDATA, 0);
            DestroyWindow(self.window as HWND);
        }
    }
}

unsafe extern "system" fn receive(window: HWND, message: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    // SAFETY: The window's data is null or a live `Answer`, and the rest is the system's own.
    unsafe {
        let answer = GetWindowLongPtrW(window, GWLP_USERDATA) as *const Answer;
        // A copy, as the host may close the editor meanwhile.
        match answer.as_ref().cloned() {
            Some(answer) if message == WM_APP => answer(),
            _ => return DefWindowProcW(window, message, w, l),
        }
    }
    0
}

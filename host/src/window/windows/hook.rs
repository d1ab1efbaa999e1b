//! baseview's hook swallows every key for as long as its window has the focus. This one is newer and
//! so runs first. It readdresses the host's keys, which then pass through the host's loop unchanged.

use super::super::keys::Keyboard;
use crate::panics::lock;
use egui::Key;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// The open windows, as a hook is given no data of its own.
static WINDOWS: Mutex<Vec<(isize, Arc<Keyboard>)>> = Mutex::new(Vec::new());

pub struct Hook {
    handle: isize,
    keyboard: Arc<Keyboard>,
}

impl Hook {
    pub fn install(window: isize, keyboard: Arc<Keyboard>) -> Self {
        lock(&WINDOWS).push((window, keyboard.clone()));
        // SAFETY: The function is of this hook's kind, and is unhooked when the editor closes.
        let handle = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(sort), null_mut(), GetCurrentThreadId())
        };
        let handle = handle as isize;
        Self { handle, keyboard }
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        // SAFETY: It takes no pointers.
        unsafe { UnhookWindowsHookEx(self.handle as HHOOK) };
        let mut windows = lock(&WINDOWS);
        windows.retain(|it| !Arc::ptr_eq(&it.1, &self.keyboard));
        windows.shrink_to_fit();
    }
}

unsafe extern "system" fn sort(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: With this code, the last argument points to a message that a hook may change.
    unsafe {
        if code == HC_ACTION as i32
            && let Some(message) = (message as *mut MSG).as_mut()
        {
            if is_for_host(message) && !GetParent(message.hwnd).is_null() {
                message.hwnd = GetParent(message.hwnd);
            } else if removal == PM_REMOVE as WPARAM && is_editors_release(message) {
                SendMessageW(message.hwnd, WM_MOUSEMOVE, message.wParam, message.lParam);
            }
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}

/// egui-baseview drops a release that comes after the pointer has left the window, and the drag
/// would never end. So the release is first reported as a move.
fn is_editors_release(message: &MSG) -> bool {
    message.message == WM_LBUTTONUP
        && (lock(&WINDOWS).iter()).any(|it| it.0 == message.hwnd as isize)
}

fn is_for_host(message: &MSG) -> bool {
    let key = match message.message {
        WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP => name(message.wParam as VIRTUAL_KEY),
        _ => return false,
    };
    // SAFETY: It takes no pointers.
    let is_down = |key: VIRTUAL_KEY| unsafe { GetKeyState(key.into()) } < 0;
    let is_shortcut = is_down(VK_CONTROL) || is_down(VK_MENU);
    let windows = lock(&WINDOWS);
    let editor = windows.iter().find(|it| it.0 == message.hwnd as isize);
    editor.is_some_and(|(_, keyboard)| !keyboard.wanted.load().includes(key, is_shortcut))
}

/// Only the keys that a control can want.
fn name(key: VIRTUAL_KEY) -> Option<Key> {
    match key {
        VK_TAB => Some(Key::Tab),
        VK_RETURN => Some(Key::Enter),
        VK_ESCAPE => Some(Key::Escape),
        VK_LEFT => Some(Key::ArrowLeft),
        VK_UP => Some(Key::ArrowUp),
        VK_RIGHT => Some(Key::ArrowRight),
        VK_DOWN => Some(Key::ArrowDown),
        _ => None,
    }
}

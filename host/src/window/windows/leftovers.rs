//! baseview 0.4 leaves windows and window classes behind. They point into this library, so they
//! would crash a host that unloads it.

use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{HMODULE, HWND, LPARAM, TRUE};
use windows_sys::Win32::System::LibraryLoader::*;
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::BOOL;

/// A name that ends in zeros.
type Class = [u16; 64];

/// Destroys the hidden window through which baseview finds OpenGL's functions at each opening. It
/// is the only one of baseview's that has no data.
pub fn clear_scaffolding() {
    for window in top_windows() {
        // SAFETY: These follow no pointers.
        unsafe {
            if let Some(class) = baseview_class(window)
                && GetWindowLongPtrW(window, GWLP_USERDATA) == 0
            {
                DestroyWindow(window);
                unregister(&class);
            }
        }
    }
}

/// baseview tries this while each window still exists, and so fails. It fails here too, and
/// harmlessly, for the windows of another editor that stays open.
pub fn unregister_classes_after(editor: HWND, close: impl FnOnce()) {
    let windows = top_windows().into_iter().chain([editor]);
    let classes: Vec<Class> = windows.filter_map(baseview_class).collect();
    close();
    classes.iter().for_each(unregister);
}

fn unregister(class: &Class) {
    // SAFETY: The name ends in a zero.
    unsafe { UnregisterClassW(class.as_ptr(), this_library()) };
}

/// `None` for a window that baseview did not make, or made for another plugin.
fn baseview_class(window: HWND) -> Option<Class> {
    let mut class: Class = [0; _];
    // SAFETY: The buffer has the length that is given.
    let library = unsafe {
        GetClassNameW(window, class.as_mut_ptr(), class.len() as i32);
        GetWindowLongPtrW(window, GWLP_HINSTANCE) as HMODULE
    };
    let is_baseview = String::from_utf16_lossy(&class).starts_with("Baseview-");
    (is_baseview && library == this_library()).then_some(class)
}

fn top_windows() -> Vec<HWND> {
    unsafe extern "system" fn add(window: HWND, list: LPARAM) -> BOOL {
        // SAFETY: It is the list below, which nothing else uses meanwhile.
        unsafe { (*(list as *mut Vec<HWND>)).push(window) };
        TRUE
    }
    let mut windows: Vec<HWND> = Vec::new();
    // SAFETY: The list outlives the call.
    unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(add), &raw mut windows as LPARAM) };
    windows
}

fn this_library() -> HMODULE {
    let by_address =
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    let mut library = null_mut();
    // SAFETY: With these flags the address is not read.
    unsafe { GetModuleHandleExW(by_address, this_library as *const u16, &mut library) };
    library
}

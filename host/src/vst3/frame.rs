//! The host's side of a view: its native window, its size, and on Linux its run loop.

use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::CStr;
use std::rc::Rc;
use vst3::ComPtr;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::*;

/// Whether this is the platform's own kind of window.
///
/// # Safety
/// `kind` is null or a C string.
pub unsafe fn is_native(kind: FIDString) -> bool {
    let native = if cfg!(windows) {
        kPlatformTypeHWND
    } else if cfg!(target_os = "macos") {
        kPlatformTypeNSView
    } else {
        kPlatformTypeX11EmbedWindowID
    };
    // SAFETY: By the caller's promise, and the SDK's constants are C strings.
    !kind.is_null() && unsafe { CStr::from_ptr(kind) == CStr::from_ptr(native) }
}

/// Sizes are in points on macOS, and in pixels elsewhere.
pub fn rectangle(size: NativeSize<u32>) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right: size.width as i32,
        bottom: size.height as i32,
    }
}

/// `None` if it is empty.
pub fn extent(it: &ViewRect) -> Option<NativeSize<u32>> {
    let length = |from: i32, to: i32| (to > from).then_some(to.abs_diff(from));
    Some(NativeSize::new(
        length(it.left, it.right)?,
        length(it.top, it.bottom)?,
    ))
}

#[derive(Default)]
pub struct Frame {
    /// Taken away before the view is freed.
    pub host: RefCell<Option<ComPtr<IPlugFrame>>>,
    pub view: Cell<*mut IPlugView>,
    pub is_attached: Cell<bool>,
}

impl Frame {
    /// Whether the host agreed. It then calls `onSize`.
    pub fn resize(&self, size: NativeSize<u32>) -> bool {
        let host = self.host.borrow().clone();
        // SAFETY: The view is alive while there is a host.
        host.is_some_and(
            |it| unsafe { it.resizeView(self.view.get(), &mut rectangle(size)) } == kResultOk,
        )
    }

    pub fn methods(self: &Rc<Self>, main_thread: Box<dyn HostMainThreadCaller>) -> HostMethods {
        HostMethods {
            callbacks: Box::new(Callbacks(self.clone())),
            main_thread_caller: main_thread,
        }
    }

    /// `None` on Windows and macOS, where the editor is on the UI thread already.
    pub fn run_loop(&self) -> Option<ComPtr<IRunLoop>> {
        self.host.borrow().as_ref()?.cast()
    }
}

struct Callbacks(Rc<Frame>);

impl HostCallbacks for Callbacks {
    /// While the window is being built the host is left alone; the view tells it afterwards.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let size = NativeSize::from_size(size, scale);
        if self.0.is_attached.get() && !self.0.resize(size) {
            return Err("the host refused the size".into());
        }
        Ok(())
    }

    /// VST3 has no way to say so.
    fn destroyed(&mut self) {}
}

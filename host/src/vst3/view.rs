//! The editor inside a host's frame. Every call comes on the UI thread, and the host may call back
//! in from any call made to it, so nothing is borrowed across one.

use super::edits::Edits;
use super::ffi::{answer, attempt};
use super::frame::{self, Frame, extent, rectangle};
use super::keys::stroke;
use super::run_loop::{DirectCall, Listener, RunLoopWaker};
use crate::panics::contain;
use crate::window::{self, OpenWindow, Stroke, Window};
use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::rc::Rc;
use std::sync::Arc;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

pub struct View(Rc<Inner>);

struct Inner {
    window: Arc<Window>,
    edits: Arc<Edits>,
    frame: Rc<Frame>,
    open: RefCell<Option<Rc<OpenWindow>>>,
    listener: Cell<Option<Listener>>,
    /// The size that the host believes the editor has.
    told: Cell<Option<NativeSize<u32>>>,
    /// Ardour never lets a window shrink below its first size, so there it opens at its smallest.
    opens_small: bool,
    /// The size to ask for once it has.
    postponed: Cell<Option<NativeSize<u32>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn create(
        window: Arc<Window>,
        edits: Arc<Edits>,
        is_in_ardour: bool,
    ) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self(Rc::new(Inner {
            window,
            edits,
            frame: Rc::default(),
            open: RefCell::default(),
            listener: Cell::default(),
            told: Cell::default(),
            opens_small: is_in_ardour,
            postponed: Cell::default(),
        })));
        let pointer = view.to_com_ptr()?;
        view.0.frame.view.set(pointer.as_ptr());
        Some(pointer)
    }
}

/// For a host that lets go of the view without removing it.
impl Drop for View {
    fn drop(&mut self) {
        self.0.frame.host.take();
        contain(|| self.0.close());
    }
}

impl Inner {
    fn opened(&self) -> Option<Rc<OpenWindow>> {
        self.open.borrow().clone()
    }

    fn size(&self) -> NativeSize<u32> {
        match self.postponed.get() {
            Some(_) => self.window.sizing().smallest(),
            None => self.window.sizing().size(),
        }
    }

    fn open(self: &Rc<Self>, parent: ParentWindowHandle) -> bool {
        let this = Rc::downgrade(self);
        let answer = move || drop(this.upgrade().inspect(|it| it.attend()));
        let run_loop = self.frame.run_loop();
        let (waker, listener) = run_loop
            .and_then(|it| RunLoopWaker::install(it, answer.clone()))
            .unzip();
        let waker = waker.unwrap_or_default();
        self.edits.claim_ui_thread(waker.clone());

        let remembered = self.size();
        let host = self.frame.methods(if cfg!(target_os = "linux") {
            Box::new(waker.clone())
        } else {
            Box::new(DirectCall::new(answer))
        });
        let open = (self.window).open(Some(parent), false, self.edits.clone(), Some(host));
        let Some(open) = open.ok().filter(OpenWindow::show) else {
            return false;
        };
        self.open.replace(Some(Rc::new(open)));
        self.frame.is_attached.set(true);
        if listener.is_some() && self.opens_small {
            self.postponed.set(Some(remembered));
            waker.wake();
        } else {
            self.correct_host();
        }
        self.listener.set(listener);
        true
    }

    /// A window can turn out to have another scale than the one that was expected.
    fn correct_host(&self) {
        let size = self.size();
        if self.told.get().is_some_and(|told| told != size) {
            self.frame.resize(size);
        }
    }

    fn attend(&self) {
        self.edits.deliver();
        if let Some(size) = self.postponed.take() {
            self.frame.resize(size);
        }
        if let Some(open) = self.opened() {
            open.attend();
        }
    }

    fn close(&self) -> bool {
        self.listener.take();
        self.postponed.take();
        self.frame.is_attached.set(false);
        let was_open = self.open.take().is_some();
        // Closing ends any gesture.
        self.edits.deliver();
        self.edits.claim_ui_thread(RunLoopWaker::default());
        was_open
    }

    fn set_size(&self, size: NativeSize<u32>) -> bool {
        self.told.set(Some(size));
        (self.opened()).is_none_or(|open| open.set_size(size))
    }

    fn set_scale(&self, scale: f64) -> bool {
        match self.opened() {
            Some(open) => open.set_scale(scale),
            None => self.window.sizing().suggest_scale(scale),
        }
    }

    fn offer_key(&self, stroke: Stroke, is_press: bool) -> bool {
        (self.opened()).is_some_and(|open| open.offer_key(stroke, is_press))
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: The host's promise.
        attempt(|| unsafe { frame::is_native(kind) })
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: The host's promise.
        let parent = window::parent(parent).filter(|_| unsafe { frame::is_native(kind) });
        attempt(|| self.0.opened().is_none() && parent.is_some_and(|it| self.0.open(it)))
    }

    unsafe fn removed(&self) -> tresult {
        attempt(|| self.0.close())
    }

    /// The window hears the wheel by itself.
    unsafe fn onWheel(&self, _distance: f32) -> tresult {
        kResultFalse
    }

    /// A key that is declined works the host's shortcuts.
    unsafe fn onKeyDown(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        attempt(|| self.0.offer_key(stroke(character, code, modifiers), true))
    }

    unsafe fn onKeyUp(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        attempt(|| self.0.offer_key(stroke(character, code, modifiers), false))
    }

    unsafe fn onFocus(&self, _has_focus: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        let tell = || {
            self.0.told.set(Some(self.0.size()));
            self.0.told.get().map(rectangle)
        };
        // SAFETY: The host's promise.
        unsafe { answer(size, tell) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: The host's promise.
        let size = unsafe { size.as_ref() };
        attempt(|| size.and_then(extent).is_some_and(|it| self.0.set_size(it)))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: The host's promise.
        let frame = unsafe { ComRef::from_raw(frame) }.map(|it| it.to_com_ptr());
        attempt(|| {
            if frame.is_none() {
                // The run loop may go with the frame.
                self.0.listener.take();
            }
            self.0.frame.host.replace(frame);
            true
        })
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        let nearest = |asked: ViewRect| {
            let wanted = extent(&asked).unwrap_or(NativeSize::new(1, 1));
            let given = rectangle(self.0.window.sizing().nearest(wanted));
            ViewRect {
                right: asked.left + given.right,
                bottom: asked.top + given.bottom,
                ..asked
            }
        };
        // SAFETY: The host's promise.
        unsafe { answer(size, || size.as_ref().copied().map(nearest)) }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        attempt(|| self.0.set_scale(scale.into()))
    }
}

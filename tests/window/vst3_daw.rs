//! The VST3 host with a frame and a run loop. Each `unsafe` call is given pointers that outlive it.

use crate::daw::{Daw, RATE, Size};
use glottis_dsp::Mode;
use glottis_tests::vst3::Vst3Host;
use glottis_tests::{Gesture, Layout, Take, interlude};
use std::cell::{Cell, RefCell};
use std::ptr;
use vst3::Steinberg::{Linux::*, Vst::*, *};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

pub struct Vst3Daw {
    view: Option<ComPtr<IPlugView>>,
    frame: ComWrapper<Frame>,
    host: Vst3Host,
}

#[derive(Default)]
struct Frame {
    watched: RefCell<Vec<(ComPtr<IEventHandler>, i32)>>,
    asked: Cell<Option<Size>>,
    /// Whether the editor has had a size before this host gave it.
    was_early: Cell<bool>,
}

fn size_of(it: ViewRect) -> Size {
    [it.right - it.left, it.bottom - it.top].map(|it| it as u32)
}

fn rectangle([width, height]: Size) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right: width as i32,
        bottom: height as i32,
    }
}

impl Vst3Daw {
    /// As a host does that catches keys before the window. Returns whether the editor took it.
    pub fn offer_key(&self, character: char, code: VirtualKeyCodes) -> bool {
        let (view, character) = (self.view.as_ref().unwrap(), character as char16);
        // SAFETY: See the top of the file.
        unsafe {
            let answer = view.onKeyDown(character, code as i16, 0);
            view.onKeyUp(character, code as i16, 0);
            answer == kResultTrue
        }
    }
}

impl Daw for Vst3Daw {
    fn new(mode: Mode) -> Self {
        Self {
            view: None,
            frame: ComWrapper::new(Frame::default()),
            host: Vst3Host::started(mode, RATE, Layout(1, 1)),
        }
    }

    fn open(&mut self, frame: usize, scale: Option<f64>) -> Size {
        // SAFETY: See the top of the file.
        unsafe {
            let view =
                ComPtr::from_raw(self.host.controller.createView(ViewType::kEditor)).unwrap();
            self.view = Some(view.clone());
            view.setFrame(self.frame.as_com_ref().unwrap().as_ptr());
            scale.inspect(|&scale| assert!(self.set_scale(scale)));
            let size = self.size();
            let kind = if cfg!(windows) {
                kPlatformTypeHWND
            } else {
                kPlatformTypeX11EmbedWindowID
            };
            let parent = ptr::without_provenance_mut(frame);
            assert_eq!(view.attached(parent, kind), kResultOk);
            size
        }
    }

    fn set_scale(&mut self, scale: f64) -> bool {
        let view = self.view.as_ref().unwrap();
        let scaling = view.cast::<IPlugViewContentScaleSupport>().unwrap();
        // SAFETY: See the top of the file.
        unsafe { scaling.setContentScaleFactor(scale as f32) == kResultOk }
    }

    fn close(&mut self) {
        // SAFETY: See the top of the file.
        assert_eq!(unsafe { self.view.take().unwrap().removed() }, kResultOk);
        assert!(self.frame.watched.borrow().is_empty(), "a handler was left");
    }

    fn size(&mut self) -> Size {
        let mut size = rectangle([0, 0]);
        // SAFETY: See the top of the file.
        unsafe { self.view.as_ref().unwrap().getSize(&mut size) };
        size_of(size)
    }

    fn resize(&mut self, size: Size) -> Size {
        let (view, mut size) = (self.view.as_ref().unwrap(), rectangle(size));
        // SAFETY: See the top of the file.
        unsafe {
            view.checkSizeConstraint(&mut size);
            assert_eq!(view.onSize(&mut size), kResultOk);
        }
        size_of(size)
    }

    fn attend(&mut self) -> Option<Size> {
        #[cfg(target_os = "linux")]
        for (handler, fd) in self.frame.watchers() {
            let mut wish = libc::pollfd {
                fd,
                events: libc::POLLIN,
                revents: 0,
            };
            // SAFETY: See the top of the file.
            unsafe {
                if libc::poll(&mut wish, 1, 0) == 1 {
                    handler.onFDIsSet(fd);
                }
            }
        }
        assert!(
            !self.frame.was_early.get(),
            "getSize did not wait for onSize"
        );
        self.frame.asked.take()
    }

    fn play(&mut self, take: &Take) -> Vec<f32> {
        self.host.play(take).remove(0)
    }

    fn while_automated(&mut self, work: impl FnOnce(&mut Self)) {
        let automation = self.host.automation("Pitch");
        automation.beside(|| work(self));
    }

    fn pitch(&mut self) -> String {
        self.host.shown("Pitch")
    }

    fn gestures(&self) -> Vec<Gesture> {
        self.host.gestures()
    }

    fn copy_state_to(&mut self, other: &mut Self) {
        assert!(other.host.load_state(&self.host.save_state()));
    }
}

impl Frame {
    /// A copy, as a handler may leave while it is called.
    #[cfg(target_os = "linux")]
    fn watchers(&self) -> Vec<(ComPtr<IEventHandler>, i32)> {
        self.watched.borrow().clone()
    }
}

impl Class for Frame {
    #[cfg(target_os = "linux")]
    type Interfaces = (IPlugFrame, IRunLoop);
    #[cfg(windows)]
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: The plugin's pointers are to live values.
        unsafe {
            let (view, mut old) = (ComRef::from_raw_unchecked(view), rectangle([0, 0]));
            view.getSize(&mut old);
            self.was_early
                .update(|it| it || size_of(old) == size_of(*size));
            self.asked.set(Some(size_of(*size)));
            interlude::inside("resize");
            view.onSize(size)
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, fd: i32) -> tresult {
        // SAFETY: The plugin's pointer is to a live object.
        let handler = unsafe { ComRef::from_raw_unchecked(handler) }.to_com_ptr();
        self.watched.borrow_mut().push((handler, fd));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watched
            .borrow_mut()
            .retain(|it| it.0.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: u64) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

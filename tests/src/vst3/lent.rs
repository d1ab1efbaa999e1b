//! The objects that the host lends to the plugin, whose pointers they trust.

use crate::{Gesture, interlude};
use clack_host::prelude::ClapId;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::c_void;
use std::io::Read;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};
use std::{ptr, slice};
use vst3::Steinberg::{Vst::*, *};
use vst3::{Class, ComWrapper, Interface};

/// Good while `object` lives.
pub fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object
        .as_com_ref()
        .map_or(ptr::null_mut(), |it| it.as_ptr())
}

#[derive(Default)]
pub struct Heard {
    pub gestures: Vec<Gesture>,
    pub restarts: Vec<i32>,
    pub on_other_threads: usize,
}

pub struct Handler(Mutex<Heard>, ThreadId);

impl Handler {
    pub fn new() -> Self {
        Self(Mutex::default(), thread::current().id())
    }

    pub fn heard(&self) -> MutexGuard<'_, Heard> {
        self.0.lock().expect("no holder panics")
    }

    fn hear(&self, gesture: Gesture) -> tresult {
        let mut heard = self.heard();
        heard.gestures.push(gesture);
        heard.on_other_threads += usize::from(thread::current().id() != self.1);
        drop(heard);
        interlude::inside("edit");
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        interlude::inside("dirty");
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.hear(Gesture::Begin(ClapId::new(id)))
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        self.hear(Gesture::Value(ClapId::new(id), value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.hear(Gesture::End(ClapId::new(id)))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.heard().restarts.push(flags);
        kResultOk
    }
}

/// As awkward as a stream may be: it cannot seek, and moves only a few bytes at a time.
#[derive(Default)]
pub struct Stream(pub RefCell<VecDeque<u8>>);

const SIP: i32 = 100;

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, most: i32, count: *mut i32) -> tresult {
        // SAFETY: The plugin's buffer has room for `most` bytes.
        unsafe {
            let buffer = slice::from_raw_parts_mut(buffer.cast(), most.min(SIP) as usize);
            *count = self.0.borrow_mut().read(buffer).unwrap_or(0) as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, most: i32, count: *mut i32) -> tresult {
        // SAFETY: The plugin's buffer holds `most` bytes.
        unsafe {
            *count = most.min(SIP);
            let bytes: &[u8] = slice::from_raw_parts(buffer.cast(), *count as usize);
            self.0.borrow_mut().extend(bytes);
        }
        kResultOk
    }

    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kNotImplemented
    }
}

/// One parameter's points in a block, as samples and values.
pub struct Queue(pub ParamID, pub RefCell<Vec<(i32, f64)>>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, time: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: The plugin's pointers are to live values.
        unsafe { (*time, *value) = self.1.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, time: i32, value: f64, _: *mut i32) -> tresult {
        self.1.borrow_mut().push((time, value));
        kResultOk
    }
}

#[derive(Default)]
pub struct Changes(pub RefCell<Vec<ComWrapper<Queue>>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        pointer(&self.0.borrow()[index as usize])
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: The plugin's pointer is to a live value.
        let queue = ComWrapper::new(Queue(unsafe { *id }, RefCell::default()));
        self.0.borrow_mut().push(queue.clone());
        pointer(&queue)
    }
}

pub struct Events(pub Vec<Event>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: The plugin's pointer is to a live value.
        unsafe { *event = self.0[index as usize] };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

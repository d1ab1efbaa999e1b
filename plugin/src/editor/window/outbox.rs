//! All that the editor has to tell the host. It waits here until the frame is over, as a host may
//! run its event loop inside any call, and a frame that is entered twice aborts the process.
//!
//! An edit goes into its parameter at once, though. A host that is not processing may never send it
//! back, and it must be saved all the same.

use super::platform::Bell;
use crate::model::params::Parameters;
use crate::panics::{contain, lock};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::HostMainThreadCaller;
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

enum Message {
    Begin(ParamPtr),
    Set(ParamPtr, f32),
    End(ParamPtr),
    State(PluginState),
    Restart,
    CallMainThread,
}

pub struct Outbox {
    host: GuiContext,
    main_thread: Option<Mutex<Box<dyn HostMainThreadCaller>>>,
    /// What the messages point into.
    _parameters: Arc<Parameters>,
    waiting: Mutex<VecDeque<Message>>,
    bell: Mutex<Option<Bell>>,
    is_delivering: AtomicBool,
}

/// Empties an outbox after each frame, and once more when it is dropped.
pub struct Courier(pub Arc<Outbox>);

impl Courier {
    pub fn start(
        host: GuiContext,
        main_thread: Option<Box<dyn HostMainThreadCaller>>,
        parameters: Arc<Parameters>,
    ) -> io::Result<Self> {
        let outbox = Arc::new(Outbox {
            host,
            main_thread: main_thread.map(Mutex::new),
            _parameters: parameters,
            waiting: Mutex::default(),
            bell: Mutex::default(),
            is_delivering: AtomicBool::new(false),
        });
        let weak = Arc::downgrade(&outbox);
        let bell = Bell::new(move || drop(weak.upgrade().inspect(|it| it.deliver())))?;
        *lock(&outbox.bell) = Some(bell);
        Ok(Self(outbox))
    }
}

impl Drop for Courier {
    fn drop(&mut self) {
        let bell = lock(&self.0.bell).take();
        drop(bell);
        self.0.deliver();
    }
}

impl Outbox {
    /// Leads to the handle's `host_main_thread_callback`.
    pub fn call_main_thread(&self) {
        self.send(Message::CallMainThread);
    }

    fn send(&self, message: Message) {
        let mut waiting = lock(&self.waiting);
        message.apply();
        waiting.push_back(message);
        drop(waiting);
        if let Some(bell) = &*lock(&self.bell) {
            bell.ring();
        }
    }

    fn next(&self) -> Option<Message> {
        let mut waiting = lock(&self.waiting);
        let message = waiting.pop_front()?;
        // Until the host has heard of the gesture, its automation can overwrite the edit.
        if !waiting.iter().any(|it| it.target() == message.target()) {
            message.apply();
        }
        Some(message)
    }

    /// What comes while the host runs its loop waits until the host has returned.
    fn deliver(&self) {
        if self.is_delivering.swap(true, SeqCst) {
            return;
        }
        while let Some(message) = self.next() {
            contain(|| self.tell_host(message));
        }
        self.is_delivering.store(false, SeqCst);
    }

    fn tell_host(&self, message: Message) {
        // SAFETY: The outbox keeps the parameters alive.
        unsafe {
            match message {
                Message::Begin(it) => self.host.raw_begin_set_parameter(it),
                Message::Set(it, value) => self.host.raw_set_parameter_normalized(it, value),
                Message::End(it) => self.host.raw_end_set_parameter(it),
                Message::State(state) => self.host.set_state(state),
                Message::Restart => self.host.request_restart(),
                Message::CallMainThread => {
                    (self.main_thread.iter()).for_each(|it| lock(it).call_main_thread());
                }
            }
        }
    }
}

impl Message {
    /// The parameter that it changes.
    fn target(&self) -> Option<ParamPtr> {
        match *self {
            Self::Set(parameter, _) => Some(parameter),
            _ => None,
        }
    }

    fn apply(&self) {
        if let Self::Set(parameter, value) = *self {
            // SAFETY: The outbox keeps the parameter alive, and its value is held in atomics.
            unsafe { parameter._internal_set_normalized_value(value) };
        }
    }
}

impl GuiContextInner for Outbox {
    fn plugin_api(&self) -> PluginApi {
        self.host.plugin_api()
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.send(Message::Begin(parameter));
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, value: f32) {
        self.send(Message::Set(parameter, value));
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.send(Message::End(parameter));
    }

    fn get_state(&self) -> PluginState {
        self.host.get_state()
    }

    fn set_state(&self, state: PluginState) {
        self.send(Message::State(state));
    }

    fn request_restart(&self) {
        self.send(Message::Restart);
    }
}

//! What the plugin may ask of this host.

use crate::interlude;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_host::prelude::*;
use std::sync::Mutex;

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _shared: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostState>();
    }
}

#[derive(Default)]
pub struct Requests {
    pub restarts: Mutex<usize>,
    pub size: Mutex<Option<GuiSize>>,
}

/// The host processes, and calls back on the main thread, without being asked.
impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        *self.restarts.lock().expect("no holder panics") += 1;
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        interlude::inside("callback");
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        interlude::inside("edit");
    }
}

impl HostGuiImpl for Requests {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().expect("no holder panics") = Some(size);
        interlude::inside("resize");
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("the tests show the editor themselves"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Err(HostError::Message("the tests hide the editor themselves"))
    }

    fn resize_hints_changed(&self) {}

    fn closed(&self, _was_destroyed: bool) {}
}

pub struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

/// The latency is asked for whenever it is needed.
impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        interlude::inside("dirty");
    }
}

/// So are the parameters.
impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _flags: ParamRescanFlags) {}

    fn clear(&self, _id: ClapId, _flags: ParamClearFlags) {}
}

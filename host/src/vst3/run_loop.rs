//! Calling the host's UI thread from the editor's, on Linux. The host's run loop watches a pipe,
//! which unlike a timer costs nothing while the editor is still.

use crate::panics::contain;
use fragile::Fragile;
use nice_plug::editor::HostMainThreadCaller;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::AcqRel};
use vst3::Steinberg::Linux::{IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

struct Pipe {
    reader: PipeReader,
    writer: PipeWriter,
    /// Each byte is read before many more are written, so neither end waits.
    has_byte: AtomicBool,
}

/// The default is for a host with no run loop, and wakes nothing.
#[derive(Clone, Default)]
pub struct RunLoopWaker(Option<Arc<Pipe>>);

impl RunLoopWaker {
    /// The host calls `answer` after each waking, until the listener is dropped.
    pub fn install(
        run_loop: ComPtr<IRunLoop>,
        answer: impl Fn() + 'static,
    ) -> Option<(Self, Listener)> {
        let (reader, writer) = io::pipe().ok()?;
        #[cfg(unix)]
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(&reader);
        #[cfg(not(unix))]
        let descriptor = -1;
        let pipe = Arc::new(Pipe {
            reader,
            writer,
            has_byte: AtomicBool::new(false),
        });
        let handler = ComWrapper::new(Handler(pipe.clone(), Box::new(answer))).to_com_ptr()?;
        // SAFETY: The listener keeps the handler, and so the pipe, until it has unregistered it.
        let result = unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) };
        (result == kResultOk).then(|| (Self(Some(pipe)), Listener { run_loop, handler }))
    }

    pub fn wake(&self) {
        if let Some(pipe) = self.0.as_ref().filter(|it| !it.has_byte.swap(true, AcqRel)) {
            let _ = (&pipe.writer).write_all(&[0]);
        }
    }
}

impl HostMainThreadCaller for RunLoopWaker {
    fn call_main_thread(&mut self) {
        self.wake();
    }
}

/// For Windows and macOS, where the editor calls from the UI thread, between its frames.
pub struct DirectCall(Fragile<Box<dyn Fn()>>);

impl DirectCall {
    pub fn new(answer: impl Fn() + 'static) -> Self {
        Self(Fragile::new(Box::new(answer)))
    }
}

impl HostMainThreadCaller for DirectCall {
    fn call_main_thread(&mut self) {
        self.0.get()();
    }
}

pub struct Listener {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<IEventHandler>,
}

impl Drop for Listener {
    fn drop(&mut self) {
        // SAFETY: The handler is alive, and was registered with this loop.
        unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

struct Handler(Arc<Pipe>, Box<dyn Fn()>);

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _descriptor: i32) {
        if self.0.has_byte.swap(false, AcqRel) {
            let _ = (&self.0.reader).read_exact(&mut [0]);
        }
        contain(&self.1);
    }
}

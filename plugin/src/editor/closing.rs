//! Makes closing the editor wait until its window is gone.
//!
//! On X11 the window has a thread of its own, which baseview 0.4 tells to stop but seldom joins. A
//! host destroys its frame, or exits, as soon as the editor is closed, and must not do so under a
//! thread that is still drawing.

use crossbeam::channel::{Receiver, Sender, bounded};
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};
use std::cell::RefCell;
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A graphics driver that hangs must not hang the host with it.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

thread_local! {
    static HELD: RefCell<Option<Sender<()>>> = const { RefCell::new(None) };
}

/// Goes to the window, which calls [`hold`](Self::hold).
pub struct Tether {
    sender: Option<Sender<()>>,
    host_thread: ThreadId,
}

/// Dropping it waits until the thread that holds the tether has ended.
pub struct Waiter(Receiver<()>);

pub fn tether() -> (Tether, Waiter) {
    let (sender, receiver) = bounded(0);
    let tether = Tether {
        sender: Some(sender),
        host_thread: thread::current().id(),
    };
    (tether, Waiter(receiver))
}

impl Tether {
    /// Where the window lives on the host's own thread, there is nothing to wait for.
    pub fn hold(&mut self) {
        let sender = self.sender.take();
        if thread::current().id() != self.host_thread {
            HELD.set(sender);
        }
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        // Nothing is ever sent: this returns when the sender is dropped.
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

pub struct Handle(EguiEditorHandle);

pub struct AwaitedWindow {
    window: baseview::Window,
    /// Last, so that the window has been told to close when this waits.
    _waiter: Waiter,
}

impl Waiter {
    pub fn attach(self, editor: SpawnedEditor<EguiEditorHandle>) -> SpawnedEditor<Handle> {
        SpawnedEditor {
            handle: Handle(editor.handle),
            window: AwaitedWindow {
                window: editor.window,
                _waiter: self,
            },
        }
    }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = AwaitedWindow;
    type Error = baseview::Error;

    fn run_until_closed(it: AwaitedWindow) -> Outcome {
        EguiEditorHandle::run_until_closed(it.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, it: &AwaitedWindow) -> Outcome {
        self.0.set_parent(parent, &it.window)
    }

    fn show(&self, it: &AwaitedWindow) -> Outcome {
        self.0.show(&it.window)
    }

    fn hide(&self, it: &AwaitedWindow) -> Outcome {
        self.0.hide(&it.window)
    }

    fn set_size(&self, size: NativeSize<u32>, it: &AwaitedWindow) -> Outcome {
        self.0.set_size(size, &it.window)
    }

    fn host_main_thread_callback(&self, it: &AwaitedWindow) {
        self.0.host_main_thread_callback(&it.window);
    }

    fn adjust_size(&self, size: NativeSize<u32>, it: &AwaitedWindow) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &it.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, it: &AwaitedWindow) -> Outcome {
        self.0.set_fallback_scale_factor(scale, &it.window)
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.0.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}

//! Makes closing the editor wait until its window is gone.
//!
//! On X11 the window has a thread of its own, which baseview 0.4 does not always join. A
//! host destroys its frame, or exits, as soon as the editor is closed, and must not do so under a
//! thread that is still drawing.

use crossbeam::channel::{Receiver, Sender, bounded};
use std::cell::RefCell;
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A graphics driver that hangs must not hang the host with it.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

thread_local! {
    static HELD: RefCell<Option<Sender<()>>> = const { RefCell::new(None) };
}

/// Goes to the window, which calls [`hold`](Self::hold).
pub struct ThreadGuard {
    sender: Option<Sender<()>>,
    host_thread: ThreadId,
}

pub struct Joiner(Receiver<()>);

pub fn pair() -> (ThreadGuard, Joiner) {
    let (sender, receiver) = bounded(0);
    let guard = ThreadGuard {
        sender: Some(sender),
        host_thread: thread::current().id(),
    };
    (guard, Joiner(receiver))
}

impl ThreadGuard {
    /// Where the window lives on the host's own thread, there is nothing to wait for.
    pub fn hold(&mut self) {
        let sender = self.sender.take();
        if thread::current().id() != self.host_thread {
            HELD.set(sender);
        }
    }
}

impl Joiner {
    /// Waits until the thread that holds the guard has ended.
    pub fn wait(&self) {
        // Nothing is ever sent: this returns when the sender is dropped.
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

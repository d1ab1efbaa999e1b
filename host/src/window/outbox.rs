//! All that the editor has to tell the host. It waits here until the frame is over, as a host may
//! run its event loop inside any call, and a frame that is entered twice aborts the process.

use super::platform::Waker;
use crate::devices::Devices;
use crate::panics::{contain, lock};
use crate::{Edit, Host, Table};
use nice_plug::editor::HostMainThreadCaller;
use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

enum Message {
    Edit(Edit),
    CallMainThread,
}

pub struct Outbox {
    host: Arc<dyn Host>,
    main_thread: Option<Mutex<Box<dyn HostMainThreadCaller>>>,
    table: Arc<Table>,
    waiting: Mutex<VecDeque<Message>>,
    waker: Mutex<Option<Waker>>,
    is_delivering: AtomicBool,
}

/// Empties an outbox after each frame, and once more when it is dropped.
pub struct Dispatcher(pub Arc<Outbox>);

impl Dispatcher {
    pub fn start(
        host: Arc<dyn Host>,
        main_thread: Option<Box<dyn HostMainThreadCaller>>,
        table: Arc<Table>,
    ) -> io::Result<Self> {
        let outbox = Arc::new(Outbox {
            host,
            main_thread: main_thread.map(Mutex::new),
            table,
            waiting: Mutex::default(),
            waker: Mutex::default(),
            is_delivering: AtomicBool::new(false),
        });
        let weak = Arc::downgrade(&outbox);
        let waker = Waker::new(move || drop(weak.upgrade().inspect(|it| it.deliver())))?;
        *lock(&outbox.waker) = Some(waker);
        Ok(Self(outbox))
    }
}

impl Drop for Dispatcher {
    fn drop(&mut self) {
        let waker = lock(&self.0.waker).take();
        drop(waker);
        self.0.deliver();
    }
}

impl Outbox {
    /// Leads to [`OpenWindow::attend`](super::OpenWindow::attend).
    pub fn call_main_thread(&self) {
        self.post(Message::CallMainThread);
    }

    fn post(&self, message: Message) {
        lock(&self.waiting).push_back(message);
        if let Some(waker) = &*lock(&self.waker) {
            waker.wake();
        }
    }

    /// What comes while the host runs its loop waits until the host has returned.
    fn deliver(&self) {
        if self.is_delivering.swap(true, SeqCst) {
            return;
        }
        let next = || lock(&self.waiting).pop_front();
        while let Some(message) = next() {
            contain(|| match message {
                Message::Edit(edit) => self.host.send(edit),
                Message::CallMainThread => {
                    (self.main_thread.iter()).for_each(|it| lock(it).call_main_thread());
                }
            });
        }
        self.is_delivering.store(false, SeqCst);
    }
}

impl Host for Outbox {
    fn send(&self, edit: Edit) {
        self.table.apply(edit);
        self.post(Message::Edit(edit));
    }

    fn devices(&self) -> Option<Arc<Devices>> {
        self.host.devices()
    }
}

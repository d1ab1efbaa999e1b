//! On X11 the editor's frames have a thread of their own, and what must happen outside them has
//! another.

use super::super::join::{self, Joiner};
use crossbeam::channel::{Sender, bounded};
use std::{io, thread};

pub struct Waker {
    sender: Option<Sender<()>>,
    joiner: Joiner,
}

impl Waker {
    pub fn new(answer: impl Fn() + Send + Sync + 'static) -> io::Result<Self> {
        let (sender, wakings) = bounded(1);
        let (mut guard, joiner) = join::pair();
        thread::Builder::new().spawn(move || {
            guard.hold();
            wakings.iter().for_each(|()| answer());
        })?;
        let sender = Some(sender);
        Ok(Self { sender, joiner })
    }

    pub fn wake(&self) {
        if let Some(sender) = &self.sender {
            // One waking that is not yet answered does for all.
            let _ = sender.try_send(());
        }
    }
}

impl Drop for Waker {
    fn drop(&mut self) {
        self.sender = None;
        self.joiner.wait();
    }
}

//! On X11 the editor's frames have a thread of their own, and what must happen outside them has
//! another.

use super::super::closing::{self, Waiter};
use crossbeam::channel::{Sender, bounded};
use std::{io, thread};

pub struct Bell {
    rope: Option<Sender<()>>,
    waiter: Waiter,
}

impl Bell {
    pub fn new(answer: impl Fn() + Send + Sync + 'static) -> io::Result<Self> {
        let (rope, rings) = bounded(1);
        let (mut tether, waiter) = closing::tether();
        thread::Builder::new().spawn(move || {
            tether.hold();
            rings.iter().for_each(|()| answer());
        })?;
        let rope = Some(rope);
        Ok(Self { rope, waiter })
    }

    pub fn ring(&self) {
        if let Some(rope) = &self.rope {
            // One ring that is not yet answered does for all.
            let _ = rope.try_send(());
        }
    }
}

impl Drop for Bell {
    fn drop(&mut self) {
        self.rope = None;
        self.waiter.wait();
    }
}

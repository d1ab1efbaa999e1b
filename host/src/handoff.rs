//! Passing a value to the audio thread, which must not wait, allocate or free.

use crossbeam::atomic::AtomicCell;
use crossbeam::queue::ArrayQueue;
use std::mem;

/// Two values can come back between two sendings: one that was being taken, and the one sent.
const RETURNS: usize = 4;

/// One thread at a time sends, and one receives. Only the newest value arrives.
pub struct Handoff<T> {
    newest: AtomicCell<Option<Box<T>>>,
    /// The values that were replaced, for the sender to free.
    returned: ArrayQueue<Box<T>>,
}

impl<T> Default for Handoff<T> {
    fn default() -> Self {
        const { assert!(AtomicCell::<Option<Box<T>>>::is_lock_free()) };
        Self {
            newest: AtomicCell::new(None),
            returned: ArrayQueue::new(RETURNS),
        }
    }
}

impl<T> Handoff<T> {
    pub fn send(&self, value: T) {
        while self.returned.pop().is_some() {}
        self.newest.swap(Some(Box::new(value)));
    }

    /// Puts the newest value in the place of `held`. False if none has come since the last call.
    pub fn receive(&self, held: &mut Box<T>) -> bool {
        let old = self.newest.take().map(|new| mem::replace(held, new));
        old.map(|old| self.returned.push(old)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nice_assert_no_alloc::assert_no_alloc;

    #[test]
    fn values_arrive_whole_and_in_order_and_the_receiver_frees_none() {
        const LAST: usize = 20_000;
        let (handoff, mut held) = (Handoff::default(), Box::new(vec![0; 8]));
        std::thread::scope(|scope| {
            scope.spawn(|| (1..=LAST).for_each(|it| handoff.send(vec![it; 8])));
            while held[0] < LAST {
                let before = held[0];
                let is_new = assert_no_alloc(|| handoff.receive(&mut held));
                assert!(is_new == (held[0] > before) && held[0] == held[7]);
            }
        });
    }
}

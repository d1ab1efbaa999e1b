//! What a host does inside each of the plugin's calls to it, such as running its event loop.

use std::cell::{Cell, RefCell};

thread_local! {
    static WORK: Cell<Option<fn()>> = const { Cell::new(None) };
    static CALLS: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

/// For the hosts on this thread.
pub fn set(work: fn()) {
    WORK.set(Some(work));
}

/// The calls in which the work has been done.
pub fn calls() -> Vec<&'static str> {
    CALLS.with_borrow(Vec::clone)
}

pub fn inside(call: &'static str) {
    if let Some(work) = WORK.take() {
        CALLS.with_borrow_mut(|calls| calls.push(call));
        work();
        set(work);
    }
}

//! Answers and text in the forms that VST3 wants.

use crate::panics::contain;
use std::array;
use vst3::Steinberg::Vst::{String128, TChar};
use vst3::Steinberg::{kInternalError, kInvalidArgument, kResultFalse, kResultOk, tresult};

/// Says whether `work` succeeded.
pub fn attempt(work: impl FnOnce() -> bool) -> tresult {
    match contain(work) {
        Some(true) => kResultOk,
        Some(false) => kResultFalse,
        None => kInternalError,
    }
}

/// Writes what `find` returns. `None` means that the host asked for something that is not there.
///
/// # Safety
/// `place` is null or can be written.
pub unsafe fn answer<T>(place: *mut T, find: impl FnOnce() -> Option<T>) -> tresult {
    match contain(find) {
        Some(Some(found)) if !place.is_null() => {
            // SAFETY: By the caller's promise.
            unsafe { place.write(found) };
            kResultOk
        }
        Some(_) => kInvalidArgument,
        None => kInternalError,
    }
}

/// Cut short, if need be, to leave room for the zero that ends it.
pub fn wide(text: &str) -> String128 {
    let mut units = text.encode_utf16().take(127);
    array::from_fn(|_| units.next().unwrap_or(0))
}

/// # Safety
/// `text` is null, or can be read up to a zero or for 128 units.
pub unsafe fn narrow(text: *const TChar) -> String {
    let length = if text.is_null() { 0 } else { 128 };
    // SAFETY: By the caller's promise.
    let units = (0..length).map(|index| unsafe { *text.add(index) });
    String::from_utf16_lossy(&units.take_while(|&unit| unit != 0).collect::<Vec<_>>())
}

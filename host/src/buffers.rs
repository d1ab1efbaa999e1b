//! A host's sample buffers as slices.

use std::{ptr, slice};

/// The first two channels of a bus, null where there is none.
pub type Bus = [*mut f32; 2];

/// # Safety
/// `channels` is null or points to `count` pointers.
pub unsafe fn bus(channels: *const *mut f32, count: usize) -> Bus {
    [0, 1].map(|index| match index < count && !channels.is_null() {
        // SAFETY: By the caller's promise.
        true => unsafe { *channels.add(index) },
        false => ptr::null_mut(),
    })
}

/// Copies the input to the output, a mono one to both sides, and lends `work` the output's channels.
///
/// # Safety
/// Each channel that is not null has `length` samples, which nothing else uses meanwhile.
pub unsafe fn in_place<T>(
    [left, right]: Bus,
    [first, second]: Bus,
    length: usize,
    work: impl FnOnce(&mut [&mut [f32]]) -> T,
) -> T {
    let sources = [left, if right.is_null() { left } else { right }];
    let outputs = [Some(first), (second != first).then_some(second)];
    let outputs = outputs.map(|it| it.filter(|it| length > 0 && !it.is_null()));
    // SAFETY: By the caller's promise. An input may be its own output, which `ptr::copy` allows,
    // and no output is lent twice.
    let outputs = unsafe {
        for (source, output) in sources.into_iter().zip(outputs) {
            match output {
                Some(output) if source.is_null() => output.write_bytes(0, length),
                Some(output) => ptr::copy(source, output, length),
                None => {}
            }
        }
        outputs.map(|it| Some(slice::from_raw_parts_mut(it?, length)))
    };
    match outputs {
        [Some(left), Some(right)] => work(&mut [left, right]),
        [Some(mono), None] | [None, Some(mono)] => work(&mut [mono]),
        [None, None] => work(&mut []),
    }
}

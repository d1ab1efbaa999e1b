//! Saved state through a host's stream, with no length before it.

use crate::Plugin;
use crate::state::{self, MOST_BYTES};
use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

pub fn save(plugin: &dyn Plugin, stream: ComRef<IBStream>) -> bool {
    let mut bytes = state::save(plugin);
    let mut rest = &mut bytes[..];
    while !rest.is_empty() {
        // A host that leaves the count alone has taken it all.
        let mut count = rest.len() as i32;
        // SAFETY: The stream reads no more than the length that it is given.
        let result = unsafe { stream.write(rest.as_mut_ptr().cast(), count, &mut count) };
        match rest.get_mut(count as usize..) {
            Some(unwritten) if result == kResultOk && count > 0 => rest = unwritten,
            _ => return false,
        }
    }
    true
}

/// Reads from where the stream stands, as a host may keep a header of its own before that.
pub fn load(plugin: &dyn Plugin, stream: ComRef<IBStream>) -> bool {
    let (mut bytes, mut part) = (Vec::new(), [0_u8; 4096]);
    while bytes.len() < MOST_BYTES {
        let mut count = 0;
        // SAFETY: The stream writes no more than the length that it is given. Hosts differ on
        // whether a short read is a failure, so only the count is trusted.
        unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as i32, &mut count) };
        match part.get(..count as usize) {
            None | Some([]) => break,
            Some(read) => bytes.extend_from_slice(read),
        }
    }
    state::load(plugin, &bytes)
}

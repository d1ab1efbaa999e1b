//! Notes that come in a call with no samples. nice-plug drops them, which leaves keys stuck, so
//! they are kept for the start of the next block.

use clap_sys::events::*;
use std::ptr;

/// Every key going down and up.
const MOST_EVENTS: usize = 256;

/// All Sound Off and the sustain pedal. At 0, they leave nothing held on their channel.
const RELEASES: [u8; 2] = [120, 64];

fn zeroed_controller(channel: u8, number: u8) -> Event {
    let header = clap_event_header {
        size: size_of::<clap_event_midi>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: CLAP_EVENT_MIDI,
        flags: 0,
    };
    let midi = clap_event_midi {
        header,
        port_index: 0,
        data: [0xB0 | channel, number, 0],
    };
    Event { midi }
}

/// Each kind begins with a header.
#[repr(C)]
union Event {
    header: clap_event_header,
    note: clap_event_note,
    expression: clap_event_note_expression,
    midi: clap_event_midi,
}

pub struct LateNotes(Vec<Event>);

/// The kept events, and then the host's.
struct Joined<'a>(&'a [Event], *const clap_input_events);

impl LateNotes {
    pub fn new() -> Self {
        Self(Vec::with_capacity(MOST_EVENTS))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// # Safety
    /// `list` is null or a host's list of events.
    pub unsafe fn keep(&mut self, list: *const clap_input_events) {
        // SAFETY: By the caller's promise, and each event is of the type that its header names.
        unsafe {
            for event in (0..length(list)).map(|index| item(list, index)) {
                let header = event.as_ref();
                let mut kept = match header.map(|it| (it.space_id, it.type_)) {
                    Some((CLAP_CORE_EVENT_SPACE_ID, kind)) => match kind {
                        CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => Event {
                            note: *event.cast(),
                        },
                        CLAP_EVENT_NOTE_EXPRESSION => Event {
                            expression: *event.cast(),
                        },
                        CLAP_EVENT_MIDI => Event {
                            midi: *event.cast(),
                        },
                        _ => continue,
                    },
                    _ => continue,
                };
                kept.header.time = 0;
                // A lost note is better than a lost release.
                if self.0.len() == MOST_EVENTS {
                    self.0.clear();
                    for channel in 0..16 {
                        self.0
                            .extend(RELEASES.map(|it| zeroed_controller(channel, it)));
                    }
                }
                self.0.push(kept);
            }
        }
    }

    /// Gives `play` a list of the kept events and then those of `list`, and forgets the kept ones.
    pub fn play_before<T>(
        &mut self,
        list: *const clap_input_events,
        play: impl FnOnce(*const clap_input_events) -> T,
    ) -> T {
        let mut joined = Joined(&self.0, list);
        let outcome = play(&clap_input_events {
            ctx: (&raw mut joined).cast(),
            size: Some(joined_length),
            get: Some(joined_item),
        });
        self.clear();
        outcome
    }
}

unsafe fn length(list: *const clap_input_events) -> u32 {
    // SAFETY: The list is null or a host's.
    unsafe { (list.as_ref().and_then(|it| it.size)).map_or(0, |size| size(list)) }
}

unsafe fn item(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: The list is null or a host's.
    unsafe { (list.as_ref().and_then(|it| it.get)).map_or(ptr::null(), |get| get(list, index)) }
}

unsafe extern "C" fn joined_length(list: *const clap_input_events) -> u32 {
    // SAFETY: `play_before` made the list, and is still running.
    unsafe {
        let &Joined(kept, hosts) = &*(*list).ctx.cast();
        kept.len() as u32 + length(hosts)
    }
}

unsafe extern "C" fn joined_item(
    list: *const clap_input_events,
    index: u32,
) -> *const clap_event_header {
    // SAFETY: `play_before` made the list, and is still running.
    unsafe {
        let &Joined(kept, hosts) = &*(*list).ctx.cast();
        match kept.get(index as usize) {
            Some(event) => ptr::from_ref(event).cast(),
            None => item(hosts, index - kept.len() as u32),
        }
    }
}

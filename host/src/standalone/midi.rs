//! A MIDI device of the system's own, which may come and go.

use super::engine;
use crate::panics::lock;
use midir::{MidiInput, MidiInputConnection};
use rtrb::{Consumer, Producer, RingBuffer};
use std::sync::{Arc, Mutex};

/// Two seconds of a MIDI cable at full speed.
const MOST_MESSAGES: usize = 2048;

pub struct Midi {
    title: &'static str,
    queue: Arc<Mutex<Producer<[u8; 3]>>>,
    /// For looking at the ports. It is made when first needed, and once, since failing is noisy.
    lookout: Option<Option<MidiInput>>,
    /// With the port's ID, which changes when a device is plugged in again.
    connection: Option<(String, MidiInputConnection<()>)>,
}

impl Midi {
    pub fn new(title: &'static str) -> (Self, Consumer<[u8; 3]>) {
        let (producer, consumer) = RingBuffer::new(MOST_MESSAGES);
        let midi = Self {
            title,
            queue: Arc::new(Mutex::new(producer)),
            lookout: None,
            connection: None,
        };
        (midi, consumer)
    }

    /// Each port's name and ID.
    pub fn ports(&mut self) -> Vec<(String, String)> {
        let lookout = self
            .lookout
            .get_or_insert_with(|| MidiInput::new(self.title).ok());
        let ports = lookout.iter().flat_map(|input| {
            let ports = input.ports().into_iter();
            ports.filter_map(|it| Some((input.port_name(&it).ok()?, it.id())))
        });
        ports.collect()
    }

    /// Keeps the named port open, or none. Returns whether one is.
    pub fn keep_open(&mut self, name: Option<&str>) -> bool {
        let id = name.and_then(|name| {
            let ports = self.ports();
            let exact = ports.iter().find(|it| it.0 == name);
            let moved = || {
                ports
                    .iter()
                    .find(|it| without_address(&it.0) == without_address(name))
            };
            Some(exact.or_else(moved)?.1.clone())
        });
        if self.connection.as_ref().map(|it| &it.0) != id.as_ref() {
            self.connection = None;
            self.connection = id.and_then(|id| Some((id.clone(), self.connect(&id)?)));
        }
        self.connection.is_some()
    }

    /// For a keyboard that has gone, and so will never lift its keys or its sustain pedal.
    pub fn release_keys(&self) {
        const SUSTAIN: u8 = 64;
        const ALL_NOTES_OFF: u8 = 123;
        let mut queue = lock(&self.queue);
        for status in 0xB0..=0xBF {
            for number in [SUSTAIN, ALL_NOTES_OFF] {
                let _ = queue.push([status, number, 0]);
            }
        }
    }

    fn connect(&self, id: &str) -> Option<MidiInputConnection<()>> {
        let (input, queue) = (MidiInput::new(self.title).ok()?, self.queue.clone());
        let port = input.find_port_by_id(id)?;
        let receive = move |_: u64, bytes: &[u8], (): &mut ()| {
            engine::message(bytes).map(|it| lock(&queue).push(it));
        };
        input.connect(&port, "input", receive, ()).ok()
    }
}

/// ALSA ends a port's name with an address such as `24:0`, which may differ at each plugging in.
fn without_address(name: &str) -> &str {
    let is_address =
        |it: &str| it.contains(':') && it.chars().all(|it| it == ':' || it.is_ascii_digit());
    let parts = name.rsplit_once(' ').filter(|it| is_address(it.1));
    parts.map_or(name, |it| it.0)
}

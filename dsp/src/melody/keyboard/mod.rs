//! The notes that are held, by a finger or by the sustain pedal.

mod channel;
mod event;
#[cfg(test)]
mod tests;
mod zones;

pub use event::{Expression, Midi, Note};

use crate::Settings;
use channel::{Channel, RESET_CONTROLLERS};
use std::ops::RangeInclusive;

const KEYS: u8 = 128;
const CHANNELS: usize = 16;
/// One for each key. Past that the oldest gives way.
const MOST_NOTES: usize = KEYS as usize;
/// Semitones; the widest range that wheels are commonly set to.
const WIDEST_BEND: f32 = 48.0;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const CONTROL_CHANGE: u8 = 0xB0;
const PITCH_BEND: u8 = 0xE0;
const ALL_SOUND_OFF: u8 = 120;
/// The mode messages above this one release every key too.
const ALL_NOTES_OFF: u8 = 123;

/// A key that sounds, and the semitones that its wheel and its own tuning add.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Held {
    pub key: Option<u8>,
    pub bend: f32,
}

#[derive(Clone, Copy)]
struct Sounding {
    channel: u8,
    key: u8,
    id: Option<i32>,
    tuning: f32,
    /// False once only the pedal holds it.
    is_down: bool,
    /// In an MPE zone, its channel's bend as it was released. The channel then goes to another note.
    last_bend: Option<f32>,
}

impl Sounding {
    /// A note that started with no ID can only be known by its key.
    fn matches(&self, note: Note) -> bool {
        let is_named = match (note.id, self.id) {
            (Some(wanted), Some(id)) => wanted == id,
            (Some(_), None) => note.key.is_some(),
            (None, _) => true,
        };
        is_named
            && note.channel.is_none_or(|channel| channel == self.channel)
            && note.key.is_none_or(|key| key == self.key)
    }
}

pub struct Keyboard {
    /// In the order that they started. It never outgrows its first capacity.
    notes: Vec<Sounding>,
    channels: [Channel; CHANNELS],
    is_zone_assumed: bool,
    /// The channel and the keys that are listened to. Other notes are followed too, so that none
    /// sticks when these change.
    channel: Option<u8>,
    keys: RangeInclusive<u8>,
}

impl Keyboard {
    pub fn new() -> Self {
        Self {
            notes: Vec::with_capacity(MOST_NOTES),
            channels: [Channel::AT_REST; CHANNELS],
            is_zone_assumed: false,
            channel: None,
            keys: 0..=KEYS - 1,
        }
    }

    pub fn reset(&mut self) {
        self.notes.clear();
        self.reset_channels();
    }

    /// Call once a hop.
    pub fn configure(&mut self, settings: &Settings) {
        self.assume_zone(settings.mpe);
        self.channel = (settings.key_channel as u8).checked_sub(1);
        let [from, to] = [settings.lowest_key, settings.highest_key].map(|it| it as u8);
        self.keys = from.min(to)..=from.max(to);
    }

    pub fn play(&mut self, event: Midi) {
        match event {
            Midi::NoteOn(key) => {
                self.play(Midi::Choke(on_channel(0, key)));
                self.start(on_channel(0, key));
            }
            Midi::NoteOff(key) => self.end(on_channel(0, key)),
            Midi::PitchBend(bend) if bend.is_finite() => self.channels[0].set_bend(bend),
            Midi::AllNotesOff => {
                self.notes.clear();
                for channel in &mut self.channels {
                    channel.is_sustained = false;
                }
            }
            Midi::Message(bytes) => self.decode(bytes),
            Midi::Start(note) => self.start(note),
            Midi::End(note) => self.end(note),
            Midi::Choke(note) => self.notes.retain(|it| !it.matches(note)),
            Midi::Tune(note, semitones) if semitones.is_finite() => {
                for sounding in self.notes.iter_mut().filter(|it| it.matches(note)) {
                    sounding.tuning = semitones;
                }
            }
            Midi::PitchBend(_) | Midi::Tune(..) | Midi::Express(..) => {}
        }
    }

    fn decode(&mut self, [status, first, second]: [u8; 3]) {
        let (kind, number) = (status & 0xF0, status & 0x0F);
        let channel = &mut self.channels[usize::from(number)];
        match (kind, first, second) {
            // Not data bytes.
            (_, 0x80.., _) | (_, _, 0x80..) => {}
            (NOTE_OFF, key, _) | (NOTE_ON, key, 0) => self.end(on_channel(number, key)),
            (NOTE_ON, key, _) => self.start(on_channel(number, key)),
            (PITCH_BEND, fine, coarse) => channel.turn_wheel(fine, coarse),
            (CONTROL_CHANGE, controller, count) if channel.sets_zone(controller) => {
                self.set_zone(number, count);
            }
            (CONTROL_CHANGE, controller, value) => self.control(number, controller, value),
            _ => {}
        }
    }

    fn control(&mut self, number: u8, controller: u8, value: u8) {
        self.channels[usize::from(number)].control(controller, value);
        let Channel { master, range, .. } = self.channels[usize::from(number)];
        for channel in &mut self.channels {
            if master.is_some() && channel.master == master {
                channel.range = range;
            } else if channel.master == Some(number) && controller == RESET_CONTROLLERS {
                channel.reset_controllers();
            }
        }
        self.notes.retain_mut(|note| {
            let master = self.channels[usize::from(note.channel)].master;
            let is_meant = note.channel == number || master == Some(number);
            note.is_down &= !(is_meant && controller >= ALL_NOTES_OFF);
            !(is_meant && controller == ALL_SOUND_OFF)
        });
        self.drop_ended();
    }

    fn start(&mut self, note: Note) {
        let channel = note.channel.unwrap_or(0);
        let is_valid = |&key: &u8| key < KEYS && usize::from(channel) < CHANNELS;
        let Some(key) = note.key.filter(is_valid) else {
            return;
        };
        // A key that is struck again under the pedal is still one note.
        self.notes
            .retain(|it| it.is_down || !it.matches(on_channel(channel, key)));
        if self.notes.len() == MOST_NOTES {
            self.notes.remove(0);
        }
        self.notes.push(Sounding {
            channel,
            key,
            id: note.id,
            tuning: 0.0,
            is_down: true,
            last_bend: None,
        });
    }

    fn end(&mut self, note: Note) {
        for sounding in &mut self.notes {
            if sounding.is_down && sounding.matches(note) {
                sounding.is_down = false;
                // Overlapping notes that cannot be told apart each have an end of their own.
                if note.channel.is_some() && note.key.is_some() && note.id == sounding.id {
                    break;
                }
            }
        }
        self.drop_ended();
    }

    fn drop_ended(&mut self) {
        self.notes.retain_mut(|note| {
            let own = &self.channels[usize::from(note.channel)];
            let master = own.master.map(|it| &self.channels[usize::from(it)]);
            if !note.is_down && master.is_some() {
                note.last_bend.get_or_insert(own.bend());
            }
            note.is_down || own.is_sustained || master.is_some_and(|it| it.is_sustained)
        });
    }

    /// The newest note.
    pub fn held(&self) -> Held {
        self.all_held().next_back().unwrap_or_default()
    }

    /// Those that are listened to, oldest first. A key comes twice if two notes overlap on it.
    pub fn all_held(&self) -> impl DoubleEndedIterator<Item = Held> {
        self.notes.iter().filter_map(|note| {
            let own = &self.channels[usize::from(note.channel)];
            let master = own.master.map(|it| &self.channels[usize::from(it)]);
            let wheels = note.last_bend.unwrap_or(own.bend()) + master.map_or(0.0, Channel::bend);
            let is_on_channel = |it: u8| it == note.channel || Some(it) == own.master;
            let is_heard = self.keys.contains(&note.key) && self.channel.is_none_or(is_on_channel);
            is_heard.then(|| Held {
                key: Some(note.key),
                bend: (wheels + note.tuning).clamp(-WIDEST_BEND, WIDEST_BEND),
            })
        })
    }
}

fn on_channel(channel: u8, key: u8) -> Note {
    Note {
        channel: Some(channel),
        key: Some(key),
        id: None,
    }
}

//! How the keys are played: velocity, pressure and slide, which follow the newest key, and the wheel.

use crate::{Expression, Midi, Note};

const CHANNELS: usize = 16;
/// More than two hands hold. Past that the oldest gives way.
const MOST_HELD: usize = 16;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const KEY_PRESSURE: u8 = 0xA0;
const CONTROL_CHANGE: u8 = 0xB0;
const CHANNEL_PRESSURE: u8 = 0xD0;
const WHEEL: u8 = 1;
const SLIDE: u8 = 74;
const RESET_CONTROLLERS: u8 = 121;
const ALL_NOTES_OFF: u8 = 123;

/// Each is from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct Expressions {
    pub velocity: f32,
    pub pressure: f32,
    pub slide: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Touch {
    pub wheel: f32,
    /// Oldest first.
    held: [(Note, Expressions); MOST_HELD],
    count: usize,
    /// MPE sends a note's first pressure and slide on its channel, before the note.
    channels: [Expressions; CHANNELS],
    /// What the last key left, and what has come since.
    idle: Expressions,
}

impl Touch {
    pub fn newest(&self) -> Expressions {
        self.held[..self.count].last().map_or(self.idle, |it| it.1)
    }

    pub fn play(&mut self, event: Midi) {
        match event {
            Midi::Message(bytes) => self.decode(bytes),
            Midi::NoteOn(key) => self.start(note(0, Some(key))),
            Midi::NoteOff(key) => self.end(note(0, Some(key))),
            Midi::Start(note) => self.start(note),
            Midi::End(note) | Midi::Choke(note) => self.end(note),
            Midi::AllNotesOff => self.end(Note::default()),
            Midi::Express(note, kind, value) if value.is_finite() => {
                self.express(note, kind, value.clamp(0.0, 1.0));
            }
            _ => {}
        }
    }

    fn decode(&mut self, [status, first, second]: [u8; 3]) {
        let (all, key) = (note(status & 0x0F, None), note(status & 0x0F, Some(first)));
        let [first_share, share] = [first, second].map(|it| f32::from(it.min(127)) / 127.0);
        match (status & 0xF0, first, second) {
            (NOTE_OFF, ..) | (NOTE_ON, _, 0) => self.end(key),
            (NOTE_ON, ..) => {
                self.start(key);
                self.express(key, Expression::Velocity, share);
            }
            (KEY_PRESSURE, ..) => self.express(key, Expression::Pressure, share),
            (CHANNEL_PRESSURE, ..) => self.express(all, Expression::Pressure, first_share),
            (CONTROL_CHANGE, WHEEL, _) => self.wheel = share,
            (CONTROL_CHANGE, SLIDE, _) => self.express(all, Expression::Slide, share),
            (CONTROL_CHANGE, RESET_CONTROLLERS, _) => {
                self.wheel = 0.0;
                self.express(all, Expression::Pressure, 0.0);
            }
            (CONTROL_CHANGE, ALL_NOTES_OFF.., _) => self.end(all),
            _ => {}
        }
    }

    /// A key that comes with no velocity counts as struck in full.
    fn start(&mut self, note: Note) {
        if self.count == MOST_HELD {
            self.held.rotate_left(1);
            self.count -= 1;
        }
        let mut expressions = self.channels[usize::from(note.channel.unwrap_or(0)) % CHANNELS];
        expressions.velocity = 1.0;
        self.held[self.count] = (note, expressions);
        self.count += 1;
    }

    fn end(&mut self, note: Note) {
        // A key that is let go is no longer pressed, though not every keyboard says so.
        if self.count > 0 {
            self.idle = self.newest();
            self.idle.pressure = 0.0;
        }
        let held = self.held;
        let kept = held[..self.count].iter().filter(|it| !means(note, it.0));
        self.count = self
            .held
            .iter_mut()
            .zip(kept)
            .map(|(to, from)| *to = *from)
            .count();
    }

    fn express(&mut self, note: Note, kind: Expression, value: f32) {
        let set = |it: &mut Expressions| match kind {
            Expression::Velocity => it.velocity = value,
            Expression::Pressure => it.pressure = value,
            Expression::Slide => it.slide = value,
        };
        if let (Some(channel), None, None) = (note.channel, note.key, note.id) {
            set(&mut self.channels[usize::from(channel) % CHANNELS]);
        }
        let held = self.held[..self.count].iter_mut();
        held.filter(|it| means(note, it.0))
            .for_each(|it| set(&mut it.1));
        set(&mut self.idle);
    }
}

fn note(channel: u8, key: Option<u8>) -> Note {
    Note {
        channel: Some(channel),
        key,
        id: None,
    }
}

/// Whether an event for `wanted` is for a note that is `held`.
fn means(wanted: Note, held: Note) -> bool {
    fn fits<T: PartialEq>(wanted: Option<T>, held: Option<T>) -> bool {
        wanted.zip(held).is_none_or(|(wanted, held)| wanted == held)
    }
    fits(wanted.channel, held.channel) && fits(wanted.key, held.key) && fits(wanted.id, held.id)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn under_mpe_the_newest_key_is_followed_and_then_the_one_before() {
        let mut touch = Touch::default();
        let mut play = |messages: &[[u8; 3]]| {
            messages
                .iter()
                .for_each(|&it| touch.play(Midi::Message(it)));
            let it = touch.newest();
            [it.velocity, it.pressure, it.slide].map(|it| (it * 127.0).round())
        };
        assert_eq!(play(&[[0xD0, 9, 0]]), [0.0, 9.0, 0.0]);
        assert_eq!(play(&[[0xB1, 74, 30], [0x91, 60, 100]]), [100.0, 0.0, 30.0]);
        assert_eq!(play(&[[0x92, 64, 50], [0xD2, 20, 0]]), [50.0, 20.0, 0.0]);
        assert_eq!(play(&[[0xD1, 70, 0]]), [50.0, 20.0, 0.0]);
        assert_eq!(play(&[[0x82, 64, 0], [0xD2, 0, 0]]), [100.0, 70.0, 30.0]);
        assert_eq!(play(&[[0xA1, 60, 5]]), [100.0, 5.0, 30.0]);
        assert_eq!(play(&[[0x91, 60, 0]]), [100.0, 0.0, 30.0]);
    }
}

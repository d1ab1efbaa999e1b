//! All that the player sets or holds during one hop.

use super::PARTS;
use super::keyboard::{Held, Keyboard};
use crate::Settings;

#[derive(Clone, Copy, Default)]
pub struct Controls {
    pub settings: Settings,
    /// The newest key.
    pub(super) held: Held,
    /// With Chords on, the newest keys that differ, newest first.
    pub(super) chord: [Held; PARTS],
}

impl Controls {
    /// Writes them in place, since they are large.
    pub fn read(&mut self, settings: &Settings, keyboard: &Keyboard) {
        let mut chord = [Held::default(); PARTS];
        if settings.chords {
            for held in keyboard.all_held().rev() {
                let fits = |it: &&mut Held| it.key.is_none_or(|key| Some(key) == held.key);
                match chord.iter_mut().find(fits) {
                    Some(slot) if slot.key.is_none() => *slot = held,
                    Some(_) => {}
                    None => break,
                }
            }
        }
        self.settings = *settings;
        (self.held, self.chord) = (keyboard.held(), chord);
    }
}

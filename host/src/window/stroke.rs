//! A key that the host has caught and offers to the editor, as hosts on macOS do before the window
//! sees it.

use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Event, Key, Modifiers};
use std::ops::RangeInclusive;

const FUNCTION_KEYS: RangeInclusive<char> = '\u{F700}'..='\u{F8FF}';

#[derive(Clone, Copy)]
pub struct Stroke {
    pub(super) key: Option<Key>,
    /// What it types.
    pub(super) character: Option<char>,
    pub(super) modifiers: Modifiers,
}

impl Stroke {
    /// Hosts give a key, a character or both.
    pub fn new(key: Option<Key>, character: Option<char>, modifiers: Modifiers) -> Self {
        let character = match key {
            Some(Key::Space) => Some(' '),
            Some(_) => None,
            // AppKit puts its function keys among Unicode's private characters.
            None => character.filter(|it| !it.is_control() && !FUNCTION_KEYS.contains(it)),
        };
        Self {
            key: key.or_else(|| Key::from_name(&character?.to_string())),
            character: character.filter(|_| !modifiers.command && !modifiers.ctrl),
            modifiers,
        }
    }

    /// Hosts and the system may disagree about what a key types, so any text could be this one's.
    pub(super) fn may_have_caused(&self, event: &Event) -> bool {
        match *event {
            Event::Key { key, pressed, .. } => pressed && self.key == Some(key),
            Event::Text(_) => self.character.is_some_and(|it| it != ' '),
            _ => false,
        }
    }

    pub(super) fn events(&self) -> impl Iterator<Item = Event> + use<> {
        let key = |pressed: bool| {
            self.key.map(|key| Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: self.modifiers,
            })
        };
        [key(true), self.effect(), key(false)].into_iter().flatten()
    }

    fn effect(&self) -> Option<Event> {
        let clipboard = || ClipboardContext::new().ok()?.get_contents().ok();
        match self.key.filter(|_| self.modifiers.command) {
            Some(Key::C) => Some(Event::Copy),
            Some(Key::X) => Some(Event::Cut),
            Some(Key::V) => clipboard().map(Event::Text),
            // Some hosts give the letter on the key, whatever Shift makes of it.
            _ if self.modifiers.shift => {
                Some(Event::Text(self.character?.to_uppercase().collect()))
            }
            _ => Some(Event::Text(self.character?.into())),
        }
    }
}

//! Which keys are the editor's. All others are the host's, so that its shortcuts go on working.

use super::Stroke;
use crate::panics::lock;
use crossbeam::atomic::AtomicCell;
use egui::{Context, Event, Key, Modifiers, Popup, RawInput};
use egui_baseview::{Key as SystemKey, KeyCapture};
use std::mem;
use std::sync::{Arc, Mutex};

/// The keys that work a focused control or an open menu.
const NAVIGATION: [Key; 7] = [
    Key::ArrowLeft,
    Key::ArrowUp,
    Key::ArrowRight,
    Key::ArrowDown,
    Key::Enter,
    Key::Escape,
    Key::Tab,
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Wanted {
    #[default]
    Nothing,
    /// [`NAVIGATION`], alone or with Shift.
    Navigation,
    /// Text is being typed.
    Everything,
}

impl Wanted {
    pub fn by(context: &Context) -> Self {
        if context.text_edit_focused() {
            Self::Everything
        } else if context.memory(|it| it.focused().is_some()) || Popup::is_any_open(context) {
            Self::Navigation
        } else {
            Self::Nothing
        }
    }

    /// `key` is `None` for one that egui has no name for. A shortcut has a modifier besides Shift.
    pub fn includes(self, key: Option<Key>, is_shortcut: bool) -> bool {
        match self {
            Self::Nothing => false,
            Self::Navigation => !is_shortcut && key.is_some_and(|key| NAVIGATION.contains(&key)),
            Self::Everything => true,
        }
    }

    /// The same for baseview, which hands the other keys on by itself on macOS alone.
    pub fn capture(self) -> KeyCapture {
        let named = |key: &Key| -> Option<SystemKey> { format!("{key:?}").parse().ok() };
        match self {
            Self::Nothing => KeyCapture::IgnoreAll,
            Self::Navigation => {
                KeyCapture::CaptureKeys(NAVIGATION.iter().filter_map(named).collect())
            }
            Self::Everything => KeyCapture::CaptureAll,
        }
    }
}

/// What is known of the editor's keys between frames.
#[derive(Default)]
pub struct Keyboard {
    pub wanted: AtomicCell<Wanted>,
    /// Keys that have come through the host, for the next frame.
    taken: Mutex<Vec<Stroke>>,
}

impl Keyboard {
    pub fn wants(&self, stroke: &Stroke) -> bool {
        let is_known = stroke.key.is_some() || stroke.character.is_some();
        is_known && (self.wanted.load()).includes(stroke.key, is_shortcut(stroke.modifiers))
    }

    pub fn take(&self, stroke: Stroke) {
        lock(&self.taken).push(stroke);
    }
}

fn is_shortcut(modifiers: Modifiers) -> bool {
    modifiers.alt || modifiers.ctrl || modifiers.command
}

/// Adds the keys that came through the host to each frame's input, and takes the host's own out.
pub struct KeyFilter(pub Arc<Keyboard>);

impl egui::Plugin for KeyFilter {
    fn debug_name(&self) -> &'static str {
        "KeyFilter"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let mut taken = mem::take(&mut *lock(&self.0.taken));
        // Some hosts give the window a key as well as offering it.
        taken.retain(|stroke| !input.events.iter().any(|it| stroke.may_have_caused(it)));
        input.events.extend(taken.iter().flat_map(Stroke::events));

        let wanted = Wanted::by(context);
        input.events.retain(|event| match *event {
            Event::Key {
                key,
                pressed: true,
                modifiers,
                ..
            } => wanted.includes(Some(key), is_shortcut(modifiers)),
            Event::Text(_) | Event::Copy | Event::Cut => wanted == Wanted::Everything,
            _ => true,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui_kittest::{Harness, kittest::Queryable};

    #[test]
    fn a_focused_control_sees_only_its_own_keys_and_a_text_field_sees_all() {
        let show = |ui: &mut egui::Ui, (text, seen): &mut (String, Vec<Key>)| {
            let _ = ui.button("Knob");
            ui.text_edit_singleline(text);
            let pressed = |key: &Key| ui.input(|it| it.key_pressed(*key));
            seen.extend([Key::Space, Key::ArrowLeft].into_iter().filter(pressed));
        };
        let mut harness = crate::window::harness()
            .with_accessibility_check(false)
            .build_ui_state(show, Default::default());
        harness.ctx.add_plugin(KeyFilter(Arc::default()));
        let seen = |harness: &mut Harness<(String, Vec<Key>)>| {
            harness.run();
            harness.key_press(Key::Space);
            harness.key_press(Key::ArrowLeft);
            harness.key_press_modifiers(Modifiers::ALT, Key::ArrowLeft);
            harness.run();
            std::mem::take(&mut harness.state_mut().1)
        };
        assert_eq!(seen(&mut harness), []);
        harness.get_by_label("Knob").focus();
        assert_eq!(seen(&mut harness), [Key::ArrowLeft]);
        harness
            .get_by_role(egui::accesskit::Role::TextInput)
            .focus();
        assert_eq!(
            seen(&mut harness),
            [Key::Space, Key::ArrowLeft, Key::ArrowLeft]
        );
    }

    #[test]
    fn a_key_that_comes_through_the_host_is_typed_once_though_the_window_gets_it_too() {
        let show = |ui: &mut egui::Ui, text: &mut String| {
            ui.text_edit_singleline(text).request_focus();
        };
        let mut harness = crate::window::harness()
            .with_accessibility_check(false)
            .build_ui_state(show, String::new());
        let keyboard = Arc::new(Keyboard::default());
        harness.ctx.add_plugin(KeyFilter(keyboard.clone()));
        harness.step();
        let mut type_in = |key, character, modifiers, also: Option<&str>| {
            keyboard.take(Stroke::new(key, character, modifiers));
            let copy = also.map(|it| Event::Text(it.to_owned()));
            harness.input_mut().events.extend(copy);
            harness.step();
            harness.state().clone()
        };
        let (plain, shift) = (Modifiers::NONE, Modifiers::SHIFT);
        assert_eq!(type_in(None, Some('a'), shift, None), "A");
        assert_eq!(type_in(None, Some('1'), shift, Some("!")), "A!");
        assert_eq!(type_in(Some(Key::Space), None, plain, Some("é")), "A!é ");
        assert_eq!(type_in(Some(Key::Backspace), None, plain, None), "A!é");
        assert_eq!(type_in(None, Some('a'), Modifiers::COMMAND, None), "A!é");
        assert_eq!(type_in(None, Some('b'), plain, None), "b");
    }

    #[test]
    fn baseview_knows_each_navigation_key() {
        let capture = Wanted::Navigation.capture();
        assert!(matches!(capture, KeyCapture::CaptureKeys(it) if it.len() == NAVIGATION.len()));
    }
}

//! Keys as a VST3 host describes them.

use crate::window::Stroke;
use egui::{Key, Modifiers};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kControlKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes_::*;
use vst3::Steinberg::{KeyModifier, VirtualKeyCodes, char16};

/// The keys from `KEY_NUMPAD0` on.
const NUMPAD: &str = "0123456789*+,-./";

pub fn stroke(character: char16, code: i16, modifiers: i16) -> Stroke {
    let code = code as VirtualKeyCodes;
    let on_numpad = || NUMPAD.chars().nth(code.checked_sub(KEY_NUMPAD0)? as usize);
    let character = char::from_u32(character.into()).filter(|&it| it != '\0');
    let character = character.or_else(on_numpad);
    let character = character.or((code == KEY_EQUALS).then_some('='));

    let holds = |key: KeyModifier| modifiers as KeyModifier & key != 0;
    let (is_mac, command) = (cfg!(target_os = "macos"), holds(kCommandKey));
    let modifiers = Modifiers {
        alt: holds(kAlternateKey),
        ctrl: holds(kControlKey) || (command && !is_mac),
        shift: holds(kShiftKey),
        mac_cmd: command && is_mac,
        command,
    };
    Stroke::new(name(code), character, modifiers)
}

fn name(code: VirtualKeyCodes) -> Option<Key> {
    Some(match code {
        KEY_BACK => Key::Backspace,
        KEY_TAB => Key::Tab,
        KEY_RETURN | KEY_ENTER => Key::Enter,
        KEY_ESCAPE => Key::Escape,
        KEY_SPACE => Key::Space,
        KEY_END => Key::End,
        KEY_HOME => Key::Home,
        KEY_LEFT => Key::ArrowLeft,
        KEY_UP => Key::ArrowUp,
        KEY_RIGHT => Key::ArrowRight,
        KEY_DOWN => Key::ArrowDown,
        KEY_DELETE => Key::Delete,
        _ => return None,
    })
}

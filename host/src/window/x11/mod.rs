//! What baseview leaves undone on X11, through a connection of the editor's own.

mod screen;
mod waker;

pub use screen::{fixed_scale, work_area};
pub use waker::Waker;

use super::keys::{Keyboard, Wanted};
use crossbeam::atomic::AtomicCell;
use egui::{Context, Key};
use egui_baseview::baseview;
use raw_window_handle::RawWindowHandle;
use std::iter;
use std::sync::Arc;
use std::time::{Duration, Instant};
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt, EventMask, InputFocus,
    KeyButMask, KeyPressEvent, MAP_NOTIFY_EVENT, MapNotifyEvent, MapState, Window,
};
use x11rb::rust_connection::RustConnection;

/// A window manager and a busy host have answered a click by then, and the hand is seldom yet on
/// one of the host's own fields.
const CLICK_AFTERMATH: Duration = Duration::from_secs(1);

pub fn clear_scaffolding() {}

pub struct Native {
    display: RustConnection,
    window: Window,
    keyboard: Arc<Keyboard>,
    last_click: AtomicCell<Option<Instant>>,
}

impl Native {
    /// From here on, the server sends this connection a copy of each key that the window gets.
    pub fn of(handle: RawWindowHandle, keyboard: &Arc<Keyboard>) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = handle else {
            return None;
        };
        let (display, window) = (x11rb::connect(None).ok()?.0, handle.window as Window);
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let wishes = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = display.change_window_attributes(window, &wishes);
        request.ok()?.check().ok()?;
        let native = Self {
            display,
            window,
            keyboard: keyboard.clone(),
            last_click: AtomicCell::default(),
        };
        native.start_frame_clock().ok()?;
        Some(native)
    }

    /// baseview asks the Present extension when to draw, but listens for the answer only once its
    /// window is mapped. If the host is slow to map it, the first answer is lost, baseview waits for
    /// it for ever, and the editor stays blank. So it is told now that the window is mapped.
    fn start_frame_clock(&self) -> Result<(), ReplyError> {
        if !self.display.query_extension(b"Present")?.reply()?.present {
            return Ok(());
        }
        let mapped = MapNotifyEvent {
            response_type: MAP_NOTIFY_EVENT,
            event: self.window,
            window: self.window,
            ..MapNotifyEvent::default()
        };
        // With no mask, it goes only to the window's maker.
        let request = self
            .display
            .send_event(false, self.window, EventMask::NO_EVENT, mapped);
        request?.check()
    }

    /// Hosts hide the editor by unmapping a window above it, and tell it nothing.
    pub fn is_hidden(&self) -> bool {
        let request = self.display.get_window_attributes(self.window);
        let attributes = request.ok().and_then(|it| it.reply().ok());
        attributes.is_some_and(|it| it.map_state != MapState::VIEWABLE)
    }

    /// baseview logs an error if a window is dropped while its thread runs, so the window is first
    /// asked to close itself, as by a window manager.
    pub fn close(&self, window: baseview::Window, wait_for_its_thread: impl Fn()) {
        if self.ask_to_close().is_ok() {
            wait_for_its_thread();
        }
        drop(window);
    }

    fn ask_to_close(&self) -> Result<(), ReplyError> {
        let atom = |name: &[u8]| -> Result<u32, ReplyError> {
            Ok(self.display.intern_atom(false, name)?.reply()?.atom)
        };
        let data = [atom(b"WM_DELETE_WINDOW")?, CURRENT_TIME, 0, 0, 0];
        let order = ClientMessageEvent::new(32, self.window, atom(b"WM_PROTOCOLS")?, data);
        let request = (self.display).send_event(false, self.window, EventMask::NO_EVENT, order);
        request?.check()
    }

    /// Call at the start of each frame.
    pub fn attend_to_keys(&self, context: &Context) {
        let wanted = self.keyboard.wanted.load();
        if context.input(|it| it.pointer.any_down() || it.pointer.any_released()) {
            self.last_click.store(Some(Instant::now()));
        }
        // These fail only once the window is hidden or gone.
        let _ = self.pass_keys(wanted);
        if (self.last_click.load()).is_some_and(|it| it.elapsed() < CLICK_AFTERMATH) {
            let _ = self.keep_focus();
        }
    }

    /// A click gives the editor the focus. But the window manager and the host's toolkit answer the
    /// same click, and when they come last the focus ends up in the host's part of the window.
    fn keep_focus(&self) -> Result<(), ReplyError> {
        let focus = self.display.get_input_focus()?.reply()?.focus;
        let follows_pointer = focus == u32::from(InputFocus::POINTER_ROOT);
        if focus != self.window && (follows_pointer || self.top(focus) == self.top(self.window)) {
            let request =
                (self.display).set_input_focus(InputFocus::PARENT, self.window, CURRENT_TIME);
            request?.check()?;
        }
        Ok(())
    }

    /// The outermost window around this one, short of the root.
    fn top(&self, window: Window) -> Option<Window> {
        let parent = |&window: &Window| {
            let tree = self.display.query_tree(window).ok()?.reply().ok()?;
            (tree.parent != tree.root).then_some(tree.parent)
        };
        iter::successors(Some(window), parent).last()
    }

    /// Sends the host the server's own events, as egui's have lost their key codes.
    fn pass_keys(&self, wanted: Wanted) -> Result<(), ReplyError> {
        // The reply comes after every key that baseview has seen.
        let tree = self.display.query_tree(self.window)?.reply()?;
        while let Some(event) = self.display.poll_for_event()? {
            let (key, mask) = match event {
                // It has come from the host, and would go back and forth for ever.
                _ if event.sent_event() => continue,
                Event::KeyPress(key) => (key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) => (key, EventMask::KEY_RELEASE),
                _ => continue,
            };
            let modifiers = KeyButMask::CONTROL | KeyButMask::MOD1 | KeyButMask::MOD4;
            let is_kept = wanted.includes(self.name(key.detail)?, key.state.intersects(modifiers));
            if !is_kept && tree.parent != tree.root {
                let key = KeyPressEvent {
                    event: tree.parent,
                    child: self.window,
                    ..key
                };
                self.display.send_event(true, tree.parent, mask, key)?;
            }
        }
        Ok(self.display.flush()?)
    }

    /// Only the keys that a control can want.
    fn name(&self, code: u8) -> Result<Option<Key>, ReplyError> {
        let symbols = self.display.get_keyboard_mapping(code, 1)?.reply()?.keysyms;
        Ok(match symbols.first() {
            Some(0xFF09) => Some(Key::Tab),
            Some(0xFF0D | 0xFF8D) => Some(Key::Enter),
            Some(0xFF1B) => Some(Key::Escape),
            Some(0xFF51) => Some(Key::ArrowLeft),
            Some(0xFF52) => Some(Key::ArrowUp),
            Some(0xFF53) => Some(Key::ArrowRight),
            Some(0xFF54) => Some(Key::ArrowDown),
            _ => None,
        })
    }
}

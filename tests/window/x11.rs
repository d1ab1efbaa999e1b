//! The host's window on an X display with no window manager, and a hand from xdotool.

use crate::daw::{Daw, Size};
use crate::desktop::{Desktop, Spot};
use std::iter;
use std::process::Command;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt, CreateGCAux, CreateWindowAux,
    EventMask, ImageFormat, InputFocus, Rectangle, WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub const PITCH_COLOUR: [u8; 3] = [255, 194, 92];
/// Its place in the editor at 100%.
pub const PITCH_TITLE: [u16; 4] = [76, 70, 60, 20];

/// A colour that the editor does not use.
pub const INK: [u8; 3] = [255, 0, 255];

pub type Window = u32;
pub type Display = RustConnection;

pub fn new_frame() -> (Display, Window) {
    let (display, screen) = x11rb::connect(None).expect("an X display");
    let (frame, root) = (
        display.generate_id().unwrap(),
        display.setup().roots[screen].root,
    );
    let class = WindowClass::INPUT_OUTPUT;
    let options = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
    display
        .create_window(0, frame, root, 0, 0, 1, 1, 0, class, 0, &options)
        .unwrap();
    display.map_window(frame).unwrap().check().unwrap();
    (display, frame)
}

/// The editor has a thread of its own, so there is nothing to do.
pub fn run_loop() {}

impl<D: Daw> Desktop<D> {
    /// At this many pixels to a point of the canvas.
    pub fn wait_until_drawn(&mut self, scale: f64) {
        let title = PITCH_TITLE.map(|it| (f64::from(it) * scale) as u16);
        self.play_until("it is drawn", |it| it.shows(title, PITCH_COLOUR));
    }

    pub fn move_to(&mut self, [x, y]: Spot) {
        self.xdotool(&format!("mousemove {x} {y}"));
    }

    pub fn hold_button(&mut self, is_down: bool) {
        let verb = if is_down { "mousedown" } else { "mouseup" };
        self.xdotool(&format!("{verb} 1"));
    }

    pub fn focus(&self) -> Window {
        let request = self.display.get_input_focus();
        request.unwrap().reply().unwrap().focus
    }

    pub fn take_focus(&self) {
        let request =
            (self.display).set_input_focus(InputFocus::POINTER_ROOT, self.frame, CURRENT_TIME);
        request.unwrap().check().unwrap();
    }

    pub fn editor_window(&self) -> Option<u32> {
        let tree = self.display.query_tree(self.frame).unwrap().reply();
        tree.unwrap().children.pop()
    }

    /// As the X server has it.
    pub fn real_size(&self, window: u32) -> Size {
        let geometry = self.display.get_geometry(window).unwrap().reply().unwrap();
        [geometry.width.into(), geometry.height.into()]
    }

    pub fn fit_frame(&self, [width, height]: Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        let request = self.display.configure_window(self.frame, &size);
        request.unwrap().check().unwrap();
    }

    /// As hosts do it, with no word to the editor.
    pub fn hide_frame(&self, is_hidden: bool) {
        let request = if is_hidden {
            self.display.unmap_window(self.frame)
        } else {
            self.display.map_window(self.frame)
        };
        request.unwrap().check().unwrap();
    }

    /// As in a GTK host, the editor's window appears only when the host gets round to it.
    pub fn open_editor_late(&mut self) {
        let redirect =
            ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        let request = self.display.change_window_attributes(self.frame, &redirect);
        request.unwrap().check().unwrap();
        self.open_editor();
        (0..50).for_each(|_| drop(self.play_block()));
        let request = self.display.map_window(self.editor_window().unwrap());
        request.unwrap().check().unwrap();
    }

    /// Paints on the editor's window, where it stays until the editor next draws.
    pub fn scribble(&self, [x, y, width, height]: [u16; 4], [red, green, blue]: [u8; 3]) {
        let (window, pen) = (
            self.editor_window().unwrap(),
            self.display.generate_id().unwrap(),
        );
        let ink = CreateGCAux::new().foreground(u32::from_be_bytes([255, red, green, blue]));
        let area = Rectangle {
            x: x as i16,
            y: y as i16,
            width,
            height,
        };
        self.display.create_gc(pen, window, &ink).unwrap();
        self.display
            .poly_fill_rectangle(window, pen, &[area])
            .unwrap();
        self.display.free_gc(pen).unwrap().check().unwrap();
    }

    /// The symbols of the keys that have reached the host's window since the last call.
    pub fn keys_heard(&self) -> Vec<u32> {
        let events = iter::from_fn(|| self.display.poll_for_event().unwrap());
        let symbol = |event| match event {
            Event::KeyPress(key) => {
                let mapping = self.display.get_keyboard_mapping(key.detail, 1);
                Some(mapping.unwrap().reply().unwrap().keysyms[0])
            }
            _ => None,
        };
        events.filter_map(symbol).collect()
    }

    pub fn xdotool(&mut self, script: &str) {
        let mut hand = Command::new("xdotool")
            .args(script.split(' '))
            .spawn()
            .unwrap();
        self.play_until("xdotool is done", |_| hand.try_wait().unwrap().is_some());
        assert!(hand.wait().unwrap().success());
        self.wait_for_frames();
    }

    /// One frame may have begun before the last input, one sees it, and one shows what came of it.
    /// A frame is known to be drawn once it has wiped a mark off the window.
    pub fn wait_for_frames(&mut self) {
        const MARK: [u16; 4] = [2, 2, 1, 1];
        let Some(window) = self.editor_window() else {
            return;
        };
        for _ in 0..3 {
            self.scribble(MARK, INK);
            self.play_until("a frame is drawn", |it| {
                let expose = it.display.clear_area(true, window, 0, 0, 1, 1);
                expose.unwrap().check().unwrap();
                !it.shows(MARK, INK)
            });
        }
    }

    /// Whether a rectangle of the window, as left, top, width and height, has a pixel of this colour.
    pub fn shows(&self, [x, y, width, height]: [u16; 4], [red, green, blue]: [u8; 3]) -> bool {
        let (format, x, y) = (ImageFormat::Z_PIXMAP, x as i16, y as i16);
        let request = self
            .display
            .get_image(format, self.frame, x, y, width, height, !0);
        let pixels = request.unwrap().reply().unwrap().data;
        let is_near = |pixel: &[u8]| {
            pixel
                .iter()
                .zip([blue, green, red])
                .all(|(a, b)| a.abs_diff(b) < 8)
        };
        pixels.chunks(4).any(is_near)
    }
}

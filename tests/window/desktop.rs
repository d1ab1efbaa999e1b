//! The plugin's editor inside a host's window on an X display, with a voice playing.

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use glottis_dsp::Mode;
use glottis_tests::{Host, Layout, Take, phrase};
use std::process::Command;
use std::thread;
use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 480;
const BLOCK_TIME: Duration = Duration::from_millis(10);
/// Half a minute at least: enough for software rendering on a busy machine.
const MOST_BLOCKS: usize = 3000;

pub struct Desktop {
    pub host: Host,
    /// Played round and round.
    pub voice: Vec<f32>,
    played: usize,
    display: RustConnection,
    frame: u32,
}

impl Desktop {
    pub fn new(mode: Mode) -> Self {
        let (display, screen) = x11rb::connect(None).expect("an X display");
        let (frame, root) = (
            display.generate_id().unwrap(),
            display.setup().roots[screen].root,
        );
        let (class, options) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new());
        display
            .create_window(0, frame, root, 0, 0, 1, 1, 0, class, 0, &options)
            .unwrap();
        display.map_window(frame).unwrap().check().unwrap();
        Self {
            host: Host::started(mode, RATE, Layout(1, 1)),
            voice: phrase(RATE),
            played: 0,
            display,
            frame,
        }
    }

    pub fn open_editor(&mut self) {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        let configuration = GuiConfiguration {
            api_type: GuiApiType::X11,
            is_floating: false,
        };
        gui.create(&plugin, configuration).unwrap();
        let size = gui.get_size(&plugin).unwrap();
        // SAFETY: The frame lives as long as `self.display`, which is dropped after the plugin.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(self.frame.into())) }.unwrap();
        gui.show(&plugin).unwrap();
        self.fit_frame(size);
    }

    pub fn close_editor(&mut self) {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        gui.destroy(&plugin);
    }

    pub fn is_frame_empty(&self) -> bool {
        let tree = self.display.query_tree(self.frame).unwrap().reply();
        tree.unwrap().children.is_empty()
    }

    pub fn editor_size(&mut self) -> [u32; 2] {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        let size = gui.get_size(&plugin).unwrap();
        [size.width, size.height]
    }

    /// As when the user drags the host's frame.
    pub fn resize_editor(&mut self, width: u32, height: u32) {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        gui.set_size(&plugin, size).unwrap();
        self.fit_frame(size);
    }

    fn fit_frame(&self, size: GuiSize) {
        let size = ConfigureWindowAux::new()
            .width(size.width)
            .height(size.height);
        self.display
            .configure_window(self.frame, &size)
            .unwrap()
            .check()
            .unwrap();
    }

    /// One block, at about the speed of real time.
    pub fn play_block(&mut self) -> Vec<f32> {
        let block = (self.played..self.played + BLOCK).map(|n| self.voice[n % self.voice.len()]);
        let output = self.host.play(&Take::new(vec![block.collect()])).remove(0);
        self.played += BLOCK;
        if let Some(size) = self.host.take_size_request() {
            self.fit_frame(size);
        }
        thread::sleep(BLOCK_TIME);
        output
    }

    #[track_caller]
    pub fn play_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let is_reached = (0..MOST_BLOCKS).any(|_| {
            self.play_block();
            is_done(self)
        });
        assert!(is_reached, "gave up waiting until {what}");
    }

    pub fn xdotool(&mut self, script: &str) {
        let mut hand = Command::new("xdotool")
            .args(script.split(' '))
            .spawn()
            .unwrap();
        self.play_until("xdotool is done", |_| hand.try_wait().unwrap().is_some());
        assert!(hand.wait().unwrap().success());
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

//! The plugin's editor inside a host's window, with a voice playing.

use crate::daw::{Daw, RATE, Size};
use crate::system::{self, Display, Window};
use glottis_dsp::Mode;
use glottis_tests::{Take, phrase};
use std::thread;
use std::time::{Duration, Instant};

const BLOCK: usize = 480;
const BLOCK_TIME: Duration = Duration::from_millis(10);
/// Enough for software rendering on a busy machine.
const PATIENCE: Duration = Duration::from_secs(90);

/// Pixels from the top left corner of the screen, where the host's window is.
pub type Spot = [u32; 2];

/// Its place in the editor at 100%.
pub const PITCH_KNOB: Spot = [67, 113];

pub struct Desktop<D> {
    pub host: D,
    /// What the host tells the editor on opening it.
    pub scale: Option<f64>,
    /// Played round and round. While it is empty, the host does not process.
    pub voice: Vec<f32>,
    played: usize,
    #[cfg_attr(windows, expect(dead_code, reason = "it only closes the frame"))]
    pub display: Display,
    pub frame: Window,
}

impl<D: Daw> Desktop<D> {
    pub fn new(mode: Mode) -> Self {
        let (display, frame) = system::new_frame();
        Self {
            host: D::new(mode),
            scale: None,
            voice: phrase(RATE),
            played: 0,
            display,
            frame,
        }
    }

    /// With its editor open and drawn.
    pub fn opened() -> Self {
        let mut desktop = Self::new(Mode::Studio);
        desktop.open_editor();
        desktop.wait_until_drawn(1.0);
        desktop
    }

    pub fn open_editor(&mut self) {
        let size = self.host.open(self.frame as _, self.scale);
        self.fit_frame(size);
    }

    pub fn resize_editor(&mut self, size: Size) {
        let size = self.host.resize(size);
        self.fit_frame(size);
    }

    /// The host's frame, the editor's window and the editor's own answer must all come to it.
    #[track_caller]
    pub fn expect_size(&mut self, size: Size) {
        self.play_until(&format!("all sizes are {size:?}"), |it| {
            let windows = [it.frame, it.editor_window().unwrap()];
            windows.map(|window| it.real_size(window)) == [size; 2] && it.host.size() == size
        });
    }

    pub fn click(&mut self, spot: Spot) {
        self.drag(spot, &[]);
    }

    pub fn drag(&mut self, from: Spot, path: &[Spot]) {
        self.move_to(from);
        self.hold_button(true);
        path.iter().for_each(|&spot| self.move_to(spot));
        self.hold_button(false);
    }

    /// One block, at about the speed of real time.
    pub fn play_block(&mut self) -> Vec<f32> {
        let block = (self.played..self.played + BLOCK).map(|n| self.voice[n % self.voice.len()]);
        let output = self.host.play(&Take::new(vec![block.collect()]));
        self.played += BLOCK;
        self.idle();
        output
    }

    /// The time of one block, with none played.
    pub fn idle(&mut self) {
        system::run_loop();
        if let Some(size) = self.host.attend() {
            self.fit_frame(size);
        }
        thread::sleep(BLOCK_TIME);
    }

    #[track_caller]
    pub fn play_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            if self.voice.is_empty() {
                self.idle();
            } else {
                self.play_block();
            }
            if is_done(self) {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        }
    }
}

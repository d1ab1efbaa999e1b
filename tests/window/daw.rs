//! What the window tests need of a host, in either format.

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use glottis_dsp::Mode;
use glottis_tests::{Gesture, Host, Layout, Take};
use std::ptr;

pub const RATE: f64 = 48_000.0;

pub type Size = [u32; 2];

pub trait Daw {
    fn new(mode: Mode) -> Self;
    /// Returns the size that the editor said it has.
    fn open(&mut self, frame: usize, scale: Option<f64>) -> Size;
    /// Whether the open editor takes it.
    fn set_scale(&mut self, scale: f64) -> bool;
    fn close(&mut self);
    fn size(&mut self) -> Size;
    /// As when the user drags the host's frame. Returns the size that the editor allowed.
    fn resize(&mut self, size: Size) -> Size;
    /// Runs the main loop once. Returns the size that the editor has asked for meanwhile.
    fn attend(&mut self) -> Option<Size>;
    fn play(&mut self, take: &Take) -> Vec<f32>;
    #[cfg_attr(windows, expect(dead_code))]
    fn while_automated(&mut self, work: impl FnOnce(&mut Self));
    fn pitch(&mut self) -> String;
    fn gestures(&self) -> Vec<Gesture>;
    fn copy_state_to(&mut self, other: &mut Self);
}

impl Daw for Host {
    fn new(mode: Mode) -> Self {
        Self::started(mode, RATE, Layout(1, 1))
    }

    fn open(&mut self, frame: usize, scale: Option<f64>) -> Size {
        let (gui, plugin) = self.extension::<PluginGui>();
        let configuration = GuiConfiguration {
            api_type: GuiApiType::default_for_current_platform().unwrap(),
            is_floating: false,
        };
        gui.create(&plugin, configuration).unwrap();
        scale.inspect(|&scale| gui.set_scale(&plugin, scale).unwrap());
        let size = gui.get_size(&plugin).unwrap();
        // SAFETY: The desktop, which owns the frame, drops the plugin first.
        unsafe {
            let parent = if cfg!(windows) {
                Window::from_win32_hwnd(ptr::without_provenance_mut(frame))
            } else {
                Window::from_x11_handle(frame as _)
            };
            gui.set_parent(&plugin, parent).unwrap();
        }
        gui.show(&plugin).unwrap();
        [size.width, size.height]
    }

    fn set_scale(&mut self, scale: f64) -> bool {
        let (gui, plugin) = self.extension::<PluginGui>();
        gui.set_scale(&plugin, scale).is_ok()
    }

    fn close(&mut self) {
        let (gui, plugin) = self.extension::<PluginGui>();
        gui.destroy(&plugin);
    }

    fn size(&mut self) -> Size {
        let (gui, plugin) = self.extension::<PluginGui>();
        let size = gui.get_size(&plugin).unwrap();
        [size.width, size.height]
    }

    fn resize(&mut self, [width, height]: Size) -> Size {
        let (gui, plugin) = self.extension::<PluginGui>();
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        gui.set_size(&plugin, size).unwrap();
        [size.width, size.height]
    }

    fn attend(&mut self) -> Option<Size> {
        self.attend();
        self.take_size_request().map(|it| [it.width, it.height])
    }

    fn play(&mut self, take: &Take) -> Vec<f32> {
        self.play(take).remove(0)
    }

    fn while_automated(&mut self, work: impl FnOnce(&mut Self)) {
        self.while_automated("Pitch", work);
    }

    fn pitch(&mut self) -> String {
        self.shown("Pitch")
    }

    fn gestures(&self) -> Vec<Gesture> {
        self.gestures.clone()
    }

    fn copy_state_to(&mut self, other: &mut Self) {
        assert!(other.load_state(&self.save_state()));
    }
}

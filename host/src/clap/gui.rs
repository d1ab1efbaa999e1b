//! The editor inside a host's window.

use super::MainThread;
use crate::window::{self, OpenWindow};
use clack_extensions::gui::*;
use clack_plugin::prelude::*;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use std::error::Error;
use std::rc::Rc;

struct Frame(HostSharedHandle<'static>);

impl HostCallbacks for Frame {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let size = NativeSize::from_size(size, scale);
        let gui: HostGui = self.0.get_extension().ok_or("the host has no frame")?;
        Ok(gui.request_resize(&self.0, size.width, size.height)?)
    }

    /// Only the host closes the window.
    fn destroyed(&mut self) {}
}

impl HostMainThreadCaller for Frame {
    fn call_main_thread(&mut self) {
        self.0.request_callback();
    }
}

fn require(is_done: bool) -> Result<(), PluginError> {
    (is_done.then_some(())).ok_or(PluginError::Message("the editor cannot do that"))
}

fn gui_size(NativeSize { width, height }: NativeSize<u32>) -> GuiSize {
    GuiSize { width, height }
}

impl MainThread<'_> {
    pub(super) fn opened(&self) -> Result<Rc<OpenWindow>, PluginError> {
        (self.open.borrow().clone()).ok_or(PluginError::Message("the editor is not open"))
    }
}

impl PluginGuiImpl for MainThread<'_> {
    fn is_api_supported(&self, configuration: GuiConfiguration) -> bool {
        let native = GuiApiType::default_for_current_platform();
        !configuration.is_floating && Some(configuration.api_type) == native
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        Some(GuiConfiguration {
            api_type: GuiApiType::default_for_current_platform()?,
            is_floating: false,
        })
    }

    fn create(&self, configuration: GuiConfiguration) -> Result<(), PluginError> {
        require(self.is_api_supported(configuration) && self.opened().is_err())?;
        let edits = self.shared.edits.clone();
        let frame = HostMethods {
            callbacks: Box::new(Frame(edits.host)),
            main_thread_caller: Box::new(Frame(edits.host)),
        };
        let open = self.window.open(None, true, edits, Some(frame));
        let open = open.map_err(PluginError::Error)?;
        self.open.replace(Some(Rc::new(open)));
        Ok(())
    }

    fn destroy(&self) {
        self.open.take();
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        require(self.opened()?.set_scale(scale))
    }

    fn get_size(&self) -> Option<GuiSize> {
        Some(gui_size(self.window.sizing().size()))
    }

    fn can_resize(&self) -> bool {
        true
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        let canvas = self.shared.plugin.canvas();
        let (width, height) = (canvas.x as u32, canvas.y as u32);
        Some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy: AspectRatioStrategy::Preserve { width, height },
        })
    }

    fn adjust_size(&self, size: GuiSize) -> Option<GuiSize> {
        let size = NativeSize::new(size.width, size.height);
        Some(gui_size(self.window.sizing().nearest(size)))
    }

    fn set_size(&self, size: GuiSize) -> Result<(), PluginError> {
        let size = NativeSize::new(size.width, size.height);
        require(self.opened()?.set_size(size))
    }

    fn set_parent(&self, parent: Window) -> Result<(), PluginError> {
        let (open, parent) = (self.opened()?, window::parent(parent.as_generic_ptr()));
        require(parent.is_some_and(|it| open.set_parent(it)))
    }

    fn set_transient(&self, _: Window) -> Result<(), PluginError> {
        require(false)
    }

    fn show(&self) -> Result<(), PluginError> {
        require(self.opened()?.show())
    }

    fn hide(&self) -> Result<(), PluginError> {
        require(self.opened()?.hide())
    }
}

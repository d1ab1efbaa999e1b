//! The editor's own changes of size and scale.
//!
//! baseview would resize its window inside the frame, and tell the host afterwards. Here the host
//! is asked first, as VST3 prescribes and as a host that embeds the window with GTK needs.

use super::outbox::Outbox;
use super::sizing::{Sizing, limit_zooms};
use crossbeam::atomic::AtomicCell;
use egui::{Context, Event, FullOutput, RawInput, Vec2, ViewportCommand};
use egui_baseview::baseview::Window;
use nice_plug::editor::HostCallbacks;
use nice_plug::editor::dpi::NativeSize;
use std::cell::RefCell;
use std::sync::Arc;

/// A size in points.
type Wish = Arc<AtomicCell<Option<Vec2>>>;

/// In each frame, takes the editor's wish for a size before baseview sees it.
pub struct Asker {
    wish: Wish,
    outbox: Arc<Outbox>,
}

/// On the host's thread, puts the wish to the host.
pub struct Resizer {
    wish: Wish,
    host: RefCell<Box<dyn HostCallbacks>>,
}

pub fn through(host: Box<dyn HostCallbacks>, outbox: Arc<Outbox>) -> (Asker, Resizer) {
    let (wish, host) = (Wish::default(), RefCell::new(host));
    let resizer = Resizer {
        wish: wish.clone(),
        host,
    };
    (Asker { wish, outbox }, resizer)
}

impl Asker {
    fn take_wishes(&self, commands: &mut Vec<ViewportCommand>) {
        commands.retain(|command| {
            let ViewportCommand::InnerSize(size) = *command else {
                return true;
            };
            // Each frame repeats the wish until it is met, and one call does for all.
            if self.wish.swap(Some(size)).is_none() {
                self.outbox.call_main_thread();
            }
            false
        });
    }
}

impl Resizer {
    pub fn attend(&self, window: &Window, sizing: &Sizing) {
        // The host may run its loop, and so call this again, while it resizes.
        while self.host.try_borrow_mut().is_ok()
            && let Some(wish) = self.wish.take()
        {
            let size = sizing.to_native(wish);
            if size != sizing.size() {
                self.ask(window, size);
            }
        }
    }

    /// Whether the host agreed.
    pub fn ask(&self, window: &Window, size: NativeSize<u32>) -> bool {
        let before = window.size().physical;
        let host = self.host.try_borrow_mut();
        let is_agreed = host.is_ok_and(|mut it| it.request_resize(size.into(), 1.0).is_ok());
        // A CLAP host that agrees need not set the size itself.
        if is_agreed && window.size().physical == before {
            let _ = window.resize(size);
        }
        is_agreed
    }
}

/// Draws at the host's scale, which baseview mostly ignores, and tells the view what fits.
pub struct Scaler {
    sizing: Sizing,
    asker: Option<Asker>,
    /// The window's size in the new points, in a frame that changes the scale.
    rescaled: Option<Vec2>,
}

impl Scaler {
    pub fn new(sizing: Sizing, asker: Option<Asker>) -> Self {
        Self {
            sizing,
            asker,
            rescaled: None,
        }
    }
}

impl egui::Plugin for Scaler {
    fn debug_name(&self) -> &'static str {
        "Scaler"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let own = input.viewport().native_pixels_per_point.unwrap_or(1.0);
        let host_scale = self.sizing.host_scale.load();
        let (old, new) = (
            context.zoom_factor(),
            host_scale.map_or(1.0, |it| it as f32 / own),
        );
        if new != old {
            context.options_mut(|options| options.zoom_factor = new);
            input.screen_rect = input.screen_rect.map(|it| it * (old / new));
            self.rescaled = input.screen_rect.map(|it| it.size());
        }
        // The window may have moved to another screen since the last click.
        let is_press = |it: &Event| matches!(it, Event::PointerButton { pressed: true, .. });
        if input.events.iter().any(is_press) {
            limit_zooms(context, self.sizing.zooms());
        }
    }

    fn output_hook(&mut self, _context: &Context, output: &mut FullOutput) {
        for viewport in output.viewport_output.values_mut() {
            if let Some(asker) = &self.asker {
                asker.take_wishes(&mut viewport.commands);
            }
            // Told no size, egui-baseview would scale the window a second time.
            (viewport.commands).extend(self.rescaled.take().map(ViewportCommand::InnerSize));
        }
    }
}

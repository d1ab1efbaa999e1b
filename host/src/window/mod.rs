//! The editor's native window. Each opening builds a new one at the remembered size, and closing it
//! frees everything.

mod app;
mod drags;
mod handle;
mod join;
mod keys;
mod outbox;
#[cfg_attr(target_os = "linux", path = "x11/mod.rs")]
#[cfg_attr(target_os = "macos", path = "macos/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod platform;
mod resizing;
mod sizing;
mod stroke;

pub use handle::OpenWindow;
pub use sizing::{ZOOMS, limit_zooms, zoom_for, zooms};
pub(crate) use stroke::Stroke;

use crate::panics::{contain, lock};
use crate::{Host, Plugin};
use app::App;
use egui_baseview::{EguiWindow, EguiWindowSettings};
use keys::Keyboard;
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostMethods, ParentWindowHandle};
use outbox::Dispatcher;
use platform::Native;
use resizing::Scaler;
use sizing::Sizing;
use std::error::Error;
use std::ffi::{c_ulong, c_void};
use std::num::NonZeroIsize;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

/// How often a window at rest looks whether it has been woken. Each look costs a little.
const WAKE_INTERVAL: Duration = Duration::from_millis(50);

/// What the inside of one window shares with the host's hold on it.
struct Opening {
    plugin: Arc<dyn Plugin>,
    sizing: Sizing,
    keyboard: Arc<Keyboard>,
    /// Set once the window exists.
    native: OnceLock<Native>,
}

pub(crate) struct Window {
    title: &'static str,
    plugin: Arc<dyn Plugin>,
    /// That of the window that was opened last.
    sizing: Mutex<Sizing>,
}

impl Window {
    pub fn new(title: &'static str, plugin: Arc<dyn Plugin>) -> Self {
        Self {
            title,
            sizing: Mutex::new(Sizing::new(plugin.clone())),
            plugin,
        }
    }

    pub fn sizing(&self) -> Sizing {
        lock(&self.sizing).clone()
    }

    /// With no `frame` it is a window of its own, and the desktop resizes it.
    pub fn open(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        host: Arc<dyn Host>,
        frame: Option<HostMethods>,
    ) -> Result<OpenWindow, Box<dyn Error>> {
        contain(|| self.build(parent, wait_for_parent, host, frame)).ok_or("the editor panicked")?
    }

    fn build(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        host: Arc<dyn Host>,
        frame: Option<HostMethods>,
    ) -> Result<OpenWindow, Box<dyn Error>> {
        lock(&self.sizing).open = Arc::default();
        let opening = Arc::new(Opening {
            plugin: self.plugin.clone(),
            sizing: self.sizing(),
            keyboard: Arc::default(),
            native: OnceLock::new(),
        });
        let table = self.plugin.table();
        let (callbacks, main_thread) = frame
            .map(|it| (it.callbacks, it.main_thread_caller))
            .unzip();
        let dispatcher = Dispatcher::start(host, main_thread, table.clone())?;
        let resizing = callbacks.map(|it| resizing::through(it, dispatcher.0.clone()));
        let (asker, resizer) = resizing.unzip();

        let (guard, joiner) = join::pair();
        let view = self.plugin.view(dispatcher.0.clone());
        let app = App::new(
            view,
            opening.clone(),
            guard,
            Scaler::new(self.sizing(), asker),
        );
        let size = opening.sizing.remembered();
        // baseview would measure the limits at its own scale, which need not be the host's.
        let limits = resizer.is_none().then(|| opening.sizing.limits());
        let settings = EguiWindowSettings::new()
            .with_title(self.title)
            .with_size(Size::from(size))
            .with_min_size(limits.map(|it| it[0]))
            .with_max_size(limits.map(|it| it[1]))
            .with_resizable(true)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_repaint_notifier(table.repaint.notifier.clone())
            .with_repaint_poll_interval(WAKE_INTERVAL);
        let window = EguiWindow::create(settings, app);
        platform::clear_scaffolding();
        let window = OpenWindow::new(window?, opening, resizer, joiner, dispatcher);
        if !wait_for_parent {
            window.embed(size);
        }
        Ok(window)
    }
}

/// A host's window of the platform's own kind.
pub(crate) fn parent(window: *mut c_void) -> Option<ParentWindowHandle> {
    let pointer = NonNull::new(window)?;
    Some(if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(NonZeroIsize::new(window as isize)?)
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(pointer)
    } else {
        ParentWindowHandle::XlibWindow(window as c_ulong)
    })
}

/// egui is built with no font of its own, so the tests borrow the plugin's.
#[cfg(test)]
fn harness<State>() -> egui_kittest::HarnessBuilder<State> {
    use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
    egui_kittest::Harness::builder().with_context_setup(|context| {
        let file = include_bytes!("../../../plugin/fonts/Inter-Medium.otf");
        let family = InsertFontFamily {
            family: egui::FontFamily::Proportional,
            priority: FontPriority::Highest,
        };
        let font = egui::FontData::from_static(file);
        context.add_font(FontInsert::new("text", font, vec![family]));
    })
}

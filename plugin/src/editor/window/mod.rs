//! The editor's native window. Each opening builds a new one at the remembered size, and closing it
//! frees everything.

mod app;
mod closing;
mod drags;
mod handle;
mod keys;
mod outbox;
#[cfg_attr(target_os = "linux", path = "x11/mod.rs")]
#[cfg_attr(target_os = "macos", path = "macos/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod platform;
mod resizing;
mod sizing;
mod stroke;

pub use stroke::Stroke;

use super::View;
use super::presets::library::Library;
use crate::audio::shared::Shared;
use crate::panics::{contain, lock};
use app::App;
use glottis_presets::Folder;
use handle::{Handle, OpenWindow};
use keys::Keyboard;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, create_egui_editor};
use outbox::Courier;
use platform::Native;
use resizing::Scaler;
use sizing::Sizing;
use std::error::Error;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

/// How often a window at rest looks whether it has been woken. Each look costs a little.
const WAKE_INTERVAL: Duration = Duration::from_millis(50);

/// What the inside of one window shares with the host's hold on it.
struct Opening {
    sizing: Sizing,
    keyboard: Arc<Keyboard>,
    /// Set once the window exists.
    native: OnceLock<Native>,
}

pub struct Window {
    title: &'static str,
    shared: Shared,
    /// That of the window that was opened last.
    sizing: Mutex<Sizing>,
}

impl Window {
    pub fn new(title: &'static str, shared: Shared) -> Self {
        Self {
            title,
            sizing: Mutex::new(Sizing::new(shared.parameters.clone())),
            shared,
        }
    }

    pub fn sizing(&self) -> Sizing {
        lock(&self.sizing).clone()
    }

    fn open(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        lock(&self.sizing).open = Arc::default();
        let opening = Arc::new(Opening {
            sizing: self.sizing(),
            keyboard: Arc::default(),
            native: OnceLock::new(),
        });
        let Shared {
            parameters,
            telemetry,
            repaint,
        } = self.shared.clone();
        let (callbacks, main_thread) = host.map(|it| (it.callbacks, it.main_thread_caller)).unzip();
        let courier = Courier::start(context, main_thread, parameters.clone())?;
        let context = GuiContext::new(courier.0.clone());
        let resizing = callbacks.map(|it| resizing::through(it, courier.0.clone()));
        let (asker, resizer) = resizing.unzip();

        let library = Library::open(Folder::user(), parameters.clone());
        let view = View::new(self.title, parameters, telemetry, context.clone(), library);
        let (tether, waiter) = closing::tether();
        let scaler = Scaler::new(self.sizing(), asker);
        let app = App::new(view, repaint.clone(), opening.clone(), tether, scaler);
        let settings = EguiNiceSettings {
            title: self.title.to_owned(),
            // baseview would measure the limits at its own scale, which need not be the host's.
            resize_hint: match resizer {
                Some(_) => ResizeHint::RESIZABLE,
                None => self.resize_hint(),
            },
            repaint_poll_interval: WAKE_INTERVAL,
            ..EguiNiceSettings::default()
        };
        let size = opening.sizing.remembered();
        let state = EguiEditorState::from_size(Size::from(size), 1.0);
        let editor = create_egui_editor(state, repaint.notifier.clone(), settings, app);
        let editor = editor.ok_or("the editor could not be built")?;
        let spawned = editor.spawn(parent, wait_for_parent, None, context, None);
        platform::clear_scaffolding();
        let SpawnedEditor { handle, window } = spawned?;
        let window = OpenWindow::new(window, opening, resizer, waiter, courier);
        if !wait_for_parent {
            window.embed(size);
        }
        let handle = Handle::new(handle, repaint);
        Ok(SpawnedEditor { handle, window })
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        host_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let open = || {
            host_scale.map(|it| self.sizing().suggest_scale(it));
            self.open(parent, wait_for_parent, context, host)
        };
        contain(open).ok_or("the editor panicked")?
    }

    fn size(&self) -> NativeSize<u32> {
        self.sizing().size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.sizing().hint()
    }
}

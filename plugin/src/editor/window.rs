//! The editor's native window. Each opening builds a new one at the remembered size, and closing it
//! frees everything.

use super::canvas::Canvas;
use super::closing::{self, Handle, Tether};
use super::library::{Comparison, Library};
use super::{View, theme};
use crate::params::Parameters;
use crate::state::Extras;
use crate::telemetry::Telemetry;
use crossbeam::atomic::AtomicCell;
use glottis_presets::Folder;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::cell::RefCell;
use std::error::Error;
use std::sync::{Arc, Mutex, Weak};

/// `None` until the window exists.
type OpenSize = AtomicCell<Option<WindowSize>>;

pub struct Window {
    title: &'static str,
    parameters: Arc<Parameters>,
    telemetry: Arc<Telemetry>,
    comparison: Arc<Mutex<Comparison>>,
    /// Owned by the window that was opened last.
    open_size: RefCell<Weak<OpenSize>>,
}

impl Window {
    pub fn new(
        title: &'static str,
        parameters: Arc<Parameters>,
        telemetry: Arc<Telemetry>,
    ) -> Self {
        Self {
            title,
            parameters,
            telemetry,
            comparison: Arc::default(),
            open_size: RefCell::default(),
        }
    }

    fn remembered_size(&self) -> LogicalSize<f32> {
        size_at(self.parameters.extras().zoom)
    }
}

fn size_at(zoom: f32) -> LogicalSize<f32> {
    let size = (Canvas::SIZE * zoom).round();
    LogicalSize::new(size.x, size.y)
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let (parameters, telemetry) = (self.parameters.clone(), self.telemetry.clone());
        let library = Library::open(Folder::user(), parameters.clone(), self.comparison.clone());
        let (tether, waiter) = closing::tether();
        let app = App {
            view: View::new(self.title, parameters, telemetry, context.clone(), library),
            parameters: self.parameters.clone(),
            size: Arc::default(),
            tether,
        };
        self.open_size.replace(Arc::downgrade(&app.size));
        let settings = EguiNiceSettings {
            title: self.title.to_owned(),
            resize_hint: self.resize_hint(),
            ..EguiNiceSettings::default()
        };
        let state = EguiEditorState::from_size(self.remembered_size(), 1.0);
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app);
        let editor = editor.ok_or("the editor could not be built")?;
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale, context, host)?;
        Ok(waiter.attach(spawned))
    }

    fn size(&self) -> NativeSize<u32> {
        let open_size = self.open_size.borrow().upgrade();
        match open_size.and_then(|size| size.load()) {
            Some(size) => NativeSize::from_size(size.physical.into(), size.scale_factor),
            None => NativeSize::from_size(self.remembered_size().into(), 1.0),
        }
    }

    fn resize_hint(&self) -> ResizeHint {
        let (smallest, largest) = Extras::ZOOMS.into_inner();
        let hint = ResizeHint {
            preserve_aspect_ratio: true,
            ..ResizeHint::RESIZABLE
        };
        hint.with_aspect_ratio(Canvas::SIZE.x as u32, Canvas::SIZE.y as u32)
            .with_min_max_logical_size(Some(size_at(smallest)), Some(size_at(largest)))
    }
}

struct App {
    view: View,
    parameters: Arc<Parameters>,
    size: Arc<OpenSize>,
    tether: Tether,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.tether.hold();
        theme::install(&context);
        let size = frame.baseview_window().size();
        self.size.store(Some(size));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.view.show(ui);
        // The space bar stays the host's, to start and stop playback, unless text is being typed.
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![Key::Character(" ".into())])
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.size.store(Some(size));
        let points = egui::vec2(size.logical.width as f32, size.logical.height as f32);
        self.parameters.extras().zoom = Canvas::zoom_for(points);
    }
}

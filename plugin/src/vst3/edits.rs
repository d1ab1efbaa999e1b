//! The editor's gestures on their way to the host, which takes them on its UI thread alone.

use super::doorbell::Doorbell;
use super::state;
use super::table::{Row, Table};
use crate::panics::lock;
use nice_plug::context::gui::GuiContextInner;
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use vst3::ComPtr;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, ParamID, RestartFlags_};

enum Edit {
    Begin(ParamID),
    Perform(ParamID, f32),
    End(ParamID),
    Restart(i32),
}

pub struct Edits {
    table: Arc<Table>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The UI thread, and the way to call it.
    ui: Mutex<(ThreadId, Doorbell)>,
    waiting: Mutex<VecDeque<Edit>>,
}

impl Edits {
    pub fn new(table: Arc<Table>) -> Self {
        Self {
            table,
            handler: Mutex::default(),
            ui: Mutex::new((thread::current().id(), Doorbell::default())),
            waiting: Mutex::default(),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.handler) = handler;
    }

    /// The thread that opens an editor is the UI thread, whichever one made the plugin.
    pub fn claim_ui_thread(&self, doorbell: Doorbell) {
        *lock(&self.ui) = (thread::current().id(), doorbell);
    }

    /// Tells the host what has changed, as [`RestartFlags_`], from within one of its own calls.
    pub fn restart_now(&self, flags: i32) {
        let handler = lock(&self.handler).clone();
        // SAFETY: The call takes no pointers.
        handler.map(|host| unsafe { host.restartComponent(flags) });
    }

    /// It never comes from within a frame, but on X11 it comes from another thread.
    fn send(&self, edit: Edit) {
        lock(&self.waiting).push_back(edit);
        let (ui_thread, doorbell) = lock(&self.ui).clone();
        if ui_thread == thread::current().id() {
            self.deliver();
        } else {
            doorbell.ring();
        }
    }

    /// No lock is held while the host runs, as it may call back in.
    pub fn deliver(&self) {
        let next = || lock(&self.waiting).pop_front();
        while let Some(edit) = next() {
            let handler = lock(&self.handler).clone();
            // SAFETY: These calls take no pointers, and this is the UI thread.
            handler.map(|host| unsafe {
                match edit {
                    Edit::Begin(id) => host.beginEdit(id),
                    Edit::Perform(id, value) => host.performEdit(id, value.into()),
                    Edit::End(id) => host.endEdit(id),
                    Edit::Restart(flags) => host.restartComponent(flags),
                }
            });
            if let Edit::End(id) = edit {
                self.table.find(id).inspect(|row| row.end_gesture());
            }
        }
    }

    fn row(&self, parameter: ParamPtr) -> Option<&Row> {
        self.table.rows().iter().find(|it| it.pointer == parameter)
    }
}

impl GuiContextInner for Edits {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        if let Some(row) = self.row(parameter) {
            row.begin_gesture();
            self.send(Edit::Begin(row.id));
        }
    }

    /// The editor's window has set the parameter itself.
    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, value: f32) {
        if let Some(row) = self.row(parameter) {
            row.mark_fresh();
            self.send(Edit::Perform(row.id, value));
        }
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        if let Some(row) = self.row(parameter) {
            self.send(Edit::End(row.id));
        }
    }

    fn get_state(&self) -> PluginState {
        state::gather(&self.table)
    }

    fn set_state(&self, state: PluginState) {
        state::restore(&self.table, state);
        self.send(Edit::Restart(RestartFlags_::kParamValuesChanged));
    }

    fn request_restart(&self) {
        self.send(Edit::Restart(RestartFlags_::kReloadComponent));
    }
}

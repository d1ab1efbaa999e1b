//! The editor's gestures on their way to the host, which takes them on its UI thread alone.

use super::run_loop::RunLoopWaker;
use super::units;
use crate::panics::lock;
use crate::{Edit, Host, PROGRAMS, Plugin};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use vst3::ComPtr;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    IUnitHandler, IUnitHandlerTrait, kAllProgramInvalid,
};

pub struct Edits {
    plugin: Arc<dyn Plugin>,
    /// The programs' names when the host was last told that they had changed.
    programs: Mutex<Vec<Option<String>>>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The UI thread, and the way to call it.
    ui: Mutex<(ThreadId, RunLoopWaker)>,
    waiting: Mutex<VecDeque<Edit>>,
}

impl Edits {
    pub fn new(plugin: Arc<dyn Plugin>) -> Self {
        Self {
            plugin,
            programs: Mutex::new(vec![None; PROGRAMS.into()]),
            handler: Mutex::default(),
            ui: Mutex::new((thread::current().id(), RunLoopWaker::default())),
            waiting: Mutex::default(),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.handler) = handler;
    }

    /// The thread that opens an editor is the UI thread, whichever one made the plugin.
    pub fn claim_ui_thread(&self, waker: RunLoopWaker) {
        *lock(&self.ui) = (thread::current().id(), waker);
    }

    /// Tells the host what has changed, as `RestartFlags`, from within one of its own calls.
    pub fn restart_now(&self, flags: i32) {
        let handler = lock(&self.handler).clone();
        // SAFETY: The call takes no pointers.
        handler.map(|host| unsafe { host.restartComponent(flags) });
    }

    /// Has the host read the programs' names again, if any has changed. Call on the UI thread.
    pub fn announce_programs(&self) {
        let names: Vec<_> = (0..PROGRAMS)
            .map(|it| self.plugin.program_name(it))
            .collect();
        let has_changed = std::mem::replace(&mut *lock(&self.programs), names.clone()) != names;
        let handler = lock(&self.handler).clone().filter(|_| has_changed);
        if let Some(host) = handler.and_then(|it| it.cast::<IUnitHandler>()) {
            // SAFETY: The call takes no pointers.
            unsafe { host.notifyProgramListChange(units::list_id(), kAllProgramInvalid) };
        }
    }

    /// No lock is held while the host runs, as it may call back in.
    pub fn deliver(&self) {
        let next = || lock(&self.waiting).pop_front();
        while let Some(edit) = next() {
            let handler = lock(&self.handler).clone();
            let parameter = |place: usize| &self.plugin.table().rows[place].parameter;
            // SAFETY: These calls take no pointers, and this is the UI thread.
            handler.map(|host| unsafe {
                match edit {
                    Edit::Begin(place) => host.beginEdit(parameter(place).number()),
                    Edit::Set(place, plain) => {
                        let it = parameter(place);
                        host.performEdit(it.number(), it.fraction(plain).into())
                    }
                    Edit::End(place) => host.endEdit(parameter(place).number()),
                    Edit::Fields => {
                        self.announce_programs();
                        (host.cast::<IComponentHandler2>()).map_or(0, |it| it.setDirty(1))
                    }
                }
            });
            self.plugin.table().finish(edit);
        }
    }
}

impl Host for Edits {
    /// It never comes from within a frame, but on X11 it comes from another thread.
    fn send(&self, edit: Edit) {
        lock(&self.waiting).push_back(edit);
        let (ui_thread, waker) = lock(&self.ui).clone();
        if ui_thread == thread::current().id() {
            self.deliver();
        } else {
            waker.wake();
        }
    }
}

//! The editor's view of the parameters, its gestures toward the host, and their undoing.

use crate::model::history::{History, Step};
use crate::model::params::{Parameters, rounded};
use crate::model::state::{Extras, Selection};
use glottis_dsp::{Field, Routes, Scope, Settings, Sources};
use glottis_host::{Edit, Host};
use glottis_presets::stage::{Entry, SetList};
use std::sync::{Arc, MutexGuard};

/// Notches of the wheel or presses of a key that come this close together are undone as one.
const RUN_SECONDS: f64 = 0.8;

pub struct Edits {
    parameters: Arc<Parameters>,
    host: Arc<dyn Host>,
    shown: Settings,
    /// What moves the knobs by itself in this frame: the sources, and the other side of Morph.
    motion: (Sources, Option<Settings>),
    /// The parameters whose gestures are open.
    held: Vec<Field>,
    /// What has changed since the hand last let go.
    step: Step,
    /// The parameter and time of the last step in the history, if that was a nudge.
    run: Option<(Field, f64)>,
}

impl Edits {
    pub fn new(parameters: Arc<Parameters>, host: Arc<dyn Host>) -> Self {
        Self {
            shown: parameters.settings(),
            motion: Default::default(),
            parameters,
            host,
            held: Vec::new(),
            step: Step::default(),
            run: None,
        }
    }

    /// Call once a frame. What is in hand stays where the hand has it, whatever automation says.
    pub fn refresh(&mut self) {
        let mut current = self.parameters.settings();
        for field in &self.held {
            field.set(&mut current, field.get(&self.shown));
        }
        self.shown = current;
    }

    pub fn settings(&self) -> Settings {
        self.shown
    }

    /// Call once a frame, with the sources as they are now.
    pub fn follow(&mut self, sources: Sources) {
        let extras = self.parameters.extras();
        self.motion = (
            sources,
            extras.selection.other.as_ref().map(|it| it.settings),
        );
    }

    /// What the lead voice is told, after Morph, the routes and Effort.
    pub fn heard(&self) -> Settings {
        let heard = self.shown.modulated(&self.motion.0, self.motion.1.as_ref());
        heard.with_effort(heard.effort)
    }

    pub fn get(&self, field: Field) -> f32 {
        field.get(&self.shown)
    }

    /// One move of a gesture, which stays open until [`let_go`](Self::let_go).
    pub fn drag(&mut self, field: Field, number: f32) {
        if !self.held.contains(&field) {
            self.host.send(Edit::Begin(self.parameters.place_of(field)));
            self.held.push(field);
        }
        let before = self.get(field);
        field.set(&mut self.shown, rounded(number));
        let number = self.get(field);
        if number != before {
            self.host
                .send(Edit::Set(self.parameters.place_of(field), number));
            // Bypass is a way of listening, and no part of the sound.
            if field != Field::Bypass {
                self.step.change(field, before, number);
            }
        }
    }

    /// Ends every open gesture. All that has changed since the last call is one step to undo.
    pub fn let_go(&mut self) {
        for field in self.held.drain(..) {
            self.host.send(Edit::End(self.parameters.place_of(field)));
        }
        if self
            .parameters
            .history()
            .push(std::mem::take(&mut self.step))
        {
            self.run = None;
        }
    }

    /// A whole gesture, unless nothing would change.
    pub fn set(&mut self, field: Field, number: f32) {
        let mut wanted = self.shown;
        field.set(&mut wanted, rounded(number));
        if wanted != self.shown {
            self.drag(field, number);
            self.held.retain(|&it| it != field);
            self.host.send(Edit::End(self.parameters.place_of(field)));
        }
    }

    /// A notch of the wheel or a press of a key, at the time `now` in seconds.
    pub fn nudge(&mut self, field: Field, number: f32, now: f64) {
        self.let_go();
        if self
            .run
            .is_some_and(|(last, at)| last == field && now - at < RUN_SECONDS)
        {
            self.step = self.parameters.history().reopen();
        }
        self.set(field, number);
        let is_kept = self
            .parameters
            .history()
            .push(std::mem::take(&mut self.step));
        self.run = is_kept.then_some((field, now));
    }

    /// Sets what follows from the edit just made, to be undone with it.
    pub fn set_as_well(&mut self, field: Field, number: f32) {
        // A nudge has put its step into the history already.
        if self.step.fields.is_empty() {
            self.step = self.parameters.history().reopen();
        }
        self.set(field, number);
    }

    /// Changes saved state that is no parameter, and tells the audio thread and the host.
    pub fn change_extras(&self, change: impl FnOnce(&mut Extras)) {
        self.parameters.change_extras(change);
        self.host.send(Edit::Fields);
    }

    pub fn extras(&self) -> MutexGuard<'_, Extras> {
        self.parameters.extras()
    }

    /// With the program that was chosen last.
    pub fn set_list(&self) -> (SetList, Option<u8>) {
        let extras = self.extras();
        (
            extras.setup.set_list.clone(),
            extras.selection.position.program,
        )
    }

    pub fn change_set_list(&self, change: impl FnOnce(&mut Vec<Entry>, &mut Option<u8>)) {
        self.change_extras(|it| {
            let mut entries = it.setup.set_list.entries().to_vec();
            change(&mut entries, &mut it.selection.position.program);
            it.setup.set_list = entries.into_iter().collect();
        });
    }

    pub fn selection(&self) -> Selection {
        self.parameters.extras().selection.clone()
    }

    /// Changes the preset's name or the comparison, as part of the present step.
    pub fn select(&mut self, change: impl FnOnce(&mut Selection)) {
        let before = self.selection();
        self.change_extras(|it| change(&mut it.selection));
        self.step.select(before, self.selection());
    }

    /// Changes the routes, as part of the present step.
    pub fn set_routes(&mut self, routes: Routes) {
        if std::mem::replace(&mut self.shown.routes, routes) != routes {
            self.select(|it| it.routes = routes);
        }
    }

    /// The key and scale are the song's own from now on, even if they are what a preset brought.
    pub fn adopt_scale(&mut self) {
        self.select(|it| it.position.lent = None);
    }

    pub fn can_undo(&self) -> bool {
        self.parameters.history().can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.parameters.history().can_redo()
    }

    pub fn undo(&mut self) {
        self.retrace(History::undo);
    }

    pub fn redo(&mut self) {
        self.retrace(History::redo);
    }

    fn retrace(&mut self, direction: fn(&mut History) -> Option<Step>) {
        self.let_go();
        // The history is unlocked first, since a host may save or load state inside a gesture.
        let step = direction(&mut self.parameters.history()).unwrap_or_default();
        if let Some(change) = step.selection {
            self.shown.routes = change.to.routes;
            self.change_extras(|it| it.selection = change.to);
        }
        for (field, change) in step.fields {
            self.set(field, change.to);
        }
        (self.step, self.run) = (Step::default(), None);
    }

    /// Sets all that a preset holds.
    pub fn set_sound(&mut self, settings: &Settings) {
        for field in Field::all().filter(|it| it.scope() != Scope::Project) {
            self.set(field, field.get(settings));
        }
        self.set_routes(settings.routes);
    }

    /// Whether the sound is that of these settings.
    pub fn sounds_like(&self, settings: &Settings) -> bool {
        let same = |field: Field| rounded(field.get(settings)) == self.get(field);
        settings.routes == self.shown.routes
            && Field::all().all(|field| field.scope() == Scope::Project || same(field))
    }
}

/// A window closed in mid-drag must not leave the host recording automation.
impl Drop for Edits {
    fn drop(&mut self) {
        self.let_go();
    }
}

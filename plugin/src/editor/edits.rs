//! The editor's view of the parameters, and its gestures toward the host.

use crate::field::Field;
use crate::params::{Parameters, rounded};
use glottis_dsp::Settings;
use nice_plug::context::gui::GuiContext;
use std::sync::Arc;

/// A host that has played this much audio without taking an edit has overruled it.
const PATIENCE_SECONDS: f64 = 0.3;

/// An edit that has not come back from the host. VST3 applies one only with the next block, which
/// never comes while audio is stopped.
struct Pending {
    field: Field,
    number: f32,
    replaces: f32,
    sent_at: f64,
}

pub struct Edits {
    parameters: Arc<Parameters>,
    host: GuiContext,
    shown: Settings,
    pending: Vec<Pending>,
    /// The parameter whose gesture is open.
    held: Option<Field>,
    seconds_heard: f64,
}

impl Edits {
    pub fn new(parameters: Arc<Parameters>, host: GuiContext) -> Self {
        Self {
            shown: parameters.unmodulated(),
            parameters,
            host,
            pending: Vec::new(),
            held: None,
            seconds_heard: 0.0,
        }
    }

    /// Call once a frame, with the amount of audio that has played.
    pub fn refresh(&mut self, seconds_heard: f64) {
        let current = self.parameters.unmodulated();
        self.pending.retain(|edit| {
            let is_awaited = edit.field.get(&current) == edit.replaces
                && seconds_heard - edit.sent_at < PATIENCE_SECONDS;
            is_awaited || self.held == Some(edit.field)
        });
        self.shown = current;
        for edit in &self.pending {
            edit.field.set(&mut self.shown, edit.number);
        }
        self.seconds_heard = seconds_heard;
    }

    pub fn settings(&self) -> Settings {
        self.shown
    }

    pub fn get(&self, field: Field) -> f32 {
        field.get(&self.shown)
    }

    /// One step of a gesture, which stays open until [`release`](Self::release).
    pub fn drag(&mut self, field: Field, number: f32) {
        if self.held != Some(field) {
            self.release();
            self.parameters.get(field).begin(&self.host.param_setter());
            self.held = Some(field);
        }
        let before = self.get(field);
        field.set(&mut self.shown, rounded(number));
        let number = self.get(field);
        if number != before {
            let parameter = self.parameters.get(field);
            self.pending.retain(|edit| edit.field != field);
            self.pending.push(Pending {
                field,
                number,
                replaces: field.get(&self.parameters.unmodulated()),
                sent_at: self.seconds_heard,
            });
            parameter.set(&self.host.param_setter(), number);
        }
    }

    pub fn release(&mut self) {
        if let Some(field) = self.held.take() {
            self.parameters.get(field).end(&self.host.param_setter());
        }
    }

    /// A whole gesture, unless nothing would change.
    pub fn set(&mut self, field: Field, number: f32) {
        if rounded(number) != self.get(field) {
            self.drag(field, number);
            self.release();
        }
    }

    /// Sets everything but bypass.
    pub fn set_sound(&mut self, settings: &Settings) {
        for field in Field::all().filter(|&field| field != Field::Bypass) {
            self.set(field, field.get(settings));
        }
    }

    /// Whether the sound is that of these settings.
    pub fn sounds_like(&self, settings: &Settings) -> bool {
        let same = |field: Field| rounded(field.get(settings)) == self.get(field);
        Field::all().all(|field| field == Field::Bypass || same(field))
    }
}

/// A window closed in mid-drag must not leave the host recording automation.
impl Drop for Edits {
    fn drop(&mut self) {
        self.release();
    }
}

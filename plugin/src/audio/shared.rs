//! What one instance's audio thread, editor and host all reach.

use super::telemetry::Telemetry;
use crate::model::params::Parameters;
use nice_plug_egui::RepaintNotifier;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Default)]
pub struct Shared {
    pub parameters: Arc<Parameters>,
    pub telemetry: Arc<Telemetry>,
    pub repaint: Arc<Repaint>,
}

/// Wakes an editor that has come to rest. It only sets a flag, so the audio thread may use it.
#[derive(Default)]
pub struct Repaint {
    pub notifier: RepaintNotifier,
    pub is_hidden: AtomicBool,
}

impl Repaint {
    pub fn request(&self) {
        if !self.is_hidden.load(Relaxed) {
            self.notifier.request_repaint();
        }
    }
}

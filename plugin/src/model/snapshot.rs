//! The part of the saved state that is no parameter, and that the audio thread needs.

use super::state::Extras;
use glottis_dsp::{Routes, Settings};
use glottis_presets::stage::{Position, Setup};

/// It is built and freed away from the audio thread, so it may own memory.
#[derive(Default)]
pub struct Snapshot {
    /// The side of the comparison that is not being heard.
    pub other: Option<Settings>,
    pub setup: Setup,
    pub position: Position,
    /// If the audio thread has loaded more by now, it knows better what is being heard.
    pub entries_loaded: u16,
    pub routes: Routes,
}

impl Snapshot {
    pub fn of(extras: &Extras) -> Self {
        Self {
            other: extras.selection.other.as_ref().map(|it| it.settings),
            setup: extras.setup.clone(),
            position: extras.selection.position,
            entries_loaded: extras.entries_loaded,
            routes: extras.selection.routes,
        }
    }
}

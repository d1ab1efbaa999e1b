//! The part of the saved state that is no parameter, and that the audio thread needs.

use super::state::Extras;
use glottis_dsp::Settings;

/// It is built and freed away from the audio thread, so it may own memory.
#[derive(Default)]
pub struct Snapshot {
    /// The side of the comparison that is not being heard.
    #[expect(dead_code)]
    pub other: Option<Settings>,
}

impl Snapshot {
    pub fn of(extras: &Extras) -> Self {
        Self {
            other: extras.selection.other.as_ref().map(|it| it.settings),
        }
    }
}

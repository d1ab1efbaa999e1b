//! What one instance's audio thread, editor and host all reach.

use super::telemetry::Telemetry;
use crate::model::params::Parameters;
use glottis_host::Repaint;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Shared {
    pub parameters: Arc<Parameters>,
    pub telemetry: Arc<Telemetry>,
}

impl Shared {
    pub fn repaint(&self) -> &Repaint {
        &self.parameters.table.repaint
    }
}

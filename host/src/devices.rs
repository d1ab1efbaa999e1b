//! The standalone's audio and MIDI devices, as its editor sees them.

use crate::panics::lock;
use std::sync::{Mutex, MutexGuard};

/// One thing that the user can choose.
#[derive(Clone, Debug, PartialEq)]
pub struct Menu {
    pub name: &'static str,
    pub chosen: String,
    pub entries: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub menus: Vec<Menu>,
    /// Why there is no sound or no MIDI, for as long as that lasts.
    pub trouble: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Fills the menus afresh. Probing devices is slow, so it is done only when asked.
    Rescan,
    /// A menu's name, and one of its entries.
    Choose(&'static str, String),
}

/// The editor reads the report and leaves requests, and the standalone does the opposite.
#[derive(Default)]
pub struct Devices {
    report: Mutex<Report>,
    requests: Mutex<Vec<Request>>,
}

impl Devices {
    pub fn report(&self) -> MutexGuard<'_, Report> {
        lock(&self.report)
    }

    pub fn requests(&self) -> MutexGuard<'_, Vec<Request>> {
        lock(&self.requests)
    }
}

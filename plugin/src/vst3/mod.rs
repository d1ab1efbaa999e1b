//! The VST3: one object that is both the component and its controller.
//!
//! Every pointer that a method here is given is the host's, and is null or valid for the call as
//! the VST3 specification says. The `SAFETY` comments call this "the host's promise". Each method
//! that does more than return a constant runs inside [`contain`](crate::panics::contain).

// The SDK's enums are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod buffers;
mod component;
mod controller;
mod doorbell;
mod edits;
pub mod entry;
mod ffi;
mod frame;
mod keys;
mod midi;
mod player;
mod state;
mod table;
mod timeline;
mod units;
mod view;

use crate::audio::shared::Shared;
use crate::editor::Window;
use component::Setup;
use edits::Edits;
use glottis_dsp::Mode;
use player::Player;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex};
use table::Table;
use vst3::Steinberg::Vst::*;

struct Plugin {
    mode: Mode,
    table: Arc<Table>,
    edits: Arc<Edits>,
    /// Lent to each view.
    window: Arc<Window>,
    /// The audio thread only tries this lock, which others take only while it must not run.
    player: Mutex<Player>,
    setup: Setup,
    latency: AtomicU32,
    tail: AtomicU32,
    is_in_ardour: AtomicBool,
}

impl vst3::Class for Plugin {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        IUnitInfo,
    );
}

impl Plugin {
    fn new(name: &'static str, mode: Mode) -> Self {
        let shared = Shared::default();
        let table = Arc::new(Table::new(shared.clone()));
        Self {
            mode,
            edits: Arc::new(Edits::new(table.clone())),
            window: Arc::new(Window::new(name, shared)),
            player: Mutex::new(Player::new(table.clone())),
            table,
            setup: Setup::default(),
            latency: AtomicU32::new(0),
            tail: AtomicU32::new(0),
            is_in_ardour: AtomicBool::new(false),
        }
    }
}

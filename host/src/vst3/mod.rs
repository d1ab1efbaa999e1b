//! The VST3: one object that is both the component and its controller.
//!
//! Every pointer that a method here is given is the host's, and is null or valid for the call as
//! the VST3 specification says. The `SAFETY` comments call this "the host's promise". Each method
//! that does more than return a constant runs inside [`contain`](crate::panics::contain).

// The SDK's enums are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod block;
mod component;
mod controller;
mod edits;
mod entry;
mod ffi;
mod frame;
mod keys;
mod midi;
mod parameters;
mod run_loop;
mod state;
mod timeline;
mod units;
mod view;

pub use entry::factory;

use crate::player::Player;
use crate::window::Window;
use crate::{Class, Plugin, Table};
use block::Blocks;
use component::Setup;
use edits::Edits;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex};
use vst3::Steinberg::Vst::*;

struct Component {
    plugin: Arc<dyn Plugin>,
    /// The channels that the input and the output can have.
    layouts: Vec<[usize; 2]>,
    groups: Vec<&'static str>,
    table: Arc<Table>,
    edits: Arc<Edits>,
    /// Lent to each view.
    window: Arc<Window>,
    /// The audio thread only tries this lock, which others take only while it must not run.
    blocks: Mutex<Blocks>,
    setup: Setup,
    latency: AtomicU32,
    tail: AtomicU32,
    is_in_ardour: AtomicBool,
}

impl vst3::Class for Component {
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

impl Component {
    fn new(class: &Class) -> Self {
        let plugin = (class.create)();
        let table = plugin.table().clone();
        Self {
            layouts: class.layouts.iter().map(|it| it.1).collect(),
            groups: table.groups(),
            edits: Arc::new(Edits::new(plugin.clone())),
            window: Arc::new(Window::new(class.info.name, plugin.clone())),
            blocks: Mutex::new(Blocks::new(Player::new(&*plugin))),
            plugin,
            table,
            setup: Setup::default(),
            latency: AtomicU32::new(0),
            tail: AtomicU32::new(0),
            is_in_ardour: AtomicBool::new(false),
        }
    }
}

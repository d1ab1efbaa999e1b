//! The built VST3 bundle in a host, on any platform. Its sound is checked against the CLAP's,
//! sample for sample. It is a debug build, which aborts if `process` allocates.

mod automation;
mod identity;
mod lifecycle;
mod midi;
mod motion;
mod stage;
mod state;
#[path = "../support.rs"]
mod support;

use glottis_tests::vst3::Vst3Host;
use support::*;

fn mono_vst3(mode: Mode) -> Vst3Host {
    Vst3Host::started(mode, RATE, MONO)
}

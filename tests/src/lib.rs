//! Small CLAP and VST3 hosts for the built bundles. `cargo xtask test` builds what they load.

mod audio;
mod automation;
mod callbacks;
mod host;
pub mod interlude;
mod parameters;
mod playback;
pub mod vst3;

pub use audio::{Audio, phrase};
pub use host::{Host, Layout, built};
pub use parameters::Parameter;
pub use playback::{Event, Gesture, Take};

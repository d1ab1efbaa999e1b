//! A small CLAP host for the built bundle. `cargo xtask test` builds what it loads.

mod audio;
mod callbacks;
mod host;
mod parameters;
mod playback;

pub use audio::{Audio, phrase};
pub use host::{Host, Layout, built};
pub use parameters::Parameter;
pub use playback::{Event, Gesture, Take};

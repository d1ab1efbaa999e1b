//! Glottis and Glottis Live, for VST3 and CLAP. A host comes in through `vst3/`, or through
//! `clap/` and `plugin.rs`, and both ways lead to `processor.rs` and the editor.

mod audio;
mod clap;
mod editor;
mod model;
mod panics;
mod plugin;
#[cfg(feature = "standalone")]
mod standalone;
mod vst3;

pub use clap::clap_entry;
#[cfg(feature = "standalone")]
pub use standalone::run_standalone;
pub use vst3::entry::*;

/// The plugin with the longer look-ahead.
pub type Glottis = plugin::Instance<false>;
/// The plugin for the stage.
pub type GlottisLive = plugin::Instance<true>;

//! Glottis and Glottis Live, for VST3 and CLAP.
//!
//! `model/` is what an instance remembers, `audio/` plays it, and `editor/` shows both. Each imports
//! only those before it. `effect.rs` hands all three to `glottis-host`, which speaks the formats.

mod audio;
mod editor;
mod effect;
mod exports;
mod identity;
mod model;
#[cfg(feature = "standalone")]
mod standalone;

pub use exports::*;
#[cfg(feature = "standalone")]
pub use standalone::run_standalone;

/// The plugin with the longer look-ahead.
pub type Glottis = identity::Instance<false>;
/// The plugin for the stage.
pub type GlottisLive = identity::Instance<true>;

//! VST3, CLAP, a standalone and an egui window for an audio effect. It knows nothing of what the effect does.
//!
//! An effect implements [`Plugin`], and its audio thread [`Processor`]. Every format keeps the
//! parameters' values in one [`Table`] of atomics, and plays them through one `Player`.

mod buffers;
pub mod clap;
pub mod devices;
mod event;
mod handoff;
pub mod nice;
pub mod panics;
mod parameter;
mod player;
mod plugin;
#[cfg(feature = "standalone")]
pub mod standalone;
mod state;
mod table;
pub mod vst3;
pub mod window;

pub use event::{Event, Expression, Note, Transport};
pub use handoff::Handoff;
pub use parameter::{Kind, Parameter};
pub use plugin::{Class, Host, PROGRAMS, Plugin, Processor, View};
pub use table::{Edit, Repaint, Table};

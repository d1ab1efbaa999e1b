//! The audio thread's side of an instance, and what it tells the editor.

pub mod bar_clock;
pub mod driver;
mod fallback;
mod midi;
pub mod processor;
pub mod shared;
pub mod solo;
pub mod telemetry;

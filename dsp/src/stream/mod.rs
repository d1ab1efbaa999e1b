//! The pipeline, and what stands between a host's stream and the voices: rates and safety.

pub mod ceiling;
mod converter;
pub mod inlet;
pub mod observer;
mod outlet;
pub mod pipeline;
pub mod reporter;

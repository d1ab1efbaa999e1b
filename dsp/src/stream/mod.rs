//! The pipeline, and what stands between a host's stream and the voices: rates and safety.

pub mod converter;
pub mod inlet;
pub mod observer;
pub mod outlet;
pub mod pipeline;
pub mod reporter;

//! What stands between a host's stream and the voices: rates, controls and safety.

pub mod converter;
pub mod inlet;
pub mod observer;
pub mod outlet;
pub mod reporter;
pub mod retimer;

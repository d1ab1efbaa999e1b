//! What stands between a host's stream and the voice: timing, rates, controls and safety.

pub mod control_delay;
pub mod converter;
pub mod inlet;
pub mod keyboard;
pub mod outlet;
pub mod reporter;
pub mod retimer;
pub mod timing;

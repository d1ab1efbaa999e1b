//! What shows the voice as it is sung: the pulse, the pitch trace and the lights.

pub mod clip_light;
pub mod listening;
mod mean_pulse;
pub mod monitor;
pub mod pulse;
pub mod pulse_handle;
mod time_axis;
pub mod trace;
pub mod trace_range;

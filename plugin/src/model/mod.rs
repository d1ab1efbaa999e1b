//! What an instance remembers: its parameters, its saved state and its undo history.

pub mod history;
pub mod params;
pub mod snapshot;
pub mod stage;
pub mod state;
pub mod value_text;

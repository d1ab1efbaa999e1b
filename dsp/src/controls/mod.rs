//! What users set: the settings, their ranges and their menus.

pub mod choices;
pub mod control;
mod expand;
pub mod field;
mod modulation;
pub mod notes;
pub mod routes;
pub mod settings;
pub mod table;
mod variation;

//! Choosing, saving and comparing presets.

pub mod browser;
pub mod library;

//! The new voice: where its cycles fall, what they hold, and the filters that they pass through.

pub mod breath;
pub mod cycle;
pub mod engines;
pub mod excitation;
pub mod formant;
pub mod grain_window;
pub mod level;
pub mod melody;
pub mod noise_bands;
pub mod pulse_model;
pub mod rebuild;
pub mod schedule;
pub mod shape;
pub mod sharpen;
pub mod source;
pub mod tract;
pub mod warp;

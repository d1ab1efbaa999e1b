//! Factory and user presets, shared by both plugins and the command line.
//!
//! ```
//! use glottis_presets::Preset;
//!
//! let preset = Preset::parse(b"version = 1\nname = Low\npitch = -3")?;
//! assert_eq!(preset.settings.pitch, -3.0);
//! assert_eq!(Preset::parse(preset.to_text().as_bytes())?, preset);
//! # Ok::<(), glottis_presets::Error>(())
//! ```

mod error;
mod factory;
mod field;
mod folder;
mod format;
mod moving;
mod name;
mod released;
mod route;
pub mod stage;
pub mod text;
mod tuning;

pub use error::Error;
pub use factory::{Group, factory, factory_groups};
pub use folder::{Folder, Listing, find, find_with_warnings};
pub use tuning::Tuning;

use glottis_dsp::Settings;

/// A named value for every control but bypass.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    /// Any text. It is never used as a path.
    pub name: String,
    /// `bypass` is not stored, and is off in a loaded preset.
    pub settings: Settings,
}

//! Real-time pitch, formant and glottal-quality shifting for the voice.

mod choices;
mod config;
mod control;
mod observer;
mod pulse;
mod settings;
mod shifter;

pub use choices::{Choice, Engine, Key, MidiMode, Scale, Shaping};
pub use config::{Config, ConfigError, Mode};
pub use control::{Control, Unit};
pub use observer::{Cycle, Observer, Reading};
pub use pulse::{Phases, Pulse};
pub use settings::Settings;
pub use shifter::{Midi, Shifter, Stretcher};

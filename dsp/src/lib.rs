//! Real-time pitch, formant and glottal-quality shifting for the voice.
//!
//! A [`Shifter`] marks glottal closures as audio arrives, splits the voice into an LP envelope and
//! a residual, and rebuilds the residual cycle by cycle. It knows nothing of hosts or files. For a
//! whole recording, with the latency removed or the length changed, use a [`Stretcher`].
//!
//! ```
//! use glottis_dsp::{Config, Mode, Settings, Shifter};
//!
//! let mut shifter = Shifter::new(Config::new(48_000.0, 1, Mode::Studio))?;
//! let mut settings = Settings::default();
//! settings.pitch = 12.0; // an octave up
//! settings.oq = 1.3; // and a little breathier
//!
//! // A 200 Hz sawtooth stands in for a singer.
//! let mut audio: Vec<f32> = (0..24_000).map(|n| 0.2 - (n % 240) as f32 / 600.0).collect();
//! for block in audio.chunks_mut(64) {
//!     shifter.process(&mut [block], &settings);
//! }
//!
//! // It now repeats every 120 samples: 400 Hz.
//! assert!((12_000..13_000).all(|n| (audio[n] - audio[n + 120]).abs() < 0.02));
//! assert_eq!(shifter.latency(), 1920);
//! # Ok::<(), glottis_dsp::ConfigError>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod choir;
mod clock;
mod config;
mod control_stage;
mod controls;
mod melody;
mod motion;
mod pulse;
mod shifter;
mod signal;
mod stream;
mod stretcher;
mod timing;
mod voice;

pub use config::{Config, ConfigError, Mode};
pub use controls::choices::{Choice, Engine, Key, LfoShape, LfoSync, MidiMode, Scale, Shaping};
pub use controls::control::Unit;
pub use controls::field::{Entry, Kind, Scope};
pub use controls::notes::{Notes, NotesError};
pub use controls::routes::{Route, Routes, Source, Sources};
pub use controls::settings::HarmonyVoice;
pub use controls::table::{Control, Field, Settings};
pub use melody::key_finder::{FoundKey, KeyFinder, KeyGuess};
pub use melody::keyboard::{Expression, Midi, Note};
pub use motion::Transport;
pub use pulse::{Phases, Pulse};
pub use shifter::Shifter;
pub use stream::ceiling::Limiting;
pub use stream::observer::{Cycle, Observer, Reading};
pub use stretcher::Stretcher;

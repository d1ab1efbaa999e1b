//! The built `glottis` command, run as a user runs it.

mod batches;
mod containers;
mod curves;
mod damage;
mod flags;
mod formats;
mod headers;
mod key;
mod lengths;
mod metadata;
mod midi;
mod midi_files;
mod motion;
mod names;
mod notes;
mod peaks;
mod pipes;
mod sound;
mod stage;
mod support;
mod takes;

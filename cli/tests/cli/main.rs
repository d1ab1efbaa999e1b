//! The built `glottis` command, run as a user runs it.

mod batches;
mod curves;
mod damage;
mod flags;
mod formats;
mod headers;
mod sound;
mod support;

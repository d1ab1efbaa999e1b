//! The inside of the `glottis` command. It is a library only so that tests and fuzzers can reach
//! the readers of curves and MIDI files: the command is stable, and this is not.
#![doc(hidden)]

mod args;
mod balance;
mod batch;
pub mod curve;
mod folders;
mod key;
mod listen;
mod marks;
pub mod midi;
mod motion;
mod notes;
mod plan;
mod presets;
mod recipe;
mod render;
mod report;
mod stage;
#[cfg(windows)]
mod wildcards;

pub use glottis_audio as audio;

use anyhow::Result;
use args::Request;
use glottis_audio::{interrupt, standard};
use std::process::ExitCode;

/// By convention, the exit status for a mistake in the arguments.
const USAGE: u8 = 2;

/// Runs the command that this process was given.
pub fn main() -> ExitCode {
    let request = match args::parse() {
        Ok(request) => request,
        Err(error) => {
            report::error(&error);
            return ExitCode::from(USAGE);
        }
    };
    report::catch_panics(|| run(request)).unwrap_or_else(|error| {
        if standard::has_lost_its_reader(&error) {
            return ExitCode::SUCCESS;
        }
        report::error(&error);
        ExitCode::FAILURE
    })
}

fn run(request: Request) -> Result<ExitCode> {
    match request {
        Request::Render(files, recipe) => return batch::run(&files, &recipe),
        Request::Marks(input, mode) => marks::print(&input, mode)?,
        Request::Notes(order) => notes::run(&order)?,
        Request::Presets(None) => presets::list()?,
        Request::Presets(Some(name)) => presets::show(&name)?,
    }
    Ok(ExitCode::SUCCESS)
}

//! The memory and activation time of one instance. Each is measured in a new process, where no
//! earlier instance has built the tables that instances share.

use crate::{MODES, RATE, timing::PASSES};
use anyhow::{Context, Result, ensure};
use glottis_dsp::{Config, Shifter};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::alloc::System;
use std::process::Command;
use std::time::Instant;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Followed by a mode's name, it makes this program call [`measure`] and nothing else.
pub const FLAG: &str = "--instance";

/// Prints the bytes that a stereo shifter holds, and the seconds that it took to build.
pub fn measure(name: &str) -> Result<()> {
    let (_, mode) = MODES
        .into_iter()
        .find(|mode| mode.0 == name)
        .context("no such mode")?;
    let (region, start) = (Region::new(ALLOCATOR), Instant::now());
    let _shifter = Box::new(Shifter::new(Config::new(RATE, 2, mode))?);
    let (seconds, change) = (start.elapsed().as_secs_f64(), region.change());
    println!(
        "{} {seconds}",
        change.bytes_allocated - change.bytes_deallocated
    );
    Ok(())
}

pub fn print(name: &str) -> Result<()> {
    let (mut megabytes, mut milliseconds) = (0.0, f64::INFINITY);
    for _ in 0..PASSES {
        let child = Command::new(std::env::current_exe()?)
            .args([FLAG, name])
            .output()?;
        ensure!(
            child.status.success(),
            "{}",
            String::from_utf8_lossy(&child.stderr)
        );
        let line = String::from_utf8(child.stdout)?;
        let (bytes, seconds) = line.trim().split_once(' ').context("no figures")?;
        megabytes = bytes.parse::<f64>()? / 1e6;
        milliseconds = milliseconds.min(1000.0 * seconds.parse::<f64>()?);
    }
    println!(
        "The first stereo instance at 48 kHz: {megabytes:.2} MB, built in {milliseconds:.1} ms"
    );
    Ok(())
}

//! An hour of audio under random automation, through each mode. It fails unless the output stays
//! finite, memory stays flat, and timing stays as exact as it was at the start.
//!
//! Arguments, both optional: the minutes of audio, and the seed.

mod automation;
mod probe;

use anyhow::{Context, Result, ensure};
use automation::Automation;
use glottis_dsp::{Config, Mode, Shifter};
use probe::Timing;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, Stats, StatsAlloc};
use std::alloc::System;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const RATE: f64 = 48_000.0;
const MINUTES_BETWEEN_PROBES: u64 = 10;

fn main() -> Result<()> {
    let argument = |index: usize, default: u64| match std::env::args().nth(index) {
        Some(text) => text.parse().context("usage: soak [MINUTES [SEED]]"),
        None => Ok(default),
    };
    let (minutes, seed) = (argument(1, 60)?, argument(2, 1)?);
    for mode in [Mode::Studio, Mode::Live] {
        println!("{mode:?}, stereo at 48 kHz, seed {seed}");
        soak(mode, minutes, seed).with_context(|| format!("{mode:?} failed"))?;
    }
    println!(
        "After {minutes} minutes, timing is as exact as at the start and nothing was allocated."
    );
    Ok(())
}

fn soak(mode: Mode, minutes: u64, seed: u64) -> Result<()> {
    let mut shifter = Shifter::new(Config::new(RATE, 2, mode))?;
    let mut automation = Automation::new(seed);
    let mut frames = 0;
    let first = Timing::probe(&mut shifter, &mut frames)?;
    println!("  minute   0: {first}");
    first.check(&first)?;
    for minute in 1..=minutes {
        let region = Region::new(ALLOCATOR);
        let played = automation.play(&mut shifter, 60.0);
        let change = region.change();
        frames += played.with_context(|| format!("in minute {minute}"))?;
        ensure!(
            change == Stats::default(),
            "memory moved in minute {minute}: {change:?}"
        );
        if minute % MINUTES_BETWEEN_PROBES == 0 || minute == minutes {
            let timing = Timing::probe(&mut shifter, &mut frames)?;
            println!("  minute {minute:3}: {timing}");
            timing.check(&first)?;
        }
    }
    Ok(())
}

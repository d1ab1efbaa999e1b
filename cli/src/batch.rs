//! Runs the jobs on every core, under one progress bar. A job that fails does not stop the others.

use crate::plan::{Files, Job};
use crate::render::{self, Recipe};
use crate::report;
use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

struct Batch<'a> {
    jobs: Vec<Result<Job<'a>>>,
    recipe: &'a Recipe,
    bar: ProgressBar,
    next: AtomicUsize,
    done: AtomicUsize,
    /// The signal that asked us to stop, or 0. Stopping in our own time removes unfinished files.
    signal: Arc<AtomicUsize>,
}

pub fn run(files: &Files, recipe: &Recipe) -> Result<ExitCode> {
    let bytes = files.inputs.iter().map(|input| size(input)).sum();
    let batch = Batch {
        jobs: files.jobs()?,
        recipe,
        bar: report::progress_bar(bytes)?,
        next: AtomicUsize::new(0),
        done: AtomicUsize::new(0),
        signal: Arc::default(),
    };
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, batch.signal.clone(), signal as usize)?;
    }
    let total = batch.jobs.len();
    thread::scope(|scope| {
        for _ in 1..workers(total) {
            scope.spawn(|| batch.work());
        }
        batch.work();
    });
    batch.bar.finish_and_clear();

    let (signal, failed) = (batch.signal.load(Relaxed), total - batch.done.load(Relaxed));
    if signal != 0 {
        // Dying of the signal tells a calling script to stop as well.
        signal_hook::low_level::emulate_default_handler(signal as i32)?;
    }
    ensure!(
        failed == 0 || total == 1,
        "{failed} of {total} files failed"
    );
    Ok(ExitCode::from(u8::from(failed > 0)))
}

fn workers(jobs: usize) -> usize {
    match jobs {
        1 => 1,
        _ => jobs.min(thread::available_parallelism().map_or(1, usize::from)),
    }
}

fn size(file: &Path) -> u64 {
    file.metadata().map_or(0, |metadata| metadata.len())
}

impl Batch<'_> {
    fn work(&self) {
        while let Some(job) = self.jobs.get(self.next.fetch_add(1, Relaxed)) {
            match job.as_ref().map(|job| self.render(job)) {
                Ok(Ok(())) => _ = self.done.fetch_add(1, Relaxed),
                _ if self.is_stopping() => break,
                Ok(Err(error)) => self.bar.suspend(|| report::error(&error)),
                Err(refusal) => self.bar.suspend(|| report::error(refusal)),
            }
        }
    }

    fn render(&self, job: &Job<'_>) -> Result<()> {
        let mut shown = 0;
        let mut advance = |bytes: u64| {
            self.bar.inc(bytes.saturating_sub(shown));
            shown = shown.max(bytes);
            ensure!(!self.is_stopping(), "interrupted");
            Ok(())
        };
        let outcome = report::catch_panics(|| render::run(job, self.recipe, &mut advance));
        self.bar.inc(size(job.input).saturating_sub(shown));
        if let Some(warning) = outcome.with_context(|| job.input.display().to_string())? {
            let message = format!("{}: {warning}", job.output.display());
            self.bar.suspend(|| report::warning(message));
        }
        Ok(())
    }

    fn is_stopping(&self) -> bool {
        self.signal.load(Relaxed) != 0
    }
}

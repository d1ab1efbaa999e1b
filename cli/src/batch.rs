//! Runs the jobs on every core, under one progress bar. A job that fails does not stop the others.

use crate::audio::Peaks;
use crate::plan::{Files, Job};
use crate::recipe::Recipe;
use crate::render::{self, Outcome};
use crate::{interrupt, report, standard};
use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

struct Batch<'a> {
    jobs: Vec<Result<Job>>,
    recipe: &'a Recipe,
    bar: ProgressBar,
    next: AtomicUsize,
    done: AtomicUsize,
}

pub fn run(files: &Files, recipe: &Recipe) -> Result<ExitCode> {
    #[cfg(windows)]
    let files = &Files {
        inputs: crate::wildcards::expand(&files.inputs)?,
        output: files.output.clone(),
        ..*files
    };
    let jobs = files.jobs()?;
    let bytes = jobs.iter().flatten().map(|job| size(&job.input)).sum();
    let batch = Batch {
        jobs,
        recipe,
        bar: report::progress_bar(bytes)?,
        next: AtomicUsize::new(0),
        done: AtomicUsize::new(0),
    };
    // Standard output leaves nothing to remove, and a write to it can wait for ever.
    if !standard::is_named_by(&files.output) {
        interrupt::defer()?;
    }
    let total = batch.jobs.len();
    thread::scope(|scope| {
        for _ in 1..workers(total) {
            scope.spawn(|| batch.work());
        }
        batch.work();
    });
    batch.bar.finish_and_clear();

    interrupt::obey()?;
    let failed = total - batch.done.load(Relaxed);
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
                _ if interrupt::check().is_err() => break,
                Ok(Err(error)) if standard::has_lost_its_reader(&error) => {
                    self.done.fetch_add(1, Relaxed);
                }
                Ok(Err(error)) => self.bar.suspend(|| report::error(&error)),
                Err(refusal) => self.bar.suspend(|| report::error(refusal)),
            }
        }
    }

    fn render(&self, job: &Job) -> Result<()> {
        let mut shown = 0;
        let mut advance = |bytes: u64| {
            self.bar.inc(bytes.saturating_sub(shown));
            shown = shown.max(bytes);
        };
        let varied = job.variation.map(|number| self.recipe.varied(number));
        let recipe = varied.as_ref().unwrap_or(self.recipe);
        let outcome = report::catch_panics(|| render::run(job, recipe, &mut advance));
        self.bar.inc(size(&job.input).saturating_sub(shown));
        let outcome = outcome.with_context(|| job.input_name())?;
        self.bar.suspend(|| tell(job, outcome));
        Ok(())
    }
}

fn tell(job: &Job, outcome: Outcome) {
    let (input, output) = (job.input_name(), job.output_name());
    if let Some(key) = outcome.key {
        key.tell(&input);
    }
    for warning in outcome.input_warnings {
        report::warning(format!("{input}: {warning}"));
    }
    if let Some(losses) = outcome.losses {
        report::warning(format!("{output}: {losses}"));
    }
    if let Some(cut) = outcome.limiting {
        let (decibels, seconds) = (cut.decibels, cut.seconds);
        report::line(&format!(
            "{output}: the ceiling limited peaks by up to {decibels:.1} dB, at {seconds:.2} s"
        ));
    }
    match outcome.peaks {
        Peaks::Fit => {}
        Peaks::Clipped(warning) => report::warning(format!("{output}: {warning}")),
        Peaks::TurnedDown(note) => report::line(&format!("{output}: {note}")),
    }
}

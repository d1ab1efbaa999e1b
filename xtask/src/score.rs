//! Runs the scorecard in a Python environment of its own.

use crate::project::{Project, cargo, run};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

pub fn score(options: &[&str]) -> Result<()> {
    ensure!(cfg!(unix), "the scorecard does not run on Windows; use WSL");
    let has = |flag: &str| options.iter().any(|it| it.split('=').next() == Some(flag));
    // Paths among the options mean what they did where the command was typed.
    let start = env::current_dir()?;
    let project = Project::enter()?;
    let cache = env::var_os("SCORECARD_CACHE").map(|it| start.join(it));
    let cache = cache.unwrap_or_else(|| project.target.join("scorecard"));

    let python = match env::var_os("SCORECARD_PYTHON") {
        Some(python) => python.into(),
        None => environment(&cache.join("python"), has("--voices") || has("--record"))?,
    };
    let mut scorecard = Command::new(&python);
    scorecard.arg(env::current_dir()?.join("scorecard/main.py"));
    if !["--binary", "--record", "--help", "-h"]
        .into_iter()
        .any(has)
    {
        run(&mut cargo(&["build", "--release", "-p", "glottis-cli"]))?;
        let built = project.target.join("release/glottis");
        scorecard.arg("--binary").arg(built);
    }
    scorecard.args(options).current_dir(start);
    scorecard.env("SCORECARD_CACHE", cache).envs([
        ("PYTHONDONTWRITEBYTECODE", "1"),
        ("PYTHONWARNINGS", "ignore"),
        // It already scores clips side by side.
        ("OMP_NUM_THREADS", "1"),
        ("OPENBLAS_NUM_THREADS", "1"),
    ]);
    let status = scorecard.status();
    let status = status.with_context(|| format!("cannot start {}", python.display()))?;
    // It has said what went wrong, or which targets were missed.
    process::exit(status.code().unwrap_or(1))
}

/// Installs what is missing, and returns the environment's Python.
fn environment(folder: &Path, is_full: bool) -> Result<PathBuf> {
    let python = folder.join("bin/python");
    let lists = ["requirements.txt", "requirements-voices.txt"];
    for list in &lists[..1 + usize::from(is_full)] {
        let (wanted, installed) = (Path::new("scorecard").join(list), folder.join(list));
        if fs::read(&installed).ok() == Some(fs::read(&wanted)?) {
            continue;
        }
        eprintln!("Installing {} into {}", wanted.display(), folder.display());
        run(Command::new("python3").args(["-m", "venv"]).arg(folder))
            .context("the scorecard needs Python 3.11 or later, with venv (python3-venv)")?;
        let mut pip = Command::new(folder.join("bin/pip"));
        run(pip.args(["install", "--quiet", "-r"]).arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(python)
}

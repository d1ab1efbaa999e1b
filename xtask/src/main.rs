//! `cargo xtask`: everything that takes more than one cargo command.

mod cross;
mod dist;
mod install;
mod linux;
mod macos;
mod notices;
mod project;
mod score;
mod system;
mod windows;

use anyhow::{Result, bail};
use cross::Cross;
use project::{PLUGIN, Project, cargo, run};
use std::env;
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo [FILE]          play FILE, or a synthetic phrase, through the built CLAP into WAVs
  install              build the VST3 and the CLAP, and put them in your plugin folders
  bundle [PACKAGE] [--release] [CARGO OPTIONS]
                       build them into target/bundled
  standalone [OPTIONS] run the editor on a microphone, with no DAW; try --help
  test [OPTIONS]       run every test; options go to cargo test
  dist [--windows]     pack the plugins and the command line into target/dist, for this system
                       or, from Linux, for Windows
  cross windows|macos CARGO COMMAND
                       run cargo for that system, from Linux; macOS can only be checked
  score [SUITE...] [--voices DIR] [OPTIONS]
                       measure the sound against its targets and its peers; try --help
  bench [OPTIONS]      measure speed, memory and the worst block; --harmony for five voices only
  soak [OPTIONS]       play an hour of audio under random automation";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let Err(error) = dispatch(&arguments) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn dispatch(arguments: &[&str]) -> Result<()> {
    match *arguments {
        [] | ["help" | "--help" | "-h"] | ["demo" | "install" | "dist", "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        ["demo"] => demo(None),
        ["demo", file] => demo(Some(file)),
        ["install"] => install::install(&Project::enter()?),
        ["bundle", PLUGIN, ref options @ ..] | ["bundle", ref options @ ..] => {
            Project::enter()?.bundle(options).map(drop)
        }
        ["standalone", ref options @ ..] => standalone(options),
        ["test", ref options @ ..] => test(options),
        ["dist"] => dist::pack(&Project::enter()?, env::consts::OS),
        ["dist", "--windows"] => dist::pack(&Project::enter()?, "windows"),
        ["cross", system, ref command @ ..] => run(&mut Cross::to(system)?.cargo(command)?),
        ["score", ref options @ ..] => score::score(options),
        ["bench", ref options @ ..] => bench(options),
        ["soak", ref options @ ..] => {
            run_release(&["-p", "glottis-bench", "--bin", "soak"], options)
        }
        _ => bail!("cannot make sense of `{}`\n\n{USAGE}", arguments.join(" ")),
    }
}

fn demo(file: Option<&str>) -> Result<()> {
    // Checked before minutes of building, and while a relative path still means what was typed.
    let file = file.map(std::path::absolute).transpose()?;
    if let Some(file) = file.as_ref().filter(|file| !file.is_file()) {
        bail!("{} is not a file", file.display());
    }
    let project = Project::enter()?;
    let clap = project.bundle(&["--release"])?.join("Glottis.clap");
    let mut demo = cargo(&["run", "-p", "glottis-tests", "--bin", "demo", "--"]);
    run(demo.arg(clap).arg(project.target.join("demo")).args(file))
}

fn test(options: &[&str]) -> Result<()> {
    let project = Project::enter()?;
    // Windows cannot replace a running program, so xtask itself is built only as a test. The tests
    // are built here too so that both steps agree on features and nothing is compiled twice.
    let mut build = cargo(&[
        "build",
        "--workspace",
        "--lib",
        "--bin",
        "glottis",
        "--tests",
    ]);
    run(&mut build)?;
    project.bundle_for_tests()?;
    // The plugin complains at length about the damaged state that the tests feed it.
    let log = project.target.join("debug/plugin.log");
    let _ = std::fs::remove_file(&log);
    run(cargo(&["test", "--workspace"])
        .args(options)
        .env("NICE_LOG", log))
}

fn standalone(options: &[&str]) -> Result<()> {
    system::require_audio_packages()?;
    run_release(&["-p", PLUGIN, "--features", "standalone"], options)
}

fn bench(options: &[&str]) -> Result<()> {
    let mut build = vec!["-p", "glottis-bench", "--bin", "bench"];
    if system::has_libclang() {
        build.extend(["--features", "signalsmith"]);
    } else {
        eprintln!("Leaving out Signalsmith Stretch: it needs libclang (libclang-dev on Debian).");
    }
    run_release(&build, options)
}

fn run_release(build: &[&str], options: &[&str]) -> Result<()> {
    run(cargo(&["run", "--release"])
        .args(build)
        .arg("--")
        .args(options))
}

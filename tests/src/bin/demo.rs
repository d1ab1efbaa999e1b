//! `demo BUNDLE FOLDER [FILE]`, which `cargo xtask demo` runs: plays a voice through the built CLAP
//! with a few factory presets, and writes a WAV of each.

use anyhow::{Context, Result, bail};
use glottis_dsp::{Control, Mode};
use glottis_tests::{Audio, Host, Layout, Take, phrase};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const PRESETS: [&str; 6] = ["Breathy", "Belt", "Lighter", "Child", "Giant", "Hard Tune"];
const PHRASE_RATE: u32 = 48_000;

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let (bundle, folder, input) = match paths.as_slice() {
        [bundle, folder] => {
            let (rate, channels) = (PHRASE_RATE, vec![phrase(PHRASE_RATE.into())]);
            (bundle, folder, Audio { rate, channels })
        }
        [bundle, folder, file] => {
            let audio = Audio::read(file).with_context(|| file.display().to_string())?;
            (bundle, folder, audio)
        }
        _ => bail!("the demo takes one file at most"),
    };
    let mut host = Host::load(bundle, Mode::Studio)?;
    let (rate, channels) = (input.rate, input.channels.len());
    host.start(rate.into(), Layout(channels, channels))?;

    fs::create_dir_all(folder)?;
    save(&input, folder, "Original")?;
    for name in PRESETS {
        let settings = glottis_presets::find(name, None)?.settings;
        let set = |take: Take, &control: &Control| take.with(control.name(), settings.get(control));
        let take = Control::ALL
            .iter()
            .fold(Take::new(input.channels.clone()), set);
        host.reset();
        let channels = host.bounce(&take);
        save(&Audio { rate, channels }, folder, name)?;
    }
    Ok(())
}

fn save(audio: &Audio, folder: &Path, name: &str) -> Result<()> {
    let path = folder.join(format!("{}.wav", name.to_lowercase().replace(' ', "-")));
    audio
        .write(&path)
        .with_context(|| path.display().to_string())?;
    println!("{name:<10} {}", path.display());
    Ok(())
}

//! The plugin beside the command line, and the demo.

use crate::*;
use glottis_dsp::Control;
use glottis_testkit::{error_db, scaled};
use glottis_tests::{Audio, built};
use std::env::consts::EXE_SUFFIX;
use std::process::Command;

#[test]
fn the_plugin_gives_the_same_samples_as_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.wav", "out.wav"].map(|name| folder.path().join(name));
    let (rate, channels) = (RATE as u32, vec![voice(0.5), scaled(&voice(0.5), -0.4)]);
    let take = Take::new(channels.clone());
    Audio { rate, channels }.write(&input).unwrap();
    for (mode, engine) in cases() {
        let mut render = Command::new(built(&format!("glottis{EXE_SUFFIX}")));
        render.arg("render").args([&input, &output]);
        render.args(["--engine", engine.id()]);
        render.args((mode == Mode::Live).then_some("--live"));
        let mut take = take.clone().with("Engine", engine.name());
        // A different value for each, so that no two can be swapped unnoticed.
        let values = [
            4.7, 1.3, 0.7, 2.2, -1.5, 35.0, 40.0, 15.0, 60.0, 80.0, 90.0, -2.5,
        ];
        // Glide only acts between MIDI notes.
        let controls = Control::ALL[..=Control::Output as usize]
            .iter()
            .filter(|&&it| it != Control::Glide);
        assert_eq!(values.len(), controls.clone().count());
        for (control, value) in controls.zip(values) {
            render.arg(format!("--{}={value}", control.id()));
            take = take.with(control.name(), value);
        }
        for (index, control) in Control::ALL[Control::Output as usize + 1..]
            .iter()
            .enumerate()
        {
            let (low, high) = control.range().into_inner();
            let value = (low + (high - low) * (0.2 + 0.017 * (index % 45) as f32)).round();
            render.arg(format!("--{}={value}", control.id()));
            take = take.with(control.name(), value);
        }
        render.args(["--shaping=warp", "--key=d#", "--scale=blues"]);
        let take = take
            .with("Shaping", "Warp")
            .with("Key", "D#")
            .with("Scale", "Blues");
        assert!(render.status().unwrap().success());
        let bounced = Host::started(mode, RATE, STEREO).bounce(&take);
        assert_same(&bounced, &Audio::read(&output).unwrap().channels);
        std::fs::remove_file(&output).unwrap();
    }
}

fn demo(folder: &tempfile::TempDir) -> Command {
    let mut demo = Command::new(env!("CARGO_BIN_EXE_demo"));
    demo.arg(built("bundled/Glottis.clap")).arg(folder.path());
    demo
}

#[test]
fn the_demo_names_files_that_sound_different() {
    let folder = tempfile::tempdir().unwrap();
    let run = demo(&folder).output().unwrap();
    assert!(run.status.success());
    let listing = String::from_utf8(run.stdout).unwrap();
    let read = |line: &str| Audio::read(line[13..].as_ref()).unwrap().channels;
    let sounds: Vec<Vec<Vec<f32>>> = listing.lines().map(read).collect();
    assert_eq!(sounds.len(), 19);
    for (index, pair) in sounds.windows(2).enumerate() {
        // The harmonies, which come last, share their lead.
        let least = if index < 13 { -10.0 } else { -20.0 };
        assert!(error_db(&pair[0][0], &pair[1][0]) > least, "{index}");
    }
    // One of the characters and one of the harmonies, which is in stereo and needs its scale.
    for (name, flags) in [("monster", &[][..]), ("trio", &["--stereo"])] {
        let path = |name: &str| folder.path().join(format!("{name}.wav"));
        let mut render = Command::new(built(&format!("glottis{EXE_SUFFIX}")));
        render.arg("render").args([path("original"), path("cli")]);
        render.args(["--preset", name]).args(flags);
        assert!(render.status().unwrap().success());
        let [played, rendered] = [name, "cli"].map(|it| Audio::read(&path(it)).unwrap().channels);
        assert_same(&played, &rendered);
    }
}

#[test]
fn the_demo_names_a_file_that_it_cannot_read() {
    let folder = tempfile::tempdir().unwrap();
    let run = demo(&folder).arg("missing.wav").output().unwrap();
    assert!(!run.status.success());
    assert!(String::from_utf8_lossy(&run.stderr).starts_with("error: missing.wav: "));
}

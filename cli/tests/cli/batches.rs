//! Several files at once, and the inputs' safety.

use crate::support::{Scratch, fixture, tone};
use std::fs;

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let scratch = Scratch::with_input(&tone(220.0, 4000));
    scratch.write("bad.wav", "not audio");
    scratch.write("take.1.flac", fixture("tones.flac"));
    scratch.write("take.2.mp3", fixture("tones.mp3"));
    let (is_success, _, messages) =
        scratch.run("render bad.wav in.wav take.1.flac take.2.mp3 done --pitch 3");
    assert!(
        !is_success && messages.contains("bad.wav: not a WAV"),
        "{messages}"
    );
    assert!(messages.ends_with("1 of 4 files failed\n"), "{messages}");
    assert_eq!(
        scratch.names("done"),
        ["in.wav", "take.1.flac", "take.2.wav"]
    );
    assert!(scratch.read_wav("done/in.wav") == scratch.render("--pitch 3"));
}

#[test]
fn format_picks_what_a_folder_gets() {
    let scratch = Scratch::with_input(&[0.5]);
    scratch.succeeds("render in.wav done/ --format flac");
    assert!(scratch.bytes("done/in.flac").starts_with(b"fLaC"));
    scratch.refuses("render in.wav out.wav --format flac", "disagrees");
}

#[test]
fn two_inputs_never_share_an_output() {
    let scratch = Scratch::with_input(&[0.5]);
    scratch.write("in.mp3", fixture("tones.mp3"));
    let (is_success, _, messages) = scratch.run("render in.wav in.mp3 done");
    assert!(
        !is_success && messages.contains("in.mp3: skipped"),
        "{messages}"
    );
    assert_eq!(scratch.read_wav("done/in.wav"), [0.5]);
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = Scratch::with_input(&tone(220.0, 4000));
    let original = scratch.bytes("in.wav");
    fs::hard_link(scratch.path("in.wav"), scratch.path("link.wav")).unwrap();
    for output in ["in.wav", "./in.wav", ".", "link.wav"] {
        scratch.refuses(
            &format!("render in.wav {output} --output -6"),
            "is an input",
        );
    }
    // A shell pattern with the folder forgotten.
    scratch.refuses("render link.wav link.wav in.wav", "need an output folder");
    scratch.write("in.mp3", fixture("tones.mp3"));
    assert!(!scratch.run("render in.mp3 in.wav .").0);
    assert!(scratch.bytes("in.wav") == original);
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_file() {
    use crate::headers::{chunk, fmt, riff};
    use std::os::unix::process::ExitStatusExt;

    // Days of silence in a sparse file, so that the render is still going when it is stopped.
    let scratch = Scratch::new();
    scratch.write(
        "in.wav",
        riff(&[fmt(1, 1, 8000, 8, 1), chunk(b"data", &[])]),
    );
    let file = fs::File::options().write(true).open(scratch.path("in.wav"));
    file.unwrap().set_len(1 << 31).unwrap();
    let mut child = scratch.command("render in.wav out.wav").spawn().unwrap();
    while scratch.names("").len() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let mut shell = std::process::Command::new("sh");
    shell
        .arg("-c")
        .arg(format!("kill -INT {}", child.id()))
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(scratch.names(""), ["in.wav"]);
}

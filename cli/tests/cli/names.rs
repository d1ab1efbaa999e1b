//! The names of files: spaces and accents everywhere, and wildcards on Windows.

use crate::support::{Scratch, tone};
use std::fs;

/// With the same take under each of these names in the folder `mes prises [1]`.
fn with_takes(names: &[&str]) -> Scratch {
    let scratch = Scratch::with_input(&tone(220.0, 2000));
    fs::create_dir(scratch.path("mes prises [1]")).unwrap();
    for name in names {
        scratch.write(&format!("mes prises [1]/{name}"), scratch.bytes("in.wav"));
    }
    scratch
}

fn render(scratch: &Scratch, input: &str, output: &str) {
    let mut command = scratch.command("render --pitch=3");
    let outcome = command.args([input, output]).output().unwrap();
    assert!(outcome.status.success(), "{outcome:?}");
}

#[test]
fn names_may_have_spaces_and_accents() {
    let scratch = with_takes(&["Zoë 歌 1.wav"]);
    render(&scratch, "mes prises [1]/Zoë 歌 1.wav", "déjà fait/");
    assert!(scratch.read_wav("déjà fait/Zoë 歌 1.wav") == scratch.render("--pitch=3"));
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_as_the_shell_does_not() {
    let scratch = with_takes(&["a 1.wav", "B 2.WAV", "été.wav", "._a 1.wav", "a.txt"]);
    fs::create_dir(scratch.path("mes prises [1]/old.wav")).unwrap();
    let absolute = scratch
        .path("")
        .canonicalize()
        .unwrap()
        .join("*")
        .join("? ?.wav");
    let cases: [(_, &[&str]); 4] = [
        ("mes prises [1]/*.wav", &["B 2.wav", "a 1.wav", "été.wav"]),
        (r".\mes*\?t?.*", &["été.wav"]),
        (
            &format!("{}*.wav", scratch.path("i").display()),
            &["in.wav"],
        ),
        (absolute.to_str().unwrap(), &["B 2.wav", "a 1.wav"]),
    ];
    for (pattern, expected) in cases {
        render(&scratch, pattern, "done/");
        assert_eq!(scratch.names("done"), expected, "{pattern}");
        fs::remove_dir_all(scratch.path("done")).unwrap();
    }
    scratch.refuses("render *.flac done/", "*.flac: no file matches");
}

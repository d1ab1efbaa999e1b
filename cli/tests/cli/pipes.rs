//! `-` for standard input and output.

use crate::containers::live_webm;
use crate::headers::{chunk, fmt, riff};
use crate::support::{RATE, Scratch, fixture, tone};
use std::fs::File;
use std::io::{Read, Write};

/// As a program writes it that cannot know the length.
fn endless_header() -> Vec<u8> {
    let header = riff(&[fmt(1, 1, RATE, 16, 2), chunk(b"data", &[])]);
    [b"RIFF", &[0xFF; 4], &header[8..40], &[0xFF; 4]].concat()
}

#[test]
fn every_format_comes_through_a_pipe_as_it_does_from_a_file() {
    let names = [
        "tones.flac",
        "tones.mp3",
        "tones.ogg",
        "tones.opus",
        "tones.webm",
        "tones.aac",
        "alac.m4a",
        "alac.caf",
    ];
    let odd = riff(&[fmt(1, 1, RATE, 8, 1), chunk(b"data", &[200; 301])]);
    let endless = [endless_header(), vec![9; 30_000]].concat();
    let made = [odd, endless, live_webm(), fixture("tones.mp3").repeat(2)];
    let scratch = Scratch::new();
    for (index, file) in names.map(fixture).into_iter().chain(made).enumerate() {
        scratch.write("in", &file);
        scratch.succeeds("render in expected.wav --output -1");
        let output = scratch.pipe("render - - --output -1", &file);
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{index}: {output:?}"
        );
        scratch.write("out.wav", output.stdout);
        assert!(
            scratch.decode("out.wav") == scratch.decode("expected.wav"),
            "{index}"
        );
    }
}

#[test]
fn a_pipe_longer_than_its_memory_is_read_whole() {
    let scratch = Scratch::new();
    let audio: Vec<u8> = (0..700_000)
        .flat_map(|n| f64::from(n % 2).to_le_bytes())
        .collect();
    let file = riff(&[fmt(3, 1, 192_000, 64, 8), chunk(b"data", &audio)]);
    let output = scratch.pipe("render - -", &file);
    assert!(output.status.success() && output.stdout.ends_with(&audio));
}

#[test]
fn output_flows_before_the_input_has_ended() {
    let scratch = Scratch::new();
    let mut child = scratch.spawn("render - -");
    let second = vec![1; 2 * RATE as usize];
    let mut input = child.stdin.take().unwrap();
    input
        .write_all(&[endless_header(), second].concat())
        .unwrap();
    let mut half = vec![0; RATE as usize];
    child.stdout.take().unwrap().read_exact(&mut half).unwrap();
    // With its reader gone, it ends quietly.
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn a_pipe_that_is_cut_short_fails_and_leaves_no_file() {
    let scratch = Scratch::with_input(&tone(220.0, 9000));
    for file in [
        scratch.bytes("in.wav"),
        fixture("ms.wav"),
        fixture("tones.m4a"),
    ] {
        let output = scratch.pipe("render - out.wav", &file[..file.len() / 2]);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            message.starts_with("glottis: standard input: truncated"),
            "{message}"
        );
        assert_eq!(
            (output.status.code(), message.lines().count()),
            (Some(1), 1)
        );
        assert_eq!(scratch.names(""), ["in.wav"]);
    }
}

#[test]
fn redirected_files_get_a_whole_header_and_are_never_their_own_output() {
    let input = tone(220.0, 1000);
    let scratch = Scratch::with_input(&input);
    let run = |arguments: &str, output: File| {
        let mut command = scratch.command(arguments);
        command.stdin(File::open(scratch.path("in.wav")).unwrap());
        command.stdout(output).output().unwrap().status.success()
    };
    let create = |name: &str| File::create(scratch.path(name)).unwrap();
    let append = |name: &str| {
        File::options()
            .create(true)
            .append(true)
            .open(scratch.path(name))
            .unwrap()
    };
    assert!(run("render - -", create("out.wav")));
    assert!(scratch.read_wav("out.wav") == input);
    #[cfg(unix)]
    {
        assert!(run("render - -", append("new.wav")));
        assert!(scratch.decode("new.wav").1[0] == input);
    }
    assert!(!run("render in.wav - --output -6", append("in.wav")));
    assert!(!run("render - in.wav --output -6", create("out.wav")));
    assert!(scratch.read_wav("in.wav") == input);
}

#[test]
fn what_a_pipe_cannot_do_is_named() {
    let scratch = Scratch::with_input(&[0.0]);
    scratch.refuses("render - out.wav", "standard input: the file has no bytes");
    scratch.refuses("render - done/", "standard input has no name");
    scratch.refuses("render in.wav in.wav -", "need an output folder");
    scratch.refuses("render in.wav - --format flac", "takes WAV");
}

#[test]
fn marks_reads_a_pipe() {
    let scratch = Scratch::with_input(&tone(220.0, 8000));
    let piped = scratch.pipe("marks -", &scratch.bytes("in.wav")).stdout;
    assert_eq!(piped, scratch.succeeds("marks in.wav").as_bytes());
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_wait_on_an_idle_pipe_and_leaves_no_file() {
    use std::os::unix::process::ExitStatusExt;

    for (name, number) in [("TERM", 15), ("HUP", 1)] {
        let scratch = Scratch::new();
        let (mut child, _input) = signalled(&scratch, libc::SIG_DFL, name);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert!(scratch.names("").is_empty());
    }
}

#[test]
#[cfg(unix)]
fn under_nohup_a_render_outlives_its_terminal() {
    let scratch = Scratch::new();
    let (mut child, input) = signalled(&scratch, libc::SIG_IGN, "HUP");
    drop(input);
    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.names(""), ["out.wav"]);
}

/// A render of an idle pipe, which was started with this handler for SIGHUP, and has been sent a signal.
#[cfg(unix)]
fn signalled(
    scratch: &Scratch,
    on_hang_up: libc::sighandler_t,
    signal: &str,
) -> (std::process::Child, impl Write + use<>) {
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    let mut command = scratch.command("render - out.wav");
    // SAFETY: `signal` may be called between a fork and an exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGHUP, on_hang_up);
            Ok(())
        })
    };
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input
        .write_all(&[endless_header(), vec![1; 9000]].concat())
        .unwrap();
    while scratch.names("").is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let kill = format!("kill -{signal} {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    (child, input)
}

//! Standard input and output as files, which are not buffered by line, and can seek if they have
//! been redirected.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

pub fn is_named_by(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn input() -> io::Result<File> {
    duplicate(io::stdin())
}

pub fn output() -> io::Result<File> {
    duplicate(io::stdout())
}

/// Whether standard output is a new file whose start can be written again. One that the shell
/// opened with `>>` takes every write at its end, which only a trial shows.
pub fn can_rewind(mut output: &File) -> io::Result<bool> {
    if !output
        .metadata()
        .is_ok_and(|it| it.is_file() && it.len() == 0)
    {
        return Ok(false);
    }
    for _ in 0..2 {
        output.write_all(&[0])?;
        output.rewind()?;
    }
    let can_rewind = output.metadata()?.len() == 1;
    output.set_len(0)?;
    Ok(can_rewind)
}

/// Whether the error only means that a reader such as `head` has seen enough.
pub fn has_lost_its_reader(error: &anyhow::Error) -> bool {
    error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe)
}

/// What messages call a path. `stream` is "input" or "output".
pub fn name(path: &Path, stream: &str) -> String {
    match is_named_by(path) {
        true => format!("standard {stream}"),
        false => path.display().to_string(),
    }
}

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

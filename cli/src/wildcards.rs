//! `*` and `?` in the names of inputs, which the shells of Windows leave to each program. No file
//! there can have either in its name, so they are expanded even in quotes.

use anyhow::{Context, Result, ensure};
use glob::MatchOptions;
use std::path::{Component, Path, PathBuf};

pub fn expand(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let each: Result<Vec<_>> = inputs.iter().map(|input| matches(input)).collect();
    Ok(each?.concat())
}

/// A prefix such as `\\?\C:` holds no wildcard.
fn is_pattern(input: &Path) -> bool {
    let is_wild = |part: Component| match part {
        Component::Normal(name) => name.to_string_lossy().contains(['*', '?']),
        _ => false,
    };
    input.components().any(is_wild)
}

/// In alphabetical order.
fn matches(input: &Path) -> Result<Vec<PathBuf>> {
    let Some(name) = input.to_str().filter(|_| is_pattern(input)) else {
        return Ok(vec![input.to_owned()]);
    };
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        // As in a Unix shell. It leaves out the `._take.wav` that a Mac puts beside each file.
        require_literal_leading_dot: true,
    };
    // Brackets are common in names, and no wildcard on Windows.
    let found = glob::glob_with(&name.replace('[', "[[]"), options);
    let found: Result<Vec<_>, _> = found.with_context(|| name.to_owned())?.collect();
    let mut files = found.with_context(|| name.to_owned())?;
    files.retain(|it| !it.is_dir());
    ensure!(!files.is_empty(), "{name}: no file matches");
    Ok(files)
}

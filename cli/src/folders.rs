//! A folder as input stands for the audio files in it and in its subfolders.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

/// A file that is named is known by its contents. In a folder, notes and projects lie beside the takes.
const ENDINGS: [&str; 18] = [
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "caf", "flac", "mp3", "aac", "m4a", "mp4",
    "ogg", "oga", "opus", "webm", "mka",
];

/// A file to render.
pub struct Input {
    pub path: PathBuf,
    /// Its subfolder of the folder that was named, which the output mirrors.
    pub subfolder: PathBuf,
}

/// What an input stands for, in order of name. It leaves out the folder `output`, so that a second
/// run does not render the first one's results.
pub fn expand(input: &Path, output: &Path) -> Result<Vec<Input>> {
    if crate::standard::is_named_by(input) || !input.is_dir() {
        let (path, subfolder) = (input.to_owned(), PathBuf::new());
        return Ok(vec![Input { path, subfolder }]);
    }
    let (output, mut found) = (fs::canonicalize(output).ok(), Vec::new());
    let mut waiting = vec![PathBuf::new()];
    while let Some(subfolder) = waiting.pop() {
        let folder = input.join(&subfolder);
        let reading = || format!("cannot read the folder {}", folder.display());
        for entry in fs::read_dir(&folder).with_context(reading)? {
            let entry = entry.with_context(reading)?;
            let (path, name) = (entry.path(), entry.file_name());
            // Such as the `._take.wav` that a Mac puts beside each file.
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type().with_context(reading)?.is_dir() {
                if fs::canonicalize(&path).ok() != output {
                    waiting.push(subfolder.join(name));
                }
            } else if is_audio(&path) {
                let subfolder = subfolder.clone();
                found.push(Input { path, subfolder });
            }
        }
    }
    ensure!(
        !found.is_empty(),
        "{}: the folder has no audio file",
        input.display()
    );
    found.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}

fn is_audio(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ENDINGS.iter().any(|it| ending.eq_ignore_ascii_case(it)) && path.is_file()
}

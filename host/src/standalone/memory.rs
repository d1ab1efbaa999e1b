//! The file that the standalone opens from: the saved state, and on a second line the devices.

use super::options::Choices;
use crate::panics::lock;
use crate::{Plugin, state};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::{fs, io};

pub struct Memory {
    file: Option<PathBuf>,
    plugin: Arc<dyn Plugin>,
    choices: Mutex<Choices>,
    /// What was last written, or could not be.
    written: Mutex<Vec<u8>>,
}

impl Memory {
    /// A damaged file is set aside, since it may hold the only copy of a set list.
    pub fn open(file: Option<PathBuf>, plugin: Arc<dyn Plugin>) -> Self {
        let bytes = file.as_ref().and_then(|it| fs::read(it).ok());
        if let Some((file, bytes)) = file.as_ref().zip(bytes.as_ref())
            && !state::load(&*plugin, bytes)
        {
            let aside = file.with_extension("damaged");
            eprintln!(
                "{} cannot be read, and is moved to {}.",
                file.display(),
                aside.display()
            );
            let _ = fs::rename(file, aside);
        }
        let bytes = bytes.unwrap_or_default();
        let last = bytes.trim_ascii_end().rsplit(|&it| it == b'\n').next();
        let choices = last.and_then(|it| serde_json::from_slice(it).ok());
        Self {
            file,
            plugin,
            choices: Mutex::new(choices.unwrap_or_default()),
            written: Mutex::new(bytes),
        }
    }

    pub fn choices(&self) -> MutexGuard<'_, Choices> {
        lock(&self.choices)
    }

    /// Writes the file, whole or not at all, if anything has changed.
    pub fn save(&self) {
        let mut written = lock(&self.written);
        let choices = serde_json::to_vec(&*self.choices()).unwrap_or_default();
        let bytes = [state::save(&*self.plugin), choices, Vec::new()].join(&b'\n');
        if let Some(file) = self.file.as_ref().filter(|_| bytes != *written) {
            if let Err(cause) = replace(file, &bytes) {
                eprintln!("{} cannot be written: {cause}", file.display());
            }
            *written = bytes;
        }
    }
}

fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = file.with_extension(format!("{}.part", std::process::id()));
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    fs::write(&draft, bytes)?;
    fs::OpenOptions::new()
        .write(true)
        .open(&draft)?
        .sync_all()?;
    fs::rename(draft, file)
}

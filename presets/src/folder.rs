//! The user's own presets on disk, and finding a preset by name.

use crate::{Error, Preset, factory, format, name, text};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

const EXTENSION: &str = "glottis";

/// A folder of preset files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folder {
    path: PathBuf,
}

/// What a folder holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Listing {
    /// In alphabetical order, with numbers by their size: "Song 2" comes before "Song 10".
    pub presets: Vec<Preset>,
    /// A message for each file that could not be read.
    pub damaged: Vec<Error>,
    /// A message for each line that was passed over, with the name of its preset.
    pub warnings: Vec<(String, Error)>,
}

impl Folder {
    /// The folder need not exist until something is saved.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// `glottis/presets` in the platform's configuration folder, or the folder that the variable
    /// `GLOTTIS_PRESETS` names. `None` for an account with no home.
    pub fn user() -> Option<Self> {
        let chosen = env::var_os("GLOTTIS_PRESETS").filter(|path| !path.is_empty());
        let usual = || Some(dirs::config_dir()?.join("glottis").join("presets"));
        chosen.map(PathBuf::from).or_else(usual).map(Self::new)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads every preset. A damaged file does not hide the others.
    pub fn list(&self) -> Listing {
        let mut listing = Listing::default();
        let files = self.files().unwrap_or_else(|cause| {
            listing.damaged.push(Error::new(cause).in_file(&self.path));
            Vec::new()
        });
        for path in files {
            match Preset::load_with_warnings(&path) {
                Ok((preset, warnings)) => {
                    let named = warnings.into_iter().map(|it| (preset.name.clone(), it));
                    listing.warnings.extend(named);
                    listing.presets.push(preset);
                }
                Err(error) => listing.damaged.push(error),
            }
        }
        let presets = &mut listing.presets;
        presets.sort_by_cached_key(|preset| name::sort_key(&preset.name));
        listing
    }

    /// Writes a preset whole or not at all, replacing one of exactly this name. Returns its file.
    pub fn save(&self, preset: &Preset) -> Result<PathBuf, Error> {
        self.write(&preset.name, &preset.to_text())
    }

    /// Gives a preset a name that no other has, and leaves the rest of its file. Returns the file.
    pub fn rename(&self, name: &str, new_name: &str) -> Result<PathBuf, Error> {
        let old = self.existing(name)?;
        if new_name == name {
            return Ok(old);
        }
        if self.existing(new_name).is_ok() {
            let taken = text::quote(new_name);
            return Err(Error::new(format!("another preset is named {taken}")));
        }
        let contents = format::renamed(&text::read(&old, format::LIMIT_MB)?, new_name);
        // The new file is whole before the old one goes, so a failure loses nothing.
        let new = self.write(new_name, &contents)?;
        remove(&old)?;
        Ok(new)
    }

    /// Deletes the file of the preset with exactly this name.
    pub fn delete(&self, name: &str) -> Result<(), Error> {
        remove(&self.existing(name)?)
    }

    fn write(&self, name: &str, contents: &str) -> Result<PathBuf, Error> {
        if name.trim().is_empty() {
            return Err(Error::new("a preset needs a name"));
        }
        if contents.len() as u64 > format::LIMIT_MB << 20 {
            return Err(Error::new("the name is too long for a preset file"));
        }
        let path = self.file_for(name);
        let write = || -> io::Result<()> {
            fs::create_dir_all(&self.path)?;
            let mut draft = tempfile::NamedTempFile::new_in(&self.path)?;
            draft.write_all(contents.as_bytes())?;
            draft.as_file().sync_all()?;
            draft.persist(&path)?;
            Ok(())
        };
        write().map_err(|cause| Error::new(cause).in_file(&path))?;
        Ok(path)
    }

    fn files(&self) -> io::Result<Vec<PathBuf>> {
        let entries = match fs::read_dir(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?,
        };
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| has_extension(path) && path.is_file());
        paths.sort();
        Ok(paths)
    }

    /// The file that holds this name, whatever the file has been renamed to.
    fn existing(&self, name: &str) -> Result<PathBuf, Error> {
        let holds_name = |path: &PathBuf| Preset::load(path).is_ok_and(|old| old.name == name);
        let mut files = self.files().unwrap_or_default().into_iter();
        let missing = || Error::new(format!("no preset is named {}", text::quote(name)));
        files.find(holds_name).ok_or_else(missing)
    }

    /// The file that holds this name, or else an unused one.
    fn file_for(&self, name: &str) -> PathBuf {
        self.existing(name).unwrap_or_else(|_| {
            let mut stem = name::file_stem(name);
            while Preset::load(&self.file(&stem)).is_ok() {
                stem.push('+');
            }
            self.file(&stem)
        })
    }

    fn file(&self, stem: &str) -> PathBuf {
        self.path.join(format!("{stem}.{EXTENSION}"))
    }
}

fn remove(path: &Path) -> Result<(), Error> {
    fs::remove_file(path).map_err(|cause| Error::new(cause).in_file(path))
}

fn has_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case(EXTENSION))
}

/// The preset with this name, or else in the file at this path. An exact name wins over one in
/// another letter case, and the user's preset over a factory one.
pub fn find(name_or_path: impl AsRef<Path>, user: Option<&Folder>) -> Result<Preset, Error> {
    Ok(find_with_warnings(name_or_path, user)?.0)
}

/// As [`find`], with a message for each line of the preset that was passed over.
pub fn find_with_warnings(
    name_or_path: impl AsRef<Path>,
    user: Option<&Folder>,
) -> Result<(Preset, Vec<Error>), Error> {
    let path = name_or_path.as_ref();
    let name = path.to_string_lossy();
    let mut listing = user.map(Folder::list).unwrap_or_default();
    // A damaged preset must not quietly give way to a factory one of the same name.
    let lower = name.to_lowercase();
    let has_name = |preset: &Preset| preset.name.to_lowercase() == lower;
    let is_its_file = |error: &&Error| error.path().is_some_and(|file| name::fits(&name, file));
    if let Some(error) = listing.damaged.iter().find(is_its_file)
        && !listing.presets.iter().any(has_name)
    {
        return Err(error.clone());
    }
    listing.presets.extend(factory());
    let presets = &listing.presets;
    let exact = presets.iter().find(|preset| preset.name == name);
    let loose = || presets.iter().find(|preset| has_name(preset));
    if let Some(preset) = exact.or_else(loose) {
        let own = listing
            .warnings
            .into_iter()
            .filter(|it| it.0 == preset.name);
        return Ok((preset.clone(), own.map(|it| it.1).collect()));
    }
    if path.exists() || has_extension(path) {
        return Preset::load_with_warnings(path);
    }
    let missing = format!("no preset or file is named {}", text::quote(&name));
    Err(Error::new(match listing.damaged.first() {
        Some(damaged) => format!("{missing}, unless it is this damaged one: {damaged}"),
        None => missing,
    }))
}

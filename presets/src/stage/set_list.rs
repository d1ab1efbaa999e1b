//! Presets in the order of a show, and the file that lists them.

use crate::{Error, Folder, Preset, factory, find_with_warnings, name, text};
use glottis_dsp::{Field, Key, Scale, Scope, Settings};
use std::fs;
use std::path::Path;
use std::sync::Arc;

/// A full list takes a few kilobytes.
const LIMIT_MB: u64 = 1;

/// A preset with its values, and the way in which it meets the song.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// A copy, so that it needs no file.
    pub preset: Preset,
    /// A factory preset [fits into the song](Preset::in_song). A user's restores all that it saved.
    pub is_factory: bool,
}

/// A key and scale that a preset brought, which go again with that preset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LentScale {
    /// What the song had.
    pub own: (Key, Scale),
    /// What it has now. If either is changed, both are the song's from then on.
    pub brought: (Key, Scale),
}

impl Entry {
    /// See the fields.
    pub fn new(preset: Preset, is_factory: bool) -> Self {
        Self { preset, is_factory }
    }

    /// The settings that loading it leaves, in place of `present`. It keeps `lent` up to date.
    pub fn applied_to(&self, present: &Settings, lent: &mut Option<LentScale>) -> Settings {
        let scale_of = |it: &Settings| (it.key, it.scale);
        let standing = lent.filter(|it| it.brought == scale_of(present));
        let own = standing.map_or(scale_of(present), |it| it.own);
        let mut settings = self.preset.settings;
        if self.is_factory {
            let mut song = *present;
            // A harmony needs a scale, and the one that is in use is a better guess than its own.
            if settings.scale == Scale::Chromatic {
                (song.key, song.scale) = own;
            }
            settings = self.preset.in_song(&song);
        }
        for field in Field::ROWS.iter().filter(|it| it.scope() == Scope::Project) {
            field.set(&mut settings, field.get(present));
        }
        let brought = scale_of(&settings);
        *lent = (brought != own).then_some(LentScale { own, brought });
        settings
    }

    /// As [`find_with_warnings`].
    pub fn find(name_or_path: &Path, user: Option<&Folder>) -> Result<(Self, Vec<Error>), Error> {
        let (preset, warnings) = find_with_warnings(name_or_path, user)?;
        let is_factory = factory().contains(&preset);
        Ok((Self { preset, is_factory }, warnings))
    }
}

/// An entry for each MIDI program, from 0. A clone shares them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SetList(Arc<[Entry]>);

impl FromIterator<Entry> for SetList {
    /// Those past [`SetList::MOST`] are left out.
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        Self(entries.into_iter().take(Self::MOST).collect())
    }
}

impl SetList {
    /// As many as MIDI has programs.
    pub const MOST: usize = 128;

    /// In order.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// `None` past the end.
    pub fn get(&self, program: u8) -> Option<&Entry> {
        self.0.get(usize::from(program))
    }

    /// The first, if none has been chosen. It stops at the end, so that one press too many does not
    /// start the show again.
    pub fn after(&self, program: Option<u8>) -> Option<u8> {
        let next = program.map_or(0, |it| it.saturating_add(1));
        self.get(next).and(Some(next))
    }

    /// `None` at the start.
    pub fn before(&self, program: Option<u8>) -> Option<u8> {
        program?.min(self.0.len() as u8).checked_sub(1)
    }

    /// Reads a file with a preset's name or path on each line, and gives its presets' warnings too.
    /// Blank lines, and those that start with `#`, are passed over. A path starts from the file's
    /// folder, or else from the working one.
    pub fn load(path: &Path, user: Option<&Folder>) -> Result<(Self, Vec<Error>), Error> {
        let (mut entries, mut warnings) = (Vec::new(), Vec::new());
        let contents = text::decode(&text::read(path, LIMIT_MB)?);
        for (number, line) in (1..).zip(contents.lines().map(str::trim)) {
            let here = |cause: Error| Error::new(cause).on_line(number).in_file(path);
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if entries.len() == Self::MOST {
                let most = Self::MOST;
                return Err(here(Error::new(format!("a set list holds {most} presets"))));
            }
            let beside = path.parent().unwrap_or(path).join(line);
            let is_path = beside.is_file() && beside.extension().is_some();
            let wanted = if is_path { &beside } else { Path::new(line) };
            let (entry, own) = Entry::find(wanted, user).map_err(here)?;
            entries.push(entry);
            warnings.extend(own.into_iter().map(here));
        }
        Ok((entries.into_iter().collect(), warnings))
    }

    /// Writes the file that [`load`](Self::load) reads. An entry whose name would not bring its
    /// values back gets a preset file, in a folder beside the list.
    pub fn save(&self, path: &Path, user: Option<&Folder>) -> Result<(), Error> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = format!("{} presets", name::file_stem(&stem));
        let write = |path: &Path, contents: &str| {
            let made = fs::create_dir_all(path.parent().unwrap_or(path));
            let written = made.and_then(|()| fs::write(path, contents));
            written.map_err(|cause| Error::new(cause).in_file(path))
        };
        let mut lines = String::new();
        for (program, Entry { preset, .. }) in self.0.iter().enumerate() {
            let mut line = preset.name.clone();
            let is_plain = line == text::one_line(line.trim()) && !line.starts_with('#');
            let found = find_with_warnings(&line, user).ok().map(|it| it.0);
            if !is_plain || found.as_ref() != Some(preset) {
                line = format!("{folder}/{program} {}.glottis", name::file_stem(&line));
                write(&path.with_file_name("").join(&line), &preset.to_text())?;
            }
            lines += &(line + "\n");
        }
        write(path, &lines)
    }
}

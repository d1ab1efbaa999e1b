//! Factory and user presets as one list, and the A/B comparison.

use super::edits::Edits;
use super::notice::Notice;
use crate::params::Parameters;
use glottis_presets::{Folder, Preset};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Outlives the window, but is not saved with the song.
#[derive(Default)]
pub struct Comparison {
    is_on_b: bool,
    /// The side that is not being heard; `None` until the first switch, which copies.
    other: Option<Preset>,
}

pub struct Library {
    folder: Option<Folder>,
    parameters: Arc<Parameters>,
    comparison: Arc<Mutex<Comparison>>,
    pub factory: Vec<Preset>,
    pub user: Vec<Preset>,
    /// The complaint about damaged files that was last shown, so that it does not nag.
    complaint: Option<String>,
    pub notice: Option<Notice>,
}

impl Library {
    pub fn open(
        folder: Option<Folder>,
        parameters: Arc<Parameters>,
        comparison: Arc<Mutex<Comparison>>,
    ) -> Self {
        let mut library = Self {
            folder,
            parameters,
            comparison,
            factory: Vec::new(),
            user: Vec::new(),
            complaint: None,
            notice: None,
        };
        library.rescan();
        library
    }

    /// Reads the folder again, which another instance or a text editor may have changed.
    pub fn rescan(&mut self) {
        let listing = self.folder.as_ref().map(Folder::list).unwrap_or_default();
        self.user = listing.presets;
        // A copied file holds the same name twice, and stepping goes by name.
        self.user.dedup_by(|a, b| a.name == b.name);
        // As on the command line, the user's preset stands in for a factory one of its name.
        self.factory = glottis_presets::factory();
        let user = &self.user;
        self.factory
            .retain(|it| user.iter().all(|own| own.name != it.name));

        let complaint = match listing.damaged.as_slice() {
            [] => None,
            [only] => Some(format!("A preset cannot be read: {only}")),
            all @ [first, ..] => Some(format!(
                "{} presets cannot be read, such as {first}",
                all.len()
            )),
        };
        if let Some(text) = complaint.clone().filter(|_| complaint != self.complaint) {
            self.notice = Some(Notice::new(Err(text)));
        }
        self.complaint = complaint;
    }

    fn all(&self) -> Vec<&Preset> {
        self.factory.iter().chain(&self.user).collect()
    }

    /// The preset last loaded or saved. A new instance is on the first, which is neutral.
    pub fn name(&self) -> String {
        let name = self.parameters.extras().preset.clone();
        if name.is_empty() {
            glottis_presets::factory().swap_remove(0).name
        } else {
            name
        }
    }

    /// Whether the sound has moved away from the named preset.
    pub fn is_edited(&self, edits: &Edits) -> bool {
        let name = self.name();
        let matches = |it: &&Preset| it.name == name && edits.sounds_like(&it.settings);
        !self.all().iter().any(matches)
    }

    pub fn load(&self, preset: &Preset, edits: &mut Edits) {
        edits.set_sound(&preset.settings);
        self.parameters.extras().preset.clone_from(&preset.name);
    }

    /// Loads the preset that is `by` places on, round the ends of the list.
    pub fn step(&mut self, by: isize, edits: &mut Edits) {
        self.rescan();
        let (all, name) = (self.all(), self.name());
        let current = all.iter().position(|preset| preset.name == name);
        let next = current.map_or(0, |it| (it as isize + by).rem_euclid(all.len() as isize));
        self.load(all[next as usize], edits);
    }

    pub fn save(&mut self, name: String, edits: &Edits) {
        let settings = edits.settings();
        let preset = Preset { name, settings };
        let saved = match &self.folder {
            Some(folder) => folder.save(&preset).map_err(|error| error.to_string()),
            None => Err("this account has no configuration folder".to_owned()),
        };
        let is_new = self.user.iter().all(|it| it.name != preset.name);
        self.rescan();
        self.notice = Some(Notice::new(match saved {
            Ok(_) => {
                self.parameters.extras().preset.clone_from(&preset.name);
                let verb = if is_new { "Saved" } else { "Replaced" };
                Ok(format!("{verb} “{}”", preset.name))
            }
            Err(error) => Err(format!("Not saved: {error}")),
        }));
    }

    fn comparison(&self) -> MutexGuard<'_, Comparison> {
        self.comparison
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_on_b(&self) -> bool {
        self.comparison().is_on_b
    }

    pub fn switch_sides(&self, edits: &mut Edits) {
        let (name, settings) = (self.name(), edits.settings());
        let other = self.comparison().other.replace(Preset { name, settings });
        self.comparison().is_on_b ^= true;
        if let Some(other) = other {
            self.load(&other, edits);
        }
    }

    pub fn copy_to_other_side(&self, edits: &Edits) {
        let (name, settings) = (self.name(), edits.settings());
        self.comparison().other = Some(Preset { name, settings });
    }
}

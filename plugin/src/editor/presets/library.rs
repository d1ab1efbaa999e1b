//! Factory and user presets as one list, and the A/B comparison.

use crate::editor::edits::Edits;
use crate::editor::widgets::notice::Notice;
use crate::editor::widgets::voices::Voice;
use crate::model::params::Parameters;
use glottis_dsp::{Control, Field, Route, Scope, Settings};
use glottis_presets::stage::{Entry, LentScale};
use glottis_presets::{Error, Folder, Group, Preset};
use std::sync::Arc;

pub struct Library {
    folder: Option<Folder>,
    parameters: Arc<Parameters>,
    pub factory: Vec<Group>,
    pub user: Vec<Preset>,
    /// What the user's presets pass over, with their names.
    warnings: Vec<(String, Error)>,
    /// A name that is taken, while the user is asked whether to save over it.
    pub replacing: Option<String>,
    /// The complaint about damaged files that was last shown, so that it does not nag.
    complaint: Option<String>,
    /// News for the view to take and show.
    pub notice: Option<Notice>,
}

/// The tuning, the keys and the harmony, with the Output that makes room for the voices.
fn is_under_lock(field: Field) -> bool {
    let is_voices =
        matches!(field, Field::Control(it) if Voice::of(it).is_some() || it == Control::Output);
    is_voices
        || field.scope() == Scope::Song
        || ["Tuning", "Keyboard", "Harmony"].contains(&field.group())
}

impl Library {
    pub fn open(folder: Option<Folder>, parameters: Arc<Parameters>) -> Self {
        let mut library = Self {
            folder,
            parameters,
            factory: Vec::new(),
            user: Vec::new(),
            warnings: Vec::new(),
            replacing: None,
            complaint: None,
            notice: None,
        };
        library.rescan();
        library
    }

    /// Reads the folder again, which another instance or a text editor may have changed.
    pub fn rescan(&mut self) {
        let listing = self.folder.as_ref().map(Folder::list).unwrap_or_default();
        (self.user, self.warnings) = (listing.presets, listing.warnings);
        // A copied file holds the same name twice, and stepping goes by name.
        self.user.dedup_by(|a, b| a.name == b.name);
        // As on the command line, the user's preset stands in for a factory one of its name.
        self.factory = glottis_presets::factory_groups();
        for group in &mut self.factory {
            group
                .presets
                .retain(|it| self.user.iter().all(|own| own.name != it.name));
        }

        let complaint = match listing.damaged.as_slice() {
            [] => None,
            [only] => Some(format!("A preset cannot be read: {only}")),
            all @ [first, ..] => Some(format!(
                "{} presets cannot be read, such as {first}",
                all.len()
            )),
        };
        if let Some(text) = complaint.clone().filter(|_| complaint != self.complaint) {
            self.notice = Some(Notice::error(text));
        }
        self.complaint = complaint;
    }

    fn all(&self) -> Vec<&Preset> {
        let factory = self.factory.iter().flat_map(|group| &group.presets);
        factory.chain(&self.user).collect()
    }

    /// The preset last loaded or saved. A new instance is on the first, which is neutral.
    pub fn name(&self) -> String {
        let name = self.parameters.extras().selection.preset.clone();
        if name.is_empty() {
            glottis_presets::factory().swap_remove(0).name
        } else {
            name
        }
    }

    fn is_users(&self, name: &str) -> bool {
        self.user.iter().any(|it| it.name == name)
    }

    pub fn folder(&self) -> Option<&Folder> {
        self.folder.as_ref()
    }

    pub fn entry(&self, preset: &Preset) -> Entry {
        Entry::new(preset.clone(), !self.is_users(&preset.name))
    }

    /// The controls as they stand, the song's too.
    pub fn entry_heard(&self, edits: &Edits) -> Entry {
        Entry::new(self.heard(edits), false)
    }

    /// What choosing a preset gives, with the scale that is then lent.
    fn sound_of(&self, preset: &Preset, edits: &Edits) -> (Settings, Option<LentScale>) {
        let (present, before) = (edits.settings(), edits.selection().position.lent);
        let mut lent = before;
        let mut sound = self.entry(preset).applied_to(&present, &mut lent);
        if !edits.extras().is_locked {
            return (sound, lent);
        }
        for field in Field::all().filter(|&it| is_under_lock(it)) {
            field.set(&mut sound, field.get(&present));
        }
        let is_locked = |it: &Route| is_under_lock(it.control().into());
        let brought = sound.routes.iter().filter(|it| !is_locked(it));
        sound.routes = present
            .routes
            .iter()
            .filter(is_locked)
            .chain(brought)
            .collect();
        (sound, before)
    }

    /// Whether the sound has moved away from the named preset, or from the set list's copy of it.
    pub fn is_edited(&self, edits: &Edits) -> bool {
        let (name, (list, program)) = (self.name(), edits.set_list());
        let entry = program.and_then(|it| list.get(it));
        let listed = entry.filter(|it| it.preset.name == name);
        let listed = listed.map(|it| it.applied_to(&edits.settings(), &mut None));
        let named = self.all().into_iter().find(|it| it.name == name);
        let mut sounds = listed
            .into_iter()
            .chain(named.map(|it| self.sound_of(it, edits).0));
        !sounds.any(|it| edits.sounds_like(&it))
    }

    /// As a program change does.
    pub fn load_program(&self, program: u8, edits: &mut Edits) {
        if let Some(entry) = edits.set_list().0.get(program) {
            let mut position = edits.selection().position;
            position.program = Some(program);
            edits.set_sound(&entry.applied_to(&edits.settings(), &mut position.lent));
            edits.select(|it| (it.preset, it.position) = (entry.preset.name.clone(), position));
        }
    }

    pub fn load(&mut self, preset: &Preset, edits: &mut Edits) {
        let (sound, lent) = self.sound_of(preset, edits);
        edits.select(|it| (it.preset, it.position.lent) = (preset.name.clone(), lent));
        edits.set_sound(&sound);
        let mut warnings = self.warnings.iter().filter(|it| it.0 == preset.name);
        if let Some((_, first)) = warnings.next() {
            self.notice = Some(Notice::advice(match warnings.count() {
                0 => first.to_string(),
                more => format!("{first} (and {more} more)"),
            }));
        }
    }

    /// Loads the preset that is `by` places on, round the ends of the list.
    pub fn step(&mut self, by: isize, edits: &mut Edits) {
        self.rescan();
        let (all, name) = (self.all(), self.name());
        let current = all.iter().position(|preset| preset.name == name);
        let next = current.map_or(0, |it| (it as isize + by).rem_euclid(all.len() as isize));
        let preset = all[next as usize].clone();
        self.load(&preset, edits);
    }

    /// Saves at once, unless that would replace a preset or hide a factory one.
    pub fn offer_to_save(&mut self, name: String, edits: &Edits) {
        self.rescan();
        if self.all().iter().any(|it| it.name == name) {
            self.replacing = Some(name);
        } else {
            self.save(name, edits);
        }
    }

    pub fn save(&mut self, name: String, edits: &Edits) {
        let verb = if self.is_users(&name) {
            "Replaced"
        } else {
            "Saved"
        };
        let settings = edits.settings();
        let preset = Preset { name, settings };
        if self.change_folder("Not saved", |folder| folder.save(&preset)) {
            self.notice = Some(Notice::news(format!("{verb} “{}”", preset.name)));
            self.parameters.extras().selection.preset = preset.name;
        }
    }

    pub fn rename(&mut self, name: &str, new_name: &str) {
        if self.change_folder("Not renamed", |folder| folder.rename(name, new_name)) {
            self.parameters.extras().selection.rename(name, new_name);
            self.parameters.history().rename(name, new_name);
        }
    }

    /// The sound stays, so a preset that is deleted while it is loaded can be saved again.
    pub fn delete(&mut self, name: &str) {
        self.change_folder("Not deleted", |folder| folder.delete(name));
    }

    /// Returns whether it worked, and otherwise leaves a notice that starts with `failure`.
    fn change_folder<T>(
        &mut self,
        failure: &str,
        change: impl FnOnce(&Folder) -> Result<T, Error>,
    ) -> bool {
        let cause = match &self.folder {
            Some(folder) => change(folder).err().map(|error| error.to_string()),
            None => Some("this account has no configuration folder".to_owned()),
        };
        self.rescan();
        if let Some(cause) = &cause {
            self.notice = Some(Notice::error(format!("{failure}: {cause}")));
        }
        cause.is_none()
    }

    fn heard(&self, edits: &Edits) -> Preset {
        let (name, mut settings) = (self.name(), edits.settings());
        for field in Field::all().filter(|it| it.scope() == Scope::Project) {
            field.set(&mut settings, field.default_value());
        }
        Preset { name, settings }
    }

    pub fn switch_sides(&self, edits: &mut Edits) {
        let heard = self.heard(edits);
        let next = edits.selection().other.unwrap_or_else(|| heard.clone());
        edits.select(|it| {
            it.is_on_b ^= true;
            let lent = it
                .other
                .as_ref()
                .map_or(it.position.lent, |_| it.others_lent);
            it.others_lent = std::mem::replace(&mut it.position.lent, lent);
            (it.preset, it.other) = (next.name, Some(heard));
        });
        edits.set_sound(&next.settings);
    }

    pub fn copy_to_other_side(&self, edits: &mut Edits) {
        let heard = self.heard(edits);
        edits.select(|it| (it.other, it.others_lent) = (Some(heard), it.position.lent));
    }
}

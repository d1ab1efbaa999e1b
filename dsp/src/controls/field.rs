//! What every row of the table has, so that hosts, files and the editor treat all controls alike.

use crate::{Control, Field, Settings};

/// What a [`Field`]'s number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The control's value, in its unit.
    Continuous(Control),
    /// A place among these entries, from 0.
    Menu(&'static [Entry]),
    /// 0 for off and 1 for on.
    Switch,
    /// A bit for each pitch class. Hosts see it as twelve switches, each a [`Field::Note`].
    Notes,
}

/// A line of a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// What flags, presets and saved state call it.
    pub id: &'static str,
    /// What menus show.
    pub name: &'static str,
}

/// What a control belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// A preset sets it.
    Sound,
    /// A preset stores it, but one that is chosen for a song leaves the song's value alone.
    Song,
    /// It is saved with the project, and is no part of a preset.
    Project,
}

pub(super) struct Row {
    pub id: &'static str,
    pub name: &'static str,
    pub group: &'static str,
    pub scope: Scope,
    pub help: &'static str,
    pub kind: Kind,
}

const NOTES: [(&str, &str); 12] = [
    ("note-c", "Note C"),
    ("note-c#", "Note C#"),
    ("note-d", "Note D"),
    ("note-d#", "Note D#"),
    ("note-e", "Note E"),
    ("note-f", "Note F"),
    ("note-f#", "Note F#"),
    ("note-g", "Note G"),
    ("note-g#", "Note G#"),
    ("note-a", "Note A"),
    ("note-a#", "Note A#"),
    ("note-b", "Note B"),
];

impl Row {
    pub fn of_note(note: u8) -> Self {
        let (id, name) = NOTES[usize::from(note) % NOTES.len()];
        Self {
            id,
            name,
            help: "Takes this note out of the scale, or puts it back",
            kind: Kind::Switch,
            ..Field::Notes.row()
        }
    }
}

/// The type of a control that is not continuous.
pub(super) trait Stepped {
    const KIND: Kind;

    fn number(self) -> f32;
    fn from_number(number: f32) -> Self;
}

/// The kind of the control that `get` reads.
pub(super) fn kind_of<T: Stepped>(_get: fn(&Settings) -> T) -> Kind {
    T::KIND
}

impl Stepped for bool {
    const KIND: Kind = Kind::Switch;

    fn number(self) -> f32 {
        self.into()
    }

    fn from_number(number: f32) -> Self {
        number >= 0.5
    }
}

impl Field {
    /// A host's parameters, in order: the [rows](Self::ROWS), with a switch for each note.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ROWS.iter().flat_map(|&row| {
            let is_notes = row == Self::Notes;
            let count = if is_notes { NOTES.len() as u8 } else { 1 };
            (0..count).map(move |note| if is_notes { Self::Note(note) } else { row })
        })
    }

    /// The stable ID of its parameter, flag, preset field and curve column.
    pub fn id(self) -> &'static str {
        self.row().id
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The heading that hosts and the command list it under.
    pub fn group(self) -> &'static str {
        self.row().group
    }

    /// What it belongs to.
    pub fn scope(self) -> Scope {
        self.row().scope
    }

    /// What it does, in one line.
    pub fn help(self) -> &'static str {
        self.row().help
    }

    /// What its number means.
    pub fn kind(self) -> Kind {
        self.row().kind
    }

    /// Whether it is either on or off.
    pub fn is_switch(self) -> bool {
        self.kind() == Kind::Switch
    }

    /// Empty for what is not a menu.
    pub fn entries(self) -> &'static [Entry] {
        match self.kind() {
            Kind::Menu(entries) => entries,
            _ => &[],
        }
    }

    /// Its number in [`Settings::default`].
    pub fn default_value(self) -> f32 {
        self.get(&Settings::default())
    }
}

impl From<Control> for Field {
    fn from(control: Control) -> Self {
        Self::Control(control)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_parameter_has_its_own_id_name_and_value() {
        for field in Field::all() {
            let is_alike = |it: &Field| it.id() == field.id() || it.name() == field.name();
            assert_eq!(Field::all().filter(is_alike).count(), 1, "{field:?}");
            let ends = match field.kind() {
                Kind::Continuous(control) => control.range().into_inner().into(),
                Kind::Menu(entries) => [0.0, entries.len() as f32 - 1.0],
                _ => [0.0, 1.0],
            };
            let end = ends[usize::from(ends[0] == field.default_value())];
            let mut settings = Settings::default();
            field.set(&mut settings, end);
            assert_eq!(field.get(&settings), end);
            let moved = Field::all().filter(|it| it.get(&settings) != it.default_value());
            assert_eq!(moved.collect::<Vec<_>>(), [field]);
        }
    }
}

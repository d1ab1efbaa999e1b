//! The table's rows as text: the names that people give them, and their values.

use crate::text;
use glottis_dsp::{Control, Entry, Field, Key, Kind, Settings};

/// A Jaro-Winkler likeness from here up is a slip of the fingers, and not another word.
const SLIP: f64 = 0.85;
/// Longer than any name. Comparing takes time by the letter.
const LONGEST_COMPARED: usize = 32;

/// Every row, in the order that files and help list them: the continuous controls first.
pub fn fields() -> impl Iterator<Item = Field> {
    let rows = Field::ROWS.iter().copied();
    let controls = Control::ALL.iter().copied().map(Field::Control);
    controls.chain(rows.filter(|it| !matches!(it, Field::Control(_))))
}

/// Its ID, its name, and that name as the editor shortens it.
pub(crate) fn spellings(field: Field) -> [&'static str; 3] {
    let name = field.name();
    [field.id(), name, name.trim_end_matches(" Quotient")]
}

/// By its ID or its name, in any letter case, and with spaces, hyphens or underscores.
pub fn field(name: &str) -> Option<Field> {
    fields().find(|&it| spellings(it).iter().any(|it| text::is_same_name(it, name)))
}

/// The ID or name that is most like this one, and whether it is near enough to be what was meant.
pub fn nearest_field(name: &str) -> (&'static str, bool) {
    nearest(name, fields().flat_map(spellings))
}

pub(crate) fn nearest(
    name: &str,
    known: impl Iterator<Item = &'static str>,
) -> (&'static str, bool) {
    let typed: String = text::letters(name).take(LONGEST_COMPARED).collect();
    let likeness = |known| strsim::jaro_winkler(&typed, &String::from_iter(text::letters(known)));
    let (nearest, likeness) = known
        .map(|it| (it, likeness(it)))
        .fold(("", -1.0), |best, it| if it.1 > best.1 { it } else { best });
    (nearest, likeness >= SLIP)
}

/// Sets a field from text, or says why that is no value for it.
pub fn set_field(settings: &mut Settings, field: Field, value: &str) -> Result<(), String> {
    let id = field.id();
    match field.kind() {
        // An LFO's rate may be given as a note value.
        Kind::Continuous(Control::Lfo1Rate) if value.contains('/') => {
            set_field(settings, Field::Lfo1Sync, value)?;
        }
        Kind::Continuous(Control::Lfo2Rate) if value.contains('/') => {
            set_field(settings, Field::Lfo2Sync, value)?;
        }
        Kind::Continuous(control) => settings.set(control, text::control_value(control, value)?),
        // A key has more spellings than its entry gives.
        Kind::Menu(_) if field == Field::Key => settings.key = text::choice::<Key>(id, value)?,
        Kind::Menu(entries) => field.set(settings, place(id, entries, value)? as f32),
        Kind::Switch => field.set(settings, text::switch(id, value)?.into()),
        Kind::Notes => settings.notes = text::notes(id, value)?,
    }
    Ok(())
}

fn place(id: &str, entries: &[Entry], value: &str) -> Result<usize, String> {
    let is_named = |it: &Entry| {
        [it.id, it.name]
            .iter()
            .any(|it| text::is_same_name(it, value))
    };
    let place = entries.iter().position(is_named);
    place.ok_or_else(|| text::not_one_of(id, entries.iter().map(|it| it.id), value))
}

/// A field's value, as [`set_field`] reads it.
pub fn field_value(settings: &Settings, field: Field) -> String {
    let number = field.get(settings);
    match field.kind() {
        // Going through `with` clamps, so what is written can always be read back.
        Kind::Continuous(control) => settings.with(control, number).get(control).to_string(),
        Kind::Menu(entries) => entries[number as usize].id.to_owned(),
        Kind::Switch => if number == 0.0 { "off" } else { "on" }.to_owned(),
        Kind::Notes => settings.notes.to_string(),
    }
}

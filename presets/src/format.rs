//! The preset file: a `field = value` line for the version, the name, each route and each control.

use crate::{Error, Preset, name, text};
use glottis_dsp::{Field, Scope, Settings};
use std::fmt::Write;
use std::path::Path;

/// Raised only when a field changes its meaning; new fields do not need it.
const VERSION: f64 = 1.0;
/// The one field that may be given many times.
const ROUTE: &str = "route";
/// A preset takes a few kilobytes.
pub(crate) const LIMIT_MB: u64 = 1;
/// `=` is written; the others are what hands and spreadsheets put there.
const SEPARATORS: [char; 5] = ['=', ':', ';', ',', '\t'];
/// The lines past this many get one warning between them.
const MOST_WARNINGS: usize = 100;

impl Preset {
    /// Reads a preset file. One with no name in it is named after the file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        Ok(Self::load_with_warnings(path)?.0)
    }

    pub(crate) fn load_with_warnings(path: &Path) -> Result<(Self, Vec<Error>), Error> {
        let bytes = text::read(path, LIMIT_MB)?;
        let in_file = |error: Error| error.in_file(path);
        let (mut preset, warnings) = Self::parse_with_warnings(&bytes).map_err(in_file)?;
        if preset.name.is_empty() {
            let stem = path.file_stem().unwrap_or_default();
            preset.name = stem.to_string_lossy().into_owned();
        }
        Ok((preset, warnings.into_iter().map(in_file).collect()))
    }

    /// Reads a preset file's contents. Missing fields take their defaults, and unknown ones are
    /// passed over; a value that a control cannot take is an error.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::parse_with_warnings(bytes)?.0)
    }

    /// As [`parse`](Self::parse), with a message for each line that was passed over.
    pub fn parse_with_warnings(bytes: &[u8]) -> Result<(Self, Vec<Error>), Error> {
        let mut reader = Reader {
            preset: Self {
                name: String::new(),
                settings: Settings::default(),
            },
            seen: Vec::new(),
            line: 0,
            warnings: Vec::new(),
        };
        for line in text::decode(bytes).lines() {
            reader.line += 1;
            let read = reader.read_line(line.trim());
            read.map_err(|cause| Error::new(cause).on_line(reader.line))?;
        }
        if reader.seen.is_empty() {
            let hint = reader.warnings.first().map(|it| format!("; {it}"));
            let hint = hint.unwrap_or_default();
            return Err(Error::new(format!(
                "not a preset: no line such as 'pitch = 5'{hint}"
            )));
        }
        Ok((reader.preset, reader.warnings))
    }

    /// The contents of its file.
    pub fn to_text(&self) -> String {
        let settings = &self.settings;
        let name = name::quoted(&self.name);
        let mut text = format!("# Glottis preset\nversion = {VERSION}\nname = {name}\n\n");
        // They come first, so that a version without routes names them in its first warning.
        for route in settings.routes.iter() {
            let _ = writeln!(text, "{ROUTE} = \"{}\"", text::route_text(route));
        }
        for field in text::fields().filter(|it| it.scope() != Scope::Project) {
            let (id, value) = (field.id(), text::field_value(settings, field));
            let _ = match field {
                Field::Control(_) => writeln!(text, "{id} = {value}"),
                _ => writeln!(text, "{id} = \"{value}\""),
            };
        }
        text
    }
}

/// A preset that is being read.
struct Reader {
    preset: Preset,
    /// The ID of each field so far, and whether it was written as that ID.
    seen: Vec<(&'static str, bool)>,
    line: usize,
    warnings: Vec<Error>,
}

impl Reader {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        let malformed = || format!("expected 'field = value', not {}", text::quote(line));
        let Some((written, value)) = line.split_once(SEPARATORS) else {
            // `pitch 5` has lost its `=`, whereas `Pitch presets` is a title.
            let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
            let first = first.to_lowercase();
            let is_setting =
                id(&first) == Some(&first) && set(&mut self.preset.clone(), &first, rest).is_ok();
            if is_setting || !self.seen.is_empty() {
                return Err(malformed());
            }
            let (name, value) = line.rsplit_once(' ').unwrap_or_default();
            if text::number(value).is_some() && text::nearest_field(name).1 {
                self.warn(malformed);
            }
            return Ok(());
        };
        let value = value.trim_start_matches(SEPARATORS).trim();
        let field = field_id(written);
        if let Some(id) = id(&field) {
            return self.read_field(id, id == field, value);
        }
        // Later versions add fields, but none with damaged letters in its ID.
        let damaged = |letter: char| letter.is_control() || letter == '\u{FFFD}';
        if !self.seen.is_empty() && field.contains(damaged) {
            return Err(malformed());
        }
        if !field.is_empty() && !undecorated(value).is_empty() {
            self.warn(|| match text::nearest_field(&field).0 {
                nearest if id(nearest).is_none() => {
                    format!("{nearest} is no part of a preset, and is passed over")
                }
                nearest => format!(
                    "{} is not a field, and is passed over; the nearest is '{nearest}'",
                    text::quote(written.trim())
                ),
            });
        }
        Ok(())
    }

    /// Stored files have loaded with anything under a control's name, so only under its ID is a
    /// mistake an error, and the ID wins where there are both.
    fn read_field(&mut self, id: &'static str, is_by_id: bool, value: &str) -> Result<(), String> {
        let twice = || format!("{id} is given twice");
        if id != ROUTE && is_by_id && self.seen.contains(&(id, true)) {
            return Err(twice());
        }
        if id != ROUTE && self.seen.iter().any(|it| it.0 == id) {
            self.warn(|| format!("{}, and only one is used", twice()));
            if !is_by_id {
                return Ok(());
            }
        }
        match set(&mut self.preset, id, value) {
            Ok(()) => self.seen.push((id, is_by_id)),
            Err(cause) if is_by_id => return Err(cause),
            Err(cause) => self.warn(|| format!("{cause}, so it is passed over")),
        }
        Ok(())
    }

    fn warn(&mut self, message: impl FnOnce() -> String) {
        let message = match self.warnings.len() {
            ..MOST_WARNINGS => message(),
            MOST_WARNINGS => "more is passed over from here on".to_owned(),
            _ => return,
        };
        self.warnings.push(Error::new(message).on_line(self.line));
    }
}

/// The ID of the field that has this name.
fn id(name: &str) -> Option<&'static str> {
    let own = ["version", "name", ROUTE]
        .into_iter()
        .find(|&it| it == name);
    let stored = || text::field(name).filter(|it| it.scope() != Scope::Project);
    own.or_else(|| stored().map(Field::id))
}

fn set(preset: &mut Preset, id: &str, value: &str) -> Result<(), String> {
    match text::field(id) {
        Some(field) => text::set_field(&mut preset.settings, field, undecorated(value)),
        None if id == ROUTE => text::add_route(&mut preset.settings.routes, undecorated(value)),
        None if id == "name" => name::unquoted(value).map(|name| preset.name = name),
        None => check_version(undecorated(value)),
    }
}

/// A preset file under another name. Its comments and unknown fields stay as they are.
pub(crate) fn renamed(bytes: &[u8], name: &str) -> String {
    let named = format!("name = {}", name::quoted(name));
    let old = text::decode(bytes);
    let mut lines: Vec<&str> = old.lines().collect();
    let is_name = |line: &str| {
        let parts = line.trim().split_once(SEPARATORS);
        parts.is_some_and(|(field, _)| field_id(field) == "name")
    };
    match lines.iter().position(|line| is_name(line)) {
        Some(place) => lines[place] = &named,
        None => lines.push(&named),
    }
    lines.join("\n") + "\n"
}

fn field_id(written: &str) -> String {
    written.trim().trim_matches('"').to_lowercase()
}

/// A value without its quotes, empty cells and comment. A comment needs a space before it, as
/// `c#` is a key.
fn undecorated(value: &str) -> &str {
    let comment = [" #", "\t#"]
        .iter()
        .filter_map(|mark| value.find(mark))
        .min();
    let value = value[..comment.unwrap_or(value.len())].trim();
    let value = value.trim_end_matches(SEPARATORS);
    value.trim_matches(['"', '\'', '“', '”'])
}

fn check_version(value: &str) -> Result<(), String> {
    match text::number(value) {
        Some(VERSION) => Ok(()),
        Some(version) if version > VERSION => Err(format!(
            "version {} needs a newer Glottis; this one reads version {VERSION}",
            text::quote(value)
        )),
        _ => Err(format!(
            "version must be {VERSION}, not {}",
            text::quote(value)
        )),
    }
}

//! Text as people and their programs save it. Presets, curves and flags all read through here, so
//! that they accept the same things. It serves the `glottis` command, and is not a stable API.
#![doc(hidden)]

pub use crate::field::{field, field_value, fields, nearest_field, set_field};
pub use crate::released::Field;
pub use crate::route::{add_route, route, route_text};

use crate::Error;
use glottis_dsp::{Choice, Control, Notes, Unit};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The bytes of a file, refused as soon as they pass `limit_mb` megabytes.
pub fn read(path: &Path, limit_mb: u64) -> Result<Vec<u8>, Error> {
    let limit = limit_mb << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::new(cause).in_file(path))?;
    if bytes.len() as u64 > limit {
        return Err(Error::new(format!("larger than the limit of {limit_mb} MB")).in_file(path));
    }
    Ok(bytes)
}

/// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, as text with `\n` line ends.
/// Anything else becomes U+FFFD, so a legacy code page does no harm in a title or a comment.
pub fn decode(bytes: &[u8]) -> String {
    let text: String = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit))
        .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units
        .map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// A finite number with a decimal point or comma, and a plain or typographic minus.
pub fn number(text: &str) -> Option<f64> {
    let plain = text.trim().replace(',', ".").replace(['−', '–'], "-");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The symbol of a unit, which may stand beside a value.
pub fn symbol(unit: Unit) -> &'static str {
    match unit {
        Unit::Semitones => "st",
        Unit::Ratio => "x",
        Unit::Percent | Unit::Pan => "%",
        Unit::Milliseconds => "ms",
        Unit::Decibels => "dB",
        Unit::Hertz => "Hz",
        Unit::Cents => "cents",
        Unit::Steps => "steps",
        _ => "",
    }
}

/// A number, with or without the unit's symbol.
pub(crate) fn in_unit(unit: Unit, text: &str) -> Option<f32> {
    let lower = text.trim().to_lowercase();
    let lower = lower.replace('×', "x").replace("dbfs", "db");
    let unit = symbol(unit).to_lowercase();
    let bare = lower.strip_suffix(&unit).or(lower.strip_prefix(&unit));
    number(bare.unwrap_or(&lower)).map(|value| value as f32)
}

/// The values that a control takes, in words.
pub fn values(control: Control) -> String {
    let (least, range) = (control.least_on(), control.range());
    let off = if least > *range.start() {
        ", or off"
    } else {
        ""
    };
    format!("{least} to {}{off}", range.end())
}

/// A value within the control's range, or the reason why the text is not one.
pub fn control_value(control: Control, text: &str) -> Result<f32, String> {
    let ((low, high), least) = (control.range().into_inner(), control.least_on());
    match in_unit(control.unit(), text) {
        Some(value) if value == low || (least..=high).contains(&value) => Ok(value),
        None if least > low && text.trim().eq_ignore_ascii_case("off") => Ok(low),
        _ => {
            let (id, values, text) = (control.id(), values(control), quote(text));
            Err(format!("{id} must be a number from {values}, not {text}"))
        }
    }
}

/// The letters of a name, in lower case and without what parts its words.
pub(crate) fn letters(name: &str) -> impl Iterator<Item = char> {
    let is_parting = |it: &char| it.is_whitespace() || matches!(it, '-' | '_' | '–');
    let letters = name.chars().filter(move |it| !is_parting(it));
    letters.map(|it| it.to_ascii_lowercase())
}

pub(crate) fn is_same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// The entry with this ID or name, or a message that lists the entries of the control `id`.
pub fn choice<C: Choice>(id: &str, text: &str) -> Result<C, String> {
    let named = |entry: &C| is_same_name(entry.name(), text);
    C::from_id(text.trim())
        .or_else(|| C::ALL.iter().copied().find(named))
        .ok_or_else(|| not_one_of(id, C::ALL.iter().map(|entry| entry.id()), text))
}

pub(crate) fn not_one_of(id: &str, ids: impl Iterator<Item = &'static str>, text: &str) -> String {
    let ids = ids.collect::<Vec<_>>().join(", ");
    format!("{id} must be one of {ids}, not {}", quote(text))
}

/// The notes in a list such as `c,d,eb,g`, or a message about the control `id`.
pub fn notes(id: &str, text: &str) -> Result<Notes, String> {
    let cause = |_| {
        format!(
            "{id} must be a list such as c,d,eb,g, or all or none, not {}",
            quote(text)
        )
    };
    text.parse().map_err(cause)
}

/// Whether a switch is on, or a message about the control `id`.
pub fn switch(id: &str, text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Ok(true),
        "off" | "false" | "no" | "0" => Ok(false),
        _ => Err(format!("{id} must be on or off, not {}", quote(text))),
    }
}

/// Someone's text, made short and safe enough to stand in a one-line message.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    let more = if start.len() < text.len() { "..." } else { "" };
    format!("'{}{more}'", one_line(&start))
}

/// The text with its line breaks and other control characters spelled out.
pub fn one_line(text: &str) -> String {
    let mut line = String::new();
    for letter in text.chars() {
        if letter.is_control() {
            line.extend(letter.escape_default());
        } else {
            line.push(letter);
        }
    }
    line
}

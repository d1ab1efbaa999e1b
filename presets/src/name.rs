//! How a name of any characters is kept in a file, and how that file is named.

use std::fmt::Write;
use std::path::Path;

/// Sorts in any letter case, and a run of digits by its size.
pub(crate) fn sort_key(name: &str) -> Vec<(char, usize, String)> {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let key = |run: &[char]| {
        let digits: String = run.iter().skip_while(|&&it| it == '0').collect();
        match run[0] {
            '0'..='9' => ('0', digits.len(), digits),
            letter => (letter, 0, String::new()),
        }
    };
    runs.map(key).collect()
}

/// The name in double quotes, on one line.
pub(crate) fn quoted(name: &str) -> String {
    let mut text = String::from('"');
    for letter in name.chars() {
        if matches!(letter, '"' | '\\') {
            text.extend(['\\', letter]);
        } else if letter.is_control() || letter == char::REPLACEMENT_CHARACTER {
            let _ = write!(text, "\\u{:04X}", u32::from(letter));
        } else {
            text.push(letter);
        }
    }
    text + "\""
}

/// The inverse of [`quoted`]. A name typed without quotes is taken as it is.
pub(crate) fn unquoted(text: &str) -> Result<String, String> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err("the name is in an unknown encoding; save the file as UTF-8".into());
    }
    let Some(inner) = text.strip_prefix('"') else {
        return Ok(text.to_owned());
    };
    let (mut name, mut letters) = (String::new(), inner.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '"' => {
                let rest = letters.as_str().trim_start_matches([' ', '\t', ';', ',']);
                if rest.is_empty() || rest.starts_with('#') {
                    return Ok(name);
                }
                return Err(r#"a quote inside the name must be written \""#.into());
            }
            '\\' => name.push(escaped(&mut letters).ok_or(r"a \ in the name must be written \\")?),
            _ => name.push(letter),
        }
    }
    Err("the name's closing quote is missing".into())
}

fn escaped(letters: &mut std::str::Chars<'_>) -> Option<char> {
    match letters.next()? {
        'u' => {
            let digits: String = letters.take(4).collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
        }
        letter => matches!(letter, '"' | '\\').then_some(letter),
    }
}

/// A file stem that every file system accepts: a readable part, then a hash that keeps apart names
/// differing only in case or punctuation, and that rules out device names such as `CON`.
pub(crate) fn file_stem(name: &str) -> String {
    // 32-bit FNV-1a, since the standard library's hash may change between releases.
    let hash = name.bytes().fold(0x811C_9DC5_u32, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    format!("{}{hash:08x}", readable(name))
}

/// Whether a file is named as a preset of this name would be, in any letter case, by us or by hand.
pub(crate) fn fits(name: &str, file: &Path) -> bool {
    let stem = file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let hash = stem.strip_prefix(&readable(name)).unwrap_or_default();
    stem == name.to_lowercase() || (hash.len() == 8 && u32::from_str_radix(hash, 16).is_ok())
}

fn readable(name: &str) -> String {
    // At four bytes a letter this stays inside the usual limit of 255 bytes.
    const READABLE_LETTERS: usize = 40;
    let words = name.split(|letter: char| !letter.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .flat_map(|word| word.chars().flat_map(char::to_lowercase).chain(['-']))
        .take(READABLE_LETTERS)
        .collect()
}

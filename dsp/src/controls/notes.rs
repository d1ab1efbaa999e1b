//! A set of the twelve notes, and how notes are spelled.

use super::field::{Kind, Stepped};
use std::fmt;
use std::str::FromStr;

/// A switch for each pitch class, where C is 0 and B is 11 in any key. The default has all on.
///
/// ```
/// use glottis_dsp::Notes;
///
/// let notes: Notes = "C, D, D♯, G".parse()?;
/// assert!(notes.contains(3) && !notes.contains(4));
/// assert_eq!(notes.to_string(), "c,d,eb,g");
/// # Ok::<(), glottis_dsp::NotesError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Notes(u16);

/// The text was not a list of note names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NotesError;

/// The commoner spelling of each black key.
const SPELLINGS: [&str; 12] = [
    "c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b",
];

impl Notes {
    /// All twelve.
    pub const ALL: Self = Self(0xFFF);
    /// No note.
    pub const NONE: Self = Self(0);

    /// Whether a note is on. Octaves are alike, so a MIDI note number serves as well.
    pub fn contains(self, note: i32) -> bool {
        self.0 & bit(note) != 0
    }

    /// These notes with one switched on or off.
    #[must_use]
    pub fn with(self, note: i32, is_on: bool) -> Self {
        Self(self.0 & !bit(note) | if is_on { bit(note) } else { 0 })
    }

    /// How many are on.
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether all are off.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// The pitch classes that are on, rising from C.
    pub fn iter(self) -> impl Iterator<Item = i32> {
        (0..12).filter(move |&note| self.contains(note))
    }
}

fn bit(note: i32) -> u16 {
    1 << note.rem_euclid(12)
}

impl Default for Notes {
    fn default() -> Self {
        Self::ALL
    }
}

impl Stepped for Notes {
    const KIND: Kind = Kind::Notes;

    fn number(self) -> f32 {
        self.0.into()
    }

    fn from_number(number: f32) -> Self {
        Self(number as u16 & Self::ALL.0)
    }
}

impl FromIterator<i32> for Notes {
    fn from_iter<I: IntoIterator<Item = i32>>(notes: I) -> Self {
        Self(notes.into_iter().fold(0, |bits, note| bits | bit(note)))
    }
}

/// Takes note names parted by commas, semicolons or spaces, or the word `all` or `none`.
impl FromStr for Notes {
    type Err = NotesError;

    fn from_str(text: &str) -> Result<Self, NotesError> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("all") => Ok(Self::ALL),
            word if word.eq_ignore_ascii_case("none") => Ok(Self::NONE),
            list => list
                .split([',', ';', ' ', '\t'])
                .filter(|name| !name.is_empty())
                .map(|name| pitch_class(name).ok_or(NotesError))
                .collect(),
        }
    }
}

impl fmt::Display for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("none");
        }
        let names: Vec<&str> = self.iter().map(|note| SPELLINGS[note as usize]).collect();
        f.write_str(&names.join(","))
    }
}

impl fmt::Debug for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Notes({self})")
    }
}

impl fmt::Display for NotesError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not a list of notes such as c,d,eb,g")
    }
}

impl std::error::Error for NotesError {}

/// The pitch class of a letter and at most one sharp or flat, in any letter case.
pub(super) fn pitch_class(name: &str) -> Option<i32> {
    let (letter, accidental) = name.split_at_checked(1)?;
    let natural = SPELLINGS
        .iter()
        .position(|it| it.eq_ignore_ascii_case(letter))?;
    let step = match accidental {
        "" => 0,
        "#" | "♯" => 1,
        "b" | "B" | "♭" => -1,
        _ => return None,
    };
    Some((natural as i32 + step).rem_euclid(12))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_reads_back_as_it_is_printed() {
        for notes in (0..=0xFFF).map(Notes) {
            assert_eq!(notes.to_string().parse(), Ok(notes));
        }
    }

    #[test]
    fn lists_take_any_spelling_but_nothing_else() {
        let expected = Notes::from_iter([0, 6, 10, 11]);
        for text in ["c,f#,bb,b", "B♭; F♯; C; Cb", " B# Gb A# b, b,"] {
            assert_eq!(text.parse(), Ok(expected), "{text}");
        }
        assert_eq!("ALL".parse(), Ok(Notes::ALL));
        assert_eq!("".parse(), Ok(Notes::NONE));
        for text in ["h", "c,x", "c##", "cd", "♭", "c4", "all,c"] {
            assert_eq!(text.parse::<Notes>(), Err(NotesError), "{text}");
        }
    }

    #[test]
    fn a_switch_holds_in_every_octave() {
        let notes = Notes::ALL.with(61, false);
        assert!(!notes.contains(1) && !notes.contains(-11) && notes.len() == 11);
        assert_eq!(notes.with(1, true), Notes::ALL);
    }
}

//! Scales outside twelve equal steps: Scala files, and a few that are built in.

use crate::{Error, Folder, text};
use glottis_dsp::{Scale, Settings};
use std::fs;
use std::path::{Path, PathBuf};

const NOTES: usize = 12;
const OCTAVE_CENTS: f64 = 1200.0;
/// How far a note's offset reaches.
const REACH_CENTS: f64 = 100.0;
/// Pitches this close are one pitch, written with rounding.
const SAME_CENTS: f64 = 0.01;
const LIMIT_MB: u64 = 1;

/// Each with its ID, its name, and its pitches as a Scala file writes them.
const BUILT_IN: [(&str, &str, &str); 6] = [
    (
        "equal",
        "Equal",
        "100. 200. 300. 400. 500. 600. 700. 800. 900. 1000. 1100.",
    ),
    (
        "just",
        "Just intonation",
        "16/15 9/8 6/5 5/4 4/3 45/32 3/2 8/5 5/3 9/5 15/8",
    ),
    (
        "pythagorean",
        "Pythagorean",
        "256/243 9/8 32/27 81/64 4/3 729/512 3/2 128/81 27/16 16/9 243/128",
    ),
    // Fifths narrowed by a quarter of a comma, from three flats below the key.
    (
        "meantone",
        "Meantone",
        "76.05 193.16 310.26 5/4 503.42 579.47 696.58 25/16 889.74 1006.84 1082.89",
    ),
    // In quarter tones, as they are notated. Players place these notes by ear and by region.
    ("rast", "Maqam Rast", "200. 350. 500. 700. 900. 1050."),
    ("bayati", "Maqam Bayati", "150. 300. 500. 700. 800. 1000."),
];

/// A scale of up to twelve notes to the octave, fitted to the twelve keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    name: String,
    /// For each semitone above the tonic that has a note, that note's offset in cents.
    offsets: [Option<f32>; NOTES],
}

impl Tuning {
    /// The tunings that need no file, each with the ID that [`find`](Self::find) takes.
    pub fn built_in() -> impl Iterator<Item = (&'static str, Self)> {
        BUILT_IN.into_iter().filter_map(|(id, name, pitches)| {
            let pitches = pitches.split(' ').map(cents).collect::<Option<_>>()?;
            Some((id, Self::fit(name, pitches).ok()?))
        })
    }

    /// A Scala file, or else the built-in tuning with this ID or name.
    pub fn find(id_or_path: &Path) -> Result<Self, Error> {
        if id_or_path.exists() && !id_or_path.is_dir() {
            return Self::load(id_or_path);
        }
        let wanted = id_or_path.to_string_lossy();
        let is_named = |name: &str| text::is_same_name(name, &wanted);
        let found = Self::built_in().find(|(id, it)| is_named(id) || is_named(&it.name));
        found.map(|(_, tuning)| tuning).ok_or_else(|| {
            let (name, ids) = (text::quote(&wanted), BUILT_IN.map(|it| it.0).join(", "));
            Error::new(format!(
                "no tuning or file is named {name}; built in are {ids}"
            ))
        })
    }

    /// The Scala files in a folder of presets, in order.
    pub fn files_in(folder: &Folder) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder.path()).into_iter().flatten().flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        files.retain(|it| {
            it.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("scl"))
        });
        files.sort();
        files
    }

    /// Reads a Scala file, and names the tuning after it.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let tuning = Self::parse(&text::read(path, LIMIT_MB)?).map_err(|it| it.in_file(path))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            name: name.into_owned(),
            ..tuning
        })
    }

    /// Reads a Scala file's contents, and names the tuning by its description.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let contents = text::decode(bytes);
        let lines = (1..).zip(contents.lines().map(str::trim));
        let mut lines = lines.filter(|(_, line)| !line.starts_with('!'));
        let description = lines.next().map_or("", |(_, line)| line);
        // Only the description means something when it is empty.
        let mut lines = lines.filter(|(_, line)| !line.is_empty());
        let no_count = || Error::new("not a Scala scale: it has no count of notes");
        let (number, line) = lines.next().ok_or_else(no_count)?;
        let count = line.split([' ', '\t', '!']).next().unwrap_or(line);
        let count: usize = count.parse().map_err(|_| no_count().on_line(number))?;
        if count > NOTES {
            let cause = format!("it has {count} notes, and Glottis has room for {NOTES}");
            return Err(Error::new(cause));
        }
        let read = |(number, line): (usize, &str)| {
            let cause = || format!("expected cents or a ratio, not {}", text::quote(line));
            cents(line).ok_or_else(|| Error::new(cause()).on_line(number))
        };
        let mut pitches: Vec<f64> = lines.take(count).map(read).collect::<Result<_, _>>()?;
        if pitches.len() < count {
            let cause = format!("it states {count} notes, but lists {}", pitches.len());
            return Err(Error::new(cause));
        }
        let cause = match pitches.pop() {
            Some(last) if (last - OCTAVE_CENTS).abs() <= SAME_CENTS => {
                return Self::fit(description, pitches);
            }
            Some(last) => format!("it repeats at {last:.2} cents, and not at the octave"),
            None => "it has no notes, so it does not repeat at the octave".to_owned(),
        };
        Err(Error::new(cause))
    }

    /// What menus call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it has all twelve notes, and so leaves the choice among them to Scale.
    pub fn is_chromatic(&self) -> bool {
        self.offsets.iter().all(Option::is_some)
    }

    /// Sets the offsets and the note switches, with the tonic on Key. A tuning of under twelve
    /// notes is a scale of its own, so it also sets Scale to Chromatic.
    pub fn apply(&self, settings: &mut Settings) {
        for (note, offset) in (settings.key as i32..).zip(self.offsets) {
            settings.offsets[note as usize % NOTES] = offset.unwrap_or(0.0);
            settings.notes = settings.notes.with(note, offset.is_some());
        }
        if !self.is_chromatic() {
            settings.scale = Scale::Chromatic;
        }
    }

    /// Gives each pitch a key of its own, in order, with the least squared offset. The tonic is not listed.
    fn fit(name: &str, mut pitches: Vec<f64>) -> Result<Self, Error> {
        for pitch in &mut pitches {
            *pitch = pitch.rem_euclid(OCTAVE_CENTS);
        }
        pitches.retain(|&it| it > SAME_CENTS && it < OCTAVE_CENTS - SAME_CENTS);
        pitches.sort_by(f64::total_cmp);
        pitches.dedup_by(|a, b| *a - *b <= SAME_CENTS);

        // A bit for each key above the tonic's.
        let placed = |keys: u16| {
            let keys = (1..NOTES).filter(move |key| keys >> (key - 1) & 1 == 1);
            keys.zip(&pitches)
                .map(|(key, pitch)| (key, pitch - 100.0 * key as f64))
        };
        let fits = |&keys: &u16| {
            keys.count_ones() as usize == pitches.len()
                && placed(keys).all(|(_, offset)| offset.abs() <= REACH_CENTS + SAME_CENTS)
        };
        let cost = |keys: u16| placed(keys).map(|it| it.1 * it.1).sum::<f64>();
        // Higher keys come first and win ties, since a quarter tone is known as a half flat.
        let ways = (0..1 << (NOTES - 1)).rev().filter(fits);
        let keys = ways.min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        let crowded = "its notes lie too close together for each to have a key within 100 cents";
        let mut offsets = [None; NOTES];
        offsets[0] = Some(0.0);
        for (key, offset) in placed(keys.ok_or_else(|| Error::new(crowded))?) {
            let offset = offset.clamp(-REACH_CENTS, REACH_CENTS);
            offsets[key] = Some((100.0 * offset).round() as f32 / 100.0 + 0.0);
        }
        let name = name.to_owned();
        Ok(Self { name, offsets })
    }
}

/// The pitch that a line starts with: cents if it has a point, and otherwise a ratio or a whole number.
fn cents(line: &str) -> Option<f64> {
    fn numeral(text: &str) -> (&str, &str) {
        let text = text.trim_start();
        let is_part = |(place, it): (usize, char)| {
            it.is_ascii_digit() || it == '.' || (place == 0 && matches!(it, '-' | '+'))
        };
        text.split_at(text.char_indices().take_while(|&it| is_part(it)).count())
    }
    let (first, mut rest) = numeral(line);
    if first.contains('.') {
        return first.parse().ok().filter(|it: &f64| it.is_finite());
    }
    let mut second = "1";
    if let Some(after) = rest.trim_start().strip_prefix('/') {
        (second, rest) = numeral(after);
    }
    // Cents with a decimal comma would pass for a whole number.
    let has_comma = rest
        .strip_prefix(',')
        .is_some_and(|it| it.starts_with(char::is_numeric));
    let [above, below] = [first, second].map(|it| it.parse().ok().filter(|&it: &f64| it > 0.0));
    let cents = OCTAVE_CENTS * (above? / below?).log2();
    (cents.is_finite() && !has_comma && !rest.starts_with('/')).then_some(cents)
}

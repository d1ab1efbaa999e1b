//! Text tags, and what each container calls them.

use super::{ItunesGapless, Metadata};

/// Real files have a few dozen, and each new one is compared with all the others.
const LIMIT_TAGS: usize = 1000;

/// A Vorbis comment's name, the ID3 frame and the WAV INFO field that mean the same, and any other
/// names for it, which are MP4's, CAF's and Matroska's.
struct Name(
    &'static str,
    &'static str,
    &'static str,
    &'static [&'static str],
);

#[rustfmt::skip]
const NAMES: &[Name] = &[
    Name("TITLE", "TIT2", "INAM", &["©NAM", "TT2"]),
    Name("ARTIST", "TPE1", "IART", &["©ART", "TP1"]),
    Name("ALBUM", "TALB", "IPRD", &["©ALB", "TAL"]),
    Name("ALBUMARTIST", "TPE2", "", &["AART", "ALBUM_ARTIST"]),
    Name("COMMENT", "COMM", "ICMT", &["©CMT", "COMMENTS"]),
    Name("COMPOSER", "TCOM", "", &["©WRT", "©COM"]),
    Name("CONDUCTOR", "TPE3", "", &["©CON"]),
    Name("COPYRIGHT", "TCOP", "ICOP", &["CPRT"]),
    Name("DATE", "TDRC", "ICRD", &["©DAY", "TYER", "TYE", "YEAR", "RECORDED DATE"]),
    Name("DESCRIPTION", "", "ISBJ", &["DESC"]),
    Name("DISCNUMBER", "TPOS", "", &["DISC"]),
    Name("ENCODED-BY", "TENC", "ITCH", &["©ENC"]),
    Name("ENCODER", "TSSE", "ISFT", &["©TOO", "ENCODING APPLICATION"]),
    Name("ENGINEER", "", "IENG", &[]),
    Name("GENRE", "TCON", "IGNR", &["©GEN"]),
    Name("GROUPING", "TIT1", "", &["©GRP"]),
    Name("ISRC", "TSRC", "", &["©ISR"]),
    Name("KEYWORDS", "", "IKEY", &["KEYW"]),
    Name("LANGUAGE", "TLAN", "ILNG", &[]),
    Name("LYRICIST", "TEXT", "", &[]),
    Name("LYRICS", "USLT", "", &["©LYR"]),
    Name("PUBLISHER", "TPUB", "", &["©PUB"]),
    Name("SUBTITLE", "TIT3", "", &[]),
    Name("TRACKNUMBER", "TRCK", "ITRK", &["IPRT", "TRACK", "TRACK NUMBER", "PART_NUMBER"]),
    Name("BPM", "TBPM", "", &["TMPO", "TEMPO"]),
    Name("INITIALKEY", "TKEY", "", &["KEY", "KEY SIGNATURE", "INITIAL_KEY"]),
];

/// The starts of the names of tags that describe the old file's coding, and so not the output.
#[rustfmt::skip]
const OF_THE_OLD_FILE: &[&str] = &[
    "ENCODER", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS", "HANDLER_NAME", "VENDOR_ID",
    "DURATION", "APPROXIMATE DURATION", "TLEN", "TSIZ", "TFLT", "BPS", "NUMBER_OF_", "_STATISTICS",
    "PGAP", "ITUNPGAP", "ENCODING PARAMS", "MP3GAIN_", "WAVEFORMATEXTENSIBLE_",
];

fn row(name: &str) -> Option<&'static Name> {
    let is_it = |Name(own, id3, info, others): &&Name| {
        [own, id3, info].contains(&&name) || others.contains(&name)
    };
    NAMES.iter().find(is_it).filter(|_| !name.is_empty())
}

/// The Vorbis comment's name for a tag of any container, which may hold only some of ASCII.
pub fn common_name(name: &str) -> String {
    let name = name.trim().to_uppercase();
    let is_allowed = |letter: &char| (' '..='}').contains(letter) && *letter != '=';
    row(&name).map_or_else(
        || name.chars().filter(is_allowed).collect(),
        |row| row.0.to_owned(),
    )
}

pub fn id3_frame(name: &str) -> Option<&'static str> {
    row(name).map(|row| row.1).filter(|id| !id.is_empty())
}

pub fn info_field(name: &str) -> Option<&'static [u8; 4]> {
    row(name)?.2.as_bytes().first_chunk()
}

/// Text of no stated encoding, up to its first zero: UTF-8 if it can be, or else Latin-1.
pub fn decode_text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or(&[]);
    let latin = |_| bytes.iter().copied().map(char::from).collect();
    String::from_utf8(bytes.to_vec()).unwrap_or_else(latin)
}

impl Metadata {
    pub(crate) fn add_tag(&mut self, name: &str, value: &str) {
        let tag = (common_name(name), value.trim_end_matches('\0').to_owned());
        let (name, value) = (tag.0.as_str(), tag.1.as_str());
        let is_stale = OF_THE_OLD_FILE.iter().any(|start| name.starts_with(start));
        if is_stale || name.is_empty() || value.is_empty() || self.add_chapter(name, value) {
            return;
        }
        if name == "ITUNSMPB" {
            self.itunes_gapless = itunes_gapless(value);
        } else if self.tags.len() >= LIMIT_TAGS {
            self.lose("some of its tags");
        } else if !self.tags.contains(&tag) {
            self.tags.push(tag);
        }
    }

    /// Takes `CHAPTER001=00:01:30.000` and `CHAPTER001NAME=Verse`.
    fn add_chapter(&mut self, name: &str, value: &str) -> bool {
        let rest = name.strip_prefix("CHAPTER");
        let rest = rest.map(|rest| rest.trim_start_matches(|it: char| it.is_ascii_digit()));
        let add = |sum: f64, part: &str| Some(60.0 * sum + part.parse::<f64>().ok()?);
        match (
            rest,
            value.split(':').try_fold(0.0, add),
            self.chapters.last_mut(),
        ) {
            (Some(""), Some(seconds), _) if name != "CHAPTER" => {
                self.chapters.push((seconds, String::new()));
            }
            (Some("NAME"), _, Some((_, title))) => *title = value.to_owned(),
            _ => return false,
        }
        true
    }

    pub(super) fn tag(&self, name: &str) -> Option<&str> {
        let tag = self.tags.iter().find(|tag| tag.0 == name);
        tag.map(|tag| tag.1.as_str())
    }

    /// Every tag as FLAC holds it, with those that other programs look for in place of a WAV's chunks.
    pub fn vorbis_comments(&self) -> Vec<String> {
        let mut all = Self {
            tags: self.tags.clone(),
            ..Self::default()
        };
        for (name, value) in self.tags_in_chunks() {
            if self.tag(&common_name(&name)).is_none() {
                all.add_tag(&name, &value);
            }
        }
        let mut comments: Vec<String> = all
            .tags
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        for (number, (seconds, title)) in (1..).zip(&self.chapters) {
            let time = (seconds * 1000.0).round() as u64;
            let (hours, minutes) = (time / 3_600_000, time / 60_000 % 60);
            let seconds = (time % 60_000) as f64 / 1000.0;
            comments.push(format!(
                "CHAPTER{number:03}={hours:02}:{minutes:02}:{seconds:06.3}"
            ));
            comments.push(format!("CHAPTER{number:03}NAME={title}"));
        }
        comments
    }
}

/// Hexadecimal numbers: one unused, the delay, the padding and the length.
fn itunes_gapless(value: &str) -> Option<ItunesGapless> {
    let number = |place: usize| u64::from_str_radix(value.split_whitespace().nth(place)?, 16).ok();
    Some(ItunesGapless {
        delay: number(1)?,
        length: number(3)?,
    })
}

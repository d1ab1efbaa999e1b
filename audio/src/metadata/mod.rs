//! What a file holds besides its sound, in one form whatever file it came from.

mod change;
pub(crate) mod id3;
pub(crate) mod riff;
pub(crate) mod tags;

pub use change::Change;

use flac_codec::metadata::{Cuesheet, Picture};
use riff::Chunk;
use std::collections::BTreeSet;

/// It is held in memory, and a FLAC block holds no more.
const LIMIT_BYTES: u64 = (16 << 20) - 1024;
/// More would not fit the one line that names them.
const LIMIT_LOSSES: usize = 12;

/// Tags, pictures, cues, loops and broadcast data.
#[derive(Clone, Default)]
pub struct Metadata {
    /// As a WAV holds them.
    pub(crate) chunks: Vec<Chunk>,
    /// Under the names of Vorbis comments. A name may come more than once.
    pub(crate) tags: Vec<(String, String)>,
    pub(crate) pictures: Vec<Picture>,
    /// The start of each in seconds, and its title.
    pub(crate) chapters: Vec<(f64, String)>,
    pub(crate) cue_sheet: Option<Cuesheet>,
    pub(crate) itunes_gapless: Option<ItunesGapless>,
    bytes: u64,
    /// What cannot be kept, in the user's words.
    lost: BTreeSet<String>,
}

/// Where iTunes's encoder says that the sound starts, and how long it is, in frames.
#[derive(Clone, Copy)]
pub(crate) struct ItunesGapless {
    pub delay: u64,
    pub length: u64,
}

impl Metadata {
    /// Whether this many more bytes can be kept.
    pub(crate) fn make_room(&mut self, bytes: u64) -> bool {
        let fits = bytes <= LIMIT_BYTES - self.bytes;
        self.bytes += if fits { bytes } else { 0 };
        fits
    }

    pub(crate) fn add_picture(&mut self, picture: Picture) {
        let sizes = self
            .pictures
            .iter()
            .chain([&picture])
            .map(|it| it.data.len() as u64);
        if sizes.sum::<u64>() <= LIMIT_BYTES {
            self.pictures.push(picture);
        } else {
            self.lose("a large picture");
        }
    }

    pub(crate) fn lose(&mut self, what: &str) {
        let has_room = self.lost.len() < LIMIT_LOSSES || self.lost.contains(what);
        self.lost
            .insert(if has_room { what } else { "yet more" }.to_owned());
    }

    pub(crate) fn lose_chunk(&mut self, id: &[u8; 4]) {
        self.lose(&format!("the '{}' chunk", id.escape_ascii()));
    }

    /// Notes the metadata of a later recording in a joined file, which only has room for the first's.
    pub(crate) fn pass_over(&mut self, later: Self) {
        let adds_nothing = later.tags.iter().all(|tag| self.tags.contains(tag))
            && later.chunks.iter().all(|chunk| self.chunks.contains(chunk))
            && later.chapters.is_empty();
        if !adds_nothing {
            self.lose("the metadata of its later parts");
        }
        later.lost.iter().for_each(|what| self.lose(what));
    }

    /// The one warning that names all that is lost, on the way in or on the way out.
    pub fn warning(&self, written: &Self) -> Option<String> {
        let lost: Vec<&str> = self.lost.union(&written.lost).map(String::as_str).collect();
        (!lost.is_empty()).then(|| format!("not kept: {}", lost.join(", ")))
    }
}

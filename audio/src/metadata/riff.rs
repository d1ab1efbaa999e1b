//! The chunks of a WAV that are not its sound.

use super::tags::{decode_text, info_field};
use super::{Metadata, id3};
use std::ops::Range;

/// Those whose layout we know, so that we can tell what a change does to them.
const KNOWN: [&[u8; 4]; 14] = [
    b"bext", b"iXML", b"axml", b"chna", b"_PMX", b"cart", b"cue ", b"plst", b"smpl", b"inst",
    b"acid", b"DISP", b"CSET", b"umid",
];
/// Padding, what describes the old file's coding, and peaks and overviews, which editors make again.
const EXPENDABLE: [&[u8; 4]; 19] = [
    b"RIFF",
    b"RF64",
    b"ds64",
    b"fmt ",
    b"fact",
    b"data",
    b"JUNK",
    b"junk",
    b"PAD ",
    b"FLLR",
    b"filr",
    b"elm1",
    b"\0\0\0\0",
    b"MD5 ",
    b"levl",
    b"PEAK",
    b"LGWV",
    b"DGDA",
    b"ovwf",
];

/// The `bext` chunk of EBU Tech 3285: its size without a history, and its time stamp, in frames
/// since midnight.
const BEXT_BYTES: usize = 602;
const BEXT_TIME: Range<usize> = 338..346;
/// What FFmpeg calls that time stamp in other containers.
const TIME_TAG: &str = "TIME_REFERENCE";

#[derive(Clone, PartialEq)]
pub struct Chunk {
    pub id: [u8; 4],
    pub body: Vec<u8>,
}

pub struct Marker {
    pub id: u64,
    pub frame: u64,
    pub label: String,
}

pub struct Loop {
    pub frames: Range<u64>,
    /// Forward and then backward.
    pub alternates: bool,
}

pub fn is_expendable(id: &[u8; 4]) -> bool {
    EXPENDABLE.contains(&id)
}

/// With its header, and its pad byte if it needs one.
pub fn encode(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let pad = &[0][..body.len() % 2];
    [id, &(body.len() as u32).to_le_bytes(), body, pad].concat()
}

/// The ID of each chunk in the body of a `LIST`, and where its own body lies.
pub(super) fn list_items(list: &[u8]) -> Vec<([u8; 4], Range<usize>)> {
    let (mut items, mut at) = (Vec::new(), 4);
    while let Some(&[a, b, c, d, size @ ..]) = list.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        let size = (u32::from_le_bytes(size) as usize).min(list.len() - at - 8);
        items.push(([a, b, c, d], at + 8..at + 8 + size));
        at += 8 + size.next_multiple_of(2);
    }
    items
}

fn words(numbers: &[u64]) -> Vec<u8> {
    let word = |&number: &u64| u32::try_from(number).unwrap_or(u32::MAX).to_le_bytes();
    numbers.iter().flat_map(word).collect()
}

impl Chunk {
    pub fn is_list_of(&self, kind: &[u8; 4]) -> bool {
        &self.id == b"LIST" && self.body.starts_with(kind)
    }
}

impl Metadata {
    pub(crate) fn add_chunk(&mut self, id: [u8; 4], body: Vec<u8>) {
        let chunk = Chunk { id, body };
        if KNOWN.contains(&&id) || chunk.is_list_of(b"INFO") || chunk.is_list_of(b"adtl") {
            self.chunks.push(chunk);
        } else if !is_expendable(&id) {
            self.lose_chunk(&id);
        }
    }

    fn chunk(&self, id: &[u8; 4]) -> Option<&[u8]> {
        let chunk = self.chunks.iter().find(|chunk| &chunk.id == id);
        chunk.map(|chunk| &chunk.body[..])
    }

    /// Adds them as cues with labels.
    pub(crate) fn add_markers(&mut self, markers: &[Marker]) {
        if markers.is_empty() {
            return;
        }
        let (mut cues, mut labels) = (words(&[markers.len() as u64]), b"adtl".to_vec());
        let data = u32::from_le_bytes(*b"data").into();
        for (id, Marker { frame, label, .. }) in (1..).zip(markers) {
            cues.extend(words(&[id, *frame, data, 0, 0, *frame]));
            labels.extend(encode(
                b"labl",
                &[&words(&[id]), label.as_bytes(), &[0]].concat(),
            ));
        }
        self.add_chunk(*b"cue ", cues);
        self.add_chunk(*b"LIST", labels);
    }

    /// Adds them for a sampler, with the MIDI note at which the sound plays unchanged.
    pub(crate) fn add_loops(&mut self, note: u8, rate: u32, loops: &[Loop]) {
        let nanoseconds = 1_000_000_000 / u64::from(rate.max(1));
        let mut body = words(&[
            0,
            0,
            nanoseconds,
            note.into(),
            0,
            0,
            0,
            loops.len() as u64,
            0,
        ]);
        for Loop { frames, alternates } in loops {
            let last = frames.end.saturating_sub(1);
            body.extend(words(&[0, (*alternates).into(), frames.start, last, 0, 0]));
        }
        self.add_chunk(*b"smpl", body);
    }

    /// The INFO list's fields and the time stamp, as tags.
    pub(super) fn tags_in_chunks(&self) -> Vec<(String, String)> {
        let mut tags = Vec::new();
        for list in self.chunks.iter().filter(|it| it.is_list_of(b"INFO")) {
            let tag = |(id, text): ([u8; 4], Range<usize>)| {
                (decode_text(&id), decode_text(&list.body[text]))
            };
            tags.extend(list_items(&list.body).into_iter().map(tag));
        }
        let time = self
            .chunk(b"bext")
            .and_then(|bext| bext.get(BEXT_TIME)?.first_chunk());
        tags.extend(time.map(|&time| (TIME_TAG.to_owned(), u64::from_le_bytes(time).to_string())));
        tags
    }

    /// Everything as a WAV holds it. Tags go in twice, since some programs read only INFO and
    /// others only ID3.
    pub fn wav_chunks(&mut self, rate: u32) -> Vec<Chunk> {
        if let Some(time) = self.tag(TIME_TAG).and_then(|it| it.parse::<u64>().ok()) {
            self.tags.retain(|tag| tag.0 != TIME_TAG);
            if self.chunk(b"bext").is_none() {
                let mut bext = vec![0; BEXT_BYTES];
                bext[BEXT_TIME].copy_from_slice(&time.to_le_bytes());
                self.add_chunk(*b"bext", bext);
            }
        }
        self.turn_chapters_into_cues(rate);
        if self.cue_sheet.is_some() {
            self.lose("its cue sheet");
        }
        let field = |(name, value): &(String, String)| {
            Some(encode(info_field(name)?, format!("{value}\0").as_bytes()))
        };
        let info: Vec<u8> = self.tags.iter().filter_map(field).flatten().collect();
        if !info.is_empty() && !self.chunks.iter().any(|it| it.is_list_of(b"INFO")) {
            self.add_chunk(*b"LIST", [b"INFO", &info[..]].concat());
        }
        if !self.tags.is_empty() || !self.pictures.is_empty() {
            let (id, body) = (*b"id3 ", id3::encode(self));
            self.chunks.push(Chunk { id, body });
        }
        std::mem::take(&mut self.chunks)
    }

    fn turn_chapters_into_cues(&mut self, rate: u32) {
        let marker = |(seconds, label): (f64, String)| Marker {
            id: 0,
            frame: (seconds * f64::from(rate)).round() as u64,
            label,
        };
        let markers: Vec<Marker> = self.chapters.drain(..).map(marker).collect();
        if self.chunk(b"cue ").is_none() {
            self.add_markers(&markers);
        } else if !markers.is_empty() {
            self.lose("its chapters");
        }
    }
}

//! The chunk structure that WAV and AIFF share.

use super::Source;
use anyhow::{Context, Result, ensure};
use std::io::{Read, SeekFrom};

/// Real files have a few dozen. A damaged one that is all zeros would have millions.
const LIMIT_CHUNKS: u32 = 10_000;
/// Every field that we read lies within this many bytes of its chunk's start.
const FIELD_BYTES: u64 = 64;

/// The start of a chunk's body, read from left to right.
pub struct Fields {
    bytes: std::vec::IntoIter<u8>,
    is_big_endian: bool,
}

impl Fields {
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes: Vec<u8> = self.bytes.by_ref().take(N).collect();
        bytes
            .try_into()
            .ok()
            .context("truncated or damaged: its header is incomplete")
    }

    /// An unsigned number of `N` bytes.
    pub fn number<const N: usize>(&mut self) -> Result<u64> {
        let mut bytes = self.bytes::<N>()?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes
            .iter()
            .fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    }
}

#[derive(Clone, Copy)]
pub struct Chunk {
    pub id: [u8; 4],
    /// Where its body starts in the file.
    pub start: u64,
    pub size: u64,
}

/// A walk through a file's chunks.
pub struct Chunks<'a, S> {
    source: &'a mut S,
    pub is_big_endian: bool,
    /// The outer chunk's type, such as `WAVE`.
    pub form: [u8; 4],
    /// Where the outer chunk says that the file ends.
    pub declared_end: u64,
    length: u64,
    visited: u32,
}

impl<'a, S: Source> Chunks<'a, S> {
    pub fn new(source: &'a mut S, length: u64) -> Result<Self> {
        let mut chunks = Self {
            source,
            is_big_endian: false,
            form: [0; 4],
            declared_end: 0,
            length,
            visited: 0,
        };
        chunks.is_big_endian = matches!(&chunks.read(0, 4)?.bytes()?, b"RIFX" | b"FORM");
        let mut outer = chunks.read(4, 8)?;
        chunks.declared_end = 8 + outer.number::<4>()?;
        chunks.form = outer.bytes()?;
        Ok(chunks)
    }

    /// The chunk that follows `previous`, or the first.
    pub fn after(&mut self, previous: Option<&Chunk>) -> Result<Option<Chunk>> {
        self.visited += 1;
        ensure!(
            self.visited <= LIMIT_CHUNKS,
            "damaged: no audio in its first {LIMIT_CHUNKS} chunks"
        );
        let mut at = previous.map_or(12, |chunk| chunk.start.saturating_add(chunk.size));
        if at.saturating_add(8) > self.length {
            return Ok(None);
        }
        // A chunk of odd size is followed by a pad byte, which some writers forget.
        if previous.is_some_and(|chunk| chunk.size % 2 == 1) {
            let is_id = |id: [u8; 4]| id.iter().all(|&b| b.is_ascii_alphanumeric() || b == b' ');
            let padded = self.read(at + 1, 4)?.bytes()?;
            at += u64::from(is_id(padded) || !is_id(self.read(at, 4)?.bytes()?));
        }
        let mut header = self.read(at, 8)?;
        Ok(Some(Chunk {
            id: header.bytes()?,
            start: at + 8,
            size: header.number::<4>()?,
        }))
    }

    pub fn fields(&mut self, chunk: &Chunk) -> Result<Fields> {
        self.read(chunk.start, chunk.size.min(FIELD_BYTES))
    }

    /// Why a chunk that must be there was not found.
    pub fn missing(&self, id: &str) -> String {
        if self.declared_end > self.length {
            "truncated: it ends before the audio starts".to_owned()
        } else {
            format!("damaged: it has no '{id}' chunk")
        }
    }

    fn read(&mut self, start: u64, count: u64) -> Result<Fields> {
        let mut bytes = Vec::with_capacity(count as usize);
        self.source.seek(SeekFrom::Start(start))?;
        self.source.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(Fields {
            bytes: bytes.into_iter(),
            is_big_endian: self.is_big_endian,
        })
    }
}

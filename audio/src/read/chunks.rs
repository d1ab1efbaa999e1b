//! The chunk structure that WAV and AIFF share.

use super::decoder::SHORT_HEADER;
use super::input::{Input, big_endian};
use crate::Metadata;
use anyhow::{Context, Result, ensure};

/// Real files have a few dozen. A damaged one that is all zeros would have millions.
const LIMIT_CHUNKS: u32 = 10_000;
/// Every field that describes the audio lies within this many bytes of its chunk's start.
const FIELD_BYTES: u64 = 64;

/// A chunk's body, read from left to right.
pub struct Fields {
    bytes: std::vec::IntoIter<u8>,
    is_big_endian: bool,
}

impl Fields {
    pub fn big_endian(bytes: Vec<u8>) -> Self {
        Self {
            bytes: bytes.into_iter(),
            is_big_endian: true,
        }
    }

    /// `count` bytes, or fewer at the end.
    pub fn take(&mut self, count: usize) -> Vec<u8> {
        self.bytes.by_ref().take(count).collect()
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).try_into().ok().context(SHORT_HEADER)
    }

    /// An unsigned number of `N` bytes.
    pub fn number<const N: usize>(&mut self) -> Result<u64> {
        let mut bytes = self.bytes::<N>()?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(big_endian(&bytes))
    }
}

#[derive(Clone, Copy)]
pub struct Chunk {
    pub id: [u8; 4],
    /// Where its body starts in the file.
    pub start: u64,
    pub size: u64,
}

impl Chunk {
    pub fn end(&self) -> u64 {
        self.start.saturating_add(self.size)
    }

    /// Its whole body, or a note in `metadata` that it is too large or cut short.
    pub fn body(&self, input: &Input, metadata: &mut Metadata) -> Result<Option<Vec<u8>>> {
        if metadata.make_room(self.size) {
            let body = input.peek(self.start, self.size as usize)?;
            if body.len() as u64 == self.size {
                return Ok(Some(body));
            }
        }
        metadata.lose_chunk(&self.id);
        Ok(None)
    }
}

pub fn is_id(bytes: &[u8]) -> bool {
    let is_letter = |&byte: &u8| byte.is_ascii_alphanumeric() || b" _()".contains(&byte);
    bytes
        .first_chunk::<4>()
        .is_some_and(|id| id.iter().all(is_letter))
}

/// A walk through a file's chunks.
pub struct Chunks<'a> {
    input: &'a Input,
    pub is_big_endian: bool,
    /// The outer chunk's type, such as `WAVE`.
    pub form: [u8; 4],
    /// Where the outer chunk says that the file ends.
    pub declared_end: u64,
    visited: u32,
}

impl<'a> Chunks<'a> {
    pub fn new(input: &'a Input) -> Result<Self> {
        let mut chunks = Self {
            input,
            is_big_endian: false,
            form: [0; 4],
            declared_end: 0,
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
            "damaged: it has more than {LIMIT_CHUNKS} chunks"
        );
        let mut at = previous.map_or(12, Chunk::end);
        let next = self.input.peek(at, 8)?;
        if next.len() < 8 {
            return Ok(None);
        }
        // A chunk of odd size is followed by a pad byte, which some writers forget.
        if previous.is_some_and(|chunk| chunk.size % 2 == 1) {
            at += u64::from(is_id(&next[1..]) || !is_id(&next));
        }
        let mut header = self.read(at, 8)?;
        let (Ok(id), Ok(size)) = (header.bytes(), header.number::<4>()) else {
            return Ok(None);
        };
        let start = at + 8;
        Ok(Some(Chunk { id, start, size }))
    }

    /// The chunks that follow `last`, which describes or holds the audio, and where they end. In a
    /// pipe they come too late to be kept.
    pub fn trailer(
        &mut self,
        mut last: Chunk,
        metadata: &mut Metadata,
    ) -> Result<(Vec<Chunk>, u64)> {
        let mut chunks = Vec::new();
        let Some(length) = self.input.length() else {
            if self.declared_end <= last.end().saturating_add(8) {
                return Ok((chunks, last.end()));
            }
            metadata.lose("the chunks that follow the audio in a pipe");
            return Ok((chunks, self.declared_end));
        };
        while let Some(chunk) = self.after(Some(&last))? {
            let is_next_file = matches!(&chunk.id, b"RIFF" | b"RIFX" | b"RF64" | b"BW64" | b"FORM");
            if is_next_file || !is_id(&chunk.id) || chunk.end() > length.max(self.declared_end) {
                break;
            }
            chunks.push(chunk);
            last = chunk;
        }
        Ok((chunks, last.end()))
    }

    pub fn fields(&self, chunk: &Chunk) -> Result<Fields> {
        self.read(chunk.start, chunk.size.min(FIELD_BYTES))
    }

    /// Why a chunk that must be there was not found.
    pub fn missing(&self, id: &str) -> String {
        let last = self.input.peek(self.declared_end - 1, 1);
        if last.is_ok_and(|byte| byte.is_empty()) {
            "truncated: it ends before the audio starts".to_owned()
        } else {
            format!("damaged: it has no '{id}' chunk")
        }
    }

    fn read(&self, start: u64, count: u64) -> Result<Fields> {
        Ok(Fields {
            bytes: self.input.peek(start, count as usize)?.into_iter(),
            is_big_endian: self.is_big_endian,
        })
    }
}

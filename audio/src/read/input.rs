//! The bytes of a file or a pipe, which several parsers can read, each at its own place.

use super::pipe::Pipe;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

/// Where a file's bytes come from.
pub trait Source: Read + Seek + Send + Sync + 'static {}

impl<T: Read + Seek + Send + Sync + 'static> Source for T {}

struct Shared {
    source: Box<dyn Source>,
    position: u64,
}

/// A stretch of a source. A clone has a position of its own.
#[derive(Clone)]
pub struct Input {
    shared: Arc<Mutex<Shared>>,
    start: u64,
    /// Unknown for a pipe.
    length: Option<u64>,
    position: u64,
    patches: Vec<(u64, Vec<u8>)>,
}

impl Input {
    pub fn file(mut source: impl Source) -> io::Result<Self> {
        let length = source.seek(SeekFrom::End(0))?;
        source.rewind()?;
        Ok(Self::new(Box::new(source), Some(length)))
    }

    pub fn pipe(source: impl Read + Send + 'static) -> Self {
        Self::new(Box::new(Pipe::new(source)), None)
    }

    fn new(source: Box<dyn Source>, length: Option<u64>) -> Self {
        let position = 0;
        Self {
            shared: Arc::new(Mutex::new(Shared { source, position })),
            start: 0,
            length,
            position,
            patches: Vec::new(),
        }
    }

    pub fn length(&self) -> Option<u64> {
        self.length
    }

    /// What follows the first `count` bytes.
    pub fn after(&self, count: u64) -> Self {
        Self {
            shared: self.shared.clone(),
            start: self.start.saturating_add(count),
            length: self.length.map(|length| length.saturating_sub(count)),
            position: 0,
            patches: Vec::new(),
        }
    }

    /// The first `count` bytes of a file.
    pub fn first(&self, count: u64) -> Self {
        let length = self.length.map(|length| length.min(count));
        Self {
            length,
            ..self.clone()
        }
    }

    /// The same bytes in a file, for a format whose index may come after its audio.
    pub fn in_a_file(mut self) -> io::Result<Self> {
        if self.length.is_some() {
            return Ok(self);
        }
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut self, &mut copy)?;
        Self::file(copy)
    }

    /// Shows these bytes in place of the file's own, to steer a parser that is not ours.
    pub fn patch(&mut self, at: u64, bytes: &[u8]) {
        self.patches.push((at, bytes.to_vec()));
    }

    /// `count` bytes, or fewer at the end.
    pub fn peek(&self, at: u64, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.peek_into(at, count, &mut bytes)?;
        Ok(bytes)
    }

    pub fn peek_into(&self, at: u64, count: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.resize(count, 0);
        let mut filled = 0;
        while filled < count {
            match self.read_at(at.saturating_add(filled as u64), &mut bytes[filled..]) {
                Ok(0) => break,
                Ok(more) => filled += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        bytes.truncate(filled);
        Ok(())
    }

    /// How far into the whole source the last read went.
    pub fn progress(&self) -> u64 {
        self.shared().position
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length.unwrap_or(u64::MAX).saturating_sub(at);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let (mut shared, position) = (self.shared(), self.start.saturating_add(at));
        if shared.position != position {
            shared.position = shared.source.seek(SeekFrom::Start(position))?;
        }
        let count = shared.source.read(&mut buffer[..wanted])?;
        shared.position += count as u64;
        for (start, patch) in &self.patches {
            for (place, &byte) in (*start..).zip(patch) {
                if (at..at + count as u64).contains(&place) {
                    buffer[(place - at) as usize] = byte;
                }
            }
        }
        Ok(count)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.read_at(self.position, buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.length.and_then(|end| end.checked_add_signed(offset)),
        };
        self.position = position.ok_or(ErrorKind::NotSeekable)?;
        Ok(self.position)
    }
}

impl MediaSource for Input {
    fn is_seekable(&self) -> bool {
        self.length.is_some()
    }

    fn byte_len(&self) -> Option<u64> {
        self.length
    }
}

/// Bytes for Symphonia to read from first to last. Allowed to seek, it guesses at lengths and loads
/// indexes.
pub fn in_order<'a>(bytes: impl Read + Send + Sync + 'a) -> MediaSourceStream<'a> {
    MediaSourceStream::new(Box::new(ReadOnlySource::new(bytes)), Default::default())
}

/// An unsigned number of up to eight bytes, the highest first.
pub fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

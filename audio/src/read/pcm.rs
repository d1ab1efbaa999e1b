//! The uncompressed samples of a WAV, AIFF or CAF file.

use super::chunks::is_id;
use super::decoder::{Decoder, Findings, truncated};
use super::input::Input;
use super::{sniff, tags};
use crate::{Encoding, Format};
use anyhow::{Result, ensure};

/// Large enough that system calls cost little, and small enough to stay in the cache.
const FILE_BLOCK_BYTES: usize = 128 << 10;
/// Small enough that the next program is not kept waiting.
const PIPE_BLOCK_BYTES: usize = 8 << 10;
/// How much silence a pipe is searched through, which it must then go back over.
const PIPE_SEARCH_BYTES: u64 = 1 << 20;

/// Where a file keeps its samples, and how.
pub struct Layout {
    pub format: Format,
    pub start: u64,
    /// `None` if they go on to the end.
    pub frames: Option<u64>,
    /// Where the file's last chunk ends.
    pub end: u64,
    pub is_big_endian: bool,
    pub has_signed_bytes: bool,
}

impl Layout {
    fn position(&self, frame: u64) -> u64 {
        let offset = frame.saturating_mul(self.format.frame_bytes() as u64);
        self.start.saturating_add(offset)
    }
}

pub struct Pcm {
    input: Input,
    layout: Layout,
    frames_read: u64,
    bytes: Vec<u8>,
}

impl Pcm {
    pub fn new(mut layout: Layout, input: Input) -> Result<Self> {
        if let (Some(length), Some(frames)) = (input.length(), layout.frames) {
            let present = length.saturating_sub(layout.start) / layout.format.frame_bytes() as u64;
            ensure!(present >= frames, truncated(present, frames));
        }
        if is_low_24(&layout, &input)? {
            layout.format.encoding = Encoding::Low24;
        }
        Ok(Self {
            input,
            layout,
            frames_read: 0,
            bytes: Vec::new(),
        })
    }

    /// A recorder that loses power leaves the last size that it wrote, with more audio after it.
    fn goes_on(&self) -> Result<bool> {
        let at = self.layout.position(self.frames_read);
        let is_last_chunk = self.layout.end < at + self.layout.format.frame_bytes() as u64;
        let next = self.input.peek(at, 32)?;
        let is_header =
            |it: &[u8]| is_id(it) || tags::size(it).is_some() || sniff::by_signature(it).is_some();
        let after_pad = next.strip_prefix(&[0]).filter(|_| at % 2 == 1);
        let is_known = is_header(&next) || after_pad.is_some_and(is_header);
        Ok(is_last_chunk && !is_known && sniff::could_be_sound(&self.input, at)?)
    }
}

/// No header tells at which end of four bytes 24 bits lie, so this looks at the first sound.
fn is_low_24(layout: &Layout, input: &Input) -> Result<bool> {
    if layout.format.encoding != (Encoding::Integer { bits: 24, bytes: 4 }) || layout.is_big_endian
    {
        return Ok(false);
    }
    let reach = input.length().unwrap_or(layout.start + PIPE_SEARCH_BYTES);
    let end = layout
        .position(layout.frames.unwrap_or(u64::MAX))
        .min(reach);
    for at in (layout.start..end).step_by(FILE_BLOCK_BYTES) {
        let block = input.peek(at, (end - at).min(FILE_BLOCK_BYTES as u64) as usize)?;
        if block.iter().any(|&byte| byte != 0) {
            let samples: &[[u8; 4]] = block.as_chunks().0;
            let uses_bottom = samples.iter().any(|sample| sample[0] != 0);
            return Ok(uses_bottom && samples.iter().all(|sample| matches!(sample[3], 0 | 0xFF)));
        }
    }
    Ok(false)
}

impl Decoder for Pcm {
    fn format(&self) -> Format {
        self.layout.format
    }

    fn read(&mut self, samples: &mut Vec<f32>, findings: &mut Findings) -> Result<()> {
        if self.layout.frames == Some(self.frames_read) && self.goes_on()? {
            self.layout.frames = None;
            findings.warn_of_false_length();
        }
        let Layout { format, frames, .. } = self.layout;
        let block = match self.input.length() {
            Some(_) => FILE_BLOCK_BYTES,
            None => PIPE_BLOCK_BYTES,
        };
        let left = frames.map_or(u64::MAX, |frames| frames - self.frames_read);
        let wanted = left.min((block / format.frame_bytes()) as u64) as usize;
        let at = self.layout.position(self.frames_read);
        self.input
            .peek_into(at, wanted * format.frame_bytes(), &mut self.bytes)?;
        let count = self.bytes.len() / format.frame_bytes();
        self.bytes.truncate(count * format.frame_bytes());
        self.frames_read += count as u64;
        if let Some(frames) = frames {
            ensure!(count == wanted, truncated(self.frames_read, frames));
        }
        if self.layout.is_big_endian {
            let samples = self.bytes.chunks_exact_mut(format.encoding.bytes());
            samples.for_each(<[u8]>::reverse);
        }
        if self.layout.has_signed_bytes {
            self.bytes.iter_mut().for_each(|byte| *byte ^= 0x80);
        }
        format.encoding.decode(&self.bytes, samples);
        Ok(())
    }

    fn end(&mut self) -> Result<u64> {
        Ok(match self.layout.frames {
            Some(_) => self.layout.end,
            None => self.layout.position(self.frames_read + 1),
        })
    }
}

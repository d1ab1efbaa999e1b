//! The uncompressed samples of a WAV or AIFF file.

use super::{Decoder, Source};
use crate::audio::{Encoding, Format};
use anyhow::{Result, ensure};
use std::io::{Read, SeekFrom};

/// Large enough that system calls cost little, and small enough to stay in the cache.
const BLOCK_BYTES: usize = 128 << 10;

/// Where a file keeps its samples, and how.
pub struct Layout {
    pub format: Format,
    pub start: u64,
    pub frames: u64,
    pub is_big_endian: bool,
    pub has_signed_bytes: bool,
}

pub struct Pcm<S> {
    source: S,
    layout: Layout,
    frames_read: u64,
    bytes: Vec<u8>,
}

impl<S: Source> Pcm<S> {
    pub fn new(mut layout: Layout, mut source: S, length: u64) -> Result<Self> {
        let present = length.saturating_sub(layout.start) / layout.format.frame_bytes() as u64;
        ensure!(
            present >= layout.frames,
            super::truncated(present, layout.frames)
        );
        if is_low_24(&layout, &mut source)? {
            layout.format.encoding = Encoding::Low24;
        }
        source.seek(SeekFrom::Start(layout.start))?;
        Ok(Self {
            source,
            layout,
            frames_read: 0,
            bytes: Vec::new(),
        })
    }
}

/// No header tells at which end of four bytes 24 bits lie, so this looks at the first sound.
fn is_low_24(layout: &Layout, source: &mut impl Source) -> Result<bool> {
    if layout.format.encoding != (Encoding::Integer { bits: 24, bytes: 4 }) || layout.is_big_endian
    {
        return Ok(false);
    }
    source.seek(SeekFrom::Start(layout.start))?;
    let mut audio = source.take(layout.frames * layout.format.frame_bytes() as u64);
    let mut block = Vec::new();
    while audio.limit() > 0 && block.iter().all(|&byte| byte == 0) {
        block.clear();
        let count = audio
            .by_ref()
            .take(BLOCK_BYTES as u64)
            .read_to_end(&mut block)?;
        ensure!(count > 0, "truncated while it was being read");
    }
    let samples: &[[u8; 4]] = block.as_chunks().0;
    let uses_bottom = samples.iter().any(|sample| sample[0] != 0);
    Ok(uses_bottom && samples.iter().all(|sample| matches!(sample[3], 0 | 0xFF)))
}

impl<S: Source> Decoder for Pcm<S> {
    fn format(&self) -> Format {
        self.layout.format
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        let Layout { format, frames, .. } = self.layout;
        let count = (frames - self.frames_read).min((BLOCK_BYTES / format.frame_bytes()) as u64);
        self.bytes.resize(count as usize * format.frame_bytes(), 0);
        self.source.read_exact(&mut self.bytes)?;
        self.frames_read += count;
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

    fn bytes_read(&self) -> u64 {
        self.layout.start + self.frames_read * self.layout.format.frame_bytes() as u64
    }
}

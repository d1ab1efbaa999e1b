//! Sound that goes past full scale: counted as it clips, or held back and turned down.

use crate::Encoding;
use anyhow::Result;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;

/// Samples of each channel that are turned down at a time.
const BLOCK_FRAMES: usize = 4096;

#[derive(Default)]
pub struct Clipping {
    samples: u64,
    peak: f32,
}

impl Clipping {
    pub fn measure(&mut self, samples: &[f32]) {
        for sample in samples.iter().filter(|sample| sample.abs() > 1.0) {
            self.samples += 1;
            self.peak = self.peak.max(sample.abs());
        }
    }

    pub fn warning(&self) -> Option<String> {
        // Rounded up, so that following the advice is enough.
        let (count, over) = (self.samples, (200.0 * self.peak.log10()).ceil() / 10.0);
        let plural = if count == 1 { "" } else { "s" };
        (count > 0).then(|| {
            format!(
                "{count} sample{plural} clipped, by up to {over:.1} dB; add --guard, or lower \
                 --output by that much"
            )
        })
    }
}

/// Keeps the whole output in a nameless file until its peak is known.
pub struct Guard {
    file: File,
    peak: f32,
    bytes: Vec<u8>,
}

impl Guard {
    pub fn new(folder: &Path) -> Result<Self> {
        Ok(Self {
            file: tempfile::tempfile_in(folder)?,
            peak: 0.0,
            bytes: Vec::new(),
        })
    }

    pub fn hold(&mut self, samples: &[f32]) -> Result<()> {
        self.peak = samples
            .iter()
            .fold(self.peak, |peak, it| peak.max(it.abs()));
        Encoding::Float32.encode(samples, &mut self.bytes);
        Ok(self.file.write_all(&self.bytes)?)
    }

    /// Gives it all to `write`. If it would clip, its peak is brought down to `ceiling`, and the
    /// message says by how much.
    pub fn release(
        mut self,
        ceiling: f32,
        channels: usize,
        mut write: impl FnMut(&mut [f32]) -> Result<()>,
    ) -> Result<Option<String>> {
        let excess = (self.peak > 1.0).then_some(self.peak / ceiling);
        let (block, mut samples) = (size_of::<f32>() * channels * BLOCK_FRAMES, Vec::new());
        self.file.rewind()?;
        loop {
            self.bytes.clear();
            if (&self.file)
                .take(block as u64)
                .read_to_end(&mut self.bytes)?
                == 0
            {
                break;
            }
            Encoding::Float32.decode(&self.bytes, &mut samples);
            if let Some(excess) = excess {
                samples.iter_mut().for_each(|sample| *sample /= excess);
            }
            write(&mut samples)?;
        }
        Ok(excess.map(|it| {
            format!(
                "turned down by {:.2} dB, so that it does not clip",
                20.0 * it.log10()
            )
        }))
    }
}

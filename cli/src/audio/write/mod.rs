//! Writes beside the output under a temporary name, which is changed only once the file is whole.

mod flac;
mod wav;

use super::Format;
use anyhow::Result;
use flac::Flac;
use std::fs::File;
use std::path::{Path, PathBuf};
use tempfile::TempPath;
use wav::Wav;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Wav,
    Flac,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        let mut all = [Self::Wav, Self::Flac].into_iter();
        all.find(|container| container.extension().eq_ignore_ascii_case(extension))
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::from_extension(path.extension()?.to_str()?)
    }
}

trait Encoder {
    fn write(&mut self, interleaved: &[f32]) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<()>;
}

/// Dropped before it is finished, it leaves nothing behind.
pub struct Writer {
    // Before `draft`, since Windows must close a file before it can remove it.
    encoder: Box<dyn Encoder>,
    draft: TempPath,
    path: PathBuf,
    interleaved: Vec<f32>,
    /// `None` where the encoding has room above full scale.
    clipping: Option<Clipping>,
}

impl Writer {
    pub fn create(path: &Path, container: Container, format: Format) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        // `make_in` gives the file ordinary permissions, where `tempfile_in` would make it private.
        let (file, draft) = tempfile::Builder::new()
            .prefix(".glottis-")
            .suffix(".part")
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        let can_clip = container == Container::Flac || !format.encoding.is_float();
        Ok(Self {
            encoder: match container {
                Container::Wav => Box::new(Wav::new(file, format)?),
                Container::Flac => Box::new(Flac::new(file, format)?),
            },
            draft,
            path: path.to_owned(),
            interleaved: Vec::new(),
            clipping: can_clip.then(Clipping::default),
        })
    }

    pub fn write(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        let samples = match channels {
            [mono] => mono,
            _ => {
                self.interleaved
                    .resize(channels.len() * channels[0].len(), 0.0);
                for (index, channel) in channels.iter().enumerate() {
                    let frames = self.interleaved.chunks_exact_mut(channels.len());
                    frames
                        .zip(channel)
                        .for_each(|(frame, &sample)| frame[index] = sample);
                }
                &self.interleaved
            }
        };
        if let Some(clipping) = &mut self.clipping {
            clipping.measure(samples);
        }
        self.encoder.write(samples)
    }

    /// Gives the file its name, and returns a warning if it clipped.
    pub fn finish(self) -> Result<Option<String>> {
        self.encoder.finish()?;
        self.draft
            .persist(&self.path)
            .map_err(|failure| failure.error)?;
        Ok(self.clipping.and_then(Clipping::warning))
    }
}

#[derive(Default)]
struct Clipping {
    samples: u64,
    peak: f32,
}

impl Clipping {
    fn measure(&mut self, samples: &[f32]) {
        for sample in samples.iter().filter(|sample| sample.abs() > 1.0) {
            self.samples += 1;
            self.peak = self.peak.max(sample.abs());
        }
    }

    fn warning(self) -> Option<String> {
        // Rounded up, so that following the advice is enough.
        let over = (200.0 * self.peak.log10()).ceil() / 10.0;
        let (count, plural) = (self.samples, if self.samples == 1 { "" } else { "s" });
        (count > 0).then(|| {
            format!(
                "{count} sample{plural} clipped, by up to {over:.1} dB; lower --output by that much"
            )
        })
    }
}

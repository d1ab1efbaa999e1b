//! Writes beside the output under a temporary name, which is changed only once the file is whole,
//! or straight to standard output.

mod dither;
mod flac;
mod peaks;
mod wav;

use super::{Encoding, Format, Metadata};
use crate::{interrupt, standard};
use anyhow::Result;
use dither::Dither;
use flac::Flac;
use peaks::{Clipping, Guard};
use std::env;
use std::fs::File;
use std::path::{Path, PathBuf};
use tempfile::TempPath;
use wav::Wav;

/// The kinds of file that can be written.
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

/// Dropped before it is finished, it leaves no file behind.
pub struct Writer {
    // Before `draft`, since Windows must close a file before it can remove it.
    quantiser: Quantiser,
    /// The temporary name and the true one. Standard output has neither.
    draft: Option<(TempPath, PathBuf)>,
    guard: Option<Guard>,
    channels: usize,
    interleaved: Vec<f32>,
}

/// What there is to say of a finished file's peaks.
pub enum Peaks {
    Fit,
    Clipped(String),
    TurnedDown(String),
}

impl Writer {
    /// Notes in `metadata` what the container cannot hold.
    pub fn create(
        path: &Path,
        container: Container,
        format: Format,
        metadata: &mut Metadata,
    ) -> Result<Self> {
        let (file, draft) = if standard::is_named_by(path) {
            (standard::output()?, None)
        } else {
            // `make_in` gives the file ordinary permissions, where `tempfile_in` would make it private.
            let (file, draft) = tempfile::Builder::new()
                .prefix(".glottis-")
                .suffix(".part")
                .make_in(path.parent().unwrap_or(Path::new("")), |draft| {
                    File::create_new(draft)
                })?
                .into_parts();
            (file, Some((draft, path.to_owned())))
        };
        let (encoder, encoding): (Box<dyn Encoder>, _) = match container {
            Container::Wav => {
                let can_rewind = draft.is_some() || standard::can_rewind(&file)?;
                (
                    Box::new(Wav::new(file, can_rewind, format, metadata)?),
                    format.encoding,
                )
            }
            Container::Flac => {
                let encoding = Encoding::packed(flac::bits(format.encoding));
                (Box::new(Flac::new(file, format, metadata)?), encoding)
            }
        };
        Ok(Self {
            quantiser: Quantiser::new(encoder, encoding),
            draft,
            guard: None,
            channels: format.channels,
            interleaved: Vec::new(),
        })
    }

    /// From now on holds the sound back, so as to turn all of it down if any would clip.
    pub fn guard(&mut self) -> Result<()> {
        // Beside the output if it can be, since the usual place for temporary files may be memory.
        let beside = self.draft.as_ref().and_then(|(draft, _)| draft.parent());
        self.guard = Some(Guard::new(
            &beside.map_or_else(env::temp_dir, Path::to_owned),
        )?);
        Ok(())
    }

    /// Takes out of `channels` the frames that all of them have.
    pub fn write(&mut self, channels: &mut [Vec<f32>]) -> Result<()> {
        if let [mono] = channels {
            std::mem::swap(mono, &mut self.interleaved);
            mono.clear();
        } else {
            let count = channels.iter().map(Vec::len).min().unwrap_or(0);
            self.interleaved.resize(self.channels * count, 0.0);
            for (index, channel) in channels.iter_mut().enumerate() {
                let frames = self.interleaved.chunks_exact_mut(self.channels);
                frames
                    .zip(channel.drain(..count))
                    .for_each(|(frame, sample)| frame[index] = sample);
            }
        }
        match &mut self.guard {
            Some(guard) => guard.hold(&self.interleaved),
            None => self.quantiser.write(&mut self.interleaved),
        }
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<Peaks> {
        let mut peaks = Peaks::Fit;
        if let Some(guard) = self.guard.take() {
            let ceiling = self.quantiser.ceiling;
            let write = |samples: &mut [f32]| self.quantiser.write(samples);
            if let Some(message) = guard.release(ceiling, self.channels, write)? {
                peaks = Peaks::TurnedDown(message);
            }
        }
        self.quantiser.encoder.finish()?;
        // A pipe's writer that was interrupted along with us looks like one that has finished.
        interrupt::check()?;
        if let Some((draft, path)) = self.draft {
            draft.persist(path).map_err(|failure| failure.error)?;
        }
        let warning = self.quantiser.clipping.and_then(|it| it.warning());
        Ok(warning.map_or(peaks, Peaks::Clipped))
    }
}

/// Fits samples to an encoding on their way to the encoder.
struct Quantiser {
    encoder: Box<dyn Encoder>,
    /// The highest sample that neither dither nor rounding takes past the top.
    ceiling: f32,
    /// `None` where the encoding has room above full scale.
    clipping: Option<Clipping>,
    dither: Option<Dither>,
}

impl Quantiser {
    fn new(encoder: Box<dyn Encoder>, encoding: Encoding) -> Self {
        let bits = match encoding {
            Encoding::Integer { bits, .. } => bits.min(24),
            _ => 24,
        };
        Self {
            encoder,
            ceiling: 1.0 - 2.0 / (1_u32 << (bits.max(3) - 1)) as f32,
            clipping: (!encoding.is_float()).then(Clipping::default),
            dither: Dither::for_bits(bits),
        }
    }

    fn write(&mut self, samples: &mut [f32]) -> Result<()> {
        interrupt::check()?;
        if let Some(clipping) = &mut self.clipping {
            clipping.measure(samples);
        }
        if let Some(dither) = &mut self.dither {
            dither.add(samples);
        }
        self.encoder.write(samples)
    }
}

//! Opens a file by what is in it, whatever its name. Libraries decode the compressed formats. WAV
//! and AIFF are read here, which takes in RF64, big-endian WAV and odd depths, and lets a file
//! that is cut short be refused before any work is done.

mod aiff;
mod chunks;
mod flac;
mod lossy;
mod pcm;
mod tally;
mod wav;

use super::Format;
use anyhow::{Result, anyhow, bail, ensure};
use flac::Flac;
use glottis_dsp::{Config, ConfigError};
use lossy::Lossy;
use pcm::Pcm;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

/// Where a file's bytes come from.
pub trait Source: Read + Seek + Send + Sync + 'static {}

impl<T: Read + Seek + Send + Sync + 'static> Source for T {}

trait Decoder {
    fn format(&self) -> Format;

    /// Replaces `samples` with the next frames, interleaved, or with none at the end.
    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()>;

    fn bytes_read(&self) -> u64;
}

/// An open audio file.
pub struct Reader {
    decoder: Box<dyn Decoder>,
    interleaved: Vec<f32>,
}

impl Reader {
    /// Opens a file and reads its header.
    pub fn open(path: &Path) -> Result<Self> {
        let metadata = path.metadata()?;
        ensure!(!metadata.is_dir(), "is a folder; name the files in it");
        ensure!(
            metadata.is_file(),
            "is a pipe or a device; save the audio to a file first"
        );
        Self::new(File::open(path)?)
    }

    /// Reads the header.
    pub fn new(mut source: impl Source) -> Result<Self> {
        let length = source.seek(SeekFrom::End(0))?;
        source.rewind()?;
        let mut magic = Vec::new();
        source.by_ref().take(4).read_to_end(&mut magic)?;
        source.rewind()?;
        let decoder: Box<dyn Decoder> = match &magic[..] {
            [] => bail!("the file has no bytes in it, not even a header"),
            b"RIFF" | b"RIFX" | b"RF64" | b"BW64" => {
                Box::new(Pcm::new(wav::layout(&mut source, length)?, source, length)?)
            }
            b"FORM" => Box::new(Pcm::new(
                aiff::layout(&mut source, length)?,
                source,
                length,
            )?),
            b"fLaC" => Box::new(Flac::new(source)?),
            _ => Box::new(Lossy::new(source, &magic)?),
        };
        Ok(Self {
            decoder,
            interleaved: Vec::new(),
        })
    }

    /// What the header says.
    pub fn format(&self) -> Format {
        self.decoder.format()
    }

    /// Replaces each channel with its next block. False at the end of the file.
    pub fn read(&mut self, channels: &mut [Vec<f32>]) -> Result<bool> {
        if let [mono] = channels {
            self.decoder.read(mono)?;
        } else {
            self.decoder.read(&mut self.interleaved)?;
            let frames = self.interleaved.chunks_exact(channels.len());
            for (index, channel) in channels.iter_mut().enumerate() {
                channel.clear();
                channel.extend(frames.clone().map(|frame| frame[index]));
            }
        }
        Ok(!channels[0].is_empty())
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.decoder.bytes_read()
    }
}

/// Checked before a header's count is divided by, or allocated for.
fn check_channels(count: usize) -> Result<()> {
    ensure!(
        Config::CHANNELS.contains(&count),
        ConfigError::Channels(count)
    );
    Ok(())
}

fn truncated(present: u64, promised: u64) -> String {
    format!("truncated: it holds {present} of the {promised} frames that its header promises")
}

fn explain_io(cause: io::Error) -> anyhow::Error {
    match cause.kind() {
        ErrorKind::UnexpectedEof => anyhow!("truncated: it ends part-way through its stream"),
        _ => cause.into(),
    }
}

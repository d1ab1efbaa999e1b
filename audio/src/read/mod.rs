//! Opens a file by what is in it, whatever its name, and reads all of it: where one recording ends,
//! another may begin.
//!
//! Crates decode the compressed formats. The code here finds where their sound starts and ends,
//! and tells a whole file from a damaged one, which those crates pass over as a player should.

mod adpcm;
mod aiff;
mod caf;
mod chunks;
mod codec;
mod compressed;
mod decoder;
mod flac;
mod gaps;
mod input;
mod matroska;
mod mp4;
mod mpeg;
mod ogg;
mod pcm;
mod pipe;
mod sniff;
mod tags;
mod wav;

pub use input::Source;

use super::{Format, Metadata};
use crate::standard;
use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use decoder::{Decoder, Findings, Foreign, unsupported};
use input::Input;
use sniff::Kind;
use std::fs::File;
use std::io::{IsTerminal, Seek};
use std::path::Path;

const NOT_AUDIO: &str = "not a WAV, AIFF, CAF, FLAC, MP3, AAC, M4A, Ogg or WebM file";

/// An open audio file.
pub struct Reader {
    format: Format,
    /// The one channel that is given out, if not all are.
    channel: Option<usize>,
    /// From the start of the recording that is being read.
    input: Input,
    decoder: Option<Box<dyn Decoder>>,
    findings: Findings,
    frames_read: u64,
    interleaved: Vec<f32>,
}

impl Reader {
    /// Opens a file or a pipe, or standard input for `-`, and reads its header.
    pub fn open(path: &Path) -> Result<Self> {
        Self::start(Self::input(path)?).map_err(|error| offer_ffmpeg(error, path))
    }

    /// Two readers of the same sound. A pipe is first copied to a temporary file.
    pub fn open_twice(path: &Path) -> Result<[Self; 2]> {
        let input = Self::input(path)?.in_a_file()?;
        let first = Self::start(input.clone()).map_err(|error| offer_ffmpeg(error, path))?;
        Ok([first, Self::start(input)?])
    }

    fn input(path: &Path) -> Result<Input> {
        let mut file = if standard::is_named_by(path) {
            standard::input()?
        } else {
            ensure!(!path.is_dir(), "is a folder; name the files in it");
            File::open(path)?
        };
        ensure!(!file.is_terminal(), "is a terminal; pipe audio into it");
        if file.metadata().is_ok_and(|it| it.is_file()) {
            let start = file.stream_position()?;
            Ok(Input::file(file)?.after(start))
        } else {
            Ok(Input::pipe(file))
        }
    }

    /// Reads the header.
    pub fn new(source: impl Source) -> Result<Self> {
        Self::start(Input::file(source)?)
    }

    fn start(input: Input) -> Result<Self> {
        let is_empty = input.peek(0, 1)?.is_empty();
        ensure!(!is_empty, "the file has no bytes in it, not even a header");
        let mut findings = Findings::default();
        let input = tags::skip(input, &mut findings.metadata)?;
        let (kind, mut input) =
            sniff::find(&input)?.with_context(|| Foreign(NOT_AUDIO.to_owned()))?;
        let decoder = open(kind, &mut input, &mut findings)?;
        Ok(Self {
            format: decoder.format(),
            channel: None,
            input,
            decoder: Some(decoder),
            findings,
            frames_read: 0,
            interleaved: Vec::new(),
        })
    }

    /// From here on it is a mono file of this channel, counted from 0, if one is given.
    pub fn take_channel(&mut self, channel: Option<usize>) -> Result<()> {
        let (number, count) = (channel.unwrap_or(0) + 1, self.format.channels);
        ensure!(
            number <= count,
            "it has no channel {number} for --channel, only {count}"
        );
        self.channel = channel;
        Ok(())
    }

    /// Of what [`read`](Self::read) gives.
    pub fn format(&self) -> Format {
        self.channel.map_or(self.format, |_| self.format.mono())
    }

    /// Replaces each channel with its next block. False at the end of the file.
    pub fn read(&mut self, channels: &mut [Vec<f32>]) -> Result<bool> {
        if self.format.channels == 1 {
            self.read_interleaved(&mut channels[0])?;
        } else {
            let mut interleaved = std::mem::take(&mut self.interleaved);
            self.read_interleaved(&mut interleaved)?;
            let frames = interleaved.chunks_exact(self.format.channels);
            for (index, channel) in (self.channel.unwrap_or(0)..).zip(channels.iter_mut()) {
                channel.clear();
                channel.extend(frames.clone().map(|frame| frame[index]));
            }
            self.interleaved = interleaved;
        }
        self.frames_read += channels[0].len() as u64;
        Ok(!channels[0].is_empty())
    }

    fn read_interleaved(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        while let Some(decoder) = &mut self.decoder {
            decoder.read(samples, &mut self.findings)?;
            if !samples.is_empty() {
                return Ok(());
            }
            let end = decoder.end()?;
            self.decoder = None;
            self.decoder = self.open_next(self.input.after(end))?;
        }
        samples.clear();
        Ok(())
    }

    /// The recording that follows, in a file that is several joined end to end.
    fn open_next(&mut self, rest: Input) -> Result<Option<Box<dyn Decoder>>> {
        let mut later = Findings::default();
        let rest = sniff::skip_padding(rest)?;
        let rest = tags::skip(rest, &mut later.metadata)?;
        let mut decoder = None;
        if let Some((kind, mut input)) = sniff::find(&rest)? {
            let next = open(kind, &mut input, &mut later)?;
            self.check_continues(next.format())?;
            (self.input, decoder) = (input, Some(next));
        } else if sniff::could_be_sound(&rest, 0)? {
            let warning = "the bytes after its audio are of no known format, and are left out";
            later.warnings.insert(warning);
        }
        self.findings.warnings.extend(later.warnings);
        self.findings.metadata.pass_over(later.metadata);
        Ok(decoder)
    }

    fn check_continues(&mut self, next: Format) -> Result<()> {
        let Format { rate, channels, .. } = self.format;
        let seconds = self.frames_read as f64 / f64::from(rate);
        if next.rate != rate {
            let to = next.rate;
            bail!(
                "its sample rate changes at {seconds:.2} s, from {rate} to {to} Hz; split it first"
            );
        }
        if next.channels != channels {
            let to = next.channels;
            bail!(
                "its channel count changes at {seconds:.2} s, from {channels} to {to}; split it first"
            );
        }
        if next.encoding.bits() > self.format.encoding.bits() {
            let warning = "its samples get deeper part-way, and the output has the first depth";
            self.findings.warnings.insert(warning);
        }
        Ok(())
    }

    /// What has been found besides the sound. Its losses are complete once all is read.
    pub fn metadata(&self) -> &Metadata {
        &self.findings.metadata
    }

    /// What the user should hear about the part that has been read.
    pub fn warnings(&self) -> impl Iterator<Item = &'static str> {
        self.findings.warnings.iter().copied()
    }

    /// How far into the file the reading has come.
    pub fn bytes_read(&self) -> u64 {
        self.input.progress()
    }
}

/// Adds the command that does read a format of someone else's.
fn offer_ffmpeg(error: Error, path: &Path) -> Error {
    if !error.is::<Foreign>() {
        return error;
    }
    let name = path.to_string_lossy();
    let is_plain = |it: char| it.is_alphanumeric() || "-_./".contains(it);
    let name = match name.chars().all(is_plain) {
        true => name.into_owned(),
        false if cfg!(windows) => format!("\"{name}\""),
        false => format!("'{}'", name.replace('\'', r"'\''")),
    };
    anyhow!("{error}; pipe it through FFmpeg: ffmpeg -i {name} -f wav - | glottis render - out.wav")
}

fn open(kind: Kind, input: &mut Input, findings: &mut Findings) -> Result<Box<dyn Decoder>> {
    if matches!(kind, Kind::Caf | Kind::Matroska | Kind::Mp4) {
        *input = input.clone().in_a_file()?;
    }
    let (input, metadata) = (input.clone(), &mut findings.metadata);
    Ok(match kind {
        Kind::Wav => wav::open(input, metadata)?,
        Kind::Aiff => Box::new(aiff::open(input, metadata)?),
        Kind::Caf => caf::open(input, metadata)?,
        Kind::Flac => Box::new(flac::open(input, metadata)?),
        Kind::Mpeg => Box::new(mpeg::open(input, metadata)?),
        Kind::Ogg => Box::new(ogg::open(input, metadata)?),
        Kind::Matroska => Box::new(matroska::open(input, findings)?),
        Kind::Mp4 => Box::new(mp4::open(input, findings)?),
        Kind::Other(name) => return Err(unsupported(name)),
        Kind::Hopeless(cause) => bail!(cause),
    })
}

//! FLAC, through flac-codec.

use super::Encoder;
use crate::encoding::quantise;
use crate::metadata::riff;
use crate::{Encoding, Format, Metadata};
use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
use flac_codec::metadata::{Application, VorbisComment};
use std::fs::File;
use std::io::BufWriter;

const LIMIT_CHANNELS: usize = 8;
/// What an `f32` holds near full scale. Deeper files are padded with zeros, which FLAC stores for
/// nothing and which keep the encoder's residuals from overflowing.
const PRECISION: u32 = 24;

pub struct Flac {
    writer: FlacSampleWriter<BufWriter<File>>,
    bits: u32,
    numbers: Vec<i32>,
}

/// The depth at which an input's samples are written.
pub fn bits(encoding: Encoding) -> u32 {
    match encoding {
        Encoding::Float32 | Encoding::Float64 => PRECISION,
        Encoding::ALaw | Encoding::MuLaw => 16,
        integer => integer.bits().clamp(4, 32),
    }
}

impl Flac {
    pub fn new(file: File, format: Format, metadata: &Metadata) -> Result<Self> {
        let Format { rate, channels, .. } = format;
        ensure!(
            channels <= LIMIT_CHANNELS,
            "FLAC holds up to {LIMIT_CHANNELS} channels, not {channels}; write WAV"
        );
        let bits = bits(format.encoding);
        // Going back to complete the header flushes the audio, so a full disk is reported.
        let output = BufWriter::new(file);
        // With several partitions, flac-codec 1.3 can garble a last block of a few samples.
        let options = describe(Options::default().max_partition_order(0)?, metadata);
        Ok(Self {
            writer: FlacSampleWriter::new(output, options, rate, bits, channels as u8, None)?,
            bits,
            numbers: Vec::new(),
        })
    }
}

fn describe(mut options: Options, metadata: &Metadata) -> Options {
    let fields = metadata.vorbis_comments();
    if !fields.is_empty() {
        options.add_block(VorbisComment {
            fields,
            ..VorbisComment::default()
        });
    }
    // FLAC has this place registered for a WAV's chunks.
    options.add_blocks(metadata.chunks.iter().map(|chunk| Application {
        id: Application::RIFF,
        data: riff::encode(&chunk.id, &chunk.body),
    }));
    options.add_blocks(metadata.pictures.iter().cloned());
    options.add_blocks(metadata.cue_sheet.clone());
    options
}

impl Encoder for Flac {
    fn write(&mut self, interleaved: &[f32]) -> Result<()> {
        self.numbers.clear();
        let precision = self.bits.min(PRECISION);
        let padded = |&sample: &f32| quantise(sample, precision) << (self.bits - precision);
        self.numbers.extend(interleaved.iter().map(padded));
        Ok(self.writer.write(&self.numbers)?)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        match self.writer.finalize() {
            // The header that is already written is the whole of an empty file.
            Ok(()) | Err(flac_codec::Error::NoSamples) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}

//! FLAC, through flac-codec.

use super::Encoder;
use crate::audio::encoding::quantise;
use crate::audio::{Encoding, Format};
use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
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

impl Flac {
    pub fn new(file: File, format: Format) -> Result<Self> {
        let Format { rate, channels, .. } = format;
        ensure!(
            channels <= LIMIT_CHANNELS,
            "FLAC holds up to {LIMIT_CHANNELS} channels, not {channels}; write WAV"
        );
        let bits = match format.encoding {
            Encoding::Float32 | Encoding::Float64 => PRECISION,
            Encoding::ALaw | Encoding::MuLaw => 16,
            integer => integer.bits().clamp(4, 32),
        };
        // Going back to complete the header flushes the audio, so a full disk is reported.
        let output = BufWriter::new(file);
        // With several partitions, flac-codec 1.3 can garble a last block of a few samples.
        let options = Options::default().max_partition_order(0)?;
        Ok(Self {
            writer: FlacSampleWriter::new(output, options, rate, bits, channels as u8, None)?,
            bits,
            numbers: Vec::new(),
        })
    }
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

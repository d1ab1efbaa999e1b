//! FLAC, through flac-codec.

use super::Encoder;
use crate::audio::encoding::quantise;
use crate::audio::{Encoding, Format};
use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::BufWriter;

const LIMIT_CHANNELS: usize = 8;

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
            // FLAC has no floats, and 24 bits hold an `f32` near full scale.
            Encoding::Float32 | Encoding::Float64 => 24,
            Encoding::ALaw | Encoding::MuLaw => 16,
            integer => integer.bits().clamp(4, 32),
        };
        // Going back to complete the header flushes the audio, so a full disk is reported.
        let output = BufWriter::new(file);
        Ok(Self {
            writer: FlacSampleWriter::new(
                output,
                Options::default(),
                rate,
                bits,
                channels as u8,
                None,
            )?,
            bits,
            numbers: Vec::new(),
        })
    }
}

impl Encoder for Flac {
    fn write(&mut self, interleaved: &[f32]) -> Result<()> {
        self.numbers.clear();
        let numbers = interleaved
            .iter()
            .map(|&sample| quantise(sample, self.bits));
        self.numbers.extend(numbers);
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

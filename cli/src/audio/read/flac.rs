//! Plain FLAC files, through flac-codec, which unlike Symphonia takes empty ones and stops at a
//! damaged frame.

use super::tally::{Counted, Tally};
use super::{Decoder, Source};
use crate::audio::{Encoding, Format};
use anyhow::{Result, anyhow};
use flac_codec::Error;
use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::Metadata;
use std::io::BufReader;

pub struct Flac<S> {
    reader: FlacSampleReader<BufReader<Counted<S>>>,
    tally: Tally,
}

impl<S: Source> Flac<S> {
    pub fn new(source: S) -> Result<Self> {
        let tally = Tally::default();
        let reader = FlacSampleReader::new(BufReader::new(tally.count(source))).map_err(explain)?;
        Ok(Self { reader, tally })
    }
}

impl<S: Source> Decoder for Flac<S> {
    fn format(&self) -> Format {
        Format {
            rate: self.reader.sample_rate(),
            channels: self.reader.channel_count().into(),
            encoding: Encoding::packed(self.reader.bits_per_sample()),
            speakers: None,
        }
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        let full_scale = (1_u32 << (self.reader.bits_per_sample() - 1)) as f32;
        let numbers = self.reader.fill_buf().map_err(explain)?;
        samples.clear();
        samples.extend(numbers.iter().map(|&number| number as f32 / full_scale));
        self.reader.consume(samples.len());
        Ok(())
    }

    fn bytes_read(&self) -> u64 {
        self.tally.bytes()
    }
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Io(cause) => super::explain_io(cause),
        other => anyhow!("damaged: {other}"),
    }
}

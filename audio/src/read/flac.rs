//! Plain FLAC files, through flac-codec, which unlike Symphonia takes empty ones and stops at a
//! damaged frame.

use super::decoder::{CUT_SHORT, Decoder, Findings, explain_io, truncated};
use super::input::{Input, big_endian};
use super::tags;
use crate::{Encoding, Format, Metadata};
use anyhow::{Context, Result, anyhow, ensure};
use flac_codec::Error;
use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::{Application, BlockRef, Metadata as _};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::rc::Rc;

/// The stream's length is the last 36 bits of the five bytes from here.
const LENGTH_AT: u64 = 21;

pub struct Flac {
    reader: FlacSampleReader<Shared>,
    bytes: Shared,
    /// 0 if the header gives no length.
    promised_frames: u64,
    frames_read: u64,
}

/// Lets us see between frames where flac-codec has got to.
#[derive(Clone)]
struct Shared(Rc<RefCell<BufReader<Input>>>);

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

pub fn open(mut input: Input, metadata: &mut Metadata) -> Result<Flac> {
    let length = input.peek(LENGTH_AT, 5)?;
    // Told a length, flac-codec stops there, whatever follows.
    let first = length.first().context(CUT_SHORT)?;
    input.patch(LENGTH_AT, &[first & 0xF0, 0, 0, 0, 0]);
    let bytes = Shared(Rc::new(RefCell::new(BufReader::new(input))));
    let reader = FlacSampleReader::new(bytes.clone()).map_err(explain)?;
    for block in reader.metadata().blocks() {
        keep(block, metadata);
    }
    Ok(Flac {
        reader,
        bytes,
        promised_frames: big_endian(&length) & ((1 << 36) - 1),
        frames_read: 0,
    })
}

fn keep(block: BlockRef<'_>, metadata: &mut Metadata) {
    match block {
        BlockRef::VorbisComment(comment) => {
            for (name, value) in comment.fields.iter().filter_map(|it| it.split_once('=')) {
                metadata.add_tag(name, value);
            }
        }
        BlockRef::Picture(picture) => metadata.add_picture(picture.clone()),
        BlockRef::Cuesheet(sheet) => metadata.cue_sheet = Some(sheet.clone()),
        BlockRef::Application(Application { id, data }) => match data.split_first_chunk::<8>() {
            Some((&[a, b, c, d, e, f, g, h], body)) if *id == Application::RIFF => {
                let size = (u32::from_le_bytes([e, f, g, h]) as usize).min(body.len());
                tags::add_riff_chunk([a, b, c, d], body[..size].to_vec(), metadata);
            }
            _ => metadata.lose_chunk(&id.to_be_bytes()),
        },
        _ => {}
    }
}

impl Flac {
    /// Every frame starts with this byte, and no tag or header does.
    fn is_at_a_frame(&self) -> io::Result<bool> {
        Ok(self.bytes.0.borrow_mut().fill_buf()?.first() == Some(&0xFF))
    }
}

impl Decoder for Flac {
    fn format(&self) -> Format {
        Format {
            rate: self.reader.sample_rate(),
            channels: self.reader.channel_count().into(),
            encoding: Encoding::packed(self.reader.bits_per_sample()),
            speakers: None,
        }
    }

    fn read(&mut self, samples: &mut Vec<f32>, findings: &mut Findings) -> Result<()> {
        samples.clear();
        let (present, promised) = (self.frames_read, self.promised_frames);
        if !self.is_at_a_frame()? {
            let is_at_end = self.bytes.0.borrow().buffer().is_empty();
            ensure!(
                present >= promised || is_at_end,
                "damaged: a frame is missing"
            );
            ensure!(present >= promised, truncated(present, promised));
            if present > promised && promised > 0 {
                findings.warn_of_false_length();
            }
            return Ok(());
        }
        let full_scale = (1_u32 << (self.reader.bits_per_sample() - 1)) as f32;
        let numbers = match self.reader.fill_buf() {
            // What follows a whole stream need not be a frame.
            Ok([]) | Err(_) if present == promised && promised > 0 => return Ok(()),
            Err(Error::Io(cause)) if cause.kind() == io::ErrorKind::UnexpectedEof => &[],
            outcome => outcome.map_err(explain)?,
        };
        if numbers.is_empty() {
            // Only a stream states no length.
            ensure!(promised == 0 && present > 0, CUT_SHORT);
            findings.warn_of_cut();
            return Ok(());
        }
        samples.extend(numbers.iter().map(|&number| number as f32 / full_scale));
        self.reader.consume(samples.len());
        self.frames_read += (samples.len() / self.format().channels) as u64;
        Ok(())
    }

    fn end(&mut self) -> Result<u64> {
        Ok(self.bytes.0.borrow_mut().stream_position()?)
    }
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Io(cause) => explain_io(cause),
        other => anyhow!("damaged: {other}"),
    }
}

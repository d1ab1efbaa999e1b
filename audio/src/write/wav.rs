//! WAV, which becomes RF64 (EBU Tech 3306) if it outgrows 32-bit sizes.

use super::Encoder;
use crate::metadata::riff::{Chunk, encode as chunk};
use crate::{Encoding, Format, Metadata, tag};
use anyhow::Result;
use std::fs::File;
use std::io::{Seek, Write};

/// What follows the format tag in an extensible header's subformat GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];
/// The body of a `ds64` chunk: three 64-bit sizes and the length of an empty table.
const DS64_BYTES: usize = 28;

pub struct Wav {
    file: File,
    format: Format,
    /// The chunks of metadata on either side of the audio.
    before: Vec<u8>,
    after: Vec<u8>,
    /// Whether the header can be completed at the end.
    can_rewind: bool,
    data_size: u64,
    bytes: Vec<u8>,
}

impl Wav {
    pub fn new(
        mut file: File,
        can_rewind: bool,
        format: Format,
        metadata: &mut Metadata,
    ) -> Result<Self> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for Chunk { id, body } in metadata.wav_chunks(format.rate) {
            // Readers that forget the pad byte cannot find audio that follows a chunk of odd size.
            let is_late = can_rewind && body.len() % 2 == 1 && &id != b"bext";
            if is_late { &mut after } else { &mut before }.extend(chunk(&id, &body));
        }
        file.write_all(&header(&format, &before, None, 0))?;
        Ok(Self {
            file,
            format,
            before,
            after,
            can_rewind,
            data_size: 0,
            bytes: Vec::new(),
        })
    }
}

impl Encoder for Wav {
    fn write(&mut self, interleaved: &[f32]) -> Result<()> {
        self.format.encoding.encode(interleaved, &mut self.bytes);
        self.data_size += self.bytes.len() as u64;
        Ok(self.file.write_all(&self.bytes)?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if self.can_rewind {
            let pad = &[0][..self.data_size as usize % 2];
            self.file.write_all(&[pad, &self.after].concat())?;
            let header = header(
                &self.format,
                &self.before,
                Some(self.data_size),
                self.after.len(),
            );
            self.file.rewind()?;
            self.file.write_all(&header)?;
        }
        Ok(())
    }
}

/// The same length for any size: a `JUNK` chunk keeps the place of `ds64`. With no size, it tells
/// readers to go on to the end.
fn header(format: &Format, metadata: &[u8], size: Option<u64>, trailer_size: usize) -> Vec<u8> {
    let data_size = size.unwrap_or(u64::MAX / 2);
    let short = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_le_bytes();
    let frames = data_size / format.frame_bytes() as u64;
    let mut description = chunk(b"fmt ", &format_fields(format));
    if format_tag(format.encoding) != tag::INTEGER {
        description.extend(chunk(b"fact", &short(frames)));
    }
    description.extend(metadata);
    let header_size = 4 + (8 + DS64_BYTES) + description.len() + 8;
    let riff_size = (header_size + trailer_size) as u64 + data_size.next_multiple_of(2);

    let mut sizes = [riff_size, data_size, frames]
        .map(u64::to_le_bytes)
        .concat();
    sizes.resize(DS64_BYTES, 0);
    let (id, first_chunk, data_size) = if riff_size < u64::from(u32::MAX) || size.is_none() {
        (b"RIFF", chunk(b"JUNK", &[0; DS64_BYTES]), data_size)
    } else {
        (b"RF64", chunk(b"ds64", &sizes), u64::MAX)
    };
    let (riff_size, data_size) = (short(riff_size), short(data_size));
    [
        &id[..],
        &riff_size,
        b"WAVE",
        &first_chunk,
        &description,
        b"data",
        &data_size,
    ]
    .concat()
}

fn format_tag(encoding: Encoding) -> u16 {
    match encoding {
        Encoding::Integer { .. } | Encoding::Low24 => tag::INTEGER,
        Encoding::Float32 | Encoding::Float64 => tag::FLOAT,
        Encoding::ALaw => tag::A_LAW,
        Encoding::MuLaw => tag::MU_LAW,
    }
}

/// Extensible only where the input was or the channels call for it, as more programs read plain.
fn format_fields(format: &Format) -> Vec<u8> {
    let (encoding, code) = (format.encoding, format_tag(format.encoding));
    let (frame_bytes, bits) = (format.frame_bytes() as u16, encoding.bits() as u16);
    let common = |code: u16, bits: u16| {
        let counts = [code, format.channels as u16].map(u16::to_le_bytes);
        let rates = [format.rate, format.rate * u32::from(frame_bytes)].map(u32::to_le_bytes);
        let sizes = [frame_bytes, bits].map(u16::to_le_bytes);
        [counts.concat(), rates.concat(), sizes.concat()].concat()
    };
    if let Some(speakers) = format.speakers.or((format.channels > 2).then_some(0)) {
        let mut extension = bits.to_le_bytes().to_vec();
        extension.extend(speakers.to_le_bytes());
        extension.extend(code.to_le_bytes());
        extension.extend(GUID_TAIL);
        let size = (extension.len() as u16).to_le_bytes().to_vec();
        [
            common(tag::EXTENSIBLE, 8 * encoding.bytes() as u16),
            size,
            extension,
        ]
        .concat()
    } else if code == tag::INTEGER {
        common(code, bits)
    } else {
        // Every other tag must state the size of its extension, even if it has none.
        [common(code, bits), vec![0, 0]].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reader;
    use std::io::Cursor;

    #[test]
    fn past_four_gigabytes_the_header_is_rf64_and_no_longer() {
        let format = Format {
            rate: 48_000,
            channels: 2,
            encoding: Encoding::Float32,
            speakers: None,
        };
        let (small, large) = (
            header(&format, &[], Some(4_000_000_000), 0),
            header(&format, &[], Some(8_000_000_000), 0),
        );
        assert_eq!((&small[..4], &large[..4]), (&b"RIFF"[..], &b"RF64"[..]));
        assert_eq!(small.len(), large.len());
        let error = Reader::new(Cursor::new(large)).err().unwrap();
        assert!(error.to_string().contains("0 of the 1000000000 frames"));
    }
}

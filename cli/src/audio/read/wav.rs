//! The header of a WAV file: RIFF, big-endian RIFX, and RF64 or BW64 (EBU Tech 3306).

use super::chunks::{Chunk, Chunks, Fields};
use super::pcm::Layout;
use super::{Source, check_channels};
use crate::audio::{Encoding, Format, tag};
use anyhow::{Context, Result, bail, ensure};

/// What programs that write to a pipe, and so cannot go back, leave as the size of the audio.
const UNKNOWN_SIZES: [u64; 3] = [0xFFFF_FFFF, 0x8000_0000, 0x7FFF_FFFF];
/// SoX leaves this, rounded down to a whole frame.
const SOX_UNKNOWN_SIZE: u64 = 0x7FFF_F000;

pub fn layout(source: &mut impl Source, length: u64) -> Result<Layout> {
    let mut chunks = Chunks::new(source, length)?;
    ensure!(&chunks.form == b"WAVE", "a RIFF file, but not WAV audio");
    let (mut format, mut data, mut long_size) = (None, None, None);
    let mut next = chunks.after(None)?;
    while let Some(mut chunk) = next {
        match &chunk.id {
            b"ds64" => {
                let mut sizes = chunks.fields(&chunk)?;
                chunks.declared_end = sizes.number::<8>()?.saturating_add(8);
                long_size = Some(sizes.number::<8>()?);
            }
            b"fmt " => format = Some(read_format(chunks.fields(&chunk)?)?),
            b"data" => {
                if chunk.size == u64::from(u32::MAX) {
                    chunk.size = long_size.unwrap_or(chunk.size);
                }
                data = Some(chunk);
            }
            _ => {}
        }
        if format.is_some() && data.is_some() {
            break;
        }
        next = chunks.after(Some(&chunk))?;
    }
    let format = format.with_context(|| chunks.missing("fmt"))?;
    let data = data.with_context(|| chunks.missing("data"))?;

    let frame = format.frame_bytes() as u64;
    Ok(Layout {
        format,
        start: data.start,
        frames: audio_size(data, frame, chunks.declared_end, length) / frame,
        is_big_endian: chunks.is_big_endian,
        has_signed_bytes: false,
    })
}

/// The data chunk's size, unless its writer could not fill that in.
fn audio_size(data: Chunk, frame: u64, declared_end: u64, length: u64) -> u64 {
    let present = length - data.start;
    let is_placeholder =
        UNKNOWN_SIZES.contains(&data.size) || data.size == SOX_UNKNOWN_SIZE / frame * frame;
    let is_confirmed = declared_end == length && data.size <= present;
    // A recorder that loses power leaves the sizes that it wrote at the start.
    let was_never_closed = data.size == 0 && declared_end <= data.start;
    if was_never_closed || (is_placeholder && !is_confirmed) {
        return present;
    }
    // Some writers go on past 4 GB and let the size wrap round.
    data.size + (present.saturating_sub(data.size) >> 32 << 32)
}

fn read_format(mut fields: Fields) -> Result<Format> {
    let mut code = fields.number::<2>()? as u16;
    let channels = fields.number::<2>()? as usize;
    let rate = fields.number::<4>()? as u32;
    let _bytes_per_second = fields.number::<4>()?;
    let frame_bytes = fields.number::<2>()? as usize;
    let mut bits = fields.number::<2>()? as u32;
    check_channels(channels)?;
    let bytes = match frame_bytes {
        0 => bits.div_ceil(8) as usize,
        _ => frame_bytes / channels,
    };
    let mut speakers = None;
    if code == tag::EXTENSIBLE {
        let _extension_size = fields.number::<2>()?;
        let valid_bits = fields.number::<2>()? as u32;
        if valid_bits != 0 {
            bits = bits.min(valid_bits);
        }
        speakers = Some(fields.number::<4>()? as u32);
        // The subformat is a GUID that starts with the tag.
        code = fields.number::<4>()? as u16;
    }
    let fits = frame_bytes.is_multiple_of(channels) && (1..=8 * bytes).contains(&(bits as usize));
    let encoding = match (code, bytes) {
        (tag::INTEGER, 1..=8) if fits => Encoding::Integer { bits, bytes },
        (tag::FLOAT, 4) if fits => Encoding::Float32,
        (tag::FLOAT, 8) if fits => Encoding::Float64,
        (tag::A_LAW, 1) => Encoding::ALaw,
        (tag::MU_LAW, 1) => Encoding::MuLaw,
        (tag::INTEGER | tag::FLOAT | tag::A_LAW | tag::MU_LAW, _) => bail!(
            "damaged: {channels} channels of {bits} bits do not make frames of {frame_bytes} bytes"
        ),
        _ => bail!("the WAV codec {code:#06x} is not supported; convert the file to PCM"),
    };
    Ok(Format {
        rate,
        channels,
        encoding,
        speakers,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_wav_past_four_gigabytes_is_read_to_its_end() {
        let (start, present) = (44, 5_000_000_000);
        for size in [0xFFFF_FFFF, SOX_UNKNOWN_SIZE, present % (1 << 32)] {
            let id = *b"data";
            let data = Chunk { id, start, size };
            assert_eq!(audio_size(data, 4, start + size, start + present), present);
        }
    }
}

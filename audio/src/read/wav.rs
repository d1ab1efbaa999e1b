//! The header of a WAV file: RIFF, big-endian RIFX, and RF64 or BW64 (EBU Tech 3306).

use super::adpcm::{Adpcm, Blocks};
use super::chunks::{Chunk, Chunks, Fields};
use super::decoder::{Decoder, check_channels, unsupported};
use super::input::Input;
use super::pcm::{Layout, Pcm};
use super::tags;
use crate::metadata::riff;
use crate::{Encoding, Format, Metadata, tag};
use anyhow::{Context, Result, bail, ensure};

/// What programs that write to a pipe, and so cannot go back, leave as the size of the audio.
const UNKNOWN_SIZES: [u64; 3] = [0xFFFF_FFFF, 0x8000_0000, 0x7FFF_FFFF];
/// SoX leaves this, rounded down to a whole frame.
const SOX_UNKNOWN_SIZE: u64 = 0x7FFF_F000;

pub fn open(input: Input, metadata: &mut Metadata) -> Result<Box<dyn Decoder>> {
    let mut chunks = Chunks::new(&input)?;
    ensure!(&chunks.form == b"WAVE", "a RIFF file, but not WAV audio");
    let (mut format, mut data, mut long_size) = (None, None, None);
    let (mut last, mut stated_frames) = (None, None);
    while let Some(mut chunk) = chunks.after(last.as_ref())? {
        match &chunk.id {
            b"ds64" => {
                let mut sizes = chunks.fields(&chunk)?;
                chunks.declared_end = sizes.number::<8>()?.saturating_add(8);
                long_size = Some(sizes.number::<8>()?);
            }
            b"fmt " => format = Some(read_format(chunks.fields(&chunk)?)?),
            b"fact" => stated_frames = chunks.fields(&chunk)?.number::<4>().ok(),
            b"data" => {
                if chunk.size == u64::from(u32::MAX) {
                    chunk.size = long_size.unwrap_or(chunk.size);
                }
                data = Some(chunk);
            }
            _ => keep(&chunk, &input, chunks.is_big_endian, metadata)?,
        }
        last = Some(chunk);
        if format.is_some() && data.is_some() {
            break;
        }
    }
    let (format, blocks) = format.with_context(|| chunks.missing("fmt"))?;
    let mut data = data.with_context(|| chunks.missing("data"))?;

    let frame = blocks.map_or(format.frame_bytes(), |it| it.bytes.max(1)) as u64;
    let size = audio_size(data, frame, chunks.declared_end, input.length());
    let mut end = u64::MAX;
    if let Some(size) = size {
        data.size = size;
        let last = last.filter(|last| last.start > data.start).unwrap_or(data);
        let trailer;
        (trailer, end) = chunks.trailer(last, metadata)?;
        for chunk in &trailer {
            if &chunk.id == b"data" && chunk.size > 0 {
                metadata.lose("the audio in a second 'data' chunk");
            }
            keep(chunk, &input, chunks.is_big_endian, metadata)?;
        }
    }
    if let Some(blocks) = blocks {
        let adpcm = Adpcm::new(
            input.after(data.start),
            format,
            blocks,
            [size, stated_frames],
            end,
        );
        return Ok(Box::new(adpcm?));
    }
    let layout = Layout {
        format,
        start: data.start,
        frames: size.map(|size| size / frame),
        end,
        is_big_endian: chunks.is_big_endian,
        has_signed_bytes: false,
    };
    Ok(Box::new(Pcm::new(layout, input)?))
}

fn keep(chunk: &Chunk, input: &Input, is_big_endian: bool, metadata: &mut Metadata) -> Result<()> {
    if riff::is_expendable(&chunk.id) {
        return Ok(());
    }
    if is_big_endian && !matches!(&chunk.id, b"iXML" | b"id3 " | b"ID3 ") {
        metadata.lose_chunk(&chunk.id);
    } else if let Some(body) = chunk.body(input, metadata)? {
        tags::add_riff_chunk(chunk.id, body, metadata);
    }
    Ok(())
}

/// The data chunk's size, or `None` if its writer could not fill that in.
fn audio_size(data: Chunk, frame: u64, declared_end: u64, length: Option<u64>) -> Option<u64> {
    let present = length.map_or(0, |length| length - data.start);
    let is_placeholder =
        UNKNOWN_SIZES.contains(&data.size) || data.size == SOX_UNKNOWN_SIZE / frame * frame;
    let is_confirmed = Some(declared_end) == length && data.size <= present;
    // A recorder that loses power leaves the sizes that it wrote at the start.
    let was_never_closed = data.size == 0 && declared_end <= data.start;
    if was_never_closed || (is_placeholder && !is_confirmed) {
        return None;
    }
    // Some writers go on past 4 GB and let the size wrap round.
    Some(data.size + (present.saturating_sub(data.size) >> 32 << 32))
}

fn read_format(mut fields: Fields) -> Result<(Format, Option<Blocks>)> {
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
    let (mut speakers, mut blocks) = (
        None,
        Blocks {
            code,
            bits,
            bytes: frame_bytes,
        },
    );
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
    blocks.code = code;
    let is_adpcm = matches!(code, tag::MS_ADPCM | tag::IMA_ADPCM);
    let fits = frame_bytes.is_multiple_of(channels) && (1..=8 * bytes).contains(&(bits as usize));
    let encoding = match (code, bytes) {
        _ if is_adpcm => Encoding::packed(16),
        (tag::INTEGER, 1..=8) if fits => Encoding::Integer { bits, bytes },
        (tag::FLOAT, 4) if fits => Encoding::Float32,
        (tag::FLOAT, 8) if fits => Encoding::Float64,
        (tag::A_LAW, 1) => Encoding::ALaw,
        (tag::MU_LAW, 1) => Encoding::MuLaw,
        (tag::INTEGER | tag::FLOAT | tag::A_LAW | tag::MU_LAW, _) => bail!(
            "damaged: {channels} channels of {bits} bits do not make frames of {frame_bytes} bytes"
        ),
        _ => {
            let name = match code {
                0x31 => " (GSM)",
                0x50 => " (MP2)",
                0x55 => " (MP3)",
                _ => "",
            };
            bail!(unsupported(format!("the WAV codec {code:#06x}{name}")))
        }
    };
    let format = Format {
        rate,
        channels,
        encoding,
        speakers,
    };
    Ok((format, is_adpcm.then_some(blocks)))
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
            let size = audio_size(data, 4, start + size, Some(start + present));
            assert_eq!(size.unwrap_or(present), present);
        }
    }
}

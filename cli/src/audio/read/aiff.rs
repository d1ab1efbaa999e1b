//! The header of an AIFF or AIFC file.

use super::chunks::{Chunks, Fields};
use super::pcm::Layout;
use super::{Source, check_channels};
use crate::audio::{Encoding, Format};
use anyhow::{Context, Result, bail, ensure};

pub fn layout(source: &mut impl Source, length: u64) -> Result<Layout> {
    let mut chunks = Chunks::new(source, length)?;
    let names_codec = &chunks.form == b"AIFC";
    ensure!(
        names_codec || &chunks.form == b"AIFF",
        "an IFF file, but not AIFF audio"
    );
    let (mut layout, mut sound) = (None, None);
    let mut next = chunks.after(None)?;
    while let Some(chunk) = next {
        match &chunk.id {
            b"COMM" => layout = Some(read_common(chunks.fields(&chunk)?, names_codec)?),
            b"SSND" => {
                // The audio follows an offset, a block size, and that many bytes of padding.
                let skipped = 8 + chunks.fields(&chunk)?.number::<4>()?;
                sound = Some((chunk.start + skipped, chunk.size.saturating_sub(skipped)));
            }
            _ => {}
        }
        if layout.is_some() && sound.is_some() {
            break;
        }
        next = chunks.after(Some(&chunk))?;
    }
    let layout = layout.with_context(|| chunks.missing("COMM"))?;
    // A file of no frames may leave the sound chunk out.
    let sound = sound.or((layout.frames == 0).then_some((length, 0)));
    let (start, size) = sound.with_context(|| chunks.missing("SSND"))?;
    let present = size / layout.format.frame_bytes() as u64;
    ensure!(
        present >= layout.frames,
        super::truncated(present, layout.frames)
    );
    Ok(Layout { start, ..layout })
}

fn read_common(mut fields: Fields, names_codec: bool) -> Result<Layout> {
    let channels = fields.number::<2>()? as usize;
    let frames = fields.number::<4>()?;
    let bits = fields.number::<2>()? as u32;
    let rate = read_extended(&mut fields)?.round() as u32;
    let mut codec = if names_codec {
        fields.bytes()?
    } else {
        *b"NONE"
    };
    codec.make_ascii_lowercase();
    check_channels(channels)?;
    let encoding = match &codec {
        b"none" | b"twos" | b"sowt" | b"raw " => {
            ensure!(
                (1..=32).contains(&bits),
                "damaged: its samples cannot have {bits} bits"
            );
            Encoding::packed(bits)
        }
        b"in24" | b"42ni" => Encoding::packed(24),
        b"in32" | b"23ni" => Encoding::packed(32),
        b"fl32" => Encoding::Float32,
        b"fl64" => Encoding::Float64,
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        _ => bail!(
            "the AIFC codec '{}' is not supported; convert the file to PCM",
            codec.escape_ascii()
        ),
    };
    let is_byte = matches!(encoding, Encoding::Integer { bytes: 1, .. });
    Ok(Layout {
        format: Format {
            rate,
            channels,
            encoding,
            speakers: None,
        },
        start: 0,
        frames,
        // A codec's name spelled backwards marks its little-endian twin.
        is_big_endian: !matches!(&codec, b"sowt" | b"42ni" | b"23ni"),
        has_signed_bytes: is_byte && &codec != b"raw ",
    })
}

/// A positive 80-bit float: a biased exponent, then 64 bits with the point after the first.
fn read_extended(fields: &mut Fields) -> Result<f64> {
    const BIAS: i32 = 16383;
    let exponent = fields.number::<2>()? as i32 - BIAS - 63;
    Ok(fields.number::<8>()? as f64 * 2_f64.powi(exponent))
}

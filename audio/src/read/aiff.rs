//! The header of an AIFF or AIFC file.

use super::chunks::{Chunk, Chunks, Fields};
use super::decoder::unsupported;
use super::decoder::{check_channels, truncated};
use super::input::Input;
use super::pcm::{Layout, Pcm};
use super::tags;
use crate::metadata::riff::{self, Loop, Marker};
use crate::metadata::tags::decode_text;
use crate::{Encoding, Format, Metadata};
use anyhow::{Context, Result, bail, ensure};

/// What SoX gives as the size of the audio in a pipe, rounded down to a whole frame.
const SOX_UNKNOWN_SIZE: u64 = 0x7F00_0000;

pub fn open(input: Input, metadata: &mut Metadata) -> Result<Pcm> {
    let mut chunks = Chunks::new(&input)?;
    let names_codec = &chunks.form == b"AIFC";
    ensure!(
        names_codec || &chunks.form == b"AIFF",
        "an IFF file, but not AIFF audio"
    );
    let (mut layout, mut sound, mut last) = (None, None, None);
    let mut extras = Extras::default();
    while let Some(chunk) = chunks.after(last.as_ref())? {
        match &chunk.id {
            b"COMM" => layout = Some(read_common(chunks.fields(&chunk)?, names_codec)?),
            b"SSND" => sound = Some(Sound::read(&chunk, &input)?),
            _ => extras.keep(&chunk, &input, metadata)?,
        }
        last = Some(chunk);
        if layout.is_some() && sound.is_some() {
            break;
        }
    }
    let mut layout = layout.with_context(|| chunks.missing("COMM"))?;
    match sound {
        Some(sound) => sound.place(&mut layout)?,
        // A file of no frames may leave the sound chunk out.
        None => ensure!(layout.frames == Some(0), chunks.missing("SSND")),
    }
    if let Some(last) = last.filter(|_| layout.frames.is_some()) {
        let trailer;
        (trailer, layout.end) = chunks.trailer(last, metadata)?;
        for chunk in &trailer {
            extras.keep(chunk, &input, metadata)?;
        }
    }
    if extras.convert(layout.format.rate, metadata).is_err() {
        metadata.lose("damaged markers");
    }
    Pcm::new(layout, input)
}

/// The sound chunk.
struct Sound {
    start: u64,
    /// `None` if its writer could not fill that in.
    size: Option<u64>,
    /// It may then be longer than its frames.
    is_in_blocks: bool,
}

impl Sound {
    /// The audio follows an offset, a block size, and as many bytes of padding as the offset says.
    fn read(chunk: &Chunk, input: &Input) -> Result<Self> {
        let mut fields = Fields::big_endian(input.peek(chunk.start, 8)?);
        let skipped = 8 + fields.number::<4>()?;
        Ok(Self {
            start: chunk.start + skipped,
            size: (chunk.size > 0).then(|| chunk.size.saturating_sub(skipped)),
            is_in_blocks: fields.number::<4>()? > 0,
        })
    }

    fn place(&self, layout: &mut Layout) -> Result<()> {
        let (frame, stated) = (layout.format.frame_bytes() as u64, layout.frames);
        let stated = stated.filter(|&frames| frames != SOX_UNKNOWN_SIZE / frame);
        (layout.start, layout.frames) = (self.start, None);
        if let (Some(size), Some(stated)) = (self.size, stated) {
            let present = size / frame;
            ensure!(present >= stated, truncated(present, stated));
            // Some writers count the pad byte.
            let is_padded = self.is_in_blocks || size <= stated * frame + 1;
            layout.frames = Some(if is_padded { stated } else { present });
        }
        Ok(())
    }
}

/// The chunks that must be read together.
#[derive(Default)]
struct Extras {
    markers: Option<Vec<u8>>,
    instrument: Option<Vec<u8>>,
}

impl Extras {
    fn keep(&mut self, chunk: &Chunk, input: &Input, metadata: &mut Metadata) -> Result<()> {
        if riff::is_expendable(&chunk.id) || matches!(&chunk.id, b"FVER" | b"CHAN") {
            return Ok(());
        }
        let Some(body) = chunk.body(input, metadata)? else {
            return Ok(());
        };
        match &chunk.id {
            b"NAME" => metadata.add_tag("TITLE", &decode_text(&body)),
            b"AUTH" => metadata.add_tag("ARTIST", &decode_text(&body)),
            b"(c) " => metadata.add_tag("COPYRIGHT", &decode_text(&body)),
            b"ANNO" => metadata.add_tag("COMMENT", &decode_text(&body)),
            b"COMT" => read_comments(Fields::big_endian(body), metadata)
                .unwrap_or_else(|_| metadata.lose_chunk(&chunk.id)),
            b"MARK" => self.markers = Some(body),
            b"INST" => self.instrument = Some(body),
            b"ID3 " | b"id3 " | b"iXML" => tags::add_riff_chunk(chunk.id, body, metadata),
            id => metadata.lose_chunk(id),
        }
        Ok(())
    }

    /// Gives the markers and loops the form that they have in a WAV.
    fn convert(self, rate: u32, metadata: &mut Metadata) -> Result<()> {
        let markers = self.markers.map(Fields::big_endian).map(read_markers);
        let markers = markers.transpose()?.unwrap_or_default();
        metadata.add_markers(&markers);
        let Some(mut fields) = self.instrument.map(Fields::big_endian) else {
            return Ok(());
        };
        let [note, cents, low, high, softest, loudest, _, gain] = fields.bytes()?;
        let instrument = vec![note, cents, gain, low, high, softest, loudest];
        metadata.add_chunk(*b"inst", instrument);
        let frame_of = |id: u64| markers.iter().find(|it| it.id == id).map(|it| it.frame);
        let mut loops = Vec::new();
        for _sustain_then_release in 0..2 {
            let mode = fields.number::<2>()?;
            let ends = [fields.number::<2>()?, fields.number::<2>()?].map(frame_of);
            if let (1 | 2, [Some(start), Some(end)]) = (mode, ends) {
                let (frames, alternates) = (start..end, mode == 2);
                loops.push(Loop { frames, alternates });
            }
        }
        metadata.add_loops(note, rate, &loops);
        Ok(())
    }
}

fn read_markers(mut fields: Fields) -> Result<Vec<Marker>> {
    let read = |fields: &mut Fields| {
        let (id, frame) = (fields.number::<2>()?, fields.number::<4>()?);
        let length = fields.number::<1>()? as usize;
        let label = decode_text(&fields.take(length));
        fields.take((1 + length) % 2);
        Ok(Marker { id, frame, label })
    };
    (0..fields.number::<2>()?)
        .map(|_| read(&mut fields))
        .collect()
}

fn read_comments(mut fields: Fields, metadata: &mut Metadata) -> Result<()> {
    for _ in 0..fields.number::<2>()? {
        let _time_and_marker = fields.bytes::<6>()?;
        let length = fields.number::<2>()? as usize;
        metadata.add_tag("COMMENT", &decode_text(&fields.take(length)));
        fields.take(length % 2);
    }
    Ok(())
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
        _ => bail!(unsupported(format!(
            "the AIFC codec '{}'",
            codec.escape_ascii()
        ))),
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
        frames: Some(frames),
        end: u64::MAX,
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

//! Apple's Core Audio Format. Symphonia's reader of it drops the tags, takes a truncated file for a
//! whole one, and keeps 32 bytes for each packet.

use super::chunks::{Chunk, Fields, is_id};
use super::codec::Codec;
use super::compressed::{Compressed, Gapless, Packets};
use super::decoder::{CUT_SHORT, Decoder, Findings, SHORT_HEADER, check_channels, unsupported};
use super::input::{Input, big_endian};
use super::pcm::{Layout, Pcm};
use crate::metadata::riff::Marker;
use crate::metadata::tags::decode_text;
use crate::{Encoding, Format, Metadata};
use anyhow::{Context, Result, ensure};
use std::collections::HashMap;
use std::io::{BufReader, Bytes, Read};
use symphonia::core::audio::{Channels, Position};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::packet::Packet;

/// Real files have a dozen.
const LIMIT_CHUNKS: usize = 1000;
/// Far more than a packet of any codec, or its header.
const LIMIT_PACKET_BYTES: u64 = 1 << 20;
const DAMAGED_TABLE: &str = "damaged: its table of packets does not fit its audio";

struct Description {
    rate: u32,
    codec: [u8; 4],
    flags: u64,
    /// Each is 0 if it varies.
    packet_bytes: u64,
    packet_frames: u64,
    channels: usize,
    bits: u32,
}

pub fn open(input: Input, metadata: &mut Metadata) -> Result<Box<dyn Decoder>> {
    let chunks = list_chunks(&input)?;
    let find = |id: &[u8; 4]| chunks.iter().find(|chunk| &chunk.id == id);
    let description = describe(fields(&input, find(b"desc").context(CUT_SHORT)?)?)?;
    let data = find(b"data").context(CUT_SHORT)?;
    // The audio follows a count of edits.
    let (start, size) = (data.start + 4, data.size.saturating_sub(4));
    let end = chunks.last().map_or(0, Chunk::end);
    keep(&chunks, &input, metadata)?;

    if let Some(format) = description.uncompressed()? {
        let is_byte = matches!(format.encoding, Encoding::Integer { bytes: 1, .. });
        let layout = Layout {
            format,
            start,
            frames: Some(size / format.frame_bytes() as u64),
            end,
            is_big_endian: description.flags & 2 == 0,
            has_signed_bytes: is_byte,
        };
        return Ok(Box::new(Pcm::new(layout, input)?));
    }
    let cookie = find(b"kuki").map(|chunk| fields(&input, chunk));
    let cookie = cookie.transpose()?.map(|mut it| it.take(usize::MAX));
    let codec = Codec::new(&description.compressed(cookie)?)?;
    let table = find(b"pakt").context("truncated: it has no table of packets")?;
    let mut header = fields(&input, table)?;
    let (count, length) = (header.number::<8>()?, header.number::<8>()?);
    let (delay, padding) = (header.number::<4>()?, header.number::<4>()?);
    let scale = |frames: u64| {
        frames.saturating_mul(codec.format.rate.into()) / u64::from(description.rate.max(1))
    };
    let gapless = Gapless {
        delay: scale(delay),
        padding: scale(padding),
        length: Some(scale(length)),
        promised: 0,
    };
    let sizes = input.first(table.end()).after(table.start + 24);
    let packets = Table {
        audio: input.after(start).first(size),
        position: 0,
        sizes: BufReader::new(sizes).bytes(),
        left: size.checked_div(description.packet_bytes).unwrap_or(count),
        description,
        end,
    };
    Ok(Box::new(Compressed::new(packets, codec, gapless)))
}

fn list_chunks(input: &Input) -> Result<Vec<Chunk>> {
    let (length, mut chunks, mut at) = (input.length().unwrap_or(0), Vec::new(), 8);
    while let Some(&[a, b, c, d, size @ ..]) = input.peek(at, 12)?.first_chunk::<12>() {
        let (id, start) = ([a, b, c, d], at + 12);
        if !is_id(&id) || &id == b"caff" {
            break;
        }
        // A recording that was never closed has a size of -1.
        let size = Some(big_endian(&size)).filter(|&size| size != u64::MAX);
        let size = size.unwrap_or(length - start);
        ensure!(size <= length - start, CUT_SHORT);
        ensure!(
            chunks.len() < LIMIT_CHUNKS,
            "damaged: it has more than {LIMIT_CHUNKS} chunks"
        );
        chunks.push(Chunk { id, start, size });
        at = start + size;
    }
    Ok(chunks)
}

/// The start of a chunk, which is all of any that describes the audio.
fn fields(input: &Input, chunk: &Chunk) -> Result<Fields> {
    let bytes = input.peek(chunk.start, chunk.size.min(256) as usize)?;
    Ok(Fields::big_endian(bytes))
}

fn describe(mut fields: Fields) -> Result<Description> {
    let description = Description {
        rate: f64::from_be_bytes(fields.bytes()?).round() as u32,
        codec: fields.bytes()?,
        flags: fields.number::<4>()?,
        packet_bytes: fields.number::<4>()?,
        packet_frames: fields.number::<4>()?,
        channels: fields.number::<4>()? as usize,
        bits: fields.number::<4>()? as u32,
    };
    check_channels(description.channels)?;
    Ok(description)
}

impl Description {
    fn uncompressed(&self) -> Result<Option<Format>> {
        let Self {
            rate,
            channels,
            bits,
            ..
        } = *self;
        let bytes = self.packet_bytes as usize / channels;
        let encoding = match (&self.codec, self.flags & 1 == 1, bytes) {
            (b"lpcm", true, 4) => Encoding::Float32,
            (b"lpcm", true, 8) => Encoding::Float64,
            (b"lpcm", false, 1..=8) if (1..=8 * bytes).contains(&(bits as usize)) => {
                Encoding::Integer { bits, bytes }
            }
            (b"lpcm", ..) => anyhow::bail!("damaged: its samples cannot have {bits} bits"),
            (b"alaw", ..) => Encoding::ALaw,
            (b"ulaw", ..) => Encoding::MuLaw,
            _ => return Ok(None),
        };
        let speakers = None;
        Ok(Some(Format {
            rate,
            channels,
            encoding,
            speakers,
        }))
    }

    fn compressed(&self, cookie: Option<Vec<u8>>) -> Result<AudioCodecParameters> {
        let (codec, header) = match &self.codec {
            b"alac" => (CODEC_ID_ALAC, cookie),
            b"opus" => (CODEC_ID_OPUS, cookie),
            // The rate and the channels are all that these need.
            b"aac " => (CODEC_ID_AAC, None),
            b".mp3" => (CODEC_ID_MP3, None),
            b"aach" | b"aacp" => return Err(unsupported("HE-AAC")),
            other => {
                return Err(unsupported(format!(
                    "the CAF codec '{}'",
                    other.escape_ascii()
                )));
            }
        };
        let positions = Position::from_count(self.channels as u32).context(SHORT_HEADER)?;
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(codec)
            .with_sample_rate(self.rate)
            .with_channels(Channels::Positioned(positions));
        parameters.extra_data = header.map(Vec::into_boxed_slice);
        Ok(parameters)
    }
}

/// The packets, cut by a table of their sizes that is read alongside them.
struct Table {
    audio: Input,
    position: u64,
    sizes: Bytes<BufReader<Input>>,
    left: u64,
    description: Description,
    end: u64,
}

impl Table {
    /// Seven bits a byte, the top one set in all but the last.
    fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        loop {
            let byte = self.sizes.next().context(DAMAGED_TABLE)??;
            number = number << 7 | u64::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(number);
            }
        }
    }
}

impl Packets for Table {
    fn next(&mut self, _: &mut Findings) -> Result<Option<Packet>> {
        if self.left == 0 {
            let is_all = !super::sniff::could_be_sound(&self.audio, self.position)?;
            ensure!(is_all, DAMAGED_TABLE);
            return Ok(None);
        }
        let size = match self.description.packet_bytes {
            0 => self.number()?,
            size => size,
        };
        if self.description.packet_frames == 0 {
            let _frames = self.number()?;
        }
        ensure!(size <= LIMIT_PACKET_BYTES, DAMAGED_TABLE);
        let bytes = self.audio.peek(self.position, size as usize)?;
        ensure!(bytes.len() as u64 == size, DAMAGED_TABLE);
        (self.position, self.left) = (self.position + size, self.left - 1);
        let (time, length) = Default::default();
        Ok(Some(Packet::new(0, time, length, bytes)))
    }

    fn end(&self) -> u64 {
        self.end
    }
}

fn keep(chunks: &[Chunk], input: &Input, metadata: &mut Metadata) -> Result<()> {
    let (mut markers, mut labels) = (None, Vec::new());
    for chunk in chunks {
        match &chunk.id {
            b"desc" | b"data" | b"pakt" | b"kuki" | b"chan" | b"free" | b"peak" | b"ovvw" => {}
            b"mark" => markers = chunk.body(input, metadata)?,
            b"strg" => labels = chunk.body(input, metadata)?.unwrap_or_default(),
            b"info" => {
                // A count, then names and values that each end in a zero.
                let body = chunk.body(input, metadata)?.unwrap_or_default();
                let mut texts = body.get(4..).unwrap_or(&[]).split(|&byte| byte == 0);
                while let (Some(name), Some(value)) = (texts.next(), texts.next()) {
                    metadata.add_tag(&decode_text(name), &decode_text(value));
                }
            }
            id => metadata.lose_chunk(id),
        }
    }
    metadata.add_markers(&read_markers(&markers.unwrap_or_default(), &labels));
    Ok(())
}

fn read_markers(markers: &[u8], labels: &[u8]) -> Vec<Marker> {
    // A count, a row of an ID and an offset for each label, and then their text.
    let count = big_endian(labels.get(..4).unwrap_or(&[])) as usize;
    let table = labels.get(4..).unwrap_or(&[]);
    let (rows, text) = table.split_at(count.saturating_mul(12).min(table.len()));
    let rows = rows.as_chunks::<12>().0.iter();
    let offsets: HashMap<u64, u64> = rows
        .map(|row| (big_endian(&row[..4]), big_endian(&row[4..])))
        .collect();
    let marker = |row: &[u8; 28]| {
        let id = big_endian(&row[12..16]);
        let label = offsets
            .get(&id)
            .and_then(|&offset| text.get(offset as usize..));
        let label = label.unwrap_or(&[]);
        Marker {
            id,
            frame: f64::from_bits(big_endian(&row[4..12])).round() as u64,
            label: decode_text(&label[..label.len().min(255)]),
        }
    };
    let rows = markers.get(8..).unwrap_or(&[]).as_chunks().0;
    rows.iter().map(marker).collect()
}

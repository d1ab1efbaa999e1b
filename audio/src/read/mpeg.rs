//! MP3 and raw AAC (ADTS): bare frames, one after another. They are cut apart here, since
//! Symphonia stops at an MP3's stated length, and does not notice when AAC changes its rate.

use super::codec::Codec;
use super::compressed::{Compressed, Gapless, Packets};
use super::decoder::{CUT_SHORT, Findings, explain, unsupported};
use super::input::{Input, big_endian, in_order};
use super::sniff::{self, Kind};
use super::tags;
use crate::Metadata;
use anyhow::{Context, Result, ensure};
use std::io;
use symphonia::core::formats::{FormatReader, Track};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{AdtsReader, MpaReader};

/// Enough to hold either kind of header, and to recognise a tag or a VBRI frame.
const PEEK_BYTES: usize = 40;
/// A header is only 11 or 12 set bits and some fields, so it takes several in a row to be sure.
const FRAMES_TO_BE_SURE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Aac,
    /// Layer 2, which is only recognised in order to be named.
    Mp2,
    Mp3,
}

#[derive(Clone, Copy)]
struct Header {
    layer: Layer,
    /// The bits that give the rate and the channels, which stay the same throughout a stream.
    format: u32,
    /// Bytes, the header included.
    size: usize,
    /// Bytes before what the decoder takes.
    skipped: usize,
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xFF, 0xF0 | 0xF1 | 0xF8 | 0xF9, ..] => Self::adts(big_endian(bytes.get(..7)?)),
            [0xFF, 0xE0..=0xFF, ..] => Self::mpeg(big_endian(bytes.get(..4)?) as u32),
            _ => None,
        }
    }

    /// ISO/IEC 13818-7, section 6.2.
    fn adts(bits: u64) -> Option<Self> {
        let (rate, channels) = (bits >> 34 & 15, bits >> 30 & 7);
        let skipped = if bits >> 40 & 1 == 1 { 7 } else { 9 };
        let size = (bits >> 13 & 0x1FFF) as usize;
        (rate < 13 && size > skipped).then_some(Self {
            layer: Layer::Aac,
            format: (rate << 3 | channels) as u32,
            size,
            skipped,
        })
    }

    /// ISO/IEC 11172-3, section 2.4.2.3, and 13818-3 for the lower rates.
    fn mpeg(bits: u32) -> Option<Self> {
        const MP3: [u32; 14] = [
            32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
        ];
        const MP2: [u32; 14] = [
            32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384,
        ];
        const LOW: [u32; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
        let divisor = [Some(4), None, Some(2), Some(1)][(bits >> 19 & 3) as usize]?;
        let rate = [44_100, 48_000, 32_000].get((bits >> 10 & 3) as usize)? / divisor;
        let (layer, kilobits, frames) = match (bits >> 17 & 3, divisor) {
            (1, 1) => (Layer::Mp3, MP3, 1152),
            (1, _) => (Layer::Mp3, LOW, 576),
            (2, 1) => (Layer::Mp2, MP2, 1152),
            (2, _) => (Layer::Mp2, LOW, 1152),
            _ => return None,
        };
        let kilobits = kilobits.get(((bits >> 12 & 15) as usize).checked_sub(1)?)?;
        Some(Self {
            layer,
            format: rate << 1 | u32::from(bits >> 6 & 3 == 3),
            size: (frames / 8 * kilobits * 1000 / rate + (bits >> 9 & 1)) as usize,
            skipped: 0,
        })
    }

    fn continues(&self, first: &Self) -> bool {
        (self.layer, self.format) == (first.layer, first.format)
    }

    /// Whether the frame holds no sound, but the length and delay of the stream that it starts.
    fn starts_a_stream(&self, frame: &[u8]) -> bool {
        // The name follows side information that is all zeros, and whose size varies.
        let is_named_at = |at: usize| {
            matches!(frame.get(at..at + 4), Some(b"Xing" | b"Info" | b"VBRI"))
                && frame[6..at].iter().all(|&byte| byte == 0)
        };
        self.layer == Layer::Mp3 && [13, 21, 36].into_iter().any(is_named_at)
    }
}

/// Whether a stream starts here. One that is too short to be sure of must fill the input.
pub fn starts_at(input: &Input, start: u64) -> io::Result<bool> {
    let Some(first) = Header::parse(&input.peek(start, PEEK_BYTES)?) else {
        return Ok(false);
    };
    let mut at = start + first.size as u64;
    for _ in 1..FRAMES_TO_BE_SURE {
        let next = input.peek(at, PEEK_BYTES)?;
        match Header::parse(&next) {
            Some(header) if header.continues(&first) => at += header.size as u64,
            _ => return Ok(start == 0 && (next.len() < 7 || tags::size(&next).is_some())),
        }
    }
    Ok(true)
}

struct Frames {
    input: Input,
    first: Header,
    position: u64,
}

pub fn open(input: Input, metadata: &mut Metadata) -> Result<Compressed> {
    let first = Header::parse(&input.peek(0, PEEK_BYTES)?).context(CUT_SHORT)?;
    let frame = input.peek(0, first.size)?;
    ensure!(frame.len() == first.size, CUT_SHORT);
    let track = describe(first.layer, &frame)?;
    let parameters = track.codec_params.as_ref().and_then(|it| it.audio());
    let codec = Codec::new(parameters.context(CUT_SHORT)?)?;
    let mut gapless = Gapless {
        delay: track.delay.unwrap_or(0).into(),
        padding: track.padding.unwrap_or(0).into(),
        length: track.num_frames,
        promised: track.num_frames.unwrap_or(0),
    };
    if let (Layer::Aac, Some(stated)) = (first.layer, metadata.itunes_gapless) {
        gapless = stated.into();
    }
    tags::add_id3v1(&input, metadata)?;
    let position = if first.starts_a_stream(&frame) {
        first.size as u64
    } else {
        0
    };
    let frames = Frames {
        input,
        first,
        position,
    };
    Ok(Compressed::new(frames, codec, gapless))
}

/// What Symphonia makes of the first frame.
fn describe(layer: Layer, frame: &[u8]) -> Result<Track> {
    let (bytes, options) = (in_order(frame), Default::default());
    let tracks = match layer {
        Layer::Mp2 => return Err(unsupported("MPEG layer 2 (MP2)")),
        Layer::Mp3 => MpaReader::try_new(bytes, options).map(|it| it.tracks().to_vec()),
        Layer::Aac if frame[2] >> 6 != 1 => {
            return Err(unsupported("AAC of a profile other than LC"));
        }
        Layer::Aac => AdtsReader::try_new(bytes, options).map(|it| it.tracks().to_vec()),
    };
    tracks.map_err(explain)?.pop().context(CUT_SHORT)
}

impl Frames {
    fn take(&mut self, header: Header, findings: &mut Findings) -> Result<Option<Packet>> {
        let frame = self.input.peek(self.position, header.size)?;
        self.position += frame.len() as u64;
        if frame.len() < header.size {
            // An MP3 with a stated length is refused later.
            findings.warn_of_cut();
            return Ok(None);
        }
        let (time, length) = Default::default();
        Ok(Some(Packet::new(0, time, length, &frame[header.skipped..])))
    }
}

impl Packets for Frames {
    fn next(&mut self, findings: &mut Findings) -> Result<Option<Packet>> {
        // Broadcasts put tags between frames. Those before a new stream are left for its reader.
        let mut at = self.position;
        loop {
            let next = self.input.peek(at, PEEK_BYTES)?;
            match (Header::parse(&next), tags::size(&next)) {
                (Some(header), _) if header.starts_a_stream(&next) => return Ok(None),
                (Some(header), _) if header.continues(&self.first) => {
                    self.position = at;
                    return self.take(header, findings);
                }
                (_, Some(size)) => at += size,
                _ if sniff::by_signature(&next).is_some() => return Ok(None),
                _ => {
                    let is_aac = self.first.layer == Layer::Aac;
                    let is_cut_header = next.first() == Some(&0xFF) && next.len() < 7;
                    if is_cut_header {
                        findings.warn_of_cut();
                    }
                    let Some((Kind::Mpeg, gap @ 1..)) = sniff::search(&self.input.after(at))?
                    else {
                        return Ok(None);
                    };
                    // Zeros are padding, and nothing is missing.
                    if self
                        .input
                        .peek(at, gap as usize)?
                        .iter()
                        .any(|&byte| byte != 0)
                    {
                        ensure!(!is_aac, "damaged: a frame is missing");
                        let warning = "it is damaged part-way, where some sound may be missing";
                        findings.warnings.insert(warning);
                    }
                    at += gap;
                }
            }
        }
    }

    fn end(&self) -> u64 {
        self.position
    }
}

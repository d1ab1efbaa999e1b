//! WebM and Matroska. Symphonia takes the packets out. It ignores the encoder's padding, and cannot
//! tell where a browser's recording ends, so the elements (RFC 9559) are first surveyed here.

use super::codec::Codec;
use super::compressed::{Compressed, Demuxer, Gapless, NO_AUDIO, Packets, is_end_of_bytes};
use super::decoder::{CUT_SHORT, Findings, explain, unsupported};
use super::input::{Input, big_endian, in_order};
use super::tags;
use crate::Metadata;
use crate::metadata::tags::decode_text;
use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_PCM_U8;
use symphonia::core::packet::Packet;
use symphonia::default::formats::MkvReader;

const HEADER: u64 = 0x1A45_DFA3;
const SEGMENT: u64 = 0x1853_8067;
const INFO: u64 = 0x1549_A966;
const TIMESTAMP_SCALE: u64 = 0x2A_D7B1;
const TITLE: u64 = 0x7BA9;
const TRACKS: u64 = 0x1654_AE6B;
const TRACK: u64 = 0xAE;
const TRACK_NUMBER: u64 = 0xD7;
const CODEC: u64 = 0x86;
const CODEC_DELAY: u64 = 0x56AA;
const AUDIO: u64 = 0xE1;
const BIT_DEPTH: u64 = 0x6264;
const TAGS: u64 = 0x1254_C367;
const CHAPTERS: u64 = 0x1043_A770;
const ATTACHMENTS: u64 = 0x1941_A469;
const CLUSTER: u64 = 0x1F43_B675;
const CUES: u64 = 0x1C53_BB6B;
const TIMESTAMP: u64 = 0xE7;
const BLOCK_GROUP: u64 = 0xA0;
const BLOCK: u64 = 0xA1;
const SIMPLE_BLOCK: u64 = 0xA3;
const DISCARD_PADDING: u64 = 0x75A2;

const CODECS: [&str; 7] = ["OPUS", "VORBIS", "AAC", "ALAC", "FLAC", "MPEG/L3", "PCM"];
/// Nanoseconds a tick, unless the file says otherwise.
const USUAL_SCALE: u64 = 1_000_000;
const DAMAGED: &str = "damaged: its elements do not fit together";
/// A film has a few dozen.
const LIMIT_TRACKS: usize = 1000;
/// Of a title or a codec's name.
const LIMIT_TEXT: u64 = 4096;

pub fn open(input: Input, findings: &mut Findings) -> Result<Compressed> {
    let survey = Survey::of(&input, &mut findings.metadata)?;
    if survey.is_cut {
        ensure!(survey.latest.is_some(), CUT_SHORT);
        findings.warn_of_cut();
    }
    let metadata = &mut findings.metadata;
    let is_audio = |track: &&Track| track.codec.starts_with("A_");
    let track = survey.tracks.iter().find(is_audio).context(NO_AUDIO)?;
    let name = &track.codec[2..];
    if !CODECS.iter().any(|codec| name.starts_with(codec)) {
        return Err(unsupported(format!("the Matroska codec {name}")));
    }
    for other in survey.tracks.iter().filter(|it| it.number != track.number) {
        let is_video = other.codec.starts_with("V_");
        metadata.lose(if is_video {
            "its video"
        } else {
            "its other tracks"
        });
    }

    let mut shown = input.first(survey.end);
    // Symphonia knows no integers of 8 bits here, so it is shown 16, and the decoder is told the truth.
    let eight_bits = track.eight_bits_at.filter(|_| name.starts_with("PCM/INT"));
    if let Some(at) = eight_bits {
        shown.patch(at, &[16]);
    }
    let bytes = in_order(shown);
    let mut reader = MkvReader::try_new(bytes, Default::default()).map_err(explain)?;
    tags::add_all(&mut reader, metadata);
    let (demuxer, mut parameters) = Demuxer::new(reader, |it| u64::from(it.id) == track.number)
        .map_err(|_| unsupported(format!("this kind of {name} in Matroska")))?;
    if eight_bits.is_some() {
        parameters
            .for_codec(CODEC_ID_PCM_U8)
            .with_bits_per_sample(8);
        parameters.sample_format = None;
    }
    let codec = Codec::new(&parameters)?;
    let frames =
        |nanoseconds: u64| (nanoseconds as f64 * 1e-9 * f64::from(codec.format.rate)).round();
    let gapless = Gapless {
        // A Vorbis decoder drops its own delay.
        delay: if name == "VORBIS" {
            0
        } else {
            frames(track.delay) as u64
        },
        padding: frames(track.padding) as u64,
        ..Gapless::default()
    };
    let blocks = Blocks {
        demuxer,
        end: if survey.is_cut { u64::MAX } else { survey.end },
        awaited: track.blocks,
    };
    Ok(Compressed::new(blocks, codec, gapless).late_by(survey.lateness(track)))
}

struct Blocks {
    demuxer: Demuxer,
    end: u64,
    /// At least this many packets are still to come.
    awaited: u64,
}

impl Packets for Blocks {
    fn next(&mut self, _: &mut Findings) -> Result<Option<Packet>> {
        let packet = match self.demuxer.next() {
            Err(error) if is_end_of_bytes(&error) => None,
            outcome => outcome.map_err(explain)?,
        };
        ensure!(packet.is_some() || self.awaited == 0, DAMAGED);
        self.awaited = self.awaited.saturating_sub(1);
        Ok(packet)
    }

    fn stamp(&self) -> Option<f64> {
        self.demuxer.stamp
    }

    fn end(&self) -> u64 {
        self.end
    }
}

#[derive(Default)]
struct Track {
    number: u64,
    codec: String,
    /// In nanoseconds, as is the padding of its last block.
    delay: u64,
    padding: u64,
    blocks: u64,
    /// The tick of its first block.
    start: Option<f64>,
    /// The place of the byte that gives its samples a depth of 8, if one does.
    eight_bits_at: Option<u64>,
}

#[derive(Default)]
struct Survey {
    tracks: Vec<Track>,
    /// The index of the track that the latest block belongs to.
    latest: Option<usize>,
    /// The tick of the latest cluster, and the nanoseconds in a tick.
    cluster: u64,
    scale: Option<u64>,
    /// Of the last whole element.
    end: u64,
    is_cut: bool,
}

struct Element {
    id: u64,
    start: u64,
    /// A live recording does not know the size of its segment or its clusters.
    size: Option<u64>,
}

/// A number whose leading zeros say how long it is: its bytes, and its value without that mark.
fn variable_number(bytes: &[u8]) -> Result<(&[u8], u64)> {
    let length = bytes.first().context(CUT_SHORT)?.leading_zeros() as usize + 1;
    ensure!(length <= 8, DAMAGED);
    let bytes = bytes.get(..length).context(CUT_SHORT)?;
    Ok((bytes, big_endian(bytes) ^ 1 << (7 * length)))
}

impl Element {
    fn at(input: &Input, at: u64) -> Result<Self> {
        let bytes = input.peek(at, 16)?;
        let (id, _) = variable_number(&bytes)?;
        let (size_bytes, size) = variable_number(&bytes[id.len()..])?;
        Ok(Self {
            id: big_endian(id),
            start: at + (id.len() + size_bytes.len()) as u64,
            size: Some(size).filter(|size| size + 1 != 1 << (7 * size_bytes.len())),
        })
    }

    fn first_bytes(&self, input: &Input, count: u64) -> Result<Vec<u8>> {
        Ok(input.peek(self.start, self.size.unwrap_or(0).min(count) as usize)?)
    }
}

impl Survey {
    /// Visits the elements in the order of the file, stepping into those that hold what we need.
    fn of(input: &Input, metadata: &mut Metadata) -> Result<Self> {
        let (mut survey, length) = (Self::default(), input.length().unwrap_or(0));
        // Of the elements that we are inside, where they state one.
        let mut ends: Vec<u64> = Vec::new();
        let mut segment_end = None;
        while survey.end < length {
            let element = Element::at(input, survey.end);
            let is_next_file = survey.end > 0 && element.as_ref().is_ok_and(|it| it.id == HEADER);
            let is_closed = segment_end.is_some_and(|end| survey.end >= end);
            if is_next_file || is_closed {
                break;
            }
            let element = match element {
                Err(error) if error.downcast_ref() == Some(&CUT_SHORT) => return Ok(survey.cut()),
                element => element?,
            };
            let end = element.size.map(|size| element.start + size);
            ensure!(
                end.is_none_or(|end| end <= *ends.last().unwrap_or(&u64::MAX)),
                DAMAGED
            );
            if end.is_some_and(|end| end > length) && !matches!(element.id, SEGMENT | CLUSTER) {
                // Where nothing states a size, damage too makes elements that overrun the file.
                let is_usual = matches!(
                    element.id,
                    SIMPLE_BLOCK | BLOCK_GROUP | TIMESTAMP | CUES | TAGS
                );
                ensure!(is_usual || !ends.is_empty(), "truncated or {DAMAGED}");
                return Ok(survey.cut());
            }
            if matches!(
                element.id,
                SEGMENT | INFO | TRACKS | TRACK | AUDIO | CLUSTER | BLOCK_GROUP
            ) {
                ends.extend(end);
                ensure!(ends.len() <= 4, DAMAGED);
                survey.end = element.start;
            } else {
                survey.end = end.context(DAMAGED)?;
            }
            if element.id == SEGMENT {
                segment_end = end;
            }
            survey.note(&element, input, metadata)?;
            ends.retain(|&end| end > survey.end);
        }
        survey.is_cut = !ends.is_empty();
        Ok(survey)
    }

    /// The seconds from the first picture to a track's first sound, which follows its codec's delay.
    fn lateness(&self, sound: &Track) -> f64 {
        let picture = self.tracks.iter().find(|it| it.codec.starts_with("V_"));
        let starts = sound.start.zip(picture.and_then(|it| it.start));
        let scale = self.scale.unwrap_or(USUAL_SCALE) as f64;
        starts.map_or(0.0, |(own, other)| {
            ((own - other) * scale + sound.delay as f64) * 1e-9
        })
    }

    fn cut(self) -> Self {
        Self {
            is_cut: true,
            ..self
        }
    }

    fn note(&mut self, element: &Element, input: &Input, metadata: &mut Metadata) -> Result<()> {
        let number = || element.first_bytes(input, 8).map(|it| big_endian(&it));
        let text = || {
            element
                .first_bytes(input, LIMIT_TEXT)
                .map(|it| decode_text(&it))
        };
        match (element.id, self.tracks.last_mut()) {
            (TITLE, _) => metadata.add_tag("TITLE", &text()?),
            (TRACK, _) => {
                ensure!(self.tracks.len() < LIMIT_TRACKS, DAMAGED);
                self.tracks.push(Track::default());
            }
            (TRACK_NUMBER, Some(track)) => track.number = number()?,
            (CODEC, Some(track)) => track.codec = text()?,
            (CODEC_DELAY, Some(track)) => track.delay = number()?,
            (BIT_DEPTH, Some(track)) if number()? == 8 => {
                track.eight_bits_at = element.size.map(|size| element.start + size - 1);
            }
            (TIMESTAMP_SCALE, _) => self.scale = Some(number()?),
            (TIMESTAMP, _) => self.cluster = number()?,
            (BLOCK | SIMPLE_BLOCK, _) => {
                let header = element.first_bytes(input, 10)?;
                let (used, number) = variable_number(&header)?;
                let offset = header[used.len()..].first_chunk().copied();
                let offset = i16::from_be_bytes(offset.unwrap_or_default());
                let index = self.tracks.iter().position(|it| it.number == number);
                let track = &mut self.tracks[index.context(DAMAGED)?];
                track
                    .start
                    .get_or_insert(self.cluster as f64 + f64::from(offset));
                (track.blocks, track.padding, self.latest) = (track.blocks + 1, 0, index);
            }
            (DISCARD_PADDING, _) => self.tracks[self.latest.context(DAMAGED)?].padding = number()?,
            (ATTACHMENTS, _) => metadata.lose("its attachments"),
            (TAGS | CHAPTERS, _) if self.latest.is_some() => {
                metadata.lose("the tags or chapters that follow its audio");
            }
            _ => {}
        }
        Ok(())
    }
}

//! Ogg, with Vorbis, Opus or FLAC in it. Symphonia passes over a damaged or missing page, so each is
//! checked on its way there (RFC 3533).

use super::codec::Codec;
use super::compressed::{Compressed, Demuxer, Gapless, Packets, is_end_of_bytes};
use super::decoder::{Findings, explain, unsupported};
use super::input::{Input, in_order};
use super::tags;
use crate::Metadata;
use anyhow::Result;
use std::collections::HashMap;
use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use symphonia::core::checksum::Crc32;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::Monitor;
use symphonia::core::packet::Packet;
use symphonia::default::formats::OggReader;

const HEADER_BYTES: usize = 27;
/// A page's flags.
const FIRST: u8 = 2;
const LAST: u8 = 4;
/// A film has a handful.
const LIMIT_STREAMS: usize = 256;

pub fn open(input: Input, metadata: &mut Metadata) -> Result<Compressed> {
    if input.peek(HEADER_BYTES as u64 + 1, 5)? == b"Speex" {
        return Err(unsupported("Speex"));
    }
    let progress = Arc::new(Progress::default());
    let pages = Pages {
        input: input.clone(),
        progress: progress.clone(),
        page: Cursor::default(),
        awaited: HashMap::new(),
        is_past_headers: false,
    };
    let mut reader = OggReader::try_new(in_order(pages), Default::default()).map_err(explain)?;
    let is_alone = reader.tracks().len() == 1;
    let wanted = reader.default_track(TrackType::Audio).map(|track| track.id);
    tags::add_all(&mut reader, metadata);
    let (demuxer, parameters) = Demuxer::new(reader, |track| Some(track.id) == wanted)?;
    let codec = Codec::new(&parameters)?;
    if !is_alone {
        metadata.lose("its other tracks");
    }
    let stream = Stream {
        demuxer,
        input,
        progress,
    };
    Ok(Compressed::new(stream, codec, Gapless::default()))
}

/// How far the pages have got, which Symphonia keeps from us once it owns them.
#[derive(Default)]
struct Progress {
    end: AtomicU64,
    is_cut: AtomicBool,
}

struct Stream {
    demuxer: Demuxer,
    input: Input,
    progress: Arc<Progress>,
}

impl Packets for Stream {
    fn next(&mut self, findings: &mut Findings) -> Result<Option<Packet>> {
        match self.demuxer.next() {
            // No page is marked as the last.
            Err(error) if is_end_of_bytes(&error) => {
                // Broadcasts go straight on to the next song, and voice recorders just stop.
                if self.progress.is_cut.load(Relaxed) {
                    findings.warn_of_cut();
                } else if self.input.peek(self.end(), 1)?.is_empty() {
                    let warning = "its end is not marked, so it may have been cut short";
                    findings.warnings.insert(warning);
                }
                Ok(None)
            }
            outcome => outcome.map_err(explain),
        }
    }

    fn stamp(&self) -> Option<f64> {
        self.demuxer.stamp
    }

    fn end(&self) -> u64 {
        self.progress.end.load(Relaxed)
    }
}

/// The pages of one link in a chain.
struct Pages {
    input: Input,
    progress: Arc<Progress>,
    page: Cursor<Vec<u8>>,
    /// The number of the next page of each stream that has not ended, once its sound has begun.
    awaited: HashMap<u32, Option<u32>>,
    is_past_headers: bool,
}

impl Pages {
    /// Empty at the end of the link.
    fn next(&mut self) -> io::Result<Vec<u8>> {
        let at = self.progress.end.load(Relaxed);
        let header = self.input.peek(at, HEADER_BYTES + 255)?;
        let is_page = header.starts_with(b"OggS");
        let is_first = is_page && header.get(5).is_some_and(|flags| flags & FIRST != 0);
        let is_over = self.awaited.is_empty() && !is_page;
        if header.is_empty() || is_over || (is_first && self.is_past_headers) {
            return Ok(Vec::new());
        }
        if header.len() < HEADER_BYTES {
            return Ok(self.salvage(header));
        }
        check(is_page, "damaged: a page is missing")?;
        let segments = usize::from(header[HEADER_BYTES - 1]);
        let sizes = header[HEADER_BYTES..].iter().take(segments);
        let size = HEADER_BYTES + segments + sizes.map(|&it| usize::from(it)).sum::<usize>();
        let page = self.input.peek(at, size)?;
        if page.len() < size {
            return Ok(self.salvage(page));
        }

        let number = |at: usize| u32::from_le_bytes(std::array::from_fn(|byte| page[at + byte]));
        let (stream, sequence, checksum) = (number(14), number(18), number(22));
        check(
            crc(&page) == checksum,
            "damaged: a page does not match its checksum",
        )?;
        let is_in_order = match self.awaited.get(&stream) {
            Some(&Some(awaited)) => sequence == awaited,
            _ => true,
        };
        check(is_in_order, "damaged: a page is missing")?;
        check(
            self.awaited.len() < LIMIT_STREAMS,
            "damaged: it has too many streams",
        )?;
        if page[5] & LAST == 0 {
            // Headers have no time. A recording of a broadcast jumps from them to the present.
            let has_time = ![[0; 8], [0xFF; 8]].iter().any(|none| page[6..14] == *none);
            let has_begun = has_time || matches!(self.awaited.get(&stream), Some(Some(_)));
            let next = has_begun.then(|| sequence.wrapping_add(1));
            self.awaited.insert(stream, next);
        } else {
            self.awaited.remove(&stream);
        }
        self.is_past_headers |= !is_first;
        self.progress.end.store(at + size as u64, Relaxed);
        Ok(page)
    }

    /// Makes a page of the whole packets in one that the file's end has cut, since it may hold seconds.
    fn salvage(&self, cut: Vec<u8>) -> Vec<u8> {
        self.progress.end.fetch_add(cut.len() as u64, Relaxed);
        self.progress.is_cut.store(true, Relaxed);
        let rebuild = || {
            let (header, rest) = cut.split_at_checked(HEADER_BYTES)?;
            let (sizes, body) = rest.split_at_checked(header[HEADER_BYTES - 1].into())?;
            let total = |count: usize| sizes[..count].iter().map(|&it| usize::from(it)).sum();
            // A segment of under 255 bytes ends a packet.
            let count =
                (1..=sizes.len()).rfind(|&it| sizes[it - 1] < 255 && body.len() >= total(it))?;
            let mut page = [header, &sizes[..count], &body[..total(count)]].concat();
            page[5] &= !LAST;
            page[HEADER_BYTES - 1] = count as u8;
            let checksum = crc(&page);
            page[22..26].copy_from_slice(&checksum.to_le_bytes());
            Some(page)
        };
        rebuild().unwrap_or_default()
    }
}

fn crc(page: &[u8]) -> u32 {
    let mut crc = Crc32::new(0);
    for part in [&page[..22], &[0; 4], &page[26..]] {
        crc.process_buf_bytes(part);
    }
    crc.crc()
}

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.page.position() == self.page.get_ref().len() as u64 {
            self.page = Cursor::new(self.next()?);
        }
        self.page.read(buffer)
    }
}

fn check(is_well: bool, otherwise: &str) -> io::Result<()> {
    if is_well {
        return Ok(());
    }
    Err(io::Error::new(ErrorKind::InvalidData, otherwise))
}

//! MP4 and its kin: M4A, MOV and 3GP. Symphonia takes the packets out. It ignores the edit list,
//! where the encoder's delay is, so the boxes (ISO/IEC 14496-12) are first surveyed here.

use super::chunks::{Chunk, Fields};
use super::codec::Codec;
use super::compressed::{
    Compressed, Demuxer, Gapless, LONGEST_PADDING, NO_AUDIO, Packets, is_end_of_bytes,
};
use super::decoder::{CUT_SHORT, Findings, SHORT_HEADER, explain, unsupported};
use super::input::{Input, big_endian};
use super::tags;
use anyhow::{Context, Result, anyhow, ensure};
use std::collections::BTreeMap;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;
use symphonia::default::formats::IsoMp4Reader;

/// Real files have a few dozen in any one box.
const LIMIT_BOXES: usize = 1000;
const CODECS: [&[u8; 4]; 14] = [
    b"mp4a", b"alac", b"Opus", b"fLaC", b".mp3", b"sowt", b"twos", b"raw ", b"in24", b"in32",
    b"fl32", b"fl64", b"lpcm", b"ipcm",
];

pub fn open(input: Input, findings: &mut Findings) -> Result<Compressed> {
    let (movie, end, is_cut) = find_movie(&input)?;
    let mut boxes = Boxes(input.first(end));
    if is_cut {
        // Fragments are a stream. Any other file needs all that its index names.
        ensure!(boxes.find(&movie, &[b"mvex"])?.is_some(), CUT_SHORT);
        findings.warn_of_cut();
    }
    let (track, picture) = boxes.isolate_sound(&movie, findings)?;
    let table = boxes.find(&track, &[b"mdia", b"minf", b"stbl"])?;
    let table = table.context(SHORT_HEADER)?;
    boxes.check_codec(&table)?;
    let (ticks, stamps) = boxes.even_out_times(&table)?;
    let edit = boxes.edit(&movie, &track, findings)?;
    // A picture's damaged edit list is no reason to refuse the sound.
    let late = match picture.and_then(|it| boxes.edits(&movie, &it).ok()) {
        Some((pause, _)) => boxes.edits(&movie, &track)?.0 - pause,
        None => 0.0,
    };
    let clock = boxes.header(&track, &[b"mdia", b"mdhd"])?;
    if boxes.find(&movie, &[b"udta", b"chpl"])?.is_some() {
        findings.metadata.lose("its chapters");
    }

    let stream = MediaSourceStream::new(Box::new(boxes.0), Default::default());
    let mut reader = IsoMp4Reader::try_new(stream, Default::default()).map_err(explain)?;
    tags::add_all(&mut reader, &mut findings.metadata);
    let (demuxer, parameters) = Demuxer::new(reader, |_| true)?;
    if parameters.codec == CODEC_ID_MP3 && parameters.channels.is_none() {
        return Err(unsupported("MP3 inside MP4"));
    }
    let codec = Codec::new(&parameters)?;
    let rate = f64::from(codec.format.rate);

    let frames = |ticks: u64| (ticks as f64 * rate / clock as f64).round() as u64;
    let gapless = match (edit, findings.metadata.itunes_gapless) {
        (None | Some(Edit { start: 0, .. }), Some(stated)) => stated.into(),
        (Some(edit), _) => {
            // The edit's length is rounded to the movie's coarse clock, and the packets' is not.
            let whole = frames(ticks.saturating_sub(edit.start));
            let is_whole = (edit.seconds + edit.precision) * rate >= whole as f64;
            let length = match is_whole || edit.seconds == 0.0 {
                true => whole,
                false => (edit.seconds * rate).round() as u64,
            };
            Gapless {
                delay: frames(edit.start),
                padding: LONGEST_PADDING,
                length: Some(length),
                promised: 0,
            }
        }
        (None, None) => Gapless::default(),
    };
    let track = Track {
        demuxer,
        end: if is_cut { u64::MAX } else { end },
        is_fragmented: ticks == 0,
        stamps,
        clock,
        packets_read: 0,
    };
    Ok(Compressed::new(track, codec, gapless).late_by(late))
}

/// The place and the tick of each packet that may follow a gap, and of the first.
type Stamps = BTreeMap<u64, u64>;

struct Track {
    demuxer: Demuxer,
    end: u64,
    /// Symphonia then has the true times.
    is_fragmented: bool,
    stamps: Stamps,
    clock: u64,
    packets_read: u64,
}

impl Packets for Track {
    fn next(&mut self, findings: &mut Findings) -> Result<Option<Packet>> {
        self.packets_read += 1;
        match self.demuxer.next() {
            Err(error) if findings.is_cut() && is_end_of_bytes(&error) => Ok(None),
            outcome => outcome.map_err(explain),
        }
    }

    fn stamp(&self) -> Option<f64> {
        if self.is_fragmented {
            return self.demuxer.stamp;
        }
        let tick = self.stamps.get(&(self.packets_read - 1))?;
        Some(*tick as f64 / self.clock as f64)
    }

    fn end(&self) -> u64 {
        self.end
    }
}

/// The stretch of a track that is played.
#[derive(Clone, Copy)]
struct Edit {
    /// On the track's clock.
    start: u64,
    /// 0 for all the rest.
    seconds: f64,
    /// In seconds.
    precision: f64,
}

/// The box at `at`, which may fill all up to `end`.
fn box_at(input: &Input, at: u64, end: u64) -> Result<Option<Chunk>> {
    let bytes = input.peek(at, 16)?;
    let Some(&[a, b, c, d, id @ ..]) = bytes.first_chunk::<8>().filter(|_| at + 8 <= end) else {
        return Ok(None);
    };
    let (header, size) = match u32::from_be_bytes([a, b, c, d]) {
        0 => (8, end - at),
        1 => (16, big_endian(&bytes[8..])),
        size => (8, size.into()),
    };
    let start = at + header;
    Ok(size
        .checked_sub(header)
        .map(|size| Chunk { id, start, size }))
}

/// The index, where the file's boxes end, and whether it is cut short.
fn find_movie(input: &Input) -> Result<(Chunk, u64, bool)> {
    let (length, mut movie, mut end) = (input.length().unwrap_or(0), None, 0);
    // The start of a fragment whose sound has not begun.
    let mut empty_from = None;
    while let Some(next) = box_at(input, end, length)? {
        let is_ours = matches!(&next.id, b"moov" | b"mdat" | b"moof");
        let is_box = next.id.iter().all(|byte| (b' '..=b'~').contains(byte));
        if (&next.id == b"ftyp" && end > 0) || !is_box || (!is_ours && next.end() > length) {
            break;
        }
        match &next.id {
            b"moov" => {
                ensure!(next.end() <= length, CUT_SHORT);
                movie = Some(next);
            }
            b"moof" => empty_from = Some(end),
            b"mdat" => empty_from = None,
            _ => {}
        }
        end = next.end();
    }
    let movie = movie.context("truncated or damaged: it has no index (the 'moov' box)")?;
    let is_cut = empty_from.is_some() || end > length;
    Ok((movie, empty_from.unwrap_or(end), is_cut))
}

/// A file that is being surveyed, and patched for Symphonia.
struct Boxes(Input);

impl Boxes {
    fn children(&self, parent: &Chunk, id: &[u8; 4]) -> Result<Vec<Chunk>> {
        let (mut children, mut at) = (Vec::new(), parent.start);
        while let Some(child) = box_at(&self.0, at, parent.end())? {
            ensure!(
                child.end() <= parent.end() && children.len() < LIMIT_BOXES,
                "damaged: its boxes do not fit together"
            );
            children.push(child);
            at = child.end();
        }
        children.retain(|child| &child.id == id);
        Ok(children)
    }

    fn find(&self, parent: &Chunk, path: &[&[u8; 4]]) -> Result<Option<Chunk>> {
        let [id, rest @ ..] = path else {
            return Ok(Some(*parent));
        };
        match self.children(parent, id)?.first() {
            Some(child) => self.find(child, rest),
            None => Ok(None),
        }
    }

    /// A box's version, and the first of the fields that follow it.
    fn fields(&self, chunk: &Chunk) -> Result<(u8, Fields)> {
        let mut fields =
            Fields::big_endian(self.0.peek(chunk.start, chunk.size.min(256) as usize)?);
        let [version, _, _, _] = fields.bytes()?;
        Ok((version, fields))
    }

    /// The number that follows a header's two dates: a track's ID, or a clock's ticks a second.
    fn header(&self, parent: &Chunk, path: &[&[u8; 4]]) -> Result<u64> {
        let (version, mut fields) =
            self.fields(&self.find(parent, path)?.context(SHORT_HEADER)?)?;
        fields.take(if version == 0 { 8 } else { 16 });
        Ok(fields.number::<4>()?.max(1))
    }

    /// The first sound track, and the first of video. All but the sound are hidden, or Symphonia
    /// would read them all, and fail on any that it does not know.
    fn isolate_sound(
        &mut self,
        movie: &Chunk,
        findings: &mut Findings,
    ) -> Result<(Chunk, Option<Chunk>)> {
        let (mut sound, mut picture) = (None, None);
        for track in self.children(movie, b"trak")? {
            let handler = self.find(&track, &[b"mdia", b"hdlr"])?;
            let (_, mut fields) = self.fields(&handler.context(SHORT_HEADER)?)?;
            let [_, _, _, _, kind @ ..] = fields.bytes::<8>()?;
            match &kind {
                b"soun" if sound.is_none() => {
                    sound = Some(track);
                    continue;
                }
                b"vide" => {
                    picture.get_or_insert(track);
                    findings.metadata.lose("its video");
                }
                _ => findings.metadata.lose("its other tracks"),
            }
            self.hide(&track);
        }
        let sound = sound.context(NO_AUDIO)?;
        if let Some(fragments) = self.find(movie, &[b"mvex"])? {
            let id = self.header(&sound, &[b"tkhd"])?;
            for defaults in self.children(&fragments, b"trex")? {
                if self.fields(&defaults)?.1.number::<4>()? != id {
                    self.hide(&defaults);
                }
            }
        }
        Ok((sound, picture))
    }

    fn hide(&mut self, chunk: &Chunk) {
        self.0.patch(chunk.start - 4, b"free");
    }

    fn check_codec(&self, table: &Chunk) -> Result<()> {
        let descriptions = self.find(table, &[b"stsd"])?.context(SHORT_HEADER)?;
        let (_, mut fields) = self.fields(&descriptions)?;
        ensure!(
            fields.number::<4>()? <= 1,
            "its codec, sample rate or channel count changes part-way; split it first"
        );
        let [_, _, _, _, codec @ ..] = fields.bytes::<8>()?;
        Err(match &codec {
            codec if CODECS.contains(&codec) => return Ok(()),
            b"samr" | b"sawb" => unsupported("AMR"),
            b"ac-3" | b"ec-3" => unsupported("AC-3"),
            b"drms" | b"enca" | b"aavd" => anyhow!("copy-protected audio is not supported"),
            _ => unsupported(format!("the MP4 codec '{}'", codec.escape_ascii())),
        })
    }

    /// The packets' total time, on the track's clock. Symphonia reads their table of times from the
    /// top for each one, and a phone may give each its own row, so it is shown a single row.
    fn even_out_times(&mut self, table: &Chunk) -> Result<(u64, Stamps)> {
        const ROWS_AT_ONCE: u64 = 4096;
        let times = self.find(table, &[b"stts"])?.context(SHORT_HEADER)?;
        let rows = self.fields(&times)?.1.number::<4>()?;
        ensure!(8 + 8 * rows <= times.size, SHORT_HEADER);
        let (mut packets, mut ticks) = (0, 0_u64);
        let (mut stamps, mut usual) = (Stamps::from([(0, 0)]), 0);
        for first in (0..rows).step_by(ROWS_AT_ONCE as usize) {
            let size = 8 * ROWS_AT_ONCE.min(rows - first) as usize;
            let bytes = self.0.peek(times.start + 8 + 8 * first, size)?;
            for row in bytes.as_chunks::<8>().0 {
                let (count, each) = (big_endian(&row[..4]), big_endian(&row[4..]));
                packets += count;
                ticks = ticks.saturating_add(count * each);
                // A gap is written as a packet that lasts too long.
                if each > usual + usual / 4 {
                    stamps.insert(packets, ticks);
                }
                if count > 1 || each < usual {
                    usual = each;
                }
            }
        }
        // Symphonia would stop where the times do, even if the table of sizes goes on.
        if let Some(sizes) = self.find(table, &[b"stsz"])? {
            let [_, _, _, _, count @ ..] = self.fields(&sizes)?.1.bytes::<8>()?;
            packets = packets.max(big_endian(&count));
        }
        if rows > 0 {
            let packets = u32::try_from(packets).ok().context(SHORT_HEADER)?;
            let each = ticks.div_ceil(packets.max(1).into()) as u32;
            let row = [1, packets, each].map(u32::to_be_bytes);
            self.0.patch(times.start + 4, row.as_flattened());
        }
        Ok((ticks, stamps))
    }

    /// The seconds before a track starts, and the stretches of it that are then played.
    fn edits(&self, movie: &Chunk, track: &Chunk) -> Result<(f64, Vec<Edit>)> {
        let Some(list) = self.find(track, &[b"edts", b"elst"])? else {
            return Ok(Default::default());
        };
        let precision = (self.header(movie, &[b"mvhd"])? as f64).recip();
        let (version, mut fields) = self.fields(&list)?;
        let (mut pause, mut edits) = (0.0, Vec::new());
        // As many as it takes to know that there are several.
        for _ in 0..fields.number::<4>()?.min(8) {
            let width = if version == 0 { 4 } else { 8 };
            let (length, start, _speed) =
                (fields.take(width), fields.take(width), fields.bytes::<4>()?);
            let seconds = big_endian(&length) as f64 * precision;
            // A start of -1 is a pause.
            if start[0] < 0x80 {
                edits.push(Edit {
                    start: big_endian(&start),
                    seconds,
                    precision,
                });
            } else if edits.is_empty() {
                pause += seconds;
            }
        }
        Ok((pause, edits))
    }

    fn edit(&self, movie: &Chunk, track: &Chunk, findings: &mut Findings) -> Result<Option<Edit>> {
        let (_, mut edits) = self.edits(movie, track)?;
        if let [first, _, ..] = &mut edits[..] {
            first.seconds = 0.0;
            let warning = "its list of cuts is not followed, so the parts that it hides are heard";
            findings.warnings.insert(warning);
        }
        Ok(edits.first().copied())
    }
}

//! The bytes of a Standard MIDI File, read as leniently as players read them. Its counts and lengths
//! are often wrong, so the events themselves say where a track ends.

use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeSet;

/// How far in the header may start, after a RIFF or MacBinary wrapper.
const WRAPPER_BYTES: usize = 1024;
/// A chunk's ID and length.
const CHUNK_HEADER: usize = 8;
/// A note under running status and an end of track. Fewer bytes at a track's end hold no note.
const NOTE_AND_END_BYTES: usize = 3 + 4;
/// A stated length from here up is what a writer leaves until it knows better.
const UNKNOWN_LENGTH: usize = 1 << 24;

const TRACK_NAME: u8 = 0x03;
const END_OF_TRACK: u8 = 0x2F;
const TEMPO: u8 = 0x51;

#[derive(Debug)]
pub struct Smf {
    /// Format 2, whose tracks follow one another.
    pub is_sequence: bool,
    pub clock: Clock,
    pub tracks: Vec<Track>,
    /// What was wrong, where its meaning had to be guessed.
    pub faults: BTreeSet<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub enum Clock {
    TicksABeat(f64),
    TicksASecond(f64),
}

#[derive(Debug, Default)]
pub struct Track {
    pub name: String,
    /// With their ticks.
    pub events: Vec<(u64, Event)>,
    pub end: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// Seconds a beat.
    Tempo(f64),
    Message([u8; 3]),
}

impl Smf {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut starts = bytes.windows(4).take(WRAPPER_BYTES);
        let start = starts.position(|it| it == b"MThd");
        let bytes = &bytes[start.context("not a Standard MIDI File")?..];
        let Some((&[.., format, high, low, rate, ticks], mut rest)) =
            bytes.split_first_chunk::<14>()
        else {
            bail!("truncated or damaged: its header is incomplete");
        };
        let mut smf = Self {
            is_sequence: format == 2,
            clock: Clock::new(rate, ticks)?,
            tracks: Vec::new(),
            faults: BTreeSet::new(),
        };
        let promised = usize::from(u16::from_be_bytes([high, low]));
        loop {
            let (between, chunk) = rest.split_at(next_chunk(rest));
            let is_cut_header =
                chunk.is_empty() && between.starts_with(b"M") && between.len() < CHUNK_HEADER;
            ensure!(
                !is_cut_header || smf.tracks.len() >= promised,
                "truncated or damaged: it ends as a track begins"
            );
            if !is_filler(between) || chunk.starts_with(b"MThd") {
                smf.faults
                    .insert("bytes outside its tracks, which are left out");
            }
            if !chunk.starts_with(b"MTrk") {
                break;
            }
            let number = smf.tracks.len() + 1;
            let used = smf.read_track(chunk);
            rest = &chunk
                [used.with_context(|| format!("truncated or damaged in track {number}"))?..];
        }
        ensure!(
            !smf.tracks.is_empty(),
            "truncated or damaged: it has no tracks"
        );
        if smf.tracks.len() < promised {
            smf.faults
                .insert("fewer tracks than it states, so some may be lost");
        } else if smf.tracks.len() > promised {
            smf.faults.insert("more tracks than it states");
        }
        Ok(smf)
    }

    /// Returns how many of the bytes it took.
    fn read_track(&mut self, chunk: &[u8]) -> Result<usize> {
        let (stated, rest) = (big_endian(&chunk[4..CHUNK_HEADER]), &chunk[CHUNK_HEADER..]);
        let after = rest.get(stated..);
        let fits = after.is_some_and(|it| it.is_empty() || is_chunk(it));
        let body = &rest[..if fits { stated } else { next_chunk(rest) }];

        let mut reader = Reader::read(body);
        // With no end of track, the length is all that parts the events from whatever follows them.
        if reader.stop != Stop::EndOfTrack && stated < body.len() {
            let within = Reader::read(&body[..stated]);
            let beyond = &reader.track.events[within.track.events.len()..];
            if within.stop == Stop::NoMoreBytes && !beyond.iter().any(|it| it.1.ends_a_note()) {
                reader = within;
            }
        }
        let is_last = body.len() == rest.len();
        let lacks_notes =
            is_last && (reader.used + NOTE_AND_END_BYTES..UNKNOWN_LENGTH).contains(&stated);
        match reader.stop {
            Stop::EndOfTrack => {}
            Stop::NoMoreBytes if !lacks_notes => _ = self.faults.insert("a missing end of track"),
            Stop::NoMoreBytes | Stop::InAnEvent => bail!("its notes are cut off"),
            Stop::Nonsense => bail!("an event cannot be read"),
        }
        if reader.used != stated && !(fits && reader.used < stated) {
            self.faults.insert("a track of the wrong length");
        }
        self.faults.extend(reader.fault);
        self.tracks.push(reader.track);
        Ok(CHUNK_HEADER + reader.used)
    }
}

impl Clock {
    fn new(high: u8, low: u8) -> Result<Self> {
        let clock = match high as i8 {
            0.. => Self::TicksABeat(u16::from_be_bytes([high, low]).into()),
            // SMPTE's pictures a second, negated.
            -29 => Self::TicksASecond(30_000.0 / 1001.0 * f64::from(low)),
            rate @ (-24 | -25 | -30) => Self::TicksASecond(-f64::from(rate) * f64::from(low)),
            _ => bail!("damaged: its clock has no known rate"),
        };
        let (Self::TicksABeat(ticks) | Self::TicksASecond(ticks)) = clock;
        ensure!(ticks > 0.0, "damaged: its clock has no ticks");
        Ok(clock)
    }
}

impl Event {
    /// Zeros that pad a file would read as the end of key 0.
    fn ends_a_note(self) -> bool {
        matches!(
            self,
            Self::Message([0x80..=0x8F, 1..=127, _] | [0x90..=0x9F, 1..=127, 0])
        )
    }
}

/// Whether a track or a file starts here. Unlike the rest of a lyric, a length is not all letters.
fn is_chunk(bytes: &[u8]) -> bool {
    let is_length = |it: &[u8]| it.iter().any(|it| !(b' '..=b'~').contains(it));
    matches!(bytes.get(..4), Some(b"MTrk" | b"MThd"))
        && bytes.get(4..CHUNK_HEADER).is_some_and(is_length)
}

/// Where the next one starts, or else the bytes' end.
fn next_chunk(bytes: &[u8]) -> usize {
    let start = bytes.windows(CHUNK_HEADER).position(is_chunk);
    start.unwrap_or(bytes.len())
}

/// Whether the bytes are only padding and chunks of other kinds, which the format allows.
fn is_filler(mut bytes: &[u8]) -> bool {
    loop {
        let padding = bytes
            .iter()
            .take_while(|it| b"\0\x1A\xFF\r\n ".contains(it));
        bytes = &bytes[padding.count()..];
        let Some((&[a, b, c, d, length @ ..], rest)) = bytes.split_first_chunk::<CHUNK_HEADER>()
        else {
            return bytes.is_empty();
        };
        // A RIFF wrapper's chunks have their lengths the other way round.
        let length = u32::from_be_bytes(length).min(u32::from_le_bytes(length));
        match rest.get(length as usize..) {
            Some(rest) if [a, b, c, d].iter().all(u8::is_ascii_alphanumeric) => bytes = rest,
            _ => return false,
        }
    }
}

fn big_endian(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .fold(0, |sum, &byte| sum << 8 | usize::from(byte))
}

/// Why the reading of a track stopped.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    EndOfTrack,
    NoMoreBytes,
    InAnEvent,
    Nonsense,
}

/// One track's events.
struct Reader<'a> {
    unread: &'a [u8],
    /// The bytes of all whole events.
    used: usize,
    /// It outlasts meta and system events, as it does in players.
    running_status: Option<u8>,
    track: Track,
    fault: Option<&'static str>,
    stop: Stop,
}

impl<'a> Reader<'a> {
    fn read(bytes: &'a [u8]) -> Self {
        let mut reader = Self {
            unread: bytes,
            used: 0,
            running_status: None,
            track: Track::default(),
            fault: None,
            stop: Stop::NoMoreBytes,
        };
        reader.stop = loop {
            let outcome = reader.event();
            if matches!(outcome, Ok(()) | Err(Stop::EndOfTrack)) {
                reader.used = bytes.len() - reader.unread.len();
            }
            if let Err(stop) = outcome {
                break stop;
            }
        };
        reader
    }

    fn event(&mut self) -> Result<(), Stop> {
        // Bytes that run out before an event says what it is may be an end of track's.
        let unknown = |stop| {
            if stop == Stop::InAnEvent {
                Stop::NoMoreBytes
            } else {
                stop
            }
        };
        self.track.end += self.number().map_err(unknown)? as u64;
        let status = match *self.unread.first().ok_or(Stop::NoMoreBytes)? {
            0x80.. => self.take(1)?[0],
            _ => self.running_status.ok_or(Stop::Nonsense)?,
        };
        match status {
            0xFF if self.unread.is_empty() => return Err(Stop::NoMoreBytes),
            0xFF => self.meta()?,
            0xF0 | 0xF7 => _ = self.counted_bytes()?,
            // These belong on a cable, but some recorders write them down.
            0xF1 | 0xF3 => _ = self.take(1)?,
            0xF2 => _ = self.take(2)?,
            0xF4.. => {}
            _ => self.message(status)?,
        }
        Ok(())
    }

    fn message(&mut self, status: u8) -> Result<(), Stop> {
        self.running_status = Some(status);
        let data = self.take(if matches!(status, 0xC0..=0xDF) { 1 } else { 2 })?;
        if !data.is_ascii() {
            self.fault = Some("a data byte over 127");
        }
        // An amount has overshot its top, whereas a key or a controller has a stray bit.
        let first = if status < 0xC0 {
            data[0] & 0x7F
        } else {
            data[0].min(0x7F)
        };
        let second = data.get(1).map_or(0, |&it| it.min(0x7F));
        self.push(Event::Message([status, first, second]));
        Ok(())
    }

    fn meta(&mut self) -> Result<(), Stop> {
        let kind = self.take(1)?[0];
        if kind == END_OF_TRACK {
            self.unread = self.unread.strip_prefix(&[0]).unwrap_or(self.unread);
            return Err(Stop::EndOfTrack);
        }
        match (kind, self.counted_bytes()?) {
            (TEMPO, bytes) => match bytes.get(..3).map(big_endian) {
                Some(microseconds @ 1..) => self.push(Event::Tempo(microseconds as f64 * 1e-6)),
                _ => self.fault = Some("a tempo that cannot be read"),
            },
            (TRACK_NAME, bytes) if self.track.name.is_empty() => {
                let latin_1 = |_| bytes.iter().copied().map(char::from).collect();
                let name = String::from_utf8(bytes.to_vec()).unwrap_or_else(latin_1);
                self.track.name = name.trim_matches(['\0', ' ']).to_owned();
            }
            _ => {}
        }
        Ok(())
    }

    fn push(&mut self, event: Event) {
        self.track.events.push((self.track.end, event));
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Stop> {
        self.unread.split_off(..count).ok_or(Stop::InAnEvent)
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], Stop> {
        let count = self.number()?;
        self.take(count)
    }

    /// Seven bits from each of up to four bytes.
    fn number(&mut self) -> Result<usize, Stop> {
        let mut sum = 0;
        for _ in 0..4 {
            let byte = self.take(1)?[0];
            sum = sum << 7 | usize::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(sum);
            }
        }
        Err(Stop::Nonsense)
    }
}

//! A stream of packets, decoded, less the silence that its encoder put at each end.

use super::codec::Codec;
use super::decoder::{CUT_SHORT, Decoder, Findings, truncated};
use super::gaps::{self, Gaps};
use crate::Format;
use crate::metadata::ItunesGapless;
use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::formats::{FormatReader, Track};
use symphonia::core::packet::Packet;

/// More frames than any encoder pads with: the longest packets are Vorbis's 8,192. This many are
/// held back until the end is known.
pub const LONGEST_PADDING: u64 = 8192;

pub const NO_AUDIO: &str = "it has no audio track";

pub trait Packets {
    fn next(&mut self, findings: &mut Findings) -> Result<Option<Packet>>;

    /// The time stamp in seconds of the packet that was just given, if it has one.
    fn stamp(&self) -> Option<f64> {
        None
    }

    /// Once all are read, the number of bytes that the recording took up.
    fn end(&self) -> u64;
}

/// What a container says of where the sound starts and ends, in frames.
#[derive(Default)]
pub struct Gapless {
    pub delay: u64,
    /// What to cut from the end, or with a `length`, the most that may be cut.
    pub padding: u64,
    /// Believed only if what lies beyond it is no more than the padding.
    pub length: Option<u64>,
    /// With fewer than this, the file is truncated.
    pub promised: u64,
}

pub struct Compressed {
    packets: Box<dyn Packets>,
    codec: Codec,
    gapless: Gapless,
    /// The padding that the latest packets are marked with.
    marked_padding: u64,
    /// The silence in gaps is counted too.
    frames_decoded: u64,
    gaps: Gaps,
    /// The frames of silence that are still to come before all else.
    lead_in: u64,
    /// Its start is then timed with whatever delay the file does not state, so none is guessed at.
    is_late: bool,
    /// The next packet, and the frames of silence that are still to come before it.
    waiting: Option<(Packet, u64)>,
    held: Vec<f32>,
    is_finished: bool,
}

impl Compressed {
    pub fn new(packets: impl Packets + 'static, codec: Codec, mut gapless: Gapless) -> Self {
        gapless.delay = gapless.delay.max(codec.delay);
        Self {
            packets: Box::new(packets),
            codec,
            gapless,
            marked_padding: 0,
            frames_decoded: 0,
            gaps: Gaps::default(),
            lead_in: 0,
            is_late: false,
            waiting: None,
            held: Vec::new(),
            is_finished: false,
        }
    }

    /// For a sound that starts this many seconds after its picture.
    pub fn late_by(mut self, seconds: f64) -> Self {
        let rate = f64::from(self.codec.format.rate);
        self.lead_in = (gaps::before_the_sound(seconds) * rate).round() as u64;
        self.is_late = self.lead_in > 0;
        self
    }

    /// Holds one more packet, or a stretch of the gap before it.
    fn advance(&mut self, samples: &mut Vec<f32>, findings: &mut Findings) -> Result<()> {
        let Format { rate, channels, .. } = self.codec.format;
        match self.waiting.take() {
            Some((packet, 0)) => self.decode(packet, samples)?,
            Some((packet, silence)) => {
                let frames = silence.min(LONGEST_PADDING);
                self.held
                    .resize(self.held.len() + frames as usize * channels, 0.0);
                self.frames_decoded += frames;
                self.waiting = Some((packet, silence - frames));
            }
            None => {
                let Some(packet) = self.packets.next(findings)? else {
                    return self.finish(findings.is_cut());
                };
                let played = self.frames_decoded as f64 / f64::from(rate);
                let stamp = self.packets.stamp();
                let gap = stamp.map_or(0.0, |stamp| self.gaps.before(stamp, played, findings));
                self.waiting = Some((packet, (gap * f64::from(rate)).round() as u64));
            }
        }
        Ok(())
    }

    fn decode(&mut self, packet: Packet, samples: &mut Vec<f32>) -> Result<()> {
        // Marks in mid-stream come from a muxer's rounded time stamps, and would cut the sound.
        self.marked_padding = match packet.trim_end.get() {
            0 => 0,
            frames => self.marked_padding.saturating_add(frames),
        };
        if self.frames_decoded == 0 && self.gapless.delay == 0 && !self.is_late {
            self.gapless.delay = self.codec.usual_delay(&packet);
        }
        self.codec.decode(packet, samples)?;
        let channels = self.codec.format.channels;
        let frames = (samples.len() / channels) as u64;
        let early = self.gapless.delay.saturating_sub(self.frames_decoded);
        self.held
            .extend(&samples[early.min(frames) as usize * channels..]);
        self.frames_decoded += frames;
        Ok(())
    }

    fn finish(&mut self, is_cut: bool) -> Result<()> {
        let Gapless {
            delay,
            padding,
            length,
            promised,
        } = self.gapless;
        let present = self.frames_decoded.saturating_sub(delay);
        ensure!(present >= promised, truncated(present, promised));
        if is_cut {
            ensure!(present > 0, CUT_SHORT);
        } else {
            self.codec.verify()?;
        }
        let excess = match length {
            Some(length) => Some(present.saturating_sub(length)).filter(|&it| it <= padding),
            None => Some(padding.saturating_add(self.marked_padding)),
        };
        let cut = excess.filter(|&it| it <= LONGEST_PADDING).unwrap_or(0) as usize;
        let kept = self
            .held
            .len()
            .saturating_sub(cut * self.codec.format.channels);
        self.held.truncate(kept);
        self.is_finished = true;
        Ok(())
    }
}

impl Decoder for Compressed {
    fn format(&self) -> Format {
        self.codec.format
    }

    fn read(&mut self, samples: &mut Vec<f32>, findings: &mut Findings) -> Result<()> {
        if self.lead_in > 0 {
            let frames = self.lead_in.min(LONGEST_PADDING);
            self.lead_in -= frames;
            *samples = vec![0.0; frames as usize * self.codec.format.channels];
            return Ok(());
        }
        let reserve = LONGEST_PADDING as usize * self.codec.format.channels;
        while !self.is_finished && self.held.len() < 2 * reserve {
            self.advance(samples, findings)?;
        }
        let ready = self.held.len() - if self.is_finished { 0 } else { reserve };
        samples.clear();
        samples.extend(self.held.drain(..ready));
        Ok(())
    }

    fn end(&mut self) -> Result<u64> {
        Ok(self.packets.end())
    }
}

/// One track of a container that Symphonia takes apart.
pub struct Demuxer {
    reader: Box<dyn FormatReader>,
    track: u32,
    seconds_a_tick: Option<f64>,
    /// The latest packet's, in seconds.
    pub stamp: Option<f64>,
}

impl Demuxer {
    /// Takes the first audio track that `is_wanted`, and gives its codec.
    pub fn new(
        reader: impl FormatReader + 'static,
        is_wanted: impl Fn(&Track) -> bool,
    ) -> Result<(Self, AudioCodecParameters)> {
        let mut tracks = reader.tracks().iter().filter(|track| is_wanted(track));
        let audio = tracks.find_map(|it| Some((it, it.codec_params.as_ref()?.audio()?.clone())));
        let (track, parameters) = audio.context(NO_AUDIO)?;
        let clock = track.time_base;
        let demuxer = Self {
            track: track.id,
            seconds_a_tick: clock.map(|it| f64::from(it.numer.get()) / f64::from(it.denom.get())),
            stamp: None,
            reader: Box::new(reader),
        };
        Ok((demuxer, parameters))
    }

    /// `None` at the end, if the container marks it.
    pub fn next(&mut self) -> symphonia::core::errors::Result<Option<Packet>> {
        loop {
            match self.reader.next_packet()? {
                Some(packet) if packet.track_id != self.track => {}
                packet => {
                    let ticks = packet.as_ref().map(|it| it.pts.get() as f64);
                    self.stamp = ticks
                        .zip(self.seconds_a_tick)
                        .map(|(ticks, each)| ticks * each);
                    return Ok(packet);
                }
            }
        }
    }
}

/// Whether Symphonia ran out of bytes.
pub fn is_end_of_bytes(error: &symphonia::core::errors::Error) -> bool {
    use symphonia::core::errors::Error::IoError;
    matches!(error, IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof)
}

impl From<ItunesGapless> for Gapless {
    fn from(ItunesGapless { delay, length }: ItunesGapless) -> Self {
        Self {
            delay,
            padding: LONGEST_PADDING,
            length: Some(length),
            promised: 0,
        }
    }
}

//! A Standard MIDI File, as keyboard messages with their times in seconds.

use anyhow::{Context, Result, anyhow, ensure};
use glottis_dsp::Midi;
use glottis_presets::text;
use midly::live::LiveEvent;
use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};
use std::path::Path;

/// A long symphony takes one.
const LIMIT_MB: u64 = 16;
/// Microseconds a beat until the file says otherwise: 120 beats a minute.
const DEFAULT_TEMPO: u32 = 500_000;
/// General MIDI's channel 10, whose notes name drums and not pitches.
const DRUMS: u8 = 9;

/// What is played, in order of time.
#[derive(Clone, Debug)]
pub struct Score {
    events: Vec<(f64, [u8; 3])>,
}

enum Event {
    Tempo(u32),
    Message([u8; 3]),
}

impl Score {
    /// Reads a MIDI file.
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(&text::read(path, LIMIT_MB)?).with_context(|| path.display().to_string())
    }

    /// Reads a MIDI file's contents.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let is_midi = bytes.starts_with(b"MThd") || bytes.get(8..12) == Some(b"RMID");
        ensure!(is_midi, "not a Standard MIDI File");
        let (timing, ticked) = merge_tracks(bytes)?;
        let seconds_a_tick = |tempo: u32| match timing {
            Timing::Metrical(ticks) => f64::from(tempo) * 1e-6 / f64::from(ticks.as_int()),
            Timing::Timecode(fps, ticks) => (f64::from(fps.as_f32()) * f64::from(ticks)).recip(),
        };
        ensure!(
            seconds_a_tick(1).is_finite(),
            "damaged: its clock has no ticks"
        );

        // Each time is counted from the latest change of tempo, so that rounding does not add up.
        let (mut tempo, mut since_tick, mut since_seconds) = (DEFAULT_TEMPO, 0, 0.0);
        let mut events = Vec::new();
        for (tick, event) in ticked {
            let seconds = since_seconds + (tick - since_tick) as f64 * seconds_a_tick(tempo);
            match event {
                Event::Tempo(new) => (tempo, since_tick, since_seconds) = (new, tick, seconds),
                Event::Message(message) => events.push((seconds, message)),
            }
        }
        let is_drum = |(_, [status, ..]): &(f64, [u8; 3])| status & 0x0F == DRUMS;
        let is_note =
            |(_, [status, _, velocity]): &&(f64, [u8; 3])| status >> 4 == 9 && *velocity > 0;
        ensure!(events.iter().any(|it| is_note(&it)), "it has no notes");
        if !events.iter().filter(is_note).all(is_drum) {
            events.retain(|event| !is_drum(event));
        }
        Ok(Self { events })
    }

    /// Each event, with the frame of the input at which it is played.
    pub fn events(&self, rate: u32) -> impl Iterator<Item = (u64, Midi)> {
        let frame = move |seconds: f64| (seconds * f64::from(rate)).round() as u64;
        let events = self.events.iter();
        events.map(move |&(seconds, message)| (frame(seconds), Midi::Message(message)))
    }
}

/// The events of all tracks in one list, in order of their ticks.
fn merge_tracks(bytes: &[u8]) -> Result<(Timing, Vec<(u64, Event)>)> {
    let damaged = |error: midly::Error| anyhow!("truncated or damaged: {}", error.kind().message());
    let Smf { header, tracks } = Smf::parse(bytes).map_err(damaged)?;
    let (mut events, mut tick) = (Vec::new(), 0);
    for track in tracks {
        if header.format != Format::Sequential {
            tick = 0;
        }
        for event in track {
            tick += u64::from(event.delta.as_int());
            match event.kind {
                TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => {
                    events.push((tick, Event::Tempo(tempo.as_int())));
                }
                TrackEventKind::Midi { channel, message } => {
                    let mut bytes = [0; 3];
                    LiveEvent::Midi { channel, message }.write_std(&mut bytes[..])?;
                    events.push((tick, Event::Message(bytes)));
                }
                TrackEventKind::Meta(MetaMessage::EndOfTrack) => break,
                _ => {}
            }
        }
    }
    events.sort_by_key(|&(tick, _)| tick);
    Ok((header.timing, events))
}

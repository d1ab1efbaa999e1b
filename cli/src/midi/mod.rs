//! A Standard MIDI File, as keyboard messages with their times in seconds.

mod parts;
mod smf;

use anyhow::{Context, Result};
use glottis_dsp::{Midi, Settings};
use glottis_presets::text;
use parts::Parts;
use smf::{Clock, Event, Smf};
use std::path::Path;

/// A long symphony takes one.
const LIMIT_MB: u64 = 16;
/// Beats a minute until the file says otherwise.
pub(crate) const DEFAULT_TEMPO: f64 = 120.0;

/// How a file is to be played.
#[derive(Default)]
pub struct Selection<'a> {
    /// A number from 1, or a name.
    pub track: Option<&'a str>,
    /// From 1 to 16.
    pub channel: Option<u8>,
    /// Beats a minute, in place of all that the file says.
    pub tempo: Option<f64>,
    /// Whether one voice follows the keys, and so can sing only one part.
    pub is_for_the_lead: bool,
}

/// What is played, in order of time.
#[derive(Clone, Debug)]
pub struct Score {
    events: Vec<(f64, [u8; 3])>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy)]
struct Timed {
    tick: u64,
    /// The tick at which its track ends.
    track_end: u64,
    event: Event,
}

impl Score {
    /// Reads a MIDI file.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_selection(path, &Selection::default(), &Settings::default(), true)
    }

    pub(crate) fn load_selection(
        path: &Path,
        selection: &Selection,
        settings: &Settings,
        needs_notes: bool,
    ) -> Result<Self> {
        let bytes = text::read(path, LIMIT_MB)?;
        Self::select_under(&bytes, selection, settings, needs_notes)
            .with_context(|| path.display().to_string())
    }

    /// Reads a MIDI file's contents.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::select(bytes, &Selection::default())
    }

    /// Reads the chosen part of a MIDI file's contents.
    pub fn select(bytes: &[u8], selection: &Selection) -> Result<Self> {
        Self::select_under(bytes, selection, &Settings::default(), true)
    }

    fn select_under(
        bytes: &[u8],
        selection: &Selection,
        settings: &Settings,
        needs_notes: bool,
    ) -> Result<Self> {
        let smf = Smf::parse(bytes)?;
        let parts = Parts::choose(
            &smf,
            selection.track,
            selection.channel,
            settings,
            needs_notes,
        )?;
        let mut timed = merge(&smf, &parts, selection.track.is_some());
        let mut faults = Vec::from_iter(smf.faults.iter().copied());
        if end_stuck_notes(&mut timed) {
            faults.push("a note with no end");
        }

        let mut warnings = Vec::from_iter(parts.doubt.clone());
        if !faults.is_empty() {
            warnings.push(format!(
                "it is played by a best guess, as it has {}",
                faults.join("; ")
            ));
        }
        // The patterns of format 2 take turns, so one voice can sing them all.
        if selection.is_for_the_lead && !smf.is_sequence {
            warnings.extend(parts.rivals());
        }
        let has_tempo = timed.iter().any(|it| matches!(it.event, Event::Tempo(_)));
        match (smf.clock, selection.tempo) {
            (Clock::TicksABeat(_), None) if !has_tempo => warnings.push(format!(
                "it states no tempo, so it is played at {DEFAULT_TEMPO} BPM; give the song's with --tempo"
            )),
            (Clock::TicksASecond(_), Some(_)) => {
                warnings.push("it is timed in seconds, so --tempo changes nothing".to_owned());
            }
            _ => {}
        }
        let events = in_seconds(&timed, smf.clock, selection.tempo);
        Ok(Self { events, warnings })
    }

    pub(crate) fn has_notes(&self) -> bool {
        (self.events.iter()).any(|it| matches!(it.1, [0x90..=0x9F, _, 1..=127]))
    }

    /// What the user should hear about it, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What to tell a user whose take is over, after this many seconds, before any note starts.
    pub(crate) fn lateness(&self, take: f64) -> Option<String> {
        let is_note = |it: &&(f64, [u8; 3])| matches!(it.1, [0x90..=0x9F, _, 1..=127]);
        let &(first, _) = self.events.iter().find(is_note)?;
        (first >= take).then(|| {
            format!("it ends at {take:.2} s, before the MIDI file's first note at {first:.2} s")
        })
    }

    /// Each event, with the frame of the input at which it is played.
    pub fn events(&self, rate: u32) -> impl Iterator<Item = (u64, Midi)> {
        let frame = move |seconds: f64| (seconds * f64::from(rate)).round() as u64;
        let events = self.events.iter();
        events.map(move |&(seconds, message)| (frame(seconds), Midi::Message(message)))
    }
}

/// The tempos and the chosen messages in one list, in order of their ticks.
fn merge(smf: &Smf, parts: &Parts, has_chosen_track: bool) -> Vec<Timed> {
    let (mut timed, mut start) = (Vec::new(), 0);
    for (index, track) in smf.tracks.iter().enumerate() {
        if smf.is_sequence && has_chosen_track && !parts.has(index) {
            continue;
        }
        let track_end = start + track.end;
        for &(tick, event) in &track.events {
            if !matches!(event, Event::Message(message) if !parts.plays(index, message)) {
                let tick = start + tick;
                timed.push(Timed {
                    tick,
                    track_end,
                    event,
                });
            }
        }
        if smf.is_sequence {
            start = track_end;
        }
    }
    timed.sort_by_key(|it| it.tick);
    timed
}

/// Gives each note that has no end of its own the next end of its key, or else the start of its
/// channel's next note, or else the end of its track. Returns whether there were any.
fn end_stuck_notes(timed: &mut Vec<Timed>) -> bool {
    /// What is still to come on a channel, at a place in the list.
    #[derive(Clone, Copy)]
    struct Ahead {
        /// For each key, the ends that no later note needs, and the tick of the next end.
        ends: [(u32, Option<u64>); 128],
        /// The next two ticks at which notes start.
        starts: [Option<u64>; 2],
        has_all_notes_off: bool,
    }
    const NOTHING: Ahead = Ahead {
        ends: [(0, None); 128],
        starts: [None; 2],
        has_all_notes_off: false,
    };

    let (mut channels, mut added, mut is_stuck) = ([NOTHING; 16], Vec::new(), false);
    for it in timed.iter().rev() {
        let Event::Message(message @ [status, key, _]) = it.event else {
            continue;
        };
        let ahead = &mut channels[usize::from(status & 0x0F)];
        let (spare, next_end) = &mut ahead.ends[usize::from(key)];
        match message {
            [0x80..=0x8F, ..] | [0x90..=0x9F, _, 0] => {
                (*spare, *next_end) = (*spare + 1, Some(it.tick))
            }
            [0x90..=0x9F, ..] => {
                if ahead.starts[0] != Some(it.tick) {
                    ahead.starts = [Some(it.tick), ahead.starts[0]];
                }
                if *spare > 0 {
                    *spare -= 1;
                } else if next_end.is_some() || !ahead.has_all_notes_off {
                    // To end a note as it starts would be to drop it.
                    let track_end = Some(it.track_end).filter(|&end| end > it.tick);
                    let next_start = ahead.starts[1].filter(|&start| start <= it.track_end);
                    let end = next_end.or(next_start).or(track_end);
                    let event = Event::Message([status, key, 0]);
                    added.extend(end.map(|tick| Timed { tick, event, ..*it }));
                    is_stuck = true;
                }
            }
            [0xB0..=0xBF, 120 | 123..=127, _] => {
                *ahead = Ahead {
                    has_all_notes_off: true,
                    ..NOTHING
                }
            }
            _ => {}
        }
    }
    timed.extend(added);
    timed.sort_by_key(|it| it.tick);
    is_stuck
}

fn in_seconds(timed: &[Timed], clock: Clock, tempo: Option<f64>) -> Vec<(f64, [u8; 3])> {
    let seconds_a_tick = |beat: f64| match clock {
        Clock::TicksABeat(ticks) => tempo.map_or(beat, |tempo| 60.0 / tempo) / ticks,
        Clock::TicksASecond(ticks) => ticks.recip(),
    };
    // Each time is counted from the latest change of tempo, so that rounding does not add up.
    let (mut beat, mut since_tick, mut since_seconds) = (60.0 / DEFAULT_TEMPO, 0, 0.0);
    let mut events = Vec::new();
    for &Timed { tick, event, .. } in timed {
        let seconds = since_seconds + (tick - since_tick) as f64 * seconds_a_tick(beat);
        match event {
            Event::Tempo(new) => (beat, since_tick, since_seconds) = (new, tick, seconds),
            Event::Message(message) => events.push((seconds, message)),
        }
    }
    events
}

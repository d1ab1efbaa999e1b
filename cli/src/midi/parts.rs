//! Which of a file's notes are played: its tracks and channels, and the choice among them.

use super::smf::{Event, Smf, Track};
use anyhow::{Result, ensure};
use glottis_dsp::Settings;
use glottis_presets::text::quote;
use std::collections::BTreeSet;

/// General MIDI's channel 10, whose notes name drums and not pitches.
const DRUMS: u8 = 9;
/// An orchestra's tracks fit in a message, and a damaged file's thousands do not.
const MOST_LISTED: usize = 32;

/// The notes of one track on one channel, or in one MPE zone, which goes by its master channel.
/// Both count from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    track: usize,
    channel: u8,
}

pub struct Parts<'a> {
    tracks: &'a [Track],
    /// Each channel's master, or the channel itself outside a zone.
    masters: [u8; 16],
    all: BTreeSet<Part>,
    chosen: BTreeSet<Part>,
    has_left_out_drums: bool,
    /// What to tell a user whose choice of track could have meant another.
    pub doubt: Option<String>,
}

impl<'a> Parts<'a> {
    /// `track` is a number or a name, and `channel` counts from 1.
    pub fn choose(
        smf: &'a Smf,
        track: Option<&str>,
        channel: Option<u8>,
        settings: &Settings,
        needs_notes: bool,
    ) -> Result<Self> {
        let (tracks, masters) = (&smf.tracks[..], masters(&smf.tracks, settings.mpe));
        let mut all = BTreeSet::new();
        for (track, it) in tracks.iter().enumerate() {
            let notes = messages(it).filter(|it| matches!(it, [0x90..=0x9F, _, 1..=127]));
            let channels = notes.map(|[status, ..]| masters[usize::from(status & 0x0F)]);
            all.extend(channels.map(|channel| Part { track, channel }));
        }
        ensure!(
            !needs_notes || !all.is_empty(),
            "it has no notes; its controllers and programs need --cc or --set-list"
        );
        let mut parts = Self {
            tracks,
            masters,
            chosen: all.clone(),
            all,
            has_left_out_drums: false,
            doubt: None,
        };
        if let Some(wanted) = track {
            parts.keep_track(wanted.trim())?;
        }
        if let Some(wanted) = channel {
            let list = parts.channel_list();
            let master = masters.get(usize::from(wanted.wrapping_sub(1)));
            parts.chosen.retain(|it| Some(&it.channel) == master);
            ensure!(
                !parts.chosen.is_empty(),
                "channel {wanted} has no notes; --midi-channel takes {list}"
            );
        }
        let wants_drums = settings.key_channel == f32::from(DRUMS + 1);
        if !wants_drums && parts.chosen.iter().any(|it| it.channel != DRUMS) {
            parts.has_left_out_drums = parts.chosen.iter().any(|it| it.channel == DRUMS);
            parts.chosen.retain(|it| it.channel != DRUMS);
        }
        Ok(parts)
    }

    fn keep_track(&mut self, wanted: &str) -> Result<()> {
        let list = self.track_list();
        let index = wanted.parse().ok().and_then(|it: usize| it.checked_sub(1));
        let index = index.filter(|&it| it < self.tracks.len() && has_track(&self.all, it));
        let name = wanted.to_lowercase();
        let is_named = |it: &Part| self.tracks[it.track].name.to_lowercase() == name;
        let namesake = self.all.iter().find(|it| is_named(it));
        if let (Some(index), Some(other)) = (index, namesake)
            && other.track != index
        {
            self.doubt = Some(format!(
                "--midi-track takes {wanted} for a number, and plays track {}; \
                 the track named {} is --midi-track={}",
                self.track_label(index),
                quote(wanted),
                other.track + 1
            ));
        }
        self.chosen
            .retain(|it| index.map_or_else(|| is_named(it), |index| it.track == index));
        ensure!(
            !self.chosen.is_empty(),
            "no track {} has notes; --midi-track takes {list}",
            quote(wanted)
        );
        Ok(())
    }

    /// Whether any of a track's notes are played.
    pub fn has(&self, track: usize) -> bool {
        has_track(&self.chosen, track)
    }

    /// A track with no notes is there to set the others up, so its controllers are always played.
    pub fn plays(&self, track: usize, [status, ..]: [u8; 3]) -> bool {
        let channel = self.masters[usize::from(status & 0x0F)];
        if status < 0xA0 {
            self.chosen.contains(&Part { track, channel })
        } else {
            self.has(track) || !has_track(&self.all, track)
        }
    }

    /// What to tell a user whose one lead voice would follow several parts.
    pub fn rivals(&self) -> Option<String> {
        let (first, last) = (self.chosen.first()?, self.chosen.last()?);
        let is_zone = |it: &Part| self.masters.iter().filter(|&&m| m == it.channel).count() > 1;
        let is_one_channel = self.chosen.iter().all(|it| it.channel == first.channel);
        // Some programs give each of a zone's channels a track.
        let (what, list) = match (first.track == last.track, is_one_channel) {
            (true, true) => return None,
            (false, true) if is_zone(first) => return None,
            (true, false) => ("channel", self.channel_list()),
            (false, _) => ("track", self.track_list()),
        };
        let drums = if self.has_left_out_drums {
            "; channel 10 is left out as drums"
        } else {
            ""
        };
        Some(format!(
            "the lead follows several {what}s at once; choose with --midi-{what}: {list}{drums}"
        ))
    }

    fn track_list(&self) -> String {
        let tracks: BTreeSet<usize> = self.chosen.iter().map(|it| it.track).collect();
        list(tracks.iter().map(|&index| self.track_label(index)))
    }

    fn track_label(&self, index: usize) -> String {
        match &*self.tracks[index].name {
            "" => (index + 1).to_string(),
            name => format!("{} {}", index + 1, quote(name)),
        }
    }

    fn channel_list(&self) -> String {
        let channels: BTreeSet<u8> = self.chosen.iter().map(|it| it.channel).collect();
        list(channels.iter().map(|it| (it + 1).to_string()))
    }
}

fn has_track(parts: &BTreeSet<Part>, track: usize) -> bool {
    let next = parts.range(Part { track, channel: 0 }..).next();
    next.is_some_and(|it| it.track == track)
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = (items.len() > MOST_LISTED).then(|| "...".to_owned());
    let items: Vec<String> = items.take(MOST_LISTED).chain(more).collect();
    items.join(", ")
}

fn messages(track: &Track) -> impl Iterator<Item = [u8; 3]> {
    track.events.iter().filter_map(|&(_, event)| match event {
        Event::Message(message) => Some(message),
        Event::Tempo(_) => None,
    })
}

/// A channel counts as a member if RPN 6 ever makes it one. Where none does, `is_mpe` makes all one zone.
fn masters(tracks: &[Track], is_mpe: bool) -> [u8; 16] {
    let plain = std::array::from_fn(|channel| channel as u8);
    let mut masters = plain;
    for master in [0_u8, 15] {
        let mut selected = [None; 2];
        let messages = tracks.iter().flat_map(messages);
        for [_, controller, value] in messages.filter(|it| it[0] == 0xB0 | master) {
            match controller {
                101 => selected[0] = Some(value),
                100 => selected[1] = Some(value),
                98 | 99 => selected = [None; 2],
                6 if selected == [Some(0), Some(6)] => {
                    let members = (0..16).filter(|&it| master.abs_diff(it) <= value && value > 0);
                    members.for_each(|it| masters[usize::from(it)] = master);
                }
                _ => {}
            }
        }
    }
    if is_mpe && masters == plain {
        [0; 16]
    } else {
        masters
    }
}

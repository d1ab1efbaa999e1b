//! Keeps metadata true of the sound that comes out: positions move with it, and measurements of
//! the old sound go.

use super::Metadata;
use super::riff::{Chunk, list_items};
use std::ops::Range;

/// The starts of the names of tags that measure or identify the samples.
const MEASUREMENTS: [&str; 7] = [
    "REPLAYGAIN_",
    "R128_",
    "ITUNNORM",
    "ACOUSTID",
    "ACCURATERIP",
    "CTDB",
    "MUSICIP",
];
/// Tags that count frames.
const POSITIONS: [&str; 5] = [
    "LOOPSTART",
    "LOOPLENGTH",
    "LOOPEND",
    "LOOP_START",
    "LOOP_END",
];
/// The elements of iXML that count frames from the start of the file.
const IXML_POSITIONS: [&str; 2] = ["SYNC_POINT_LOW", "SYNC_POINT_EVENT_DURATION"];

/// What a render does to the sound.
#[derive(Clone, Copy)]
pub struct Change {
    pub is_neutral: bool,
    /// The factor on its length.
    pub duration: f64,
    /// The shift of its pitch, or `None` if that varies.
    pub semitones: Option<f32>,
    /// Or takes some away.
    pub adds_channels: bool,
}

impl Metadata {
    /// As it should be after the change.
    pub fn after(&self, change: Change) -> Self {
        let mut new = self.clone();
        new.tags
            .retain_mut(|(name, value)| change.update_tag(name, value));
        new.chunks.retain_mut(|chunk| change.update_chunk(chunk));
        if change.duration != 1.0 {
            new.chapters
                .iter_mut()
                .for_each(|(start, _)| *start *= change.duration);
            if new.cue_sheet.take().is_some() {
                new.lose("its cue sheet");
            }
        }
        // These may hold times and channels in forms that we do not edit.
        if change.duration != 1.0 || change.adds_channels {
            let is_opaque = |chunk: &mut Chunk| match &chunk.id {
                b"_PMX" => change.duration != 1.0,
                id => matches!(id, b"axml" | b"chna"),
            };
            let opaque: Vec<Chunk> = new.chunks.extract_if(.., is_opaque).collect();
            opaque.iter().for_each(|chunk| new.lose_chunk(&chunk.id));
        }
        new
    }
}

impl Change {
    /// False if the tag is no longer true.
    fn update_tag(&self, name: &str, value: &mut String) -> bool {
        let is_position = POSITIONS.contains(&name);
        if self.duration != 1.0 && (is_position || name == "BPM") {
            let Ok(number) = value.trim().parse::<f64>() else {
                return false;
            };
            *value = match is_position {
                true => (number * self.duration).round().to_string(),
                false => ((100.0 * number / self.duration).round() / 100.0).to_string(),
            };
        }
        match name {
            "INITIALKEY" => self.semitones.is_some_and(|shift| shift % 12.0 == 0.0),
            _ => self.is_neutral || !MEASUREMENTS.iter().any(|start| name.starts_with(start)),
        }
    }

    /// False if the chunk is no longer true. The numbers are the fields' offsets.
    fn update_chunk(&self, chunk: &mut Chunk) -> bool {
        if self.is_neutral {
            return true;
        }
        let has_labels = chunk.is_list_of(b"adtl");
        let body = &mut chunk.body;
        match &chunk.id {
            // The time stamp stays, since the file starts when it did. Version 2 adds five measures
            // of loudness, which are marked as unknown.
            b"bext" if body.len() >= 422 && body[346] >= 2 => {
                body[412..422].copy_from_slice([0x7FFF_u16.to_le_bytes(); 5].as_flattened());
            }
            b"iXML" => self.update_ixml(body),
            b"cue " => self.stretch_rows(body, 4, 24, &[4, 20]),
            b"plst" => self.stretch_rows(body, 4, 12, &[4]),
            b"cart" => self.stretch_rows(body.get_mut(..748).unwrap_or_default(), 684, 8, &[4]),
            b"LIST" if has_labels => {
                let regions = list_items(body).into_iter().filter(|it| &it.0 == b"ltxt");
                regions.for_each(|(_, region)| self.stretch(&mut body[region], 4, 0));
            }
            b"smpl" => self.update_sampler(body),
            b"acid" => self.update_acid(body),
            b"inst" => return self.update_instrument(body),
            _ => {}
        }
        true
    }

    /// Scales the position at an offset. `bias` is 1 for the last frame of a span, whose end is
    /// the frame after.
    fn stretch(&self, body: &mut [u8], at: usize, bias: u8) {
        edit_word(body, at, |frame| match frame {
            u32::MAX => frame,
            _ => {
                (((f64::from(frame) + f64::from(bias)) * self.duration).round() - f64::from(bias))
                    as u32
            }
        });
    }

    fn stretch_rows(&self, body: &mut [u8], start: usize, size: usize, fields: &[usize]) {
        for row in body
            .get_mut(start..)
            .unwrap_or_default()
            .chunks_exact_mut(size)
        {
            fields.iter().for_each(|&at| self.stretch(row, at, 0));
        }
    }

    /// A MIDI note, which may have a fraction, after the shift.
    fn transpose(&self, note: f64) -> Option<f64> {
        Some(note + f64::from(self.semitones?)).filter(|note| (0.0..=127.0).contains(note))
    }

    fn update_sampler(&self, body: &mut [u8]) {
        const SEMITONE: f64 = (1_u64 << 32) as f64;
        let (Some(note), Some(fraction), Some(loops)) =
            (word(body, 12), word(body, 16), word(body, 28))
        else {
            return;
        };
        // The chunk cannot say that it has no root note, so under a moving pitch the old one stays.
        if let Some(root) = self.transpose(f64::from(note) + f64::from(fraction) / SEMITONE) {
            edit_word(body, 12, |_| root as u32);
            edit_word(body, 16, |_| (root.fract() * SEMITONE) as u32);
        }
        let rows = body.get_mut(36..).unwrap_or_default().chunks_exact_mut(24);
        for row in rows.take(loops as usize) {
            self.stretch(row, 8, 0);
            self.stretch(row, 12, 1);
        }
    }

    fn update_instrument(&self, body: &mut [u8]) -> bool {
        let [note, cents, ..] = body else {
            return false;
        };
        // The cents are what a sampler must add to be in tune.
        let Some(root) = self.transpose(f64::from(*note) - f64::from(*cents as i8) / 100.0) else {
            return false;
        };
        (*note, *cents) = (
            root.round() as u8,
            (100.0 * (root.round() - root)).round() as i8 as u8,
        );
        true
    }

    fn update_acid(&self, body: &mut [u8]) {
        const HAS_ROOT: u8 = 2;
        let tempo = |bits: u32| (f32::from_bits(bits) / self.duration as f32).to_bits();
        edit_word(body, 20, tempo);
        if let [flags, _, _, _, note, ..] = body {
            match self.transpose((*note).into()) {
                Some(root) => *note = root.round() as u8,
                None => *flags &= !HAS_ROOT,
            }
        }
    }

    fn update_ixml(&self, xml: &mut Vec<u8>) {
        let stale = ["LOUDNESS"].into_iter();
        for name in stale.chain(self.adds_channels.then_some("TRACK_LIST")) {
            *xml = edit_elements(xml, name, |_| Vec::new());
        }
        if self.duration == 1.0 {
            return;
        }
        *xml = edit_elements(xml, "SYNC_POINT", |point| {
            // An absolute point counts from midnight, and is left to name its time of day.
            if find(point, "ABSOLUTE").is_some() {
                return point.to_vec();
            }
            let stretch = |text: &[u8]| match String::from_utf8_lossy(text).trim().parse::<f64>() {
                Ok(frame) => (frame * self.duration).round().to_string().into_bytes(),
                Err(_) => text.to_vec(),
            };
            let edit = |point: Vec<u8>, name: &&str| edit_elements(&point, name, stretch);
            IXML_POSITIONS.iter().fold(point.to_vec(), edit)
        });
    }
}

fn word(body: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*body.get(at..)?.first_chunk()?))
}

fn edit_word(body: &mut [u8], at: usize, edit: impl Fn(u32) -> u32) {
    if let Some(old) = word(body, at) {
        body[at..at + 4].copy_from_slice(&edit(old).to_le_bytes());
    }
}

fn find(bytes: &[u8], text: &str) -> Option<Range<usize>> {
    let start = bytes
        .windows(text.len())
        .position(|it| it == text.as_bytes())?;
    Some(start..start + text.len())
}

/// Replaces the contents of each element of this name, and leaves every other byte as it is.
fn edit_elements(mut xml: &[u8], name: &str, edit: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut edited = Vec::new();
    while let Some(opening) = find(xml, &format!("<{name}>"))
        && let (before, rest) = xml.split_at(opening.end)
        && let Some(closing) = find(rest, &format!("</{name}>"))
    {
        edited.extend(before);
        edited.extend(edit(&rest[..closing.start]));
        xml = &rest[closing.start..];
    }
    [&edited, xml].concat()
}

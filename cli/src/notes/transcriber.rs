//! Cuts a take's pitch into notes. Each phrase gets the sequence of keys that lies nearest to its
//! cycles, when every change of key has a price. The Viterbi algorithm finds it. Unlike Tune, it
//! hears a whole phrase before it decides. Pitches are in semitones, and times in seconds.

use glottis_dsp::{Cycle, Observer, Settings};

/// A longer break in the voicing, such as a consonant, ends a phrase.
const BREAK_SECONDS: f64 = 0.05;
/// The price of a change, in semitone-seconds. It is more than half a cycle of a wide vibrato
/// gains on a neighbouring key, and a step of a semitone and back pays it in a tenth of a second.
const CHANGE: f64 = 0.05;
/// A cycle counts as no further than this from a key, so that a leap does not stop half-way.
const FURTHEST: f64 = 1.5;
/// Anything shorter is a scoop, a fall or a slip of the pitch tracker.
const SHORTEST_SECONDS: f64 = 0.08;
/// A note that is this brief, and over an octave from a longer one that it touches, is the room's hum
/// or a harmonic that the pitch tracker took for the voice.
const STRAY_SECONDS: f64 = 0.2;
/// A note's pitch is read clear of the slides that take up this share of it at each end.
const SLIDE_SHARE: f64 = 0.15;

#[derive(Clone, Copy)]
pub struct SungNote {
    pub start: f64,
    pub end: f64,
    pub key: u8,
    /// How far above the key it was sung.
    pub cents: f64,
}

struct Point {
    time: f64,
    period: f64,
    pitch: f64,
}

pub struct Transcriber {
    settings: Settings,
    /// The keys of the scale, each with its pitch.
    keys: Vec<(u8, f64)>,
    phrase: Vec<Point>,
    notes: Vec<SungNote>,
}

impl Observer for Transcriber {
    fn cycle(&mut self, cycle: &Cycle) {
        let is_over = |last: &Point| cycle.closure - last.time > BREAK_SECONDS;
        if self.phrase.last().is_some_and(is_over) {
            self.end_phrase();
        }
        self.phrase.push(Point {
            time: cycle.closure,
            period: f64::from(cycle.pitch).recip(),
            pitch: 69.0 + 12.0 * f64::from(cycle.pitch / self.settings.reference).log2(),
        });
    }
}

impl Transcriber {
    pub fn new(settings: Settings) -> Self {
        let scale = settings.scale_notes();
        let keys = (0..128).filter(|&key| scale.is_empty() || scale.contains(key));
        Self {
            settings,
            keys: keys
                .map(|key| (key as u8, settings.tempered(key)))
                .collect(),
            phrase: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// The notes of a take that lasted this long.
    pub fn finish(mut self, seconds: f64) -> Vec<SungNote> {
        self.phrase.retain(|point| point.time < seconds);
        self.end_phrase();
        if let Some(last) = self.notes.last_mut() {
            last.end = last.end.min(seconds);
        }
        let is_stray = |note: &SungNote, other: &SungNote| {
            let [own, others] = [note, other].map(|it| it.end - it.start);
            let gap = (other.start - note.end).max(note.start - other.end);
            let is_far = note.key.abs_diff(other.key) > 12;
            is_far && gap < BREAK_SECONDS && own < STRAY_SECONDS.min(others)
        };
        let notes = self.notes.iter().enumerate().filter(|&(place, note)| {
            let mut around = self.notes[place.saturating_sub(1)..].iter().take(3);
            !around.any(|other| is_stray(note, other))
        });
        notes.map(|(_, &note)| note).collect()
    }

    fn end_phrase(&mut self) {
        let phrase = std::mem::take(&mut self.phrase);
        let (path, earlier) = (self.cheapest_path(&phrase), self.notes.len());
        let mut rest = &phrase[..];
        // Each note runs on from the last, so what is too short to be one joins the next.
        let mut start = phrase.first().map_or(0.0, |it| it.time - it.period);
        for stretch in path.chunk_by(|a, b| a == b) {
            let points;
            (points, rest) = rest.split_at(stretch.len());
            let (first, last) = (&points[0], &points[points.len() - 1]);
            let end = rest.first().map_or(last.time + last.period, |it| it.time);
            let (key, pitch) = self.keys[stretch[0]];
            let is_note = end - first.time >= SHORTEST_SECONDS;
            match self.notes[earlier..].last_mut() {
                Some(before) if before.key == key || (!is_note && rest.is_empty()) => {
                    (before.end, start) = (end, end);
                }
                _ if is_note => self.notes.push(SungNote {
                    start: std::mem::replace(&mut start, end).max(0.0),
                    end,
                    key,
                    cents: 100.0 * (median(points) - pitch),
                }),
                _ => {}
            }
        }
    }

    /// For each point, a place among the keys.
    fn cheapest_path(&self, phrase: &[Point]) -> Vec<usize> {
        let cheapest = |costs: &[f64]| {
            let places = 0..costs.len();
            places.min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
        };
        let mut costs = vec![0.0; self.keys.len()];
        // For each point, the cheapest key before it, and a bit for each key that changes from that.
        let mut steps: Vec<(usize, u128)> = Vec::new();
        for point in phrase {
            let best = cheapest(&costs).unwrap_or(0);
            let (changed, mut changes) = (costs[best] + CHANGE, 0);
            for (place, (cost, (_, pitch))) in costs.iter_mut().zip(&self.keys).enumerate() {
                changes |= u128::from(*cost > changed) << place;
                *cost = cost.min(changed) + point.period * price((point.pitch - pitch).abs());
            }
            steps.push((best, changes));
        }
        let mut place = cheapest(&costs).unwrap_or(0);
        let mut path = vec![0; phrase.len()];
        for (slot, (best, changes)) in path.iter_mut().zip(steps).rev() {
            *slot = place;
            if changes >> place & 1 == 1 {
                place = best;
            }
        }
        path
    }
}

/// Past the limit it still rises a little, so that a sparse scale's nearest key wins.
fn price(distance: f64) -> f64 {
    distance.min(FURTHEST + 0.1 * (distance - FURTHEST))
}

fn median(points: &[Point]) -> f64 {
    let slide = (SLIDE_SHARE * points.len() as f64) as usize;
    let body = &points[slide..points.len() - slide];
    let mut pitches: Vec<f64> = body.iter().map(|point| point.pitch).collect();
    pitches.sort_by(f64::total_cmp);
    pitches[pitches.len() / 2]
}

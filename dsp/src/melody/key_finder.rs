//! Finds the key and the reference under which the sung notes are likeliest.

use crate::signal::units::{Semitones, approach};
use crate::{Choice, Control, Key, Notes, Scale};
use std::f64::consts::TAU;

/// How often each semitone above the tonic is sung in the Essen folk songs (Temperley, Music and
/// Probability, 2007), in thousandths.
const MAJOR: [u8; 12] = [184, 1, 155, 3, 191, 109, 5, 214, 1, 78, 4, 55];
const MINOR: [u8; 12] = [192, 5, 149, 179, 2, 144, 2, 201, 38, 12, 53, 22];
/// Amateurs miss a note by about this many semitones, and this share of their notes is anywhere.
const SCATTER: f64 = 0.25;
const STRAYS: f64 = 0.05;
/// Two smoothers of this time constant halve a vibrato.
const SMOOTHING_SECONDS: f64 = 0.03;
/// A note stays within half a semitone for longer than most spoken vowels do.
const NOTE_SECONDS: f64 = 0.2;
/// Pop has few notes that long, so a guess also counts those down to this length, by their share of it.
const BRIEF_SECONDS: f64 = 0.08;
/// Notes fill about a fifth of the voiced time in speech, and four fifths in song.
const SUNG_SHARE: f64 = 0.45;
/// Fewer notes, or fewer different ones, fit many keys.
const FEWEST_NOTES: f64 = 8.0;
const FEWEST_DEGREES: usize = 4;
/// The octave is counted in steps of five cents.
const STEPS: usize = 20;
const HALF: i32 = STEPS as i32 / 2;
const BINS: usize = 12 * STEPS;

/// The settings that fit a melody best.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FoundKey {
    /// The tonic.
    pub key: Key,
    /// Major or minor, unless another was given.
    pub scale: Scale,
    /// The pitch of A, to a tenth of a hertz.
    pub reference: f32,
}

/// A key that a melody may be in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyGuess {
    /// The tonic.
    pub key: Key,
    /// Major or minor, unless another was given.
    pub scale: Scale,
    /// The pitch of A that the singer is nearest to. A singer who is flat gives a low one too.
    pub reference: f32,
    /// The chance that this is the key, from 0 to 1.
    pub probability: f32,
}

impl KeyGuess {
    /// Whether Tune and the harmony would do the same in both, as in C major and A minor.
    pub fn shares_notes_with(&self, other: &Self) -> bool {
        let notes = |it: &Self| -> Notes {
            let degrees = it.scale.degrees().iter();
            degrees.map(|degree| degree + it.key as i32).collect()
        };
        notes(self) == notes(other)
    }
}

/// Hears a melody's pitch and tells its key. It never allocates.
#[derive(Clone, Debug)]
pub struct KeyFinder {
    /// The count of notes at each pitch class.
    histogram: [f64; BINS],
    /// The same with the brief notes.
    with_brief: [f64; BINS],
    smoothed: Option<[f64; 2]>,
    /// The mean pitch of the note being sung, and its length so far.
    note: (f64, f64),
    /// The time in notes, less [`SUNG_SHARE`] of the voiced time.
    surplus: f64,
}

impl Default for KeyFinder {
    fn default() -> Self {
        Self {
            histogram: [0.0; BINS],
            with_brief: [0.0; BINS],
            smoothed: None,
            note: (0.0, 0.0),
            surplus: 0.0,
        }
    }
}

impl KeyFinder {
    /// Takes a pitch in hertz, or `None` for a pause, that lasted `seconds`: a
    /// [`Reading`](crate::Reading)'s input pitch and its interval. Tune comes after Pitch, so to
    /// find the key for Tune, shift the pitch by that knob first.
    pub fn listen(&mut self, hertz: Option<f32>, seconds: f64) {
        let pitch = hertz.map(|hertz| Semitones::of_note(f64::from(hertz)).0);
        let pitch = pitch.filter(|pitch| pitch.is_finite() && seconds.is_finite() && seconds > 0.0);
        self.smoothed = pitch.map(|pitch| {
            let [first, second] = self.smoothed.unwrap_or([pitch; 2]);
            let share = approach(seconds, SMOOTHING_SECONDS);
            let first = first + (pitch - first) * share;
            [first, second + (first - second) * share]
        });
        let (mean, length) = &mut self.note;
        if self.smoothed.is_none_or(|it| (it[1] - *mean).abs() > 0.5) {
            let bin = (mean.rem_euclid(12.0) * STEPS as f64).round() as usize % BINS;
            if *length >= BRIEF_SECONDS {
                self.with_brief[bin] += (*length / NOTE_SECONDS).min(1.0);
            }
            if *length >= NOTE_SECONDS {
                self.histogram[bin] += 1.0;
                self.surplus += *length;
            }
            self.surplus -= SUNG_SHARE * std::mem::take(length);
        }
        if let Some([_, pitch]) = self.smoothed {
            *length += seconds;
            *mean += (pitch - *mean) * seconds / *length;
        }
    }

    /// The best fit so far. `None` if it is not sure: for speech, or too few notes.
    pub fn key(&self) -> Option<FoundKey> {
        self.key_given(None, None)
    }

    /// As [`key`](Self::key), among the keys that have this scale or this reference.
    pub fn key_given(&self, scale: Option<Scale>, reference: Option<f32>) -> Option<FoundKey> {
        let tuning = reference.map(step_of);
        let steps = tuning.map_or(-HALF..HALF, |it| it..it.saturating_add(1));
        let choices = |&key: &Key| steps.clone().map(move |step| (key, step));
        let mut best = (0.0, None);
        for mode in [Scale::Major, Scale::Minor] {
            let mode = scale.filter(|&it| it != Scale::Chromatic).unwrap_or(mode);
            let odds = log_odds(mode);
            for (key, step) in Key::ALL.iter().flat_map(choices) {
                let tonic = bin_of(key, step);
                let fit = fit(&self.histogram, tonic, &odds);
                if fit > best.0 {
                    best = (fit, Some((key, mode, step, tonic)));
                }
            }
        }
        let (key, mode, step, tonic) = best.1?;
        let is_sung = |degree: &usize| {
            let bins = above(&self.histogram, tonic + BINS + degree * STEPS - STEPS / 2);
            bins.take(STEPS).any(|count| count > 0.0)
        };
        let is_sure = self.surplus > 0.0
            && self.histogram.iter().sum::<f64>() >= FEWEST_NOTES
            && (0..12).filter(is_sung).count() >= FEWEST_DEGREES;
        is_sure.then_some(FoundKey {
            key,
            scale: scale.unwrap_or(mode),
            reference: reference.unwrap_or(hertz_of(step)),
        })
    }

    /// The three likeliest keys, best first, once any note has been heard. The singer may be up to
    /// half a semitone off `reference`. Speech gives each of them a small probability.
    pub fn guesses(&self, scale: Option<Scale>, reference: f32) -> Option<[KeyGuess; 3]> {
        self.with_brief.iter().find(|&&count| count > 0.0)?;
        let given = scale.filter(|&it| it != Scale::Chromatic);
        let modes = [Scale::Major, Scale::Minor].map(|mode| given.unwrap_or(mode));
        let odds = modes.map(log_odds);
        let (low, high) = Control::Reference.range().into_inner();
        let centre = step_of(reference.clamp(low, high));
        let guess = |place: usize| {
            let (key, mode) = (Key::ALL[place % 12], place / 12);
            let steps: [i32; STEPS] = std::array::from_fn(|it| centre - HALF + it as i32);
            let fits = steps.map(|it| fit(&self.with_brief, bin_of(key, it), &odds[mode]));
            let best = (0..STEPS).fold(0, |best, it| if fits[it] > fits[best] { it } else { best });
            let guess = KeyGuess {
                key,
                scale: modes[mode],
                reference: hertz_of(steps[best]).clamp(low, high),
                probability: 0.0,
            };
            (guess, log_mean(fits.into_iter()))
        };
        let mut all: [(KeyGuess, f64); 24] = std::array::from_fn(guess);
        let all = &mut all[..if given.is_some() { 12 } else { 24 }];
        all.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        // Beforehand, it is as likely to be in no key as in one.
        let in_a_key = log_mean(all.iter().map(|it| it.1));
        let total = log_mean([in_a_key, 0.0].into_iter()) + (2.0 * all.len() as f64).ln();
        Some([0, 1, 2].map(|place| KeyGuess {
            probability: (all[place].1 - total).exp() as f32,
            ..all[place].0
        }))
    }
}

/// The steps by which a reference lies above 440 Hz.
fn step_of(hertz: f32) -> i32 {
    ((Semitones::of_note(f64::from(hertz)).0 - 69.0) * STEPS as f64).round() as i32
}

/// To a tenth of a hertz.
fn hertz_of(step: i32) -> f32 {
    (4400.0 * Semitones(f64::from(step) / STEPS as f64).ratio()).round() as f32 / 10.0
}

fn bin_of(key: Key, step: i32) -> usize {
    key as usize * STEPS + step.rem_euclid(BINS as i32) as usize
}

/// A histogram, from this bin round the octave.
fn above(histogram: &[f64; BINS], bin: usize) -> impl Iterator<Item = f64> {
    let (below, above) = histogram.split_at(bin % BINS);
    above.iter().chain(below).copied()
}

/// The log of how much likelier the notes are in a key than by chance.
fn fit(histogram: &[f64; BINS], tonic: usize, odds: &[f64; BINS]) -> f64 {
    let bins = above(histogram, tonic).zip(odds);
    bins.map(|(count, odds)| count * odds).sum()
}

/// The log of the mean of numbers that are given as logs, and would overflow if they were not.
fn log_mean(logs: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let (most, count) = (logs.clone().fold(f64::MIN, f64::max), logs.len() as f64);
    most + (logs.map(|it| (it - most).exp()).sum::<f64>() / count).ln()
}

/// For each bin above the tonic, how much likelier a note is there in this scale than by chance.
fn log_odds(scale: Scale) -> [f64; BINS] {
    let profile: [u8; 12] = std::array::from_fn(|degree| match scale {
        Scale::Major => MAJOR[degree],
        Scale::Minor => MINOR[degree],
        _ if scale.degrees().contains(&(degree as i32)) => MAJOR[degree].max(MINOR[degree]),
        _ => 0,
    });
    let total: f64 = profile.map(f64::from).iter().sum();
    std::array::from_fn(|bin| {
        let near = |(degree, weight): (i32, u8)| {
            let miss = (bin as f64 / STEPS as f64 - f64::from(degree) + 6.0).rem_euclid(12.0) - 6.0;
            f64::from(weight) * (-0.5 * (miss / SCATTER).powi(2)).exp()
        };
        let density = (0..).zip(profile).map(near).sum::<f64>() / (total * SCATTER * TAU.sqrt());
        (STRAYS + (1.0 - STRAYS) * 12.0 * density).ln()
    })
}

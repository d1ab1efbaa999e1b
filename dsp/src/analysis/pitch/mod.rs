//! Pitch and voicing: the cheapest path through each moment's correlation peaks (Viterbi).
//!
//! The path is traced again after every block, so the further back one asks, the surer the answer.

mod periodicity;

use super::{HIGHEST_HZ, LOWEST_HZ};
use crate::signal::parabola::vertex;
use crate::signal::units::{Rate, Samples};
use periodicity::Periodicity;

/// State 0 is unvoiced; the others are correlation peaks.
const STATES: usize = 7;
/// About 85 ms: the look-ahead and the longest window.
const FRAMES: usize = 32;
/// Costs are in units of one frame's correlation. These are for starting and stopping voicing.
const ONSET_COST: f32 = 0.3;
const RELEASE_COST: f32 = 0.6;
/// A change of pitch costs this much an octave, up to a limit that lets a real leap through.
const OCTAVE_JUMP_COST: f32 = 1.1;
const MOST_JUMP_COST: f32 = 1.0;
/// Voicing wins above this correlation. Sound far under the voice's level needs more.
const VOICING_THRESHOLD: f32 = 0.47;
const QUIET_THRESHOLD_RISE: f32 = 0.6;
/// Sound starts to count as background this far under the voice, and does so fully over the span.
const QUIET_DB: f32 = 25.0;
const QUIET_SPAN_DB: f32 = 15.0;
/// So does sound that is weaker than the rumble under it, over this span. A
/// few cycles of rumble often look alike, and would be taken for a bass.
const RUMBLE_SPAN_DB: f32 = 6.0;
/// It counts only this much, since a bass's hum behind closed lips lies as low but repeats well.
const MOST_BURIED: f32 = 0.6;
/// The voice's level is remembered across a breath, but not across a rest.
const VOICE_FALL_DB_PER_SECOND: f32 = 6.0;
/// A voice that has begun may sink this far under Threshold, so that a fading note does not flicker.
const THRESHOLD_HYSTERESIS_DB: f32 = 3.0;
/// Under this a peak is no candidate, and a dip is a trough.
const WEAK_CORRELATION: f32 = 0.3;
/// A peak costs this much more if a shorter one is about as good: if what that lacks of a perfect
/// correlation is under a multiple of what this one lacks, plus a margin. With a wider margin, a
/// second harmonic that lies on a formant would pass for the pitch.
const MULTIPLE_COST: f32 = 0.35;
const MULTIPLE_TOLERANCE: f32 = 2.5;
const MULTIPLE_MARGIN: f32 = 0.04;
/// When a voice's cycles start to alternate, twice the period correlates better than the period.
/// So well under the usual pitch, the cost and the tolerance grow by up to this share.
const DOUBLING_CAUTION: f32 = 0.6;
/// With a second voice, a period common to both correlates best. So a pitch that has been clear for
/// this long is held: while it still correlates, one far under it costs up to this much more.
const HOLD_SECONDS: f32 = 0.08;
const HOLD_COST: f32 = 0.5;
const CLEAR_CORRELATION: f32 = 0.8;
/// Two voices seldom repeat to within this of a perfect correlation, as one that has leapt down can.
const LONE_VOICE: f32 = 0.02;
/// A voice glides by less than this many octaves in a frame.
const GLIDE_OCTAVES: f32 = 0.12;
/// Breaks ties toward the higher pitch.
const OCTAVE_DOWN_COST: f32 = 0.02;
/// That cost is zero this far above [`LOW_HZ`], in the middle of speech.
const TIE_OCTAVES: f32 = 1.32;
/// Hum and rumble are likelier than a voice under this pitch.
const LOW_COST: f32 = 0.2;
const LOW_HZ: f64 = 80.0;
/// A doubtful peak costs more from this many octaves off the pitch of the last few syllables.
const UNUSUAL_COST: f32 = 0.1;
const USUAL_OCTAVES: f32 = 0.5;
const USUAL_SECONDS: f32 = 0.3;
/// The share of a frame's window, about its middle, over which its pitch is taken to hold.
const COVER: f64 = 0.8;

#[derive(Clone, Copy, Default)]
struct State {
    period: f32,
    octaves: f32,
    strength: f32,
    /// How far before the frame's end the sound that it rests on starts.
    span: f32,
    cost: f32,
    previous: usize,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    states: [State; STATES],
    count: usize,
    chosen: usize,
}

impl Frame {
    fn unvoiced() -> Self {
        Self {
            count: 1,
            ..Self::default()
        }
    }

    fn best(&self) -> &State {
        &self.states[self.chosen]
    }
}

/// The pitch at some moment.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub period: Samples,
    /// The low band's correlation at that period.
    pub strength: f32,
}

pub struct PitchTracker {
    rate: Rate,
    periodicity: Periodicity,
    frames: [Frame; FRAMES],
    newest: usize,
    newest_end: Samples,
    /// The level of the recent voice in decibels, against which quiet sound counts as background.
    voice_db: f32,
    /// The recent voice's period in octaves.
    usual: Option<f32>,
    /// How firmly the newest pitch is held, from 0 to 1.
    hold: f32,
}

const NO_VOICE_DB: f32 = -200.0;

impl PitchTracker {
    pub fn new(rate: Rate, live: bool) -> Self {
        Self {
            rate,
            periodicity: Periodicity::new(rate, live),
            frames: [Frame::unvoiced(); FRAMES],
            newest: 0,
            newest_end: 0.0,
            voice_db: NO_VOICE_DB,
            usual: None,
            hold: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.periodicity.reset();
        self.frames.fill(Frame::unvoiced());
        (self.newest, self.newest_end, self.voice_db, self.usual) = (0, 0.0, NO_VOICE_DB, None);
        self.hold = 0.0;
    }

    /// Sound whose level in dBFS is under `threshold` is not taken for a voice.
    pub fn listen(&mut self, mut samples: &[f32], threshold: Option<f32>) {
        while !samples.is_empty() {
            if self.periodicity.listen(&mut samples) {
                self.extend_paths(threshold);
                self.trace_back();
            }
        }
    }

    /// The pitch at `time`, if the voice is sounding then. Past the newest frame it is held.
    pub fn at(&self, time: Samples) -> Option<Estimate> {
        let mut nearest: Option<(f64, &State)> = None;
        for age in 0..FRAMES {
            let frame = &self.frames[(self.newest + FRAMES - age) % FRAMES];
            let end = self.newest_end - (age * self.periodicity.block()) as f64;
            if age > 0 && end < time {
                break;
            }
            if frame.chosen == 0 {
                continue;
            }
            let state = frame.best();
            let half = f64::from(state.span) / 2.0;
            let late = time - (end - half);
            let covered = late >= -half * COVER && (age == 0 || late <= half * COVER);
            if covered && nearest.is_none_or(|(distance, _)| late.abs() < distance) {
                nearest = Some((late.abs(), state));
            }
        }
        nearest.map(|(_, state)| Estimate {
            period: f64::from(state.period),
            strength: state.strength,
        })
    }

    /// The period in the newest frame, if that is voiced.
    pub fn newest_period(&self) -> Option<Samples> {
        let frame = &self.frames[self.newest];
        (frame.chosen > 0).then(|| f64::from(frame.best().period))
    }

    fn extend_paths(&mut self, threshold: Option<f32>) {
        let level = |period: Samples| 10.0 * (self.periodicity.power(period) + 1e-20).log10();
        let level_db = level(0.0);
        let slack = f32::from(self.newest_period().is_some()) * THRESHOLD_HYSTERESIS_DB;
        // The longest window holds a whole cycle of mains buzz, whose level is uneven within it.
        let too_quiet = |threshold: f32| level(self.rate.period(LOWEST_HZ)) + slack < threshold;
        let mut frame = match threshold.is_some_and(too_quiet) {
            true => Frame::unvoiced(),
            false => self.candidates(level_db),
        };
        let before = &self.frames[self.newest];
        for (index, state) in frame.states[..frame.count].iter_mut().enumerate() {
            let mut best = f32::INFINITY;
            for (previous, from) in before.states[..before.count].iter().enumerate() {
                let step = match (previous, index) {
                    (0, 0) => 0.0,
                    (0, _) => ONSET_COST,
                    (_, 0) => RELEASE_COST,
                    _ => (OCTAVE_JUMP_COST * (state.octaves - from.octaves).abs())
                        .min(MOST_JUMP_COST),
                };
                if from.cost + step < best {
                    (best, state.previous) = (from.cost + step, previous);
                }
            }
            state.cost += best;
        }
        let states = &mut frame.states[..frame.count];
        frame.chosen = (0..states.len())
            .min_by(|&a, &b| states[a].cost.total_cmp(&states[b].cost))
            .unwrap_or(0);
        let best = states[frame.chosen];
        states.iter_mut().for_each(|state| state.cost -= best.cost);

        let seconds = self.rate.seconds(self.periodicity.block() as f64) as f32;
        let goes_on = (best.octaves - before.best().octaves).abs() < GLIDE_OCTAVES;
        let gain = f32::from(best.strength > CLEAR_CORRELATION) * seconds / HOLD_SECONDS;
        self.hold = f32::from(goes_on && frame.chosen > 0) * (self.hold + gain).min(1.0);
        self.voice_db = (self.voice_db - VOICE_FALL_DB_PER_SECOND * seconds).max(NO_VOICE_DB);
        if best.strength > 0.9 {
            self.voice_db = self.voice_db.max(level_db);
            let usual = self.usual.get_or_insert(best.octaves);
            *usual += (best.octaves - *usual) * seconds / USUAL_SECONDS;
        }
        self.newest = (self.newest + 1) % FRAMES;
        self.newest_end = self.periodicity.end() as f64;
        self.frames[self.newest] = frame;
    }

    /// The unvoiced state and the best peaks, each with the cost of believing it for one frame.
    fn candidates(&self, level_db: f32) -> Frame {
        let mut frame = Frame::unvoiced();
        let rumble_db = 10.0 * (self.periodicity.rumble + 1e-30).log10();
        let quiet = (self.voice_db - level_db - QUIET_DB) / QUIET_SPAN_DB;
        let buried = (rumble_db - level_db) / RUMBLE_SPAN_DB;
        let quiet = quiet.max(buried.min(MOST_BURIED)).clamp(0.0, 1.0);
        frame.states[0].cost = 1.0 - VOICING_THRESHOLD - QUIET_THRESHOLD_RISE * quiet;
        let shortest = (self.rate.period(HIGHEST_HZ) as usize).max(2);
        let correlation = self.periodicity.correlation();
        let longest = self.rate.period(LOWEST_HZ) as usize;
        let peaks = self.periodicity.peaks(WEAK_CORRELATION, longest);
        let low_octaves = (self.rate.period(LOW_HZ) as f32).log2();
        let held_octaves = self.frames[self.newest].best().octaves;
        let (mut best_shorter, mut held) = (0.0f32, 0.0f32);
        for lag in peaks.filter(|&lag| lag >= shortest) {
            let (offset, strength) =
                vertex(correlation[lag - 1], correlation[lag], correlation[lag + 1]);
            let (period, strength) = (lag as f32 + offset, strength.min(1.0));
            let octaves = period.log2();
            let lower = self.usual.map_or(0.0, |usual| octaves - usual);
            let unusual = (lower.abs() - USUAL_OCTAVES).clamp(0.0, 1.0);
            let caution = 1.0 + DOUBLING_CAUTION * (4.0 * (lower - USUAL_OCTAVES)).clamp(0.0, 1.0);
            // Every multiple of a period correlates too, so a peak must beat the shorter ones.
            let tolerated = caution * MULTIPLE_TOLERANCE * (1.0 - strength) + MULTIPLE_MARGIN;
            let repeat =
                caution * MULTIPLE_COST * (1.0 - (1.0 - best_shorter) / tolerated).max(0.0);
            best_shorter = best_shorter.max(strength);
            let low = LOW_COST * (2.0 * (octaves - low_octaves)).clamp(0.0, 1.0);
            if (octaves - held_octaves).abs() < GLIDE_OCTAVES {
                held = held.max(self.hold * (4.0 * (strength - WEAK_CORRELATION)).min(1.0));
            }
            let is_far_under = octaves > held_octaves + USUAL_OCTAVES;
            let leaves = f32::from(is_far_under) * held * ((1.0 - strength) / LONE_VOICE).min(1.0);
            let cost = 1.0 - strength
                + HOLD_COST * leaves
                + low
                + repeat
                + OCTAVE_DOWN_COST * (octaves - low_octaves + TIE_OCTAVES)
                + UNUSUAL_COST * unusual * (5.0 * (1.0 - strength)).min(1.0);
            let span = self.periodicity.span(f64::from(period)) as f32;
            let state = State {
                period,
                octaves,
                strength,
                span,
                cost,
                previous: 0,
            };
            if frame.count < STATES {
                frame.states[frame.count] = state;
                frame.count += 1;
            } else if let Some(worst) = frame.states[1..]
                .iter_mut()
                .max_by(|a, b| a.cost.total_cmp(&b.cost))
                && cost < worst.cost
            {
                *worst = state;
            }
        }
        frame
    }

    fn trace_back(&mut self) {
        for age in 0..FRAMES - 1 {
            let at = (self.newest + FRAMES - age) % FRAMES;
            let previous = self.frames[at].best().previous;
            let earlier = &mut self.frames[(at + FRAMES - 1) % FRAMES];
            if earlier.chosen == previous {
                break;
            }
            earlier.chosen = previous;
        }
    }
}

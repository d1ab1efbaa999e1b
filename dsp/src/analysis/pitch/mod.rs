//! Pitch and voicing: the cheapest path through each moment's correlation peaks (Viterbi).
//!
//! The path is traced again after every block, so the further back one asks, the surer the answer.

mod bands;
mod costs;
mod peaks;
mod periodicity;
mod voicing;

use super::LOWEST_HZ;
use crate::signal::units::{Rate, Samples};
use crate::{Control, Settings};
use bands::Bands;
use costs::{Costs, GLIDE_OCTAVES, Past};
use peaks::Peaks;
use periodicity::Periodicity;
use voicing::Voicing;

/// State 0 is unvoiced; the others are correlation peaks.
const STATES: usize = 7;
/// About 85 ms: the look-ahead and the longest window.
const FRAMES: usize = 32;
/// Costs are in units of one frame's correlation. These are for starting and stopping voicing.
const ONSET_COST: f32 = 0.3;
const RELEASE_COST: f32 = 0.8;
/// Where no pitch costs this little, no peak can win, and none is sought.
const HOPELESS_COST: f32 = -0.02;
/// A change of pitch costs this much an octave, up to a limit that lets a real leap through.
const OCTAVE_JUMP_COST: f32 = 1.1;
const MOST_JUMP_COST: f32 = 1.0;
/// A voice that has begun may sink this far under Threshold, so that a fading note does not flicker.
const THRESHOLD_HYSTERESIS_DB: f32 = 3.0;
/// A pitch that has been this clear is held, more and more firmly from the first of these times to the
/// second. Before that, a harmonic that was heard first may still give way to its fundamental.
const CLEAR_CORRELATION: f32 = 0.7;
const HOLD_SECONDS: (f32, f32) = (0.04, 0.08);
/// The voice's level and usual pitch are taken from frames this clear, and the pitch over this long.
const SURE_CORRELATION: f32 = 0.9;
const USUAL_SECONDS: f32 = 0.3;
/// A ringing formant can be as clear, but not for this long.
const USUAL_AFTER_SECONDS: f32 = 0.03;
/// Noise and echoes make cycles seem to alternate, but not for this long.
const ALTERNATING_SECONDS: f32 = 0.04;
/// The path seldom changes further back than this.
const SETTLING_FRAMES: usize = 4;
/// The share of a frame's window, about its middle, over which its pitch is taken to hold.
const COVER: f64 = 0.8;

#[derive(Clone, Copy, Default)]
struct State {
    period: f32,
    octaves: f32,
    strength: f32,
    alternates: bool,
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
    /// Whether every other cycle differs, as in a rasp.
    pub alternates: bool,
}

pub struct PitchTracker {
    rate: Rate,
    bands: Bands,
    /// Of the low band, and of the high one.
    periodicities: [Periodicity; 2],
    peaks: Peaks,
    costs: Costs,
    frames: [Frame; FRAMES],
    newest: usize,
    newest_end: Samples,
    voicing: Voicing,
    past: Past,
    /// For how long the newest pitch has been clear, and its cycles have alternated.
    clear_seconds: f32,
    alternating_seconds: f32,
}

impl PitchTracker {
    pub fn new(rate: Rate, live: bool) -> Self {
        let bands = Bands::new(rate);
        Self {
            rate,
            periodicities: [(); 2].map(|_| Periodicity::new(rate, bands.block(), live)),
            voicing: Voicing::new(rate.seconds(bands.block() as f64) as f32),
            bands,
            peaks: Peaks::new(),
            costs: Costs::new(rate),
            frames: [Frame::unvoiced(); FRAMES],
            newest: 0,
            newest_end: 0.0,
            past: Past::default(),
            clear_seconds: 0.0,
            alternating_seconds: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.bands.reset();
        self.periodicities.iter_mut().for_each(Periodicity::reset);
        self.frames.fill(Frame::unvoiced());
        (self.newest, self.newest_end) = (0, 0.0);
        self.voicing = Voicing::new(self.rate.seconds(self.bands.block() as f64) as f32);
        (self.past, self.clear_seconds, self.alternating_seconds) = Default::default();
    }

    pub fn listen(&mut self, mut samples: &[f32], settings: &Settings) {
        while !samples.is_empty() {
            if self.bands.listen(&mut samples) {
                for (periodicity, block) in self.periodicities.iter_mut().zip(&self.bands.blocks) {
                    periodicity.push(block);
                }
                self.extend_paths(settings);
                self.trace_back();
            }
        }
    }

    /// The pitch at `time`, if the voice is sounding then. Past the newest frame it is held.
    pub fn at(&self, time: Samples) -> Option<Estimate> {
        let mut nearest: Option<(f64, &State)> = None;
        for age in 0..FRAMES {
            let frame = &self.frames[(self.newest + FRAMES - age) % FRAMES];
            let end = self.newest_end - (age * self.bands.block()) as f64;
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
            alternates: state.alternates && self.alternating_seconds > ALTERNATING_SECONDS,
        })
    }

    /// The period in the newest frame, if that is voiced.
    pub fn newest_period(&self) -> Option<Samples> {
        let frame = &self.frames[self.newest];
        (frame.chosen > 0).then(|| f64::from(frame.best().period))
    }

    fn extend_paths(&mut self, settings: &Settings) {
        // Sound whose level in dBFS is under this is not taken for a voice.
        let threshold =
            Some(settings.threshold).filter(|it| it > Control::Threshold.range().start());
        let level = |period: Samples| 10.0 * (self.periodicities[0].power(period) + 1e-20).log10();
        let level_db = level(0.0);
        let slack = f32::from(self.newest_period().is_some()) * THRESHOLD_HYSTERESIS_DB;
        // The longest window holds a whole cycle of mains buzz, whose level is uneven within it.
        let too_quiet = |threshold: f32| level(self.rate.period(LOWEST_HZ)) + slack < threshold;
        let mut frame = match threshold.is_some_and(too_quiet) {
            true => Frame::unvoiced(),
            false => self.candidates(level_db, settings),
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

        self.remember(&best, frame.chosen > 0, level_db);
        self.newest = (self.newest + 1) % FRAMES;
        self.newest_end = self.bands.end as f64;
        self.frames[self.newest] = frame;
    }

    fn remember(&mut self, best: &State, is_voiced: bool, level_db: f32) {
        let (seconds, past) = (
            self.rate.seconds(self.bands.block() as f64) as f32,
            &mut self.past,
        );
        let goes_on = is_voiced && (best.octaves - past.newest).abs() < GLIDE_OCTAVES;
        let gain = f32::from(best.strength > CLEAR_CORRELATION) * seconds;
        let (from, to) = HOLD_SECONDS;
        self.clear_seconds = f32::from(goes_on) * (self.clear_seconds + gain).min(to);
        (past.newest, past.hold) = (
            best.octaves,
            (self.clear_seconds - from).max(0.0) / (to - from),
        );
        // One frame that differs does not end a rasp.
        let step = if best.alternates { seconds } else { -seconds };
        self.alternating_seconds =
            (self.alternating_seconds + step).clamp(0.0, 2.0 * ALTERNATING_SECONDS);
        let is_sure = best.strength > SURE_CORRELATION;
        let settled = &self.frames[(self.newest + FRAMES - SETTLING_FRAMES) % FRAMES];
        self.voicing.follow(level_db, is_sure, settled.chosen > 0);
        if is_sure && self.clear_seconds >= USUAL_AFTER_SECONDS {
            let usual = past.usual.get_or_insert(best.octaves);
            *usual += (best.octaves - *usual) * seconds / USUAL_SECONDS;
        }
    }

    /// The unvoiced state and the best peaks, each with the cost of believing it for one frame.
    fn candidates(&mut self, level_db: f32, settings: &Settings) -> Frame {
        let mut frame = Frame::unvoiced();
        let rumble_db = 10.0 * (self.bands.rumble + 1e-30).log10();
        frame.states[0].cost = self.voicing.cost(level_db, rumble_db);
        if frame.states[0].cost < HOPELESS_COST {
            return frame;
        }
        self.costs.set_range(settings);
        let peaks = self.peaks.find(&mut self.periodicities, self.rate);
        self.voicing.watch(peaks);
        self.costs.weigh(peaks, self.past, |peak, cost| {
            let state = State {
                period: peak.period,
                octaves: peak.octaves,
                strength: peak.low,
                alternates: self.past.hold > 0.0 && peak.alternates(),
                span: self.periodicities[0].span(peak.period.into()) as f32,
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
        });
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

//! What the voice is doing: its pitch, its glottal closures, its envelope and its pulse.

pub mod anchor;
pub mod aperiodicity;
pub mod closures;
pub mod cycles;
pub mod downmix;
pub mod envelope;
pub mod glottal_phases;
pub mod matching;
pub mod periodicity;
pub mod pitch;

use crate::signal::history::History;
use crate::signal::resample::Resampler;
use crate::signal::units::{Rate, Samples};
use closures::Closures;
use downmix::Downmix;
use pitch::PitchTracker;

/// The range of voices, with a margin so that vibrato on the outermost notes stays inside.
pub const LOWEST_HZ: f64 = 52.0;
pub const HIGHEST_HZ: f64 = 1480.0;

/// Pitch and closures need only the first few formants, so they work at a rate no higher than this.
const NARROW_HZ: f64 = 14_000.0;
/// Covers the look-ahead, and behind it a few of the longest cycles and the level's window.
pub const MEMORY_SECONDS: f64 = 0.3;

/// The input's recent past, and everything known about its cycles.
pub struct Analysis {
    /// The channels as they came.
    pub channels: Vec<History>,
    /// The one signal that stands for all of them.
    pub mix: History,
    pub closures: Closures,
    /// The mix at one in `factor` of the rate.
    pub narrow: History,
    pub factor: usize,
    downmix: Downmix,
    decimator: Resampler,
    pitch: PitchTracker,
    scratch: Vec<f32>,
}

impl Analysis {
    pub fn new(rate: Rate, channels: usize, hop: usize, hurried: bool) -> Self {
        let factor = (rate.0 / NARROW_HZ).ceil() as usize;
        let narrow = rate.every(factor);
        let history = History::new(rate.count(MEMORY_SECONDS));
        Self {
            channels: vec![history.clone(); channels],
            mix: history,
            closures: Closures::new(narrow, factor, hurried),
            narrow: History::new(narrow.count(MEMORY_SECONDS)),
            factor,
            downmix: Downmix::new(rate.every(hop), channels),
            decimator: Resampler::new(factor, 6, 0.7),
            pitch: PitchTracker::new(narrow, hurried),
            scratch: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(History::reset);
        self.mix.reset();
        self.narrow.reset();
        self.closures.reset();
        self.downmix.reset();
        self.pitch.reset();
    }

    /// Takes one hop of every channel.
    pub fn listen(&mut self, hop: &[Vec<f32>]) {
        for (history, channel) in self.channels.iter_mut().zip(hop) {
            history.push(channel);
        }
        self.downmix.run(hop, &mut self.scratch);
        self.mix.push(&self.scratch);
        let fresh = self
            .decimator
            .down(&self.mix, self.narrow.end(), &mut self.scratch);
        self.narrow.push(fresh);
        self.pitch.listen(fresh);
    }

    /// Settles the closures that output at `now` depends on. Each is left as late as it can be,
    /// because the pitch track keeps improving until then.
    pub fn mark_until(&mut self, now: Samples) {
        self.closures
            .advance(now / self.factor as f64, &self.narrow, &self.pitch);
    }
}

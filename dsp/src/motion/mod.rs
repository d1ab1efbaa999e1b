//! The sources of modulation, each worked out once a hop.
//!
//! The level, the LFOs and MIDI are known as the input arrives. The pitch and the syllables come
//! from the analysis marks, and so only a little before they are sung.

mod level;
mod lfo;
mod syllables;
mod touch;
mod transport;

pub use transport::Transport;

use crate::analysis::Analysis;
use crate::clock::Hop;
use crate::signal::noise::scatter;
use crate::timing::Timing;
use crate::{Settings, Source, Sources};
use level::LevelFollower;
use lfo::Lfo;
use syllables::Syllables;
use touch::Touch;
use transport::BeatClock;

/// The sources that come from the analysis marks.
pub const FROM_MARKS: [Source; 3] = [Source::Pitch, Source::Note, Source::Random];
/// A stage takes about this long to follow its knob.
const KNOB_SECONDS: f64 = 0.008;

pub struct Motion {
    timing: Timing,
    /// The output's length over the input's. Rates and times are the output's.
    duration: f64,
    pub touch: Touch,
    pub clock: BeatClock,
    level: LevelFollower,
    lfos: [Lfo; 2],
    syllables: Syllables,
    /// Each is scaled by its Depth.
    values: Sources,
}

impl Motion {
    pub fn new(timing: &Timing, duration: f64) -> Self {
        Self {
            timing: *timing,
            duration,
            touch: Touch::default(),
            clock: BeatClock::default(),
            level: LevelFollower::new(timing.hops()),
            lfos: Default::default(),
            syllables: Syllables::new(timing.rate),
            values: Sources::default(),
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(&self.timing, self.duration);
    }

    /// Starts the sources afresh. The MIDI controllers and the song's position stay where they are.
    pub fn restart(&mut self) {
        let (touch, clock) = (self.touch, self.clock);
        self.reset();
        (self.touch, self.clock) = (touch, clock);
    }

    pub fn values(&self) -> &Sources {
        &self.values
    }

    /// How many hops the level must be read ahead of a sound, to move it in time.
    pub fn level_lead(&self, settings: &Settings) -> i64 {
        let seconds = LevelFollower::lag(settings) + KNOB_SECONDS;
        self.timing.hops().samples(seconds) as i64
    }

    /// Follows the newest hop of input, which the analysis has yet to hear.
    pub fn listen(&mut self, input: &[Vec<f32>], analysis: &Analysis, settings: &Settings) {
        let (rate, channel) = (self.timing.rate, analysis.chosen_channel());
        let seconds = rate.seconds(self.timing.hop as f64) * self.duration;
        let offset = analysis.offsets[channel].now();
        let level = self
            .level
            .follow(&input[channel], offset, seconds, settings);

        let beats = self.clock.beats(rate.seconds(analysis.end().0));
        let [lfo1, lfo2] = [
            (
                0,
                settings.lfo1_shape,
                settings.lfo1_sync,
                settings.lfo1_rate,
            ),
            (
                1,
                settings.lfo2_shape,
                settings.lfo2_sync,
                settings.lfo2_rate,
            ),
        ]
        .map(|(index, shape, sync, hertz)| {
            let cycles = self.lfos[index].step(f64::from(hertz) * seconds, sync, beats);
            shape.at(cycles, [settings.seed as u64, index as u64])
        });

        let key = self.touch.newest();
        for (source, value) in [
            (Source::Level, level),
            (Source::Lfo1, lfo1),
            (Source::Lfo2, lfo2),
            (Source::Velocity, key.velocity),
            (Source::Pressure, key.pressure),
            (Source::Wheel, self.touch.wheel),
            (Source::Slide, key.slide),
        ] {
            self.set(source, value, settings);
        }
    }

    /// Follows the [`FROM_MARKS`] sources through the hop that is about to be sung.
    pub fn follow(&mut self, analysis: &Analysis, hop: Hop, settings: &Settings) {
        let syllables = &mut self.syllables;
        syllables.follow(analysis, hop, self.level.decibels());
        let height = analysis.register.centre().zip(syllables.pitch);
        let height = height.map_or(0.0, |(centre, pitch)| (pitch - centre) / 12.0);
        let along = syllables.age * 1000.0 / f64::from(settings.note_length);
        let random = scatter([settings.seed as u64, u64::MAX, syllables.count]);
        self.set(Source::Pitch, height.clamp(-1.0, 1.0) as f32, settings);
        self.set(Source::Note, along.min(1.0) as f32, settings);
        self.set(Source::Random, random, settings);
    }

    fn set(&mut self, source: Source, value: f32, settings: &Settings) {
        self.values[source] = value * settings.get(source.depth()) / 100.0;
    }
}

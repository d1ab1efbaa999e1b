//! The one path from the settings and keys to what each voice is told:
//!
//! ```text
//! settings and keys → delay → modulation ─┬→ what the analysis must measure
//!                                         └→ melody → each voice's cue, and the mix
//! ```
//!
//! Stages work on sound of three ages, so the delay has three [taps](Taps).

mod delay;
mod fallback;

use crate::analysis::Analysis;
use crate::clock::Hop;
use crate::melody::keyboard::Keyboard;
use crate::melody::{Controls, Line, Melody, PARTS};
use crate::timing::Timing;
use crate::{Control, Midi, Settings};
use delay::{Delay, Taps};
use fallback::Fallback;

/// One of the five voices.
#[derive(Clone, Copy)]
pub enum Singer {
    Lead,
    Harmony(usize),
}

/// What one voice is told for one hop.
pub struct Cue {
    pub settings: Settings,
    pub line: Line,
    /// In semitones, for the newest input, which is what Formant resamples.
    pub formant: f32,
}

pub struct ControlStage {
    pub keyboard: Keyboard,
    pub melody: Melody,
    delay: Delay,
    taps: Taps,
    /// For each harmony voice, and then the lead.
    fallbacks: [Fallback; PARTS + 1],
}

impl ControlStage {
    pub fn new(timing: &Timing) -> Self {
        Self {
            keyboard: Keyboard::new(),
            melody: Melody::new(timing),
            delay: Delay::new(timing),
            taps: Taps::default(),
            fallbacks: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.keyboard.reset();
        self.melody.reset();
        self.delay.reset();
        self.fallbacks = Default::default();
    }

    pub fn midi(&mut self, event: Midi) {
        self.keyboard.play(event);
    }

    /// Takes the settings that came with the newest hop of input, and returns those that apply to it.
    pub fn push(&mut self, settings: Settings) -> &Settings {
        self.taps.newest = settings;
        self.keyboard.configure(&settings);
        self.delay.push(Controls::new(settings, &self.keyboard));
        &self.taps.newest
    }

    /// Works out the settings for the hop that is about to be measured and sung.
    pub fn advance(&mut self, hop: Hop) {
        let Taps { sung, finished, .. } = &mut self.taps;
        *sung = *self.delay.at(hop);
        *finished = self.delay.finished(hop).settings;
        for settings in [&mut sung.settings, finished] {
            let share = settings.harmony / 100.0;
            settings.voices.iter_mut().for_each(|it| it.level *= share);
        }
    }

    /// Settings that use all that a voice may use in this hop. The analysis serves these.
    pub fn reach(&self, singer: Singer) -> Settings {
        singer.settings(&self.taps.sung.settings)
    }

    /// Call after the hop has been measured.
    pub fn follow_melody(&mut self, analysis: &Analysis, hop: Hop) {
        let controls = [&self.taps.sung, self.delay.newest()];
        self.melody.follow(analysis, hop, controls);
        let singers = (0..PARTS).map(Singer::Harmony).chain([Singer::Lead]);
        for (fallback, singer) in self.fallbacks.iter_mut().zip(singers) {
            fallback.follow(self.melody.shift(singer.line(&self.melody)));
        }
    }

    pub fn cue(&self, singer: Singer) -> Cue {
        let newest = &self.taps.newest;
        let (fallback, own_formant) = match singer {
            Singer::Lead => (&self.fallbacks[PARTS], 0.0),
            Singer::Harmony(index) => (&self.fallbacks[index], newest.voices[index].formant),
        };
        let (low, high) = Control::Formant.range().into_inner();
        Cue {
            settings: fallback.apply(singer.settings(&self.taps.sung.settings)),
            line: singer.line(&self.melody),
            formant: (newest.formant + own_formant).clamp(low, high),
        }
    }

    /// Whether a harmony voice has anything to sing.
    pub fn is_wanted(&self, index: usize) -> bool {
        self.melody.part(index).1
    }

    /// The settings for the sound that leaves the voices in this hop. Levels and pans follow these.
    pub fn mix(&self) -> &Settings {
        &self.taps.finished
    }
}

impl Singer {
    /// The settings with Effort, and a harmony voice's own, worked into the glottis's controls.
    fn settings(self, settings: &Settings) -> Settings {
        let shared = settings.with_effort(settings.effort);
        match self {
            Self::Lead => shared,
            Self::Harmony(index) => shared.with_effort(settings.voices[index].effort),
        }
    }

    fn line(self, melody: &Melody) -> Line {
        match self {
            Self::Lead => melody.lead(),
            Self::Harmony(index) => melody.part(index).0,
        }
    }
}

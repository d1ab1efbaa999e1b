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
use crate::motion::{Motion, SUNG};
use crate::timing::Timing;
use crate::{Control, Midi, Settings, Source, Transport};
use delay::{Delay, Frame, Taps};
use fallback::Fallback;

/// In percent, -120 dB. A voice that modulation can turn up goes no lower, so that it keeps singing
/// unheard, and keeps its key of a chord.
const UNHEARD: f32 = 1e-4;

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
    pub motion: Motion,
    /// Whether somebody wants to see the sources, even if no route uses them.
    pub is_watched: bool,
    timing: Timing,
    /// What Morph slides toward.
    other: Option<Settings>,
    has_routes: bool,
    delay: Delay,
    taps: Taps,
    /// While anything is modulated, the sung settings with all that it can reach put to work.
    reach: Option<Settings>,
    /// For each harmony voice, and then the lead.
    fallbacks: [Fallback; PARTS + 1],
}

impl ControlStage {
    pub fn new(timing: &Timing, duration: f64) -> Self {
        Self {
            keyboard: Keyboard::new(),
            melody: Melody::new(timing),
            motion: Motion::new(timing, duration),
            is_watched: false,
            timing: *timing,
            other: None,
            has_routes: false,
            delay: Delay::new(timing),
            taps: Taps::default(),
            reach: None,
            fallbacks: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.keyboard.reset();
        self.melody.reset();
        self.motion.reset();
        self.has_routes = false;
        self.delay.reset();
        self.fallbacks = Default::default();
    }

    pub fn midi(&mut self, event: Midi) {
        self.keyboard.play(event);
        self.motion.touch.play(event);
    }

    pub fn set_other_side(&mut self, other: Option<&Settings>) {
        self.other = other.map(|it| it.clamped());
    }

    /// Takes what the host says of the sample that comes `pending` samples after the last whole hop.
    pub fn set_transport(&mut self, transport: Transport, pending: usize) {
        let Timing {
            rate, hop, factor, ..
        } = self.timing;
        let samples = (self.delay.end() * hop as i64) as f64 + pending as f64 / factor as f64;
        self.motion.clock.set(transport, rate.seconds(samples));
    }

    /// Takes the newest hop of input and its settings, and returns the settings that apply to it.
    pub fn push(
        &mut self,
        settings: Settings,
        input: &[Vec<f32>],
        analysis: &Analysis,
    ) -> &Settings {
        let had_routes = self.has_routes;
        let other_has_routes = self.other.as_ref().is_some_and(|it| !it.routes.is_empty());
        self.has_routes = !settings.routes.is_empty() || other_has_routes;
        if self.has_routes && !had_routes {
            // The sources may have run for a watcher, which must not change the sound.
            self.motion.restart();
        }
        if self.has_routes || self.is_watched {
            // A route may turn a source's own controls, so those are the last hop's.
            if !had_routes {
                self.taps.newest = settings.modulated(self.motion.values(), self.other.as_ref());
            }
            self.motion.listen(input, analysis, &self.taps.newest);
        }
        self.keyboard.configure(&settings);
        self.delay.push(Frame {
            controls: Controls::new(settings, &self.keyboard),
            sources: *self.motion.values(),
        });
        self.taps.newest = self.tap(self.delay.end() - 1);
        &self.taps.newest
    }

    /// Works out the settings for the hop that is about to be measured and sung.
    pub fn advance(&mut self, hop: Hop, analysis: &Analysis) {
        let [sung, finished] = [hop, self.timing.finished(hop)].map(|it| self.delay.index(it));
        if self.has_routes || self.is_watched {
            self.motion.follow(analysis, hop, &self.taps.newest);
            for index in sung..self.delay.end() {
                let sources = &mut self.delay.frame_mut(index).sources;
                SUNG.iter()
                    .for_each(|&it| sources[it] = self.motion.values()[it]);
            }
        }
        let controls = &self.delay.frame(sung).controls;
        let knobs = &controls.settings;
        self.taps.sung = *controls;
        self.taps.finished = self.tap(finished);
        self.reach = None;
        if self.is_modulated(knobs) {
            let mut heard = self.tap(sung);
            let reach = self.reach.insert(heard.reach(knobs, self.other.as_ref()));
            heard.harmony = heard.harmony.max(reach.harmony.min(UNHEARD));
            for (voice, reached) in heard.voices.iter_mut().zip(&reach.voices) {
                voice.level = voice.level.max(reached.level.min(UNHEARD));
            }
            self.taps.sung.settings = heard;
        }
        for settings in [&mut self.taps.sung.settings, &mut self.taps.finished] {
            let share = settings.harmony / 100.0;
            settings.voices.iter_mut().for_each(|it| it.level *= share);
        }
    }

    fn is_modulated(&self, knobs: &Settings) -> bool {
        !knobs.routes.is_empty() || (knobs.morph > 0.0 && self.other.is_some())
    }

    /// The settings of a frame, modulated.
    fn tap(&self, index: i64) -> Settings {
        let frame = self.delay.frame(index);
        let knobs = &frame.controls.settings;
        if !self.is_modulated(knobs) {
            return *knobs;
        }
        let ahead = self.delay.frame(index + self.motion.level_lead(knobs));
        let mut sources = frame.sources;
        sources[Source::Level] = ahead.sources[Source::Level];
        knobs.modulated(&sources, self.other.as_ref())
    }

    /// Settings that use all that a voice may use, whatever the sources do. The analysis serves these,
    /// so that a measurement has not just begun each time that a modulated knob leaves neutral.
    pub fn reach(&self, singer: Singer) -> Settings {
        singer.settings(self.reach.as_ref().unwrap_or(&self.taps.sung.settings))
    }

    /// Call after the hop has been measured.
    pub fn follow_melody(&mut self, analysis: &Analysis, hop: Hop) {
        let controls = [
            &self.taps.sung,
            &self.delay.frame(self.delay.end() - 1).controls,
        ];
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

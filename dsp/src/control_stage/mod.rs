//! The one path from the settings and keys to what each voice is told:
//!
//! ```text
//! settings and keys → delay → modulation ─┬→ what the analysis must measure
//!                                         └→ melody → each voice's cue, and the mix
//! ```
//!
//! Stages work on sound of three ages, so the delay has three taps.

mod delay;
mod fallback;

use crate::analysis::Analysis;
use crate::clock::Hop;
use crate::melody::keyboard::Keyboard;
use crate::melody::{Controls, Line, Melody, PARTS};
use crate::motion::{FROM_MARKS, Motion};
use crate::timing::Timing;
use crate::{Control, Midi, Settings, Source, Transport};
use delay::{Delay, Tap};
use fallback::Fallback;
use std::borrow::Cow;

/// In percent, -120 dB. A voice that modulation can turn up goes no lower, so that it keeps singing
/// unheard, and keeps its key of a chord.
const UNHEARD: f32 = 1e-4;

/// The newest input, which the pitch tracker hears and Formant resamples.
const NEWEST: usize = 0;
/// The sound that is being cut into grains.
const SUNG: usize = 1;
/// The sound that leaves the voices, to be mixed.
const FINISHED: usize = 2;

/// One of the five voices.
#[derive(Clone, Copy)]
pub enum Singer {
    Lead,
    Harmony(usize),
}

/// What one voice is told for one hop.
pub struct Cue<'a> {
    pub settings: Cow<'a, Settings>,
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
    taps: [Tap; 3],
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
            delay: Delay::new(timing, duration),
            taps: Default::default(),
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
        settings: &Settings,
        input: &[Vec<f32>],
        analysis: &Analysis,
    ) -> &Settings {
        let had_routes = self.has_routes;
        let other_has_routes = self.other.as_ref().is_some_and(|it| !it.routes.is_empty());
        self.has_routes = !settings.routes.is_empty() || other_has_routes;
        if had_routes {
            // A route may turn a source's own controls, so those are the last hop's.
            let last = &self.taps[NEWEST].read(&self.delay).settings;
            self.motion.listen(input, analysis, last);
        } else if self.has_routes || self.is_watched {
            if self.has_routes {
                // The sources may have run for a watcher, which must not change the sound.
                self.motion.restart();
            }
            let morphed = settings.modulated(self.motion.values(), self.other.as_ref());
            self.motion.listen(input, analysis, &morphed);
        }
        self.keyboard.configure(settings);
        let frame = self.delay.push();
        frame.controls.read(settings, &self.keyboard);
        frame.sources = *self.motion.values();
        self.move_tap(NEWEST, self.delay.end() - 1);
        self.settings(NEWEST)
    }

    /// Works out the settings for the hop that is about to be measured and sung.
    pub fn advance(&mut self, hop: Hop, analysis: &Analysis) {
        let [sung, finished] = [hop, self.timing.finished(hop)].map(|it| self.delay.index(it));
        if self.has_routes || self.is_watched {
            let newest = &self.taps[NEWEST].read(&self.delay).settings;
            self.motion.follow(analysis, hop, newest);
            for index in sung..self.delay.end() {
                let sources = &mut self.delay.frame_mut(index).sources;
                for source in FROM_MARKS {
                    sources[source] = self.motion.values()[source];
                }
            }
        }
        self.move_tap(FINISHED, finished);
        self.move_tap(SUNG, sung);

        self.reach = None;
        if let Some(Controls {
            settings: heard, ..
        }) = &mut self.taps[SUNG].changed
        {
            let knobs = &self.delay.frame(sung).controls.settings;
            let reach = self.reach.insert(heard.reach(knobs, self.other.as_ref()));
            heard.harmony = heard.harmony.max(reach.harmony.min(UNHEARD));
            for (voice, reached) in heard.voices.iter_mut().zip(&reach.voices) {
                voice.level = voice.level.max(reached.level.min(UNHEARD));
            }
        }
        for heard in self.taps[SUNG..].iter_mut().flat_map(|it| &mut it.changed) {
            let Settings {
                harmony, voices, ..
            } = &mut heard.settings;
            voices
                .iter_mut()
                .for_each(|it| it.level *= *harmony / 100.0);
        }
    }

    /// Moves a tap to a frame, and modulates that frame's settings.
    fn move_tap(&mut self, tap: usize, index: i64) {
        let (tap, frame) = (&mut self.taps[tap], self.delay.frame(index));
        let knobs = &frame.controls.settings;
        let morphs = knobs.morph > 0.0 && self.other.is_some();
        (tap.index, tap.changed) = (index, None);
        if morphs || !knobs.routes.is_empty() || knobs.harmony != 100.0 {
            let ahead = self.delay.frame(index + self.motion.level_lead(knobs));
            let mut sources = frame.sources;
            sources[Source::Level] = ahead.sources[Source::Level];
            tap.changed.insert(frame.controls).settings =
                knobs.modulated(&sources, self.other.as_ref());
        }
    }

    fn settings(&self, tap: usize) -> &Settings {
        &self.taps[tap].read(&self.delay).settings
    }

    /// Settings that use all that a voice may use, whatever the sources do. The analysis serves these,
    /// so that a measurement has not just begun each time that a modulated knob leaves neutral.
    pub fn reach(&self) -> &Settings {
        self.reach.as_ref().unwrap_or(self.settings(SUNG))
    }

    /// Call after the hop has been measured.
    pub fn follow_melody(&mut self, analysis: &Analysis, hop: Hop) {
        let controls = [SUNG, NEWEST].map(|it| self.taps[it].read(&self.delay));
        self.melody.follow(analysis, hop, controls);
        let singers = (0..PARTS).map(Singer::Harmony).chain([Singer::Lead]);
        for (fallback, singer) in self.fallbacks.iter_mut().zip(singers) {
            fallback.follow(self.melody.shift(singer.line(&self.melody)));
        }
    }

    pub fn cue(&self, singer: Singer) -> Cue<'_> {
        let newest = self.settings(NEWEST);
        let (fallback, own_formant) = match singer {
            Singer::Lead => (&self.fallbacks[PARTS], 0.0),
            Singer::Harmony(index) => (&self.fallbacks[index], newest.voices[index].formant),
        };
        let (low, high) = Control::Formant.range().into_inner();
        let mut cue = Cue {
            settings: singer.settings(self.settings(SUNG)),
            line: singer.line(&self.melody),
            formant: (newest.formant + own_formant).clamp(low, high),
        };
        fallback.apply(&mut cue.settings);
        cue
    }

    /// Whether a harmony voice has anything to sing.
    pub fn is_wanted(&self, index: usize) -> bool {
        self.melody.part(index).1
    }

    /// The settings for the sound that leaves the voices in this hop. Levels and pans follow these.
    pub fn mix(&self) -> &Settings {
        self.settings(FINISHED)
    }
}

impl Singer {
    /// The settings with Effort, and a harmony voice's own, worked into the glottis's controls.
    fn settings(self, settings: &Settings) -> Cow<'_, Settings> {
        let own = match self {
            Self::Lead => 0.0,
            Self::Harmony(index) => settings.voices[index].effort,
        };
        match [settings.effort, own] {
            [0.0, 0.0] => Cow::Borrowed(settings),
            [0.0, only] | [only, 0.0] => Cow::Owned(settings.with_effort(only)),
            [shared, own] => Cow::Owned(settings.with_effort(shared).with_effort(own)),
        }
    }

    fn line(self, melody: &Melody) -> Line {
        match self {
            Self::Lead => melody.lead(),
            Self::Harmony(index) => melody.part(index).0,
        }
    }
}

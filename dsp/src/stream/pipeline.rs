//! The whole flow of audio, a hop at a time:
//!
//! ```text
//! inlet → analysis ─┬→ lead voice ─────┬→ mix → outlet
//!                   └→ harmony voices ─┘
//! ```
//!
//! It listens at the input's pace and sings at the output's. In real time that is one hop for
//! another, and when the duration is changed it is as many as the input has paid for.

use super::converter::Converter;
use super::inlet::Inlet;
use super::outlet::Outlet;
use crate::analysis::Analysis;
use crate::choir::Choir;
use crate::clock::Hop;
use crate::control_stage::ControlStage;
use crate::melody::Line;
use crate::timing::{CONVERTER_REACH, Timing};
use crate::voice::{Context, Voice};
use crate::{Config, Limiting, Settings};

pub struct Pipeline {
    pub timing: Timing,
    pub controls: ControlStage,
    pub analysis: Analysis,
    pub choir: Choir,
    /// The next hop to be sung.
    now: Hop,
    inlet: Inlet,
    converter: Converter,
    /// A hop at the voice's rate.
    voice_hop: Vec<Vec<f32>>,
    stretched: Option<Box<StretchedDry>>,
    outlet: Outlet,
}

/// The input, stretched but otherwise untouched: the only dry sound that lines up with a stretched voice.
struct StretchedDry {
    voice: Voice,
    converter: Converter,
    voice_hop: Vec<Vec<f32>>,
    hop: Vec<Vec<f32>>,
}

impl Pipeline {
    /// Until [`Choir::prepare`] is called, the first use of a harmony voice or an engine allocates.
    pub fn new(config: &Config, duration: f64) -> Self {
        let (timing, inputs, outputs) = (Timing::of(config), config.channels, config.outputs());
        Self {
            timing,
            controls: ControlStage::new(&timing, duration),
            analysis: Analysis::new(&timing, inputs),
            choir: Choir::new(&timing, inputs, outputs),
            now: timing.first_hop(duration),
            inlet: Inlet::new(&timing, inputs),
            converter: Converter::new(&timing, outputs),
            voice_hop: vec![vec![0.0; timing.hop]; outputs],
            stretched: (duration != 1.0).then(|| Box::new(StretchedDry::new(&timing, inputs))),
            outlet: Outlet::new(timing.hops()),
        }
    }

    /// Only a real-time stream is ever reset, so nothing is stretched.
    pub fn reset(&mut self) {
        self.controls.reset();
        self.analysis.reset();
        self.choir.reset();
        self.now = self.timing.first_hop(1.0);
        self.inlet.reset();
        self.converter.reset();
        self.outlet.reset();
    }

    /// The host's samples of output that come before the input's start.
    pub fn delay(&self) -> usize {
        let (factor, lookahead) = (self.timing.factor, self.timing.lookahead);
        // The way down is stretched with the sound; the way up is not.
        let conversion = if factor > 1 {
            (CONVERTER_REACH - 1) as f64 * self.now.duration + CONVERTER_REACH as f64
        } else {
            0.0
        };
        ((lookahead as f64 + conversion) * factor as f64).round() as usize
    }

    /// The ceiling's deepest cut so far, timed from the input's start.
    pub fn limiting(&self) -> Option<Limiting> {
        let delay = self.timing.rate.seconds(self.delay() as f64) / self.timing.factor as f64;
        self.outlet.ceiling.deepest.map(|cut| Limiting {
            seconds: (cut.seconds - delay).max(0.0),
            ..cut
        })
    }

    /// Takes a hop of input, with the settings that came with it. They must be within their ranges.
    pub fn listen(&mut self, input: &mut [Vec<f32>], settings: &Settings) {
        let voice_hop = &mut self.voice_hop[..self.inlet.channels.len()];
        self.inlet.admit(input);
        self.converter.down(&self.inlet.channels, voice_hop);
        let settings = self.controls.push(settings, voice_hop, &self.analysis);
        self.analysis.listen(voice_hop, settings);
    }

    /// Whether enough has been heard for another hop of output.
    pub fn can_sing(&self) -> bool {
        self.now.input(self.now.until) + self.timing.grain_lookahead() as f64 <= self.analysis.end()
    }

    /// Writes a hop of output.
    pub fn sing(&mut self, output: &mut [Vec<f32>]) {
        let (hop, controls, analysis) = (self.now, &mut self.controls, &mut self.analysis);
        self.now = hop.next();
        controls.advance(hop, analysis);
        analysis.measure(hop, self.choir.needs(controls));
        controls.follow_melody(analysis, hop);
        let balance = self
            .choir
            .sing(hop, analysis, controls, &mut self.voice_hop);

        let stretched = self.stretched.as_mut().map(|it| it.sing(hop, analysis));
        let (inputs, start) = (analysis.channels.len(), self.timing.finished(hop).from.0);
        for (index, sung) in self.voice_hop.iter_mut().enumerate() {
            let dry = match stretched {
                Some(dry) => &dry.voice_hop[index % inputs],
                None => analysis.channels[index % inputs].slice(start as i64, sung.len()),
            };
            balance.keep_change(sung, dry);
        }
        self.converter.up(&self.voice_hop, output);
        let dry = |index: usize| match stretched {
            Some(dry) => &dry.hop[index % inputs],
            None => self.inlet.delayed(index % inputs),
        };
        self.outlet.run(output, dry, balance, controls.mix());
    }
}

impl StretchedDry {
    fn new(timing: &Timing, channels: usize) -> Self {
        Self {
            voice: Voice::new(timing, channels, 0),
            converter: Converter::new(timing, channels),
            voice_hop: vec![vec![0.0; timing.hop]; channels],
            hop: vec![vec![0.0; timing.host_hop()]; channels],
        }
    }

    fn sing(&mut self, hop: Hop, analysis: &Analysis) -> &Self {
        let neutral = Settings::default();
        let context = Context::new(hop, analysis, &neutral, Line::default());
        self.voice.sing(&context, 0.0, &mut self.voice_hop);
        self.converter.up(&self.voice_hop, &mut self.hop);
        self
    }
}

//! Changes the duration: the analysis listens at the input's pace, and voices sing at the output's.

use crate::analysis::Analysis;
use crate::choir::Choir;
use crate::choir::control_delay::ControlDelay;
use crate::clock::Hop;
use crate::melody::keyboard::Keyboard;
use crate::melody::{Controls, Line};
use crate::signal::denormals::FlushToZero;
use crate::stream::converter::Converter;
use crate::stream::inlet::Inlet;
use crate::stream::outlet::Outlet;
use crate::timing::{CONVERTER_REACH, Timing};
use crate::voice::{Context, Voice};
use crate::{Config, Settings};

/// A hop at the voice's rate and at the host's.
struct Take {
    converter: Converter,
    voice_hop: Vec<Vec<f32>>,
    hop: Vec<Vec<f32>>,
}

pub struct Retimer {
    timing: Timing,
    /// The next hop to be sung.
    now: Hop,
    pending: Vec<Vec<f32>>,
    pub keyboard: Keyboard,
    inlet: Inlet,
    controls: ControlDelay,
    analysis: Analysis,
    choir: Choir,
    wet: Take,
    /// Stretched but otherwise untouched: the only dry sound that lines up with the wet.
    plain: Voice,
    dry: Take,
    outlet: Outlet,
}

impl Take {
    fn convert(&mut self) {
        self.converter.up(&self.voice_hop, &mut self.hop);
    }
}

impl Retimer {
    pub fn new(config: Config, duration: f64) -> Self {
        let (timing, channels) = (Timing::of(&config), config.channels);
        let take = |channels: usize| Take {
            converter: Converter::new(&timing, channels),
            voice_hop: vec![vec![0.0; timing.hop]; channels],
            hop: vec![vec![0.0; timing.host_hop()]; channels],
        };
        let (inlet, outlet) = (Inlet::new(&timing, channels), Outlet::new(timing.hops()));
        Self {
            timing,
            now: timing.first_hop(duration),
            pending: vec![Vec::new(); channels],
            keyboard: Keyboard::new(),
            inlet,
            controls: ControlDelay::new(&timing),
            analysis: Analysis::new(&timing, channels),
            choir: Choir::new(&timing, channels, config.outputs()),
            wet: take(config.outputs()),
            plain: Voice::new(&timing, channels, 0),
            dry: take(channels),
            outlet,
        }
    }

    /// Samples of output that come before the input's start.
    pub fn latency(&self) -> usize {
        let (factor, lookahead) = (self.timing.factor, self.timing.lookahead);
        // The way down is stretched with the sound; the way up is not.
        let conversion = if factor > 1 {
            (CONVERTER_REACH - 1) as f64 * self.now.duration + CONVERTER_REACH as f64
        } else {
            0.0
        };
        ((lookahead as f64 + conversion) * factor as f64).round() as usize
    }

    /// Takes a block whose channels are all as long, and appends what is ready.
    pub fn process(&mut self, input: &[Vec<f32>], settings: &Settings, output: &mut [Vec<f32>]) {
        let _flush = FlushToZero::new();
        let (mut done, hop) = (0, self.timing.host_hop());
        while done < input[0].len() {
            let count = (hop - self.pending[0].len()).min(input[0].len() - done);
            for (pending, channel) in self.pending.iter_mut().zip(input) {
                pending.extend_from_slice(&channel[done..][..count]);
            }
            done += count;
            if self.pending[0].len() == hop {
                self.process_hop(settings.clamped(), output);
                self.pending.iter_mut().for_each(Vec::clear);
            }
        }
    }

    fn process_hop(&mut self, settings: Settings, output: &mut [Vec<f32>]) {
        let Take {
            converter,
            voice_hop,
            ..
        } = &mut self.dry;
        self.controls.push(Controls::new(settings, &self.keyboard));
        self.inlet.admit(&mut self.pending);
        converter.down(&self.inlet.channels, voice_hop);
        self.analysis.listen(voice_hop, &settings);
        let lookahead = self.timing.grain_lookahead() as f64;
        while self.now.input(self.now.until) + lookahead <= self.analysis.end() {
            self.sing_hop();
            for (output, hop) in output.iter_mut().zip(&self.wet.hop) {
                output.extend_from_slice(hop);
            }
        }
    }

    fn sing_hop(&mut self) {
        let Self {
            wet, dry, analysis, ..
        } = self;
        let (hop, controls) = (self.now, self.controls.at(self.now));
        self.now = hop.next();
        analysis.measure(hop, self.choir.needs(&controls.settings));

        let late = &self.controls.finished(hop).settings;
        let balance = self
            .choir
            .sing(hop, analysis, &self.controls, &mut wet.voice_hop);
        let neutral = Settings::default();
        let context = Context::new(hop, analysis, &neutral, Line::default());
        self.plain.sing(&context, 0.0, &mut dry.voice_hop);

        wet.convert();
        dry.convert();
        for (wet, dry) in wet.hop.iter_mut().zip(dry.hop.iter().cycle()) {
            balance.keep_change(wet, dry);
        }
        let dry = |channel: usize| &dry.hop[channel % dry.hop.len()][..];
        self.outlet.run(&mut wet.hop, dry, balance, late);
    }
}

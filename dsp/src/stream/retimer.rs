//! The voice on two clocks: it listens at the input's pace and sings at the output's.

use crate::signal::vector::mix_into;
use crate::stream::control_delay::Controls;
use crate::stream::converter::Converter;
use crate::stream::inlet::Inlet;
use crate::stream::outlet::Outlet;
use crate::stream::timing::{CONVERTER_REACH, Timing};
use crate::voice::Voice;
use crate::{Config, Settings};

/// One voice, and its hop at the voice's rate and at the host's.
struct Take {
    voice: Voice,
    converter: Converter,
    voice_hop: Vec<Vec<f32>>,
    hop: Vec<Vec<f32>>,
}

pub struct Retimer {
    timing: Timing,
    duration: f64,
    pending: Vec<Vec<f32>>,
    inlet: Inlet,
    wet: Take,
    /// Stretched but otherwise untouched: the only dry sound that lines up with the wet.
    dry: Take,
    outlet: Outlet,
}

impl Take {
    fn sing(&mut self) {
        self.voice.sing(&mut self.voice_hop);
        self.converter.up(&self.voice_hop, &mut self.hop);
    }
}

impl Retimer {
    pub fn new(config: Config, duration: f64) -> Self {
        let (timing, channels) = (Timing::of(&config), config.channels);
        let take = || Take {
            voice: Voice::new(timing, channels, duration),
            converter: Converter::new(&timing, channels),
            voice_hop: vec![vec![0.0; timing.hop]; channels],
            hop: vec![vec![0.0; timing.host_hop()]; channels],
        };
        let (inlet, outlet) = (Inlet::new(&timing, channels), Outlet::new(timing.hops()));
        Self {
            timing,
            duration,
            pending: vec![Vec::new(); channels],
            inlet,
            wet: take(),
            dry: take(),
            outlet,
        }
    }

    /// Samples of output that come before the input's start.
    pub fn latency(&self) -> usize {
        let Timing {
            factor, lookahead, ..
        } = self.timing;
        // The way down is stretched with the sound; the way up is not.
        let conversion = if factor > 1 {
            (CONVERTER_REACH - 1) as f64 * self.duration + CONVERTER_REACH as f64
        } else {
            0.0
        };
        ((lookahead as f64 + conversion) * factor as f64).round() as usize
    }

    /// Takes a block whose channels are all as long, and appends what is ready.
    pub fn process(&mut self, input: &[Vec<f32>], settings: &Settings, output: &mut [Vec<f32>]) {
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
        let Self { wet, dry, .. } = self;
        self.inlet.admit(&mut self.pending);
        wet.converter.down(&self.inlet.channels, &mut wet.voice_hop);
        wet.voice.listen(
            &wet.voice_hop,
            Controls {
                settings,
                ..Controls::default()
            },
        );
        dry.voice.listen(&wet.voice_hop, Controls::default());
        while wet.voice.can_sing() {
            wet.sing();
            dry.sing();
            wet.hop
                .iter_mut()
                .zip(&dry.hop)
                .for_each(|(wet, dry)| mix_into(wet, dry, -1.0));
            self.outlet.run(
                &mut wet.hop,
                |channel| &dry.hop[channel],
                wet.voice.settings(),
            );
            output
                .iter_mut()
                .zip(&wet.hop)
                .for_each(|(output, hop)| output.extend_from_slice(hop));
        }
    }
}

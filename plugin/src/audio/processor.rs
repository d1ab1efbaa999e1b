//! The shifter, with its meters and its fallback.

use super::fallback::DryFallback;
use super::shared::Shared;
use glottis_dsp::{Config, Midi, Mode, Settings, Shifter};
use glottis_host::Transport;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

/// -60 dBFS, the floor of the editor's meters. Quieter sound moves nothing there.
const VISIBLE_LEVEL: f32 = 0.001;

pub struct Processor {
    shared: Shared,
    /// `None` at a sample rate that the shifter refuses; the sound then passes untouched.
    shifter: Option<Box<Shifter>>,
    fallback: DryFallback,
    /// The host's clock at the next sample that is run.
    pub transport: Transport,
    /// What Morph slides toward.
    pub other: Option<Settings>,
    rate: f32,
    /// Samples since the input last held anything but zeros.
    silence: usize,
}

impl Processor {
    pub fn new(shared: Shared) -> Self {
        Self {
            shared,
            shifter: None,
            fallback: DryFallback::default(),
            transport: Transport::default(),
            other: None,
            rate: 1.0,
            silence: 0,
        }
    }

    /// The only method that allocates.
    pub fn start(&mut self, rate: f32, [inputs, outputs]: [usize; 2], mode: Mode) {
        let mut config = Config::new(rate.into(), inputs, mode);
        if outputs > inputs {
            config = config.with_stereo_output();
        }
        self.shifter = build(config);
        self.fallback = DryFallback::new(outputs, self.latency());
        (self.rate, self.silence) = (rate, 0);

        let telemetry = &self.shared.telemetry;
        let refused = if self.shifter.is_some() { 0.0 } else { rate };
        telemetry.refused_rate.store(refused, Relaxed);
        let latency_ms = 1000.0 * self.latency() as f32 / rate;
        telemetry.latency_ms.store(latency_ms, Relaxed);
        self.report_keys();
        self.report_fault();
        self.shared.repaint().request();
    }

    pub fn latency(&self) -> usize {
        self.shifter.as_deref().map_or(0, Shifter::latency)
    }

    pub fn tail(&self) -> usize {
        self.shifter.as_deref().map_or(0, Shifter::longest_tail)
    }

    /// Whether the output is silent, and will be until the input is not.
    pub fn has_rung_out(&self) -> bool {
        self.silence > self.tail()
    }

    pub fn reset(&mut self) {
        self.silence = 0;
        self.fallback.reset();
        if let Some(shifter) = &mut self.shifter {
            self.fallback.attempt(|| shifter.reset());
        }
        self.report_keys();
        self.report_fault();
    }

    fn report_fault(&self) {
        let (told, has_failed) = (
            &self.shared.telemetry.has_failed,
            self.fallback.has_failed(),
        );
        if told.load(Relaxed) != has_failed {
            told.store(has_failed, Relaxed);
            self.shared.repaint().request();
        }
    }

    pub fn midi(&mut self, event: Midi) {
        if let Some(shifter) = &mut self.shifter {
            self.fallback.attempt(|| shifter.midi(event));
        }
        self.shared.telemetry.has_midi.store(true, Relaxed);
        self.report_keys();
    }

    /// For MIDI Learn.
    pub fn report_controller(&self, message: [u8; 3]) {
        if let [0xB0..=0xBF, number, value] = message
            && glottis_presets::stage::Pedal::can_learn(number)
        {
            self.shared.telemetry.controller.store(number, value);
            self.shared.repaint().request();
        }
    }

    fn report_keys(&self) {
        let held = self.shifter.iter().flat_map(|it| it.held_keys());
        self.shared.telemetry.keys.set(held);
        self.shared.repaint().request();
    }

    /// Shifts a span of one or two channels in place. A mono input is in both.
    pub fn run(&mut self, channels: &mut [&mut [f32]], span: Range<usize>, settings: &Settings) {
        for start in span.clone().step_by(DryFallback::LONGEST_BLOCK) {
            let span = start..span.end.min(start + DryFallback::LONGEST_BLOCK);
            let seconds = span.len() as f64 / f64::from(self.rate);
            match channels {
                [] => {}
                [mono] => self.shift(&mut [&mut mono[span]], settings),
                [left, right, ..] => {
                    let (left, right) = (&mut left[span.clone()], &mut right[span]);
                    self.shift(&mut [left, right], settings);
                }
            }
            let clock = &mut self.transport;
            if let (true, Some(beats), Some(tempo)) =
                (clock.is_playing, &mut clock.beats, clock.tempo)
            {
                *beats += tempo * seconds / 60.0;
            }
        }
        self.report_fault();
    }

    fn shift(&mut self, block: &mut [&mut [f32]], settings: &Settings) {
        self.silence = if exceeds(block, 0.0) {
            0
        } else {
            self.silence.saturating_add(block[0].len())
        };
        let Some(shifter) = &mut self.shifter else {
            return;
        };
        let Transport {
            is_playing,
            tempo,
            beats,
            ..
        } = self.transport;
        shifter.set_transport(glottis_dsp::Transport::new(
            tempo,
            beats.filter(|_| is_playing),
        ));
        let mut telemetry = &*self.shared.telemetry;
        if !telemetry.is_watched() || self.shared.repaint().is_hidden.load(Relaxed) {
            shifter.set_other_side(self.other.as_ref());
            return self.fallback.run(block, |it| shifter.process(it, settings));
        }
        let settings = &telemetry.solo.apply(*settings);
        shifter.set_other_side(self.other.map(|it| telemetry.solo.apply(it)).as_ref());
        let is_heard = exceeds(block, VISIBLE_LEVEL);
        let latency = shifter.latency() as f64 / f64::from(self.rate);
        telemetry.bar_clock.set(&self.transport, latency);
        telemetry.input_peak.measure(block);
        self.fallback.run(block, |block| {
            shifter.process_observed(block, settings, &mut telemetry);
        });
        telemetry.output_peak.measure(block);
        if is_heard || exceeds(block, VISIBLE_LEVEL) {
            self.shared.repaint().request();
        }
    }
}

/// Ardour activates a plugin on its audio thread, whose stack is too small to build a shifter on.
/// A thread of our own also keeps a panic from the host.
fn build(config: Config) -> Option<Box<Shifter>> {
    let builder = thread::Builder::new().spawn(move || Shifter::new(config).ok().map(Box::new));
    builder.ok()?.join().ok()?
}

fn exceeds(channels: &[&mut [f32]], level: f32) -> bool {
    let mut samples = channels.iter().flat_map(|channel| channel.iter());
    samples.any(|sample| sample.abs() > level)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_editor_hears_of_a_fault_and_of_the_reset_that_ends_it() {
        let shared = Shared::default();
        let has_failed = || shared.telemetry.has_failed.load(Relaxed);
        let mut processor = Processor::new(shared.clone());
        processor.start(48_000.0, [1, 1], Mode::Live);
        for is_faulty in [false, true] {
            (processor.fallback).attempt(|| assert!(!is_faulty, "a fault in the sound"));
            processor.run(&mut [&mut [0.0; 64]], 0..64, &Settings::default());
            assert_eq!(has_failed(), is_faulty);
        }
        processor.reset();
        assert!(!has_failed());
    }
}

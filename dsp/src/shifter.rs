//! The shifter's public face. So far only the delay-matched dry path is behind it.

use crate::{Config, ConfigError, Mode, Observer, Settings};
use std::ops::RangeInclusive;

/// A keyboard event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Midi {
    /// A key goes down; 60 is middle C.
    NoteOn(u8),
    /// A key comes up.
    NoteOff(u8),
    /// The wheel's position in semitones.
    PitchBend(f32),
    /// Releases every key.
    AllNotesOff,
}

/// The real-time processor.
pub struct Shifter {
    lines: Vec<Vec<f32>>,
    at: usize,
}

impl Shifter {
    /// Allocates everything.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        config.check()?;
        let seconds = if config.mode == Mode::Live {
            0.005
        } else {
            0.04
        };
        let latency = (seconds * config.sample_rate) as usize;
        Ok(Self {
            lines: vec![vec![0.0; latency]; config.channels],
            at: 0,
        })
    }

    /// Processes a block of any length in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]], _settings: &Settings) {
        for (line, channel) in self.lines.iter_mut().zip(channels.iter_mut()) {
            let length = line.len();
            for (n, sample) in channel.iter_mut().enumerate() {
                std::mem::swap(sample, &mut line[(self.at + n) % length]);
            }
        }
        self.at += channels.first().map_or(0, |channel| channel.len());
    }

    /// As `process`, and reports what it measures.
    pub fn process_observed(
        &mut self,
        channels: &mut [&mut [f32]],
        settings: &Settings,
        _observer: &mut dyn Observer,
    ) {
        self.process(channels, settings);
    }

    /// Takes effect from the next sample processed.
    pub fn midi(&mut self, _event: Midi) {}

    /// Forgets all sound and keys.
    pub fn reset(&mut self) {
        self.lines.iter_mut().for_each(|line| line.fill(0.0));
    }

    /// The delay in samples.
    pub fn latency(&self) -> usize {
        self.lines[0].len()
    }

    /// Samples from the end of the input to silence, the latency included.
    pub fn tail(&self) -> usize {
        self.latency()
    }
}

/// Renders a whole stream with the latency removed, at any duration.
pub struct Stretcher {
    shifter: Shifter,
    skip: usize,
}

impl Stretcher {
    /// The supported factors on the length.
    pub const DURATIONS: RangeInclusive<f64> = 0.25..=4.0;

    /// With a duration of 1 the output is the `Shifter`'s, sample for sample, without its delay.
    pub fn new(config: Config, duration: f64) -> Result<Self, ConfigError> {
        if !Self::DURATIONS.contains(&duration) {
            return Err(ConfigError::Duration(duration));
        }
        let shifter = Shifter::new(config)?;
        Ok(Self {
            skip: shifter.latency(),
            shifter,
        })
    }

    /// Takes a block, and appends what is ready to `output`, a vector per channel. The settings
    /// belong to this block's audio.
    pub fn process(&mut self, input: &[&[f32]], settings: &Settings, output: &mut [Vec<f32>]) {
        let mut copy: Vec<Vec<f32>> = input.iter().map(|channel| channel.to_vec()).collect();
        let mut block: Vec<&mut [f32]> = copy.iter_mut().map(Vec::as_mut_slice).collect();
        self.shifter.process(&mut block, settings);
        let skipped = self.skip.min(block[0].len());
        self.skip -= skipped;
        for (to, from) in output.iter_mut().zip(block) {
            to.extend_from_slice(&from[skipped..]);
        }
    }

    /// Appends the rest, which brings the total to the input's length times the duration, rounded.
    pub fn finish(mut self, output: &mut [Vec<f32>]) {
        let silence = vec![0.0; self.shifter.latency()];
        self.process(
            &vec![&silence[..]; output.len()],
            &Settings::default(),
            output,
        );
    }
}

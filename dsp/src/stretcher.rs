//! Whole streams: the latency removed, and the length changed if asked.

use crate::signal::denormals::FlushToZero;
use crate::stream::pipeline::Pipeline;
use crate::{Config, ConfigError, Limiting, Midi, Settings, Transport};
use std::ops::RangeInclusive;

/// Renders a stream with the latency removed, at any duration, in constant memory.
///
/// It runs the same streaming code as [`Shifter`](crate::Shifter), with no more look-ahead, but it allocates and so
/// is not for an audio thread.
pub struct Stretcher {
    pipeline: Pipeline,
    duration: f64,
    settings: Settings,
    /// The hop of input that is being filled, and the last hop of output.
    input: Vec<Vec<f32>>,
    filled: usize,
    output: Vec<Vec<f32>>,
    to_skip: usize,
    frames_in: u64,
    frames_out: u64,
}

impl Stretcher {
    /// The supported factors on the length.
    pub const DURATIONS: RangeInclusive<f64> = crate::config::DURATIONS;

    /// With a duration of 1 the output is the [`Shifter`](crate::Shifter)'s, sample for sample, without its delay.
    pub fn new(config: Config, duration: f64) -> Result<Self, ConfigError> {
        config.check()?;
        if !Self::DURATIONS.contains(&duration) {
            return Err(ConfigError::Duration(duration));
        }
        let pipeline = Pipeline::new(&config, duration);
        let hop = vec![0.0; pipeline.timing.host_hop()];
        Ok(Self {
            to_skip: pipeline.delay(),
            pipeline,
            duration,
            settings: Settings::default(),
            input: vec![hop.clone(); config.channels],
            filled: 0,
            output: vec![hop; config.outputs()],
            frames_in: 0,
            frames_out: 0,
        })
    }

    /// Takes a block, and appends what is ready to `output`, a vector per channel. The settings
    /// belong to this block's audio. Missing channels count as silent, and the shortest sets the length.
    pub fn process(&mut self, input: &[&[f32]], settings: &Settings, output: &mut [Vec<f32>]) {
        self.settings = settings.clamped();
        let used = input.iter().take(self.input.len());
        let length = used.map(|channel| channel.len()).min().unwrap_or(0);
        self.frames_in += length as u64;
        self.run(input, length, output);
    }

    /// Plays a keyboard event at the next sample of the input, wherever the duration puts that.
    pub fn midi(&mut self, event: Midi) {
        self.pipeline.controls.midi(event);
    }

    /// Sets what [`Settings::morph`] slides toward. It holds until it is set again.
    pub fn set_other_side(&mut self, other: Option<&Settings>) {
        self.pipeline.controls.set_other_side(other);
    }

    /// Says where the next sample of the input lies in the song, for an LFO that is synced to it.
    pub fn set_transport(&mut self, transport: Transport) {
        self.pipeline.controls.set_transport(transport, self.filled);
    }

    /// Appends the rest, which brings the total to the input's length times the duration, rounded.
    pub fn finish(self, output: &mut [Vec<f32>]) {
        self.finish_and_report(output);
    }

    /// As [`finish`](Self::finish), and tells of the ceiling's deepest cut, if it has made one.
    pub fn finish_and_report(mut self, output: &mut [Vec<f32>]) -> Option<Limiting> {
        while self.owed() > 0 {
            self.run(&[], self.input[0].len(), output);
        }
        self.pipeline.limiting()
    }

    fn owed(&self) -> usize {
        ((self.frames_in as f64 * self.duration).round() as u64 - self.frames_out) as usize
    }

    fn run(&mut self, input: &[&[f32]], length: usize, output: &mut [Vec<f32>]) {
        let _flush = FlushToZero::new();
        let (hop_length, mut done) = (self.input[0].len(), 0);
        while done < length {
            let count = (hop_length - self.filled).min(length - done);
            for (index, hop) in self.input.iter_mut().enumerate() {
                let hop = &mut hop[self.filled..][..count];
                match input.get(index) {
                    Some(channel) => hop.copy_from_slice(&channel[done..][..count]),
                    None => hop.fill(0.0),
                }
            }
            (done, self.filled) = (done + count, (self.filled + count) % hop_length);
            if self.filled == 0 {
                self.pipeline.listen(&mut self.input, &self.settings);
                while self.pipeline.can_sing() {
                    self.pipeline.sing(&mut self.output);
                    self.hand_over(output);
                }
            }
        }
    }

    /// The output is behind the input, so only the silence after the end makes more than is owed.
    fn hand_over(&mut self, output: &mut [Vec<f32>]) {
        let skipped = self.to_skip.min(self.output[0].len());
        let given = self.owed().min(self.output[0].len() - skipped);
        for (output, hop) in output.iter_mut().zip(&self.output) {
            output.extend_from_slice(&hop[skipped..][..given]);
        }
        self.to_skip -= skipped;
        self.frames_out += given as u64;
    }
}

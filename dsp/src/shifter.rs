//! The real-time entry point: it cuts a host's blocks into hops for the pipeline.

use crate::choir::WIDEST_SPREAD_SECONDS;
use crate::signal::denormals::FlushToZero;
use crate::stream::ceiling::PEAK_SECONDS;
use crate::stream::pipeline::Pipeline;
use crate::stream::reporter::Reporter;
use crate::{Config, ConfigError, Midi, Observer, Settings, Transport};

/// Shifts a voice as it arrives.
///
/// Only [`new`](Self::new) allocates. No other method locks, blocks or panics, and the work per
/// sample is bounded. The output depends on the samples and on when the settings change, never on
/// how the stream is cut into blocks. Settings and keys are delayed along with the audio.
pub struct Shifter {
    /// Input fills these as the last hop's output leaves them.
    hop: Vec<Vec<f32>>,
    filled: usize,
    pipeline: Pipeline,
    reporter: Reporter,
    /// In milliseconds.
    widest_spread: f32,
}

impl Shifter {
    /// Allocates everything.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        config.check()?;
        let mut pipeline = Pipeline::new(&config, 1.0);
        pipeline.choir.prepare();
        Ok(Self {
            hop: vec![vec![0.0; pipeline.timing.host_hop()]; config.outputs()],
            filled: 0,
            widest_spread: 0.0,
            reporter: Reporter::new(&pipeline.timing),
            pipeline,
        })
    }

    /// Processes a block of any length in place. Missing channels count as silent, extra ones are
    /// left alone, and the shortest sets the length. NaN and infinite samples count as silence.
    pub fn process(&mut self, channels: &mut [&mut [f32]], settings: &Settings) {
        self.process_block(channels, settings, None);
    }

    /// As [`process`](Self::process), and tells `observer` what it measures.
    pub fn process_observed(
        &mut self,
        channels: &mut [&mut [f32]],
        settings: &Settings,
        observer: &mut dyn Observer,
    ) {
        self.process_block(channels, settings, Some(observer));
    }

    fn process_block(
        &mut self,
        channels: &mut [&mut [f32]],
        settings: &Settings,
        mut observer: Option<&mut dyn Observer>,
    ) {
        let _flush = FlushToZero::new();
        self.pipeline.controls.is_watched = observer.is_some();
        let used = channels.iter().take(self.hop.len());
        let length = used.map(|channel| channel.len()).min().unwrap_or(0);
        let (hop_length, mut done, mut clamped) = (self.hop[0].len(), 0, None);
        while done < length {
            let count = (hop_length - self.filled).min(length - done);
            for (index, hop) in self.hop.iter_mut().enumerate() {
                let hop = &mut hop[self.filled..][..count];
                match channels.get_mut(index) {
                    Some(channel) => hop.swap_with_slice(&mut channel[done..][..count]),
                    None => hop.fill(0.0),
                }
            }
            (done, self.filled) = (done + count, self.filled + count);
            if self.filled == hop_length {
                self.filled = 0;
                let settings = clamped.get_or_insert_with(|| settings.clamped());
                self.pipeline.listen(&mut self.hop, settings);
                self.pipeline.sing(&mut self.hop);
                self.widest_spread = self.widest_spread.max(self.pipeline.controls.mix().spread);
                self.reporter
                    .report(&self.pipeline, observer.as_deref_mut());
            }
        }
    }

    /// Plays a keyboard event at the next sample.
    pub fn midi(&mut self, event: Midi) {
        self.pipeline.controls.midi(event);
    }

    /// Sets what [`Settings::morph`] slides toward. It holds until it is set again, through a reset too.
    pub fn set_other_side(&mut self, other: Option<&Settings>) {
        self.pipeline.controls.set_other_side(other);
    }

    /// Says where the next sample of the input lies in the song, for an LFO that is synced to it.
    pub fn set_transport(&mut self, transport: Transport) {
        self.pipeline.controls.set_transport(transport, self.filled);
    }

    /// The keys that are held, by a finger or the pedal, oldest first.
    pub fn held_keys(&self) -> impl Iterator<Item = u8> {
        let keyboard = &self.pipeline.controls.keyboard;
        keyboard.all_held().filter_map(|held| held.key)
    }

    /// Forgets all sound and keys. From here on it behaves as a new one would, except that it keeps
    /// MPE zones, which a controller announces only once.
    pub fn reset(&mut self) {
        self.hop.iter_mut().for_each(|channel| channel.fill(0.0));
        (self.filled, self.widest_spread) = (0, 0.0);
        self.pipeline.reset();
        self.reporter.reset();
    }

    /// The delay in samples. No setting changes it.
    pub fn latency(&self) -> usize {
        self.pipeline.timing.latency()
    }

    /// Samples from the end of the input to exact silence, the latency included. Spread adds the
    /// most that it has been since the last reset.
    pub fn tail(&self) -> usize {
        self.tail_with(f64::from(self.widest_spread) / 1000.0)
    }

    /// The [`tail`](Self::tail) under any settings, for a host that asks only once.
    pub fn longest_tail(&self) -> usize {
        self.tail_with(WIDEST_SPREAD_SECONDS)
    }

    fn tail_with(&self, spread_seconds: f64) -> usize {
        let (timing, hops) = (&self.pipeline.timing, self.pipeline.timing.hops());
        let spread = hops.samples(spread_seconds).ceil() as usize;
        self.latency() + (hops.count(PEAK_SECONDS) + spread + 1) * timing.host_hop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Choice, Engine, Mode, Shaping, signal::vector::WIDTH};

    #[test]
    fn every_vector_width_gives_the_same_bits() {
        let voice = glottis_testkit::Singer::new(96_000.0).sing(0.3, |time| 120.0 + 300.0 * time);
        for (index, &engine) in Engine::ALL.iter().enumerate() {
            let mut settings = Settings::default().with_effort(-50.0);
            (settings.pitch, settings.formant, settings.whisper) = (3.0, 2.0, 20.0);
            (settings.sharpness, settings.voices[0].level) = (30.0, 50.0);
            (settings.engine, settings.shaping) = (engine, Shaping::ALL[index / 2 % 2]);
            let config = Config::new(96_000.0, 1, [Mode::Studio, Mode::Live][index % 2]);
            let [narrow, middle, wide] = [0, 1, 2].map(|width| {
                WIDTH.set(width);
                let (mut audio, mut shifter) = (voice.clone(), Shifter::new(config).unwrap());
                shifter.process(&mut [&mut audio], &settings);
                audio
            });
            assert!(narrow == wide && middle == wide, "{engine:?}");
        }
    }
}

//! The real-time processor. `process_hop` is the whole flow of audio:
//!
//! ```text
//! inlet → analysis ─┬→ lead voice ─────┬→ mix → outlet
//!                   └→ harmony voices ─┘
//! ```

use crate::analysis::Analysis;
use crate::choir::Choir;
use crate::choir::control_delay::ControlDelay;
use crate::clock::Hop;
use crate::melody::Controls;
use crate::melody::keyboard::Keyboard;
use crate::signal::denormals::FlushToZero;
use crate::stream::converter::Converter;
use crate::stream::inlet::Inlet;
use crate::stream::outlet::{Outlet, PEAK_SECONDS};
use crate::stream::reporter::Reporter;
use crate::timing::Timing;
use crate::{Config, ConfigError, Midi, Observer, Settings};

/// Shifts a voice as it arrives.
///
/// Only [`new`](Self::new) allocates. No other method locks, blocks or panics, and the work per
/// sample is bounded. The output depends on the samples and on when the settings change, never on
/// how the stream is cut into blocks. Settings and keys are delayed along with the audio.
pub struct Shifter {
    timing: Timing,
    /// Input fills these as the last hop's output leaves them.
    hop: Vec<Vec<f32>>,
    filled: usize,
    /// The same hop at the voice's rate.
    voice_hop: Vec<Vec<f32>>,
    keyboard: Keyboard,
    inlet: Inlet,
    converter: Converter,
    controls: ControlDelay,
    analysis: Analysis,
    /// The next hop to be sung.
    now: Hop,
    choir: Choir,
    outlet: Outlet,
    reporter: Reporter,
}

impl Shifter {
    /// Allocates everything.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        let mut shifter = Self::unprepared(config)?;
        shifter.choir.prepare();
        Ok(shifter)
    }

    /// For a caller that may allocate later, and so need not wait for voices and engines that it never uses.
    pub(crate) fn unprepared(config: Config) -> Result<Self, ConfigError> {
        config.check()?;
        let (timing, channels) = (Timing::of(&config), config.channels);
        let outputs = config.outputs();
        Ok(Self {
            timing,
            hop: vec![vec![0.0; timing.host_hop()]; outputs],
            filled: 0,
            voice_hop: vec![vec![0.0; timing.hop]; outputs],
            keyboard: Keyboard::new(),
            inlet: Inlet::new(&timing, channels),
            converter: Converter::new(&timing, outputs),
            reporter: Reporter::new(&timing),
            controls: ControlDelay::new(&timing),
            analysis: Analysis::new(&timing, channels),
            now: timing.first_hop(1.0),
            choir: Choir::new(&timing, channels, outputs),
            outlet: Outlet::new(timing.hops()),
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
        let used = channels.iter().take(self.hop.len());
        let length = used.map(|channel| channel.len()).min().unwrap_or(0);
        let (mut done, mut clamped) = (0, None);
        while done < length {
            let count = (self.timing.host_hop() - self.filled).min(length - done);
            for (index, hop) in self.hop.iter_mut().enumerate() {
                let hop = &mut hop[self.filled..][..count];
                match channels.get_mut(index) {
                    Some(channel) => hop.swap_with_slice(&mut channel[done..][..count]),
                    None => hop.fill(0.0),
                }
            }
            (done, self.filled) = (done + count, self.filled + count);
            if self.filled == self.timing.host_hop() {
                self.filled = 0;
                self.process_hop(*clamped.get_or_insert_with(|| settings.clamped()));
                let observer = observer.as_deref_mut();
                self.reporter.report(&self.analysis, &self.choir, observer);
            }
        }
    }

    fn process_hop(&mut self, settings: Settings) {
        let (hop, finished) = (self.now, self.timing.finished(self.now));
        let (inputs, voice_hop) = (self.inlet.channels.len(), &mut self.voice_hop);
        self.now = hop.next();
        self.controls.push(Controls::new(settings, &self.keyboard));
        self.inlet.admit(&mut self.hop);
        self.converter.down(&self.inlet.channels, voice_hop);

        let (analysis, controls) = (&mut self.analysis, self.controls.at(hop));
        analysis.listen(&voice_hop[..inputs], &settings);
        analysis.measure(hop, self.choir.needs(&controls.settings));

        let late = &self.controls.finished(hop).settings;
        let balance = self.choir.sing(hop, analysis, &self.controls, voice_hop);

        for (sung, input) in voice_hop.iter_mut().zip(analysis.channels.iter().cycle()) {
            balance.keep_change(sung, input.slice(finished.from.0 as i64, self.timing.hop));
        }
        self.converter.up(voice_hop, &mut self.hop);
        let dry = |channel: usize| self.inlet.delayed(channel.min(inputs - 1));
        self.outlet.run(&mut self.hop, dry, balance, late);
    }

    /// Plays a keyboard event at the next sample.
    pub fn midi(&mut self, event: Midi) {
        self.keyboard.play(event);
    }

    /// The keys that are held, by a finger or the pedal, oldest first.
    pub fn held_keys(&self) -> impl Iterator<Item = u8> {
        self.keyboard.all_held().filter_map(|held| held.key)
    }

    /// Forgets all sound and keys. From here on it behaves as a new one would.
    pub fn reset(&mut self) {
        self.hop.iter_mut().for_each(|channel| channel.fill(0.0));
        self.filled = 0;
        self.keyboard.reset();
        self.inlet.reset();
        self.converter.reset();
        self.controls.reset();
        self.analysis.reset();
        self.now = self.timing.first_hop(1.0);
        self.choir.reset();
        self.outlet.reset();
        self.reporter.reset();
    }

    /// The delay in samples. No setting changes it.
    pub fn latency(&self) -> usize {
        self.timing.latency()
    }

    /// Samples from the end of the input to exact silence, the latency included.
    pub fn tail(&self) -> usize {
        self.latency() + (self.timing.hops().count(PEAK_SECONDS) + 1) * self.timing.host_hop()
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

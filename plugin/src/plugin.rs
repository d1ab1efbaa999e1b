//! Host glue: identity, layouts, and handing each block to the shifter.

use crate::editor::Window;
use crate::params::Parameters;
use crate::telemetry::Telemetry;
use crate::{midi, state};
use glottis_dsp::{Config, Mode, Settings, Shifter};
use nice_plug::prelude::*;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// One plugin in a host. The two differ only in name and look-ahead.
#[derive(Default)]
pub struct Instance<const LIVE: bool> {
    parameters: Arc<Parameters>,
    telemetry: Arc<Telemetry>,
    /// `None` at a sample rate that the shifter refuses; the sound then passes untouched.
    shifter: Option<Shifter>,
    inputs: usize,
}

const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames {
            layout: Some(name),
            ..PortNames::const_default()
        },
        ..AudioIOLayout::const_default()
    }
}

impl<const LIVE: bool> Instance<LIVE> {
    const MODE: Mode = if LIVE { Mode::Live } else { Mode::Studio };

    fn shift(&mut self, channels: &mut [&mut [f32]], span: Range<usize>, settings: &Settings) {
        let Some(shifter) = self.shifter.as_mut().filter(|_| !span.is_empty()) else {
            return;
        };
        let part: &mut [&mut [f32]] = match channels {
            [mono] => &mut [&mut mono[span]],
            [left, right] => &mut [&mut left[span.clone()], &mut right[span]],
            _ => return,
        };
        let mut telemetry = &*self.telemetry;
        if telemetry.is_watched() {
            telemetry.input_peak.measure(part);
            shifter.process_observed(part, settings, &mut telemetry);
            telemetry.output_peak.measure(part);
        } else {
            shifter.process(part, settings);
        }
    }
}

impl<const LIVE: bool> Plugin for Instance<LIVE> {
    const NAME: &'static str = if LIVE { "Glottis Live" } else { "Glottis" };
    const VENDOR: &'static str = "Glottis";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    /// CLAP hosts store a layout's place in this list.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout("Stereo", 2, 2),
        layout("Mono", 1, 1),
        layout("Mono to stereo", 1, 2),
    ];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Window> {
        let (parameters, telemetry) = (self.parameters.clone(), self.telemetry.clone());
        Some(Window::new(Self::NAME, parameters, telemetry))
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffer: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let rate = buffer.sample_rate;
        self.inputs = layout.main_input_channels.map_or(0, NonZeroU32::get) as usize;
        self.shifter = Shifter::new(Config::new(rate.into(), self.inputs, Self::MODE)).ok();

        let latency = self.shifter.as_ref().map_or(0, Shifter::latency);
        context.set_latency_samples(latency as u32);
        let refused = if self.shifter.is_some() { 0.0 } else { rate };
        self.telemetry.refused_rate.store(refused, Relaxed);
        let latency_ms = 1000.0 * latency as f32 / rate;
        self.telemetry.latency_ms.store(latency_ms, Relaxed);
        true
    }

    fn reset(&mut self) {
        if let Some(shifter) = &mut self.shifter {
            shifter.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        // nice-plug has split the host's block at automation; MIDI splits it further.
        let settings = self.parameters.modulated();
        let length = buffer.samples();
        let Some((voice, copies)) = buffer.as_slice().split_at_mut_checked(self.inputs) else {
            return ProcessStatus::Normal;
        };
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let time = (event.timing() as usize).clamp(done, length);
            self.shift(voice, done..time, &settings);
            done = time;
            if let (Some(shifter), Some(event)) = (&mut self.shifter, midi::translate(event)) {
                shifter.midi(event);
            }
        }
        self.shift(voice, done..length, &settings);
        if let ([mono], [copy]) = (voice, copies) {
            copy.copy_from_slice(mono);
        }
        ProcessStatus::Tail(self.shifter.as_ref().map_or(0, Shifter::tail) as u32)
    }
}

impl<const LIVE: bool> ClapPlugin for Instance<LIVE> {
    const CLAP_ID: &'static str = if LIVE {
        "glottis.glottis-live"
    } else {
        "glottis.glottis"
    };
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Shifts a voice's pitch, formants and glottal quality");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::PitchShifter,
        ClapFeature::PitchCorrection,
        ClapFeature::Mono,
        ClapFeature::Stereo,
    ];
}

impl<const LIVE: bool> Vst3Plugin for Instance<LIVE> {
    const VST3_CLASS_ID: [u8; 16] = if LIVE {
        *b"GlottisVoiceLive"
    } else {
        *b"GlottisVoiceMain"
    };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::PitchShift];
}

#[cfg(test)]
mod tests {
    use crate::{Glottis, GlottisLive};
    use nice_plug::prelude::*;

    /// The CLAP IDs and the parameters are pinned through the built bundle, in `tests/`.
    #[test]
    fn the_vst3_ids_never_change() {
        assert_eq!(&Glottis::VST3_CLASS_ID, b"GlottisVoiceMain");
        assert_eq!(&GlottisLive::VST3_CLASS_ID, b"GlottisVoiceLive");
    }
}

//! The two plugins' names, IDs and layouts, as the constants of nice-plug's traits.

use crate::audio::shared::Shared;
use crate::effect::Effect;
use crate::model::params::Parameters;
use glottis_dsp::Mode;
use glottis_host::Class;
use glottis_host::nice::{self, AdaptedEditor, Adapter};
use nice_plug::prelude::*;
use std::sync::Arc;

/// The plugin for a program that wraps it with nice-plug. The two differ only in name and
/// look-ahead.
pub struct Instance<const LIVE: bool>(Adapter);

impl<const LIVE: bool> Default for Instance<LIVE> {
    fn default() -> Self {
        Self(Adapter::new(Arc::new(Self::effect())))
    }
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
    pub(crate) fn effect() -> Effect {
        Effect {
            title: Self::NAME,
            mode: if LIVE { Mode::Live } else { Mode::Studio },
            shared: Shared::default(),
        }
    }

    pub(crate) fn class() -> Class {
        Class::of::<Self>(|| Arc::new(Self::effect()))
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
    /// Room for every controller of every channel in one block, as when a host chases MIDI.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = AdaptedEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.0.params()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<AdaptedEditor> {
        Some(self.0.editor(Self::NAME))
    }

    fn filter_state(state: &mut PluginState) {
        nice::repair(&Parameters::default().table, state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffer: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = [layout.main_input_channels, layout.main_output_channels];
        let channels = channels.map(|it| it.map_or(0, NonZeroU32::get) as usize);
        context.set_latency_samples(self.0.start(buffer.sample_rate, channels));
        true
    }

    fn stop_processing(&mut self) {
        self.0.stop_processing();
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.0.process(buffer, context)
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

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        self.0.remote_controls(Self::VENDOR, context);
    }
}

impl<const LIVE: bool> Vst3Plugin for Instance<LIVE> {
    const VST3_CLASS_ID: [u8; 16] = if LIVE {
        *b"GlottisVoiceLive"
    } else {
        *b"GlottisVoiceMain"
    };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Fx,
        Vst3SubCategory::Custom("Vocals"),
        Vst3SubCategory::PitchShift,
    ];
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

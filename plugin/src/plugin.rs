//! The plugin as nice-plug knows it: its identity and layouts in every format, and the blocks of
//! the CLAP and the standalone.

use crate::audio::midi;
use crate::audio::processor::Processor;
use crate::audio::shared::Shared;
use crate::clap::pages;
use crate::editor::Window;
use crate::model::state;
use crate::panics::contain;
use glottis_dsp::Mode;
use nice_plug::prelude::*;
use std::mem;
use std::sync::Arc;

/// One plugin in a host. The two differ only in name and look-ahead.
pub struct Instance<const LIVE: bool> {
    shared: Shared,
    processor: Processor,
    /// Whether the host stopped processing when there was only silence to process.
    is_asleep: bool,
}

impl<const LIVE: bool> Default for Instance<LIVE> {
    fn default() -> Self {
        let shared = Shared::default();
        Self {
            processor: Processor::new(shared.clone()),
            shared,
            is_asleep: false,
        }
    }
}

pub const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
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
    pub(crate) const MODE: Mode = if LIVE { Mode::Live } else { Mode::Studio };

    pub(crate) fn window(&self) -> Window {
        Window::new(Self::NAME, self.shared.clone())
    }

    pub(crate) fn start(&mut self, rate: f32, channels: [usize; 2]) {
        self.processor.start(rate, channels, Self::MODE);
    }

    pub(crate) fn play(
        &mut self,
        buffer: &mut Buffer,
        mut next_event: impl FnMut() -> Option<NoteEvent<()>>,
    ) -> ProcessStatus {
        // nice-plug has split the host's block at automation; MIDI splits it further.
        let settings = self.shared.parameters.modulated();
        let (length, channels) = (buffer.samples(), buffer.as_slice());
        let mut done = 0;
        while let Some(event) = next_event() {
            let time = (event.timing() as usize).clamp(done, length);
            self.processor.run(channels, done..time, &settings);
            done = time;
            if let Some(event) = midi::translate(event) {
                self.processor.midi(event);
            }
        }
        self.processor.run(channels, done..length, &settings);
        if self.processor.has_rung_out() {
            ProcessStatus::Normal
        } else {
            ProcessStatus::Tail(self.processor.tail() as u32)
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
    /// Room for every controller of every channel in one block, as when a host chases MIDI.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.parameters.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Window> {
        Some(self.window())
    }

    fn filter_state(state: &mut PluginState) {
        // nice-plug would trust whatever a panic left half repaired.
        if contain(|| state::repair(state)).is_none() {
            state.params.clear();
        }
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffer: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = [layout.main_input_channels, layout.main_output_channels];
        self.start(
            buffer.sample_rate,
            channels.map(|it| it.map_or(0, NonZeroU32::get) as usize),
        );
        context.set_latency_samples(self.processor.latency() as u32);
        true
    }

    fn stop_processing(&mut self) {
        self.is_asleep = self.processor.has_rung_out();
    }

    /// nice-plug also calls this on waking, when the held keys and the bend range must stay.
    fn reset(&mut self) {
        if !mem::take(&mut self.is_asleep) {
            self.processor.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        contain(|| self.play(buffer, || context.next_event())).unwrap_or(ProcessStatus::KeepAlive)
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
        pages::declare(&self.shared.parameters, context);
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

//! The public types under nice-plug's traits, driven as that framework's wrappers drive them.

use glottis_plugin::GlottisLive;
use glottis_testkit::{Singer, cents, pitch};
use nice_plug::context::process::SendEventError;
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::*;

const RATE: f32 = 16_000.0;

struct Wrapper(Transport, Option<NoteEvent<()>>);

#[rustfmt::skip]
impl ActivateContext<GlottisLive> for Wrapper {
    fn plugin_api(&self) -> PluginApi { PluginApi::Clap }
    fn execute(&self, (): ()) {}
    fn set_latency_samples(&self, samples: u32) { assert_eq!(samples, 80) }
    fn set_current_voice_capacity(&self, _: u32) {}
}

#[rustfmt::skip]
impl ProcessContext<GlottisLive> for Wrapper {
    fn plugin_api(&self) -> PluginApi { PluginApi::Clap }
    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn transport(&self) -> &Transport { &self.0 }
    fn next_event(&mut self) -> Option<NoteEvent<()>> { self.1.take() }
    fn try_send_event(&mut self, _: NoteEvent<()>) -> Result<(), (NoteEvent<()>, SendEventError)> { Ok(()) }
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

#[test]
fn a_wrappers_parameters_and_notes_are_heard() {
    let mut plugin = GlottisLive::default();
    let parameters = plugin.params().param_map();
    let midi = parameters.iter().find(|it| it.0 == "midi").unwrap().1;
    // SAFETY: The plugin keeps it alive, and this is the wrapper's one thread.
    unsafe {
        midi._internal_set_normalized_value(midi.string_to_normalized_value("Note").unwrap())
    };
    let note = NoteEvent::from_midi(100, &[0x90, 60, 90]).ok();
    let mut wrapper = Wrapper(Transport::new(RATE), note);
    let config = BufferConfig {
        sample_rate: RATE,
        min_buffer_size: None,
        max_buffer_size: 8000,
        process_mode: ProcessMode::Realtime,
    };
    assert!(plugin.activate(&GlottisLive::AUDIO_IO_LAYOUTS[1], &config, &mut wrapper));

    let (mut sound, mut buffer) = (Singer::new(RATE.into()).hold(220.0, 0.5), Buffer::default());
    // SAFETY: The one channel has that length.
    unsafe { buffer.set_slices(8000, |it| it.push(&mut sound)) };
    let (inputs, outputs) = (&mut [], &mut []);
    plugin.process(
        &mut buffer,
        &mut AuxiliaryBuffers { inputs, outputs },
        &mut wrapper,
    );
    let heard = pitch(&buffer.as_slice()[0][4000..7000], RATE.into()).unwrap();
    assert!(cents(heard, 261.63).abs() < 10.0, "{heard} Hz");
}

#[test]
fn a_released_state_is_made_safe_for_a_wrapper() {
    let saved = [
        ("engine", ParamValue::String("dct".into())),
        ("key", ParamValue::I32(99)),
    ];
    let mut state = PluginState {
        version: String::new(),
        params: saved.map(|(id, value)| (id.to_owned(), value)).into(),
        fields: Default::default(),
    };
    GlottisLive::filter_state(&mut state);
    let values = ["engine", "key", "mix"].map(|id| format!("{:?}", state.params[id]));
    assert_eq!(values, ["I32(4)", "I32(11)", "F32(100.0)"]);
}

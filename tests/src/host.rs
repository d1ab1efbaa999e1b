//! Loading a plugin, starting and stopping it, and its saved state.

use crate::callbacks::{Handlers, MainThread, Requests};
use crate::playback::Gesture;
use anyhow::{Context, Result, ensure};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::GuiSize;
use clack_extensions::latency::PluginLatency;
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use glottis_dsp::Mode;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The largest block that the host announces.
const ANNOUNCED_BLOCK: u32 = 512;

/// A file that `cargo xtask test` has put in the folder above the running test.
pub fn built(name: &str) -> PathBuf {
    let test = env::current_exe().expect("a running test has a path");
    test.ancestors().nth(2).expect("cargo's layout").join(name)
}

/// Input and output channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout(pub usize, pub usize);

pub struct Host {
    pub(crate) processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub(crate) instance: PluginInstance<Handlers>,
    pub(crate) layout: Layout,
    /// What the plugin's editor has done to parameters, oldest first.
    pub gestures: Vec<Gesture>,
    /// The IDs and values that the plugin has reported as not to be recorded, oldest first.
    pub reports: Vec<(u32, f64)>,
    /// Whether the last block ended with the plugin asking to sleep.
    pub wants_sleep: bool,
}

impl Host {
    /// One process loads one bundle, and keeps it loaded as a DAW does.
    pub fn load(bundle: &Path, mode: Mode) -> Result<Self> {
        static ENTRY: OnceLock<Result<PluginEntry, String>> = OnceLock::new();
        // SAFETY: Loading runs the library's start-up code, and this is the project's own build.
        let entry =
            ENTRY.get_or_init(|| unsafe { PluginEntry::load(bundle) }.map_err(|it| it.to_string()));
        let entry = entry.clone().map_err(anyhow::Error::msg);
        let entry = entry.with_context(|| format!("cannot load {}", bundle.display()))?;
        let id = match mode {
            Mode::Live => c"glottis.glottis-live",
            _ => c"glottis.glottis",
        };
        let info = HostInfo::new("Glottis tests", "Glottis", "", env!("CARGO_PKG_VERSION"))?;
        let instance =
            PluginInstance::new(|_| Requests::default(), |_| MainThread, &entry, id, &info)?;
        Ok(Self {
            processor: None,
            instance,
            layout: Layout(2, 2),
            gestures: Vec::new(),
            reports: Vec::new(),
            wants_sleep: false,
        })
    }

    /// The plugin under test, started.
    pub fn started(mode: Mode, rate: f64, layout: Layout) -> Self {
        let host = Self::load(&built("bundled/Glottis.clap"), mode);
        let mut host = host.expect("`cargo xtask test` builds the bundle");
        host.start(rate, layout).expect("the plugin starts");
        host
    }

    /// Stops the plugin first if it is running.
    pub fn start(&mut self, rate: f64, layout: Layout) -> Result<()> {
        self.stop();
        self.select(layout)?;
        let configuration = PluginAudioConfiguration {
            sample_rate: rate,
            min_frames_count: 1,
            max_frames_count: ANNOUNCED_BLOCK,
        };
        let processor = self.instance.activate(|_, _| (), configuration)?;
        self.processor = Some(
            processor
                .start_processing()
                .ok()
                .context("it did not start")?,
        );
        self.attend();
        Ok(())
    }

    fn select(&mut self, layout: Layout) -> Result<()> {
        let (configs, plugin) = self.extension::<PluginAudioPortsConfig>();
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..configs.count(&plugin)).find_map(|index| {
            let config = configs.get(&plugin, index, &mut buffer)?;
            let (input, output) = (config.main_input?, config.main_output?);
            let offered = Layout(input.channel_count as usize, output.channel_count as usize);
            (offered == layout).then_some(config.id)
        });
        let id = id.context("the plugin takes mono or stereo")?;
        ensure!(
            configs.select(&plugin, id).is_ok(),
            "{layout:?} was refused"
        );
        self.layout = layout;
        Ok(())
    }

    pub fn stop(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// What a DAW does when the transport jumps.
    pub fn reset(&mut self) {
        self.processor.as_mut().expect("it is started").reset();
    }

    /// What a DAW does when the plugin has slept and there is sound again.
    pub fn sleep_and_wake(&mut self) {
        let stopped = self
            .processor
            .take()
            .expect("it is started")
            .stop_processing();
        self.processor = stopped.start_processing().ok();
    }

    /// Runs the work that the plugin has left for the main thread.
    pub fn attend(&mut self) {
        self.instance.call_on_main_thread_callback();
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let plugin = self.instance.plugin_handle();
        (plugin.get_extension().expect("the plugin has it"), plugin)
    }

    pub fn latency(&mut self) -> usize {
        let (latency, plugin) = self.extension::<PluginLatency>();
        latency.get(&plugin) as usize
    }

    pub fn tail(&mut self) -> usize {
        let (tail, _) = self.extension::<PluginTail>();
        let processor = self.processor.as_mut().expect("it is started");
        tail.get(&processor.plugin_handle()).to_raw() as usize
    }

    /// How often the plugin has asked to be restarted, which is how it would change its latency.
    pub fn restarts_requested(&self) -> usize {
        let read = |requests: &Requests| *requests.restarts.lock().expect("no holder panics");
        self.instance.access_shared_handler(read)
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_size_request(&self) -> Option<GuiSize> {
        let take = |requests: &Requests| requests.size.lock().expect("no holder panics").take();
        self.instance.access_shared_handler(take)
    }

    pub fn render_offline(&mut self) {
        let (render, plugin) = self.extension::<PluginRender>();
        render.set(&plugin, RenderMode::Offline).expect("it may be");
    }

    pub fn save_state(&mut self) -> Vec<u8> {
        let (state, plugin) = self.extension::<PluginState>();
        let mut bytes = Vec::new();
        state.save(&plugin, &mut bytes).expect("saving works");
        bytes
    }

    /// False if the plugin refuses it.
    pub fn load_state(&mut self, mut bytes: &[u8]) -> bool {
        let (state, plugin) = self.extension::<PluginState>();
        state.load(&plugin, &mut bytes).is_ok()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.stop();
    }
}

//! The CLAP, on clack, which keeps a panic from the host. This file has the factory and the state.

mod audio;
mod gui;
mod parameters;
mod ports;

pub use clack_plugin::clack_export_entry;

use crate::player::Player;
use crate::window::{OpenWindow, Window};
use crate::{Class, Plugin, state};
use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::PluginParams;
use clack_extensions::remote_controls::PluginRemoteControls;
use clack_extensions::render::PluginRender;
use clack_extensions::state::{HostState, PluginState, PluginStateImpl};
use clack_extensions::tail::PluginTail;
use clack_plugin::entry::prelude::*;
use clack_plugin::prelude::{
    HostMainThreadHandle, PluginError, PluginExtensions, PluginMainThread, PluginShared,
};
use clack_plugin::stream::{InputStream, OutputStream};
use parameters::Edits;
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString};
use std::io::{Read, Write};
use std::rc::Rc;
use std::sync::Arc;

/// What a CLAP host finds in the library, through [`clack_export_entry`].
pub struct Library(PluginFactoryWrapper<Factory>);

struct Factory(Vec<(Class, PluginDescriptor)>);

impl Library {
    pub fn of(classes: Vec<Class>) -> Result<Self, EntryLoadError> {
        let describe = |class: Class| {
            let features = class.features.iter().flat_map(|&it| CString::new(it));
            let features: Vec<CString> = features.collect();
            let descriptor = PluginDescriptor::new(class.clap_id, class.info.name)
                .with_vendor(class.info.vendor)
                .with_version(class.info.version)
                .with_description(class.description)
                .with_features(features.iter().map(CString::as_c_str));
            (class, descriptor)
        };
        let factory = Factory(classes.into_iter().map(describe).collect());
        Ok(Self(PluginFactoryWrapper::new(factory)))
    }
}

impl Entry for Library {
    /// The export calls [`Library::of`] instead.
    fn new(_path: Option<&CStr>) -> Result<Self, EntryLoadError> {
        Err(EntryLoadError)
    }

    fn declare_factories<'a>(&'a self, builder: &mut EntryFactories<'a>) {
        builder.register_factory(&self.0);
    }
}

impl PluginFactoryImpl for Factory {
    fn plugin_count(&self) -> u32 {
        self.0.len() as u32
    }

    fn plugin_descriptor(&self, index: u32) -> Option<&PluginDescriptor> {
        Some(&self.0.get(index as usize)?.1)
    }

    fn create_plugin<'a>(&'a self, host: HostInfo<'a>, id: &CStr) -> Option<PluginInstance<'a>> {
        let (class, descriptor) = self.0.iter().find(|it| it.1.id() == Some(id))?;
        Some(PluginInstance::new::<Clap>(
            host,
            descriptor,
            |host| {
                let plugin = (class.create)();
                // SAFETY: The host outlives the plugin, and all that holds the edits goes with that.
                let host = unsafe { host.with_arbitrary_lifetime() };
                let edits = Arc::new(Edits::new(host, plugin.table().clone()));
                Ok(Shared { plugin, edits })
            },
            move |host, shared| {
                Ok(MainThread {
                    host,
                    shared,
                    class,
                    layout: Cell::new(0),
                    latency: Cell::new(0),
                    player: RefCell::new(Some(Player::new(&*shared.plugin))),
                    window: Window::new(class.info.name, shared.plugin.clone()),
                    open: RefCell::new(None),
                })
            },
        ))
    }
}

struct Clap;

impl clack_plugin::plugin::Plugin for Clap {
    type AudioProcessor<'a> = audio::AudioThread<'a>;
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread<'a>;

    fn declare_extensions(builder: &mut PluginExtensions<Self>, _: Option<&Shared>) {
        builder
            .register::<PluginAudioPorts>()
            .register::<PluginAudioPortsConfig>()
            .register::<PluginGui>()
            .register::<PluginLatency>()
            .register::<PluginNotePorts>()
            .register::<PluginParams>()
            .register::<PluginRemoteControls>()
            .register::<PluginRender>()
            .register::<PluginState>()
            .register::<PluginTail>();
    }
}

struct Shared {
    plugin: Arc<dyn Plugin>,
    edits: Arc<Edits>,
}

impl PluginShared<'_> for Shared {}

/// The host may call back in from any call made to it, so nothing is borrowed across one.
struct MainThread<'a> {
    host: HostMainThreadHandle<'a>,
    shared: &'a Shared,
    class: &'a Class,
    /// A place among the class's layouts.
    layout: Cell<usize>,
    latency: Cell<u32>,
    /// The audio thread has it while the plugin is active.
    player: RefCell<Option<Player>>,
    window: Window,
    open: RefCell<Option<Rc<OpenWindow>>>,
}

impl<'a> PluginMainThread<'a, Shared> for MainThread<'a> {
    fn on_main_thread(&self) {
        if self.shared.edits.take_dirty()
            && let Some(state) = self.host.get_extension::<HostState>()
        {
            state.mark_dirty(&self.host);
        }
        if let Ok(open) = self.opened() {
            open.attend();
        }
    }
}

/// An open window's last edits need the host, so it closes first.
impl Drop for MainThread<'_> {
    fn drop(&mut self) {
        self.open.take();
    }
}

/// The state comes after its length, in eight bytes.
impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let bytes = state::save(&*self.shared.plugin);
        output.write_all(&(bytes.len() as u64).to_le_bytes())?;
        Ok(output.write_all(&bytes)?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let (mut length, mut bytes) = ([0; 8], Vec::new());
        input.read_exact(&mut length)?;
        let length = u64::from_le_bytes(length);
        if length <= state::MOST_BYTES as u64 {
            input.take(length).read_to_end(&mut bytes)?;
        }
        if !state::load(&*self.shared.plugin, &bytes) {
            return Err(PluginError::Message("the saved state cannot be read"));
        }
        self.rescan_values();
        Ok(())
    }
}

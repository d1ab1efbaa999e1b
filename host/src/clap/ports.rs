//! One audio port each way, and one for notes. Hosts store their IDs, and a layout's place.

use super::MainThread;
use clack_extensions::audio_ports::*;
use clack_extensions::audio_ports_config::*;
use clack_extensions::note_ports::*;
use clack_plugin::prelude::*;

impl MainThread<'_> {
    /// The input's and the output's.
    pub(super) fn channels(&self) -> [usize; 2] {
        self.class.layouts[self.layout.get()].1
    }
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, _is_input: bool) -> u32 {
        1
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        let (channels, side) = (self.channels(), usize::from(!is_input));
        if index == 0 {
            writer.set(&AudioPortInfo {
                id: ClapId::new(side as u32),
                name: ["Input", "Output"][side].as_bytes(),
                channel_count: channels[side] as u32,
                flags: AudioPortFlags::IS_MAIN,
                port_type: AudioPortType::from_channel_count(channels[side] as u32),
                in_place_pair: (channels[0] == channels[1]).then(|| ClapId::new(is_input.into())),
            });
        }
    }
}

impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        self.class.layouts.len() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let port = |count: usize| MainPortInfo {
            channel_count: count as u32,
            port_type: AudioPortType::from_channel_count(count as u32),
        };
        if let Some((name, [inputs, outputs])) = self.class.layouts.get(index as usize) {
            writer.write(&AudioPortsConfiguration {
                id: ClapId::new(index),
                name: name.as_bytes(),
                input_port_count: 1,
                output_port_count: 1,
                main_input: Some(port(*inputs)),
                main_output: Some(port(*outputs)),
            });
        }
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let place = Some(id.get() as usize).filter(|&it| it < self.class.layouts.len());
        let place = place.ok_or(PluginError::Message("there is no such layout"))?;
        self.layout.set(place);
        Ok(())
    }
}

impl PluginNotePortsImpl for MainThread<'_> {
    fn count(&self, is_input: bool) -> u32 {
        is_input.into()
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut NotePortInfoWriter) {
        if is_input && index == 0 {
            writer.set(&NotePortInfo {
                id: ClapId::new(0),
                name: b"Note Input",
                supported_dialects: NoteDialects::CLAP | NoteDialects::MIDI,
                preferred_dialect: Some(NoteDialect::Clap),
            });
        }
    }
}

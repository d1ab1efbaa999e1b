//! The plugin's parameters, by the names and the text that a DAW shows.

use crate::Host;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::prelude::ClapId;
use std::ffi::CString;

#[derive(Clone, Debug)]
pub struct Parameter {
    pub id: ClapId,
    pub name: String,
    /// The lowest value is always 0.
    pub highest: f64,
    pub default: f64,
    pub flags: ParamInfoFlags,
}

impl Host {
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let (params, plugin) = self.extension::<PluginParams>();
        let mut buffer = ParamInfoBuffer::new();
        let describe = |index: u32| {
            let info = params.get_info(&plugin, index, &mut buffer)?;
            Some(Parameter {
                id: info.id,
                name: String::from_utf8_lossy(info.name).into_owned(),
                highest: info.max_value,
                default: info.default_value,
                flags: info.flags,
            })
        };
        (0..params.count(&plugin)).filter_map(describe).collect()
    }

    pub fn id_of(&mut self, name: &str) -> ClapId {
        let found = self.parameters().into_iter().find(|it| it.name == name);
        found.unwrap_or_else(|| panic!("no parameter {name}")).id
    }

    pub fn to_text(&mut self, id: ClapId, value: f64) -> String {
        let (params, plugin) = self.extension::<PluginParams>();
        let mut buffer = [0; 64];
        let text = params.value_to_text(&plugin, id, value, &mut buffer);
        String::from_utf8_lossy(text.expect("every value has a text")).into_owned()
    }

    pub fn to_value(&mut self, id: ClapId, text: &str) -> f64 {
        let (params, plugin) = self.extension::<PluginParams>();
        let typed = CString::new(text).expect("text has no zero byte");
        let value = params.text_to_value(&plugin, id, &typed);
        value.unwrap_or_else(|| panic!("{text} is not a value"))
    }

    /// A parameter's present value.
    pub fn shown(&mut self, name: &str) -> String {
        let id = self.id_of(name);
        let (params, plugin) = self.extension::<PluginParams>();
        let value = params.get_value(&plugin, id).expect("it has a value");
        self.to_text(id, value)
    }
}

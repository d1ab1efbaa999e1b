//! Any state that can be parsed is repaired to one safe value for each parameter, and its other
//! fields come back the same from being saved again.
#![no_main]

use glottis_dsp::{Field, Kind};
use glottis_plugin::Glottis;
use nice_plug::plugin::{ParamValue, Plugin, PluginState};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut state) = serde_json::from_slice::<PluginState>(bytes) else {
        return;
    };
    Glottis::filter_state(&mut state);
    assert_eq!(state.params.len(), Field::all().count());
    for field in Field::all() {
        assert!(match (field.kind(), &state.params[field.id()]) {
            (Kind::Continuous(it), ParamValue::F32(value)) => it.range().contains(value),
            (Kind::Continuous(it), &ParamValue::I32(value)) => it.range().contains(&(value as f32)),
            (Kind::Menu(entries), &ParamValue::I32(place)) => (place as usize) < entries.len(),
            (Kind::Switch, ParamValue::Bool(_)) => true,
            _ => false,
        });
    }
    let parameters = Glottis::default().params();
    parameters.deserialize_fields(&state.fields);
    let saved = parameters.serialize_fields();
    parameters.deserialize_fields(&saved);
    assert_eq!(parameters.serialize_fields(), saved);
});

//! Any state that nice-plug can parse is repaired to one safe value for each parameter.
#![no_main]

// By path, since depending on the plugin would build its whole editor for the fuzzer.
#[allow(dead_code)]
#[path = "../../plugin/src/model/field.rs"]
mod field;
#[allow(dead_code)]
#[path = "../../plugin/src/model/state.rs"]
mod state;

use field::Field;
use nice_plug::plugin::{ParamValue, PluginState};
use state::Extras;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut state) = serde_json::from_slice::<PluginState>(bytes) else {
        return;
    };
    state::repair(&mut state);
    assert_eq!(state.params.len(), Field::all().count());
    for field in Field::all() {
        assert!(match (field, &state.params[field.id()]) {
            (Field::Control(control), ParamValue::F32(value)) => control.range().contains(value),
            (Field::Control(control), &ParamValue::I32(value)) => {
                control.range().contains(&(value as f32))
            }
            (_, ParamValue::Bool(_)) => field.is_switch(),
            (_, ParamValue::String(id)) => field.entries().iter().any(|entry| entry.id == id),
            _ => false,
        });
    }
    let extras = Extras::from_fields(&state.fields);
    assert!(Extras::ZOOMS.contains(&extras.zoom));
    assert_eq!(Extras::from_fields(&extras.to_fields()), extras);
});

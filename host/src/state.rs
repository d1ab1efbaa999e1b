//! Saved state: JSON with each parameter under its ID, and the plugin's own fields.

use crate::{Kind, Parameter, Plugin};
use nice_plug::plugin::{ParamValue, PluginState};
use std::sync::atomic::Ordering::Relaxed;

/// Many times the largest real state. It ends a stream that never does.
pub(crate) const MOST_BYTES: usize = 1 << 24;

pub fn save(plugin: &dyn Plugin) -> Vec<u8> {
    let rows = plugin.table().rows.iter();
    let saved = rows.map(|it| (it.parameter.id.to_owned(), write(&it.parameter, it.value())));
    let state = PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: saved.collect(),
        fields: plugin.fields(),
    };
    serde_json::to_vec(&state).expect("every key is a string")
}

/// False, with nothing changed, if the bytes do not start with a state. What follows it is passed
/// over, since a host may keep data of its own there.
pub fn load(plugin: &dyn Plugin, bytes: &[u8]) -> bool {
    let mut states = serde_json::Deserializer::from_slice(bytes).into_iter::<PluginState>();
    let Some(Ok(state)) = states.next() else {
        return false;
    };
    for row in &plugin.table().rows {
        row.set(read(&row.parameter, &state));
    }
    plugin.load_fields(&state.fields);
    plugin.table().is_newly_loaded.store(true, Relaxed);
    plugin.table().repaint.request();
    true
}

/// A value that is missing or of the wrong type takes its default, or it would keep the previous
/// song's. A wild one is clamped.
pub(crate) fn read(parameter: &Parameter, state: &PluginState) -> f32 {
    let is_number = matches!(parameter.kind, Kind::Continuous { .. } | Kind::Whole(_));
    let number = match (&parameter.kind, state.params.get(parameter.id)) {
        (_, Some(&ParamValue::F32(number))) if is_number && !number.is_nan() => number,
        (_, Some(&ParamValue::I32(number))) if is_number => number as f32,
        (Kind::Switch | Kind::Bypass, Some(&ParamValue::Bool(is_on))) => is_on.into(),
        (Kind::Menu(entries), Some(ParamValue::String(id))) => {
            let place = entries.iter().position(|it| it[0] == id);
            place.map_or(parameter.default, |it| it as f32)
        }
        _ => parameter.default,
    };
    let (low, high) = parameter.ends();
    match parameter.steps() {
        0 => number.clamp(low, high),
        _ => number.clamp(low, high).round(),
    }
}

pub(crate) fn write(parameter: &Parameter, plain: f32) -> ParamValue {
    match &parameter.kind {
        Kind::Continuous { .. } => ParamValue::F32(plain),
        Kind::Whole(_) => ParamValue::I32(plain as i32),
        Kind::Menu(entries) => ParamValue::String(entries[plain as usize][0].to_owned()),
        Kind::Switch | Kind::Bypass => ParamValue::Bool(plain != 0.0),
    }
}

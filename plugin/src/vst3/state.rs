//! Saved state: the same JSON as the CLAP's, with no length before it.

use super::table::{Row, Table};
use crate::model::state::repair;
use nice_plug::params::InternalParamMut;
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamPtr, Params};
use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

/// Thousands of times a real state's size; it ends a stream that never does.
const MOST_BYTES: usize = 1 << 24;

pub fn gather(table: &Table) -> PluginState {
    let saved = |row: &Row| {
        let plain = row.plain_value();
        let value = match row.pointer {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::IntParam(_) => ParamValue::I32(plain as i32),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain >= 0.5),
            ParamPtr::EnumParam(_) => {
                ParamValue::String(row.field.entries()[plain as usize].id.into())
            }
        };
        (row.field.id().to_owned(), value)
    };
    PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: table.rows().iter().map(saved).collect(),
        fields: table.shared.parameters.serialize_fields(),
    }
}

pub fn restore(table: &Table, mut state: PluginState) {
    repair(&mut state);
    for row in table.rows() {
        // SAFETY: The table keeps its parameters alive, and their values are held in atomics.
        unsafe {
            match (row.pointer, state.params.get(row.field.id())) {
                (ParamPtr::FloatParam(it), Some(&ParamValue::F32(number))) => {
                    (*it)._internal_set_plain_value(number)
                }
                (ParamPtr::IntParam(it), Some(&ParamValue::I32(number))) => {
                    (*it)._internal_set_plain_value(number)
                }
                (ParamPtr::BoolParam(it), Some(&ParamValue::Bool(on))) => {
                    (*it)._internal_set_plain_value(on)
                }
                (ParamPtr::EnumParam(it), Some(ParamValue::String(id))) => (*it).set_from_id(id),
                _ => false,
            };
        }
        row.mark_fresh();
    }
    table.shared.parameters.deserialize_fields(&state.fields);
    table.shared.repaint.request();
}

pub fn save(table: &Table, stream: ComRef<IBStream>) -> bool {
    let Ok(mut bytes) = serde_json::to_vec(&gather(table)) else {
        return false;
    };
    let mut rest = &mut bytes[..];
    while !rest.is_empty() {
        // A host that leaves the count alone has taken it all.
        let mut count = rest.len() as i32;
        // SAFETY: The stream reads no more than the length that it is given.
        let result = unsafe { stream.write(rest.as_mut_ptr().cast(), count, &mut count) };
        match rest.get_mut(count as usize..) {
            Some(unwritten) if result == kResultOk && count > 0 => rest = unwritten,
            _ => return false,
        }
    }
    true
}

/// Reads from where the stream stands, as a host may keep a header of its own before that.
pub fn load(table: &Table, stream: ComRef<IBStream>) -> bool {
    let (mut bytes, mut part) = (Vec::new(), [0_u8; 4096]);
    while bytes.len() < MOST_BYTES {
        let mut count = 0;
        // SAFETY: The stream writes no more than the length that it is given. Hosts differ on
        // whether a short read is a failure, so only the count is trusted.
        unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as i32, &mut count) };
        match part.get(..count as usize) {
            None | Some([]) => break,
            Some(read) => bytes.extend_from_slice(read),
        }
    }
    // Whatever follows the JSON is the host's too.
    let state = serde_json::Deserializer::from_slice(&bytes)
        .into_iter()
        .next();
    let state = state.and_then(Result::ok);
    state.map(|state| restore(table, state)).is_some()
}

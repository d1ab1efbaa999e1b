//! The parameters as a VST3 host knows them: by number, and with values from 0 to 1.

use super::ffi::wide;
use crate::{Kind, Parameter};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::{ParameterInfo, UnitID};

/// `None` for NaN.
pub fn fraction(value: f64) -> Option<f32> {
    (!value.is_nan()).then_some(value.clamp(0.0, 1.0) as f32)
}

/// A unit's ID is its place among `groups`, counted from 1.
pub fn info(parameter: &Parameter, groups: &[&str]) -> ParameterInfo {
    let kind = match parameter.kind {
        Kind::Menu(_) => kIsList,
        Kind::Bypass => kIsBypass,
        _ => 0,
    };
    let group = groups.iter().position(|&it| it == parameter.group);
    ParameterInfo {
        id: parameter.number(),
        title: wide(parameter.name),
        shortTitle: wide(parameter.name),
        // A value's text has its unit in it.
        units: wide(""),
        stepCount: parameter.steps() as i32,
        defaultNormalizedValue: parameter.fraction(parameter.default).into(),
        unitId: group.map_or(0, |it| it as UnitID + 1),
        flags: kCanAutomate | kind,
    }
}

/// Ardour stores these. A switch's plain value has always been its fraction.
pub fn plain(parameter: &Parameter, fraction: f32) -> f32 {
    match parameter.is_switch() {
        true => fraction,
        false => parameter.plain(fraction),
    }
}

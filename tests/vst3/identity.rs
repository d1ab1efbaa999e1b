//! What songs and plugin browsers depend on.

use crate::*;
use glottis_tests::vst3::{factory, text};
use std::collections::HashSet;
use std::ffi::CStr;
use std::mem;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::{Vst::*, *};

/// Loading by ID pins the class IDs.
#[test]
fn the_parameters_are_the_claps_and_never_change() {
    let pinned: Vec<&str> = include_str!("../fixtures/parameters.txt").lines().collect();
    for host in MODES.map(Vst3Host::new) {
        let describe = |it: ParameterInfo| {
            let (id, name) = (it.id, text(&it.title));
            assert_ne!(it.flags & kCanAutomate, 0);
            assert_eq!(it.flags & kIsBypass != 0, name == "Bypass");
            let steps = if (1..=127).contains(&it.stepCount) {
                it.stepCount
            } else {
                4
            };
            let at = |step| host.to_text(id, f64::from(step) / f64::from(steps));
            let values: Vec<String> = (0..=steps).map(at).collect();
            let default = host.to_text(id, it.defaultNormalizedValue);
            format!("{id} | {name} | {default} | {}", values.join(", "))
        };
        let shown = host
            .parameters()
            .filter(|it| it.flags & (kIsHidden | kIsProgramChange) == 0);
        assert_eq!(shown.map(describe).collect::<Vec<_>>(), pinned);
    }
}

#[test]
fn the_hidden_parameters_keep_their_ids_and_are_named_so_that_hosts_skip_them() {
    let host = Vst3Host::new(Mode::Studio);
    let hidden: Vec<_> = host
        .parameters()
        .filter(|it| it.flags & kIsHidden != 0)
        .collect();
    assert!(hidden.len() == 16 * 130);
    for it in &hidden {
        assert!(text(&it.title).starts_with("MIDI CC "));
        // Ardour sends each one that differs on every load.
        assert_eq!(host.value(it.id), it.defaultNormalizedValue);
    }
    let numbers = (0..16).flat_map(|channel| (0..=255).map(move |number| (channel, number)));
    let mapped = numbers.filter_map(|(channel, number)| host.controller_id(channel, number));
    let ids: HashSet<_> = hidden.iter().map(|it| it.id).collect();
    assert_eq!(mapped.collect::<HashSet<_>>(), ids);
    assert_eq!(host.controller_id(0, 64), Some(2_147_481_632));
    assert_eq!(host.controller_id(15, 129), Some(2_147_483_647));
}

#[test]
fn each_parameter_is_in_a_named_unit() {
    let host = Vst3Host::new(Mode::Studio);
    let units = host.controller.cast::<IUnitInfo>().unwrap();
    // SAFETY: Zeros are valid there, and the pointer is to a live value.
    let unit_of = |parameter: ParameterInfo| unsafe {
        let mut info: UnitInfo = mem::zeroed();
        let is_it =
            |index| units.getUnitInfo(index, &mut info) == kResultOk && info.id == parameter.unitId;
        assert!((0..units.getUnitCount()).any(is_it));
        assert_eq!(info.parentUnitId, kRootUnitId);
        text(&info.name)
    };
    let shown = host
        .parameters()
        .filter(|it| it.flags & (kIsHidden | kIsProgramChange) == 0);
    let names: Vec<String> = shown.map(unit_of).collect();
    assert_eq!(names[..3], ["Pitch", "Pulse", "Pulse"]);
}

#[test]
fn both_plugins_are_listed_under_vocals() {
    let factory = factory().cast::<IPluginFactory2>().unwrap();
    // SAFETY: Zeros are valid there, the pointer is to a live value, and each text ends in a zero.
    let describe = |index| unsafe {
        let mut info: PClassInfo2 = mem::zeroed();
        let read = |text| CStr::from_ptr(text).to_str().unwrap();
        (factory.getClassInfo2(index, &mut info) == kResultOk).then(|| {
            [info.name.as_ptr(), info.subCategories.as_ptr()]
                .map(read)
                .join(": ")
        })
    };
    let classes: Vec<String> = (-1..4).filter_map(describe).collect();
    let expected = ["Glottis", "Glottis Live"].map(|it| format!("{it}: Fx|Vocals|Pitch Shift"));
    assert_eq!(classes, expected);
}

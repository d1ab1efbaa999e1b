//! What songs depend on. A change to the table breaks them; only additions are allowed.

use crate::*;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

/// The number is the hash of the string ID, in VST3 too. Then come the name, the default, and the
/// values at even steps of the automation range.
fn table(host: &mut Host) -> Vec<String> {
    let parameters = host.parameters();
    let describe = |it: glottis_tests::Parameter| {
        assert!(it.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        assert_eq!(
            it.flags.contains(ParamInfoFlags::IS_BYPASS),
            it.name == "Bypass"
        );
        let is_stepped = it.flags.contains(ParamInfoFlags::IS_STEPPED);
        let steps = if is_stepped && it.highest <= 127.0 {
            it.highest
        } else {
            4.0
        };
        let default = host.to_text(it.id, it.default);
        let text = |step: u32| host.to_text(it.id, it.highest * f64::from(step) / steps);
        let values: Vec<String> = (0..=steps as u32).map(text).collect();
        format!(
            "{} | {} | {default} | {}",
            it.id,
            it.name,
            values.join(", ")
        )
    };
    parameters.into_iter().map(describe).collect()
}

/// Loading by ID pins the CLAP IDs.
#[test]
fn plugin_ids_and_parameter_ids_and_ranges_never_change() {
    let pinned: Vec<&str> = include_str!("../fixtures/parameters.txt").lines().collect();
    for mode in MODES {
        let table = table(&mut mono_host(mode));
        assert!(table == pinned, "the table is now:\n{}", table.join("\n"));
    }
}

#[test]
fn every_parameter_is_in_a_group_and_the_main_knobs_are_on_the_first_page() {
    let mut host = mono_host(Mode::Studio);
    let parameters = host.parameters();
    let (params, plugin) = host.extension::<PluginParams>();
    let mut buffer = ParamInfoBuffer::new();
    for index in 0..parameters.len() as u32 {
        let info = params.get_info(&plugin, index, &mut buffer).unwrap();
        assert!(!info.module.is_empty());
    }
    let past_the_last = parameters.len() as u32;
    assert!(
        params
            .get_info(&plugin, past_the_last, &mut buffer)
            .is_none()
    );

    let (remote, plugin) = host.extension::<PluginRemoteControls>();
    let name = |id| &parameters.iter().find(|it| it.id == id).unwrap().name[..];
    let page = |index| -> Vec<&str> {
        let mut buffer = RemoteControlsPageBuffer::new();
        let ids = remote.get(&plugin, index, &mut buffer).unwrap().param_ids;
        ids.into_iter().flatten().map(name).collect()
    };
    assert_eq!(page(0)[..3], ["Pitch", "Formant", "Open Quotient"]);
    let others = (1..remote.count(&plugin)).flat_map(page);
    assert_eq!(others.count(), parameters.len());
}

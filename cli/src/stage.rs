//! The flags that let a MIDI file's controllers and programs work the controls.

use crate::report;
use anyhow::{Result, anyhow, ensure};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use glottis_presets::Folder;
use glottis_presets::stage::{Pedal, SetList, Setup};
use std::path::PathBuf;

pub fn args() -> [Arg; 2] {
    [
        Arg::new("cc")
            .long("cc")
            .value_name("NUMBER,CONTROL,FROM,TO")
            .action(ArgAction::Append)
            .allow_hyphen_values(true)
            .help("Let the MIDI file's controller sweep a control, as in 11,pitch,0,12; may be repeated"),
        Arg::new("set-list")
            .long("set-list")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("Let its program changes pick from this list of presets, one on each line"),
    ]
}

pub fn is_given(flags: &ArgMatches) -> bool {
    flags.contains_id("cc") || flags.contains_id("set-list")
}

pub fn setup(flags: &ArgMatches) -> Result<Setup> {
    let mut setup = Setup::default();
    for line in flags.get_many::<String>("cc").into_iter().flatten() {
        let pedal = line.parse().map_err(|cause| anyhow!("--cc: {cause}"))?;
        setup.pedals.push(pedal);
    }
    let most = Pedal::MOST;
    ensure!(setup.pedals.len() <= most, "--cc can be given {most} times");
    if let Some(file) = flags.get_one::<PathBuf>("set-list") {
        let (list, warnings) = SetList::load(file, Folder::user().as_ref())?;
        warnings.iter().for_each(report::warning);
        setup.set_list = list;
    }
    if is_given(flags) && !flags.contains_id("midi-file") {
        report::warning("--cc and --set-list do nothing without --midi-file");
    }
    Ok(setup)
}

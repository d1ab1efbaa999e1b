//! The flags that make the controls move: routes, the other side of a morph, and variations.

use crate::args::{file_flag, number, number_arg, path};
use crate::curve::Curve;
use crate::{presets, report};
use anyhow::{Result, anyhow, ensure};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use glottis_dsp::{Control, Route, Routes, Settings, Source};
use glottis_presets::text;

pub fn args() -> [Arg; 4] {
    let sources: Vec<&str> = Source::ALL.iter().map(|it| it.id()).collect();
    [
        Arg::new("route")
            .long("route")
            .value_name("SOURCE,CONTROL,AMOUNT")
            .action(ArgAction::Append)
            .help(format!(
                "Let a source turn a control, as in lfo1,pitch,2; up to {} times, or none to drop a preset's [{}]",
                Routes::MOST,
                sources.join(", ")
            )),
        file_flag("preset-b", "NAME").help("The preset that --morph slides toward"),
        number_arg("variations", "N")
            .value_parser(value_parser!(u32).range(1..=999))
            .help("Write this many numbered files, each with its own seed"),
        number_arg("vary", "percent").requires("variations").help(format!(
            "Move the character's knobs in each by up to this much of their travel [default: {}]",
            Settings::USUAL_VARIATION
        )),
    ]
}

/// A flag takes the place of the preset's route between the same source and control.
pub fn routes(flags: &ArgMatches, presets: Routes) -> Result<Routes> {
    let given = || flags.get_many::<String>("route").into_iter().flatten();
    let is_none = |line: &&String| line.trim().eq_ignore_ascii_case("none");
    let lines = || given().filter(|it| !is_none(it));
    let ends = |route: Route| (route.source(), route.control());
    let is_replaced = |old: Route| lines().any(|it| text::route(it).map(ends) == Ok(ends(old)));
    let is_dropped = given().any(|it| is_none(&it));
    let mut routes = presets
        .iter()
        .filter(|&it| !is_dropped && !is_replaced(it))
        .collect();
    for line in lines() {
        text::add_route(&mut routes, line).map_err(|cause| anyhow!("--{cause}"))?;
    }
    Ok(routes)
}

/// The other side is its preset as it stands, whatever the controls' flags say.
pub fn other_side(
    flags: &ArgMatches,
    settings: &Settings,
    curve: Option<&Curve>,
) -> Result<Option<Settings>> {
    let morphs = settings.morph > 0.0
        || curve.is_some_and(|it| it.sets(Control::Morph.into()))
        || settings
            .routes
            .iter()
            .any(|it| it.control() == Control::Morph);
    let Some(name) = path(flags, "preset-b") else {
        if morphs {
            report::warning("there is nothing to morph to without --preset-b");
        }
        return Ok(None);
    };
    let other = presets::load(&name)?.settings;
    let is_in_a_key = other.tune > 0.0 || other.voices.iter().any(|it| it.level > 0.0);
    if !morphs && !flags.contains_id("morph") {
        report::warning("--preset-b is not heard without --morph");
    } else if is_in_a_key && other.key != settings.key {
        report::warning(
            "--preset-b keeps its own key, which takes over at the middle of the morph",
        );
    }
    Ok(Some(other))
}

pub fn vary(flags: &ArgMatches) -> Result<f32> {
    let percent = number(flags, "vary", 0.0..=100.0)?;
    Ok(percent.map_or(Settings::USUAL_VARIATION, |it| it as f32))
}

/// Says what the routes of either side lack, and what is given for routes that are not there.
pub fn check(flags: &ArgMatches, settings: &Settings, other: Option<&Settings>) -> Result<()> {
    let routes = || {
        other
            .into_iter()
            .chain([settings])
            .flat_map(|it| it.routes.iter())
    };
    let (has_keys, has_tempo) = (flags.contains_id("midi-file"), flags.contains_id("tempo"));
    ensure!(
        !has_tempo || has_keys || routes().next().is_some(),
        "--tempo is for a --midi-file, or for a --route from a synced LFO"
    );
    let is_played = |it: &Source| {
        matches!(
            it,
            Source::Velocity | Source::Pressure | Source::Wheel | Source::Slide
        )
    };
    if let Some(source) = routes()
        .map(Route::source)
        .find(is_played)
        .filter(|_| !has_keys)
    {
        report::warning(format!(
            "the {} source stays at 0 without --midi-file",
            source.id()
        ));
    }
    let is_synced = [settings.lfo1_sync, settings.lfo2_sync] != [Default::default(); 2];
    if is_synced && !has_tempo {
        report::warning("a synced LFO runs at 120 BPM; give the song's tempo with --tempo");
    }
    Ok(())
}

//! Prints the speed figures of both modes, on signals that it synthesises. With `--blocks` it prints
//! only the slowest blocks of the default engine, and with `--harmony` only those of five voices.

mod blocks;
mod choir;
mod instance;
mod peer;
mod signals;
mod timing;

use anyhow::Result;
use glottis_dsp::{Choice, Config, Control, Engine, Mode, Settings, Shifter};
use std::env;
use timing::{Times, least_of_rounds};

const MODES: [(&str, Mode); 2] = [("Glottis", Mode::Studio), ("Glottis Live", Mode::Live)];
const RATE: f64 = 48_000.0;
/// The shift for every figure that does not name one, in semitones.
const SHIFT: f32 = 5.0;
/// A common host block, and long enough that reading the clock costs nothing.
const MEAN_BLOCK: usize = 512;
/// The smallest block in common use, where one slow block is a dropout.
const SMALL_BLOCK: usize = 64;
const SHIFTS: [f32; 4] = [0.0, SHIFT, -24.0, 24.0];
const KNOBS: [(Control, f32); 3] = [
    (Control::Formant, 2.0),
    (Control::Oq, 1.3),
    (Control::Rq, 2.0),
];

fn main() -> Result<()> {
    if let Some(name) = env::args().skip_while(|it| it != instance::FLAG).nth(1) {
        return instance::measure(&name);
    }
    println!(
        "Each block's time is the best of {} passes, and each figure for one voice the best of {} rounds.",
        timing::PASSES,
        timing::ROUNDS
    );
    let phrase = signals::phrase(RATE);
    let hard_signals = signals::hard(RATE);
    for (name, mode) in MODES {
        println!("\n== {name} ==");
        let only = |flag: &str| env::args().any(|it| it == flag);
        if !only("--harmony") {
            let hard = hard_signals.iter().map(|it| &it.1[..]);
            blocks::print(mode, &hard.chain([&phrase[..]]).collect::<Vec<_>>())?;
            if only("--blocks") {
                continue;
            }
            print_speeds(mode, &uses()?, &phrase, &hard_signals)?;
            print_rates(mode)?;
        }
        choir::print(mode, &phrase)?;
        instance::print(name)?;
    }
    Ok(())
}

/// Each engine with Pitch alone, and the default one with the knobs on and with five voices.
fn uses() -> Result<Vec<(&'static str, Settings)>> {
    let plain = Settings::default();
    let engines = Engine::ALL.iter().map(|&engine| {
        let mut settings = plain;
        settings.engine = engine;
        (engine.id(), settings)
    });
    let others = [("knobs", knobs()), ("Choir", preset("Choir")?)];
    Ok(engines.chain(others).collect())
}

fn knobs() -> Settings {
    let turn = |settings: Settings, &(knob, value): &(Control, f32)| settings.with(knob, value);
    KNOBS.iter().fold(Settings::default(), turn)
}

fn preset(name: &str) -> Result<Settings> {
    Ok(glottis_presets::find(name, None)?.settings)
}

fn time(
    config: Config,
    settings: Settings,
    shift: f32,
    signal: &[f32],
    block: usize,
) -> Result<Times> {
    let settings = settings.with(Control::Pitch, shift);
    Times::of(signal, config, block, || {
        let mut shifter = Shifter::new(config)?;
        Ok(move |channels: &mut [&mut [f32]]| shifter.process(channels, &settings))
    })
}

/// The share of real time that it takes.
fn load(mode: Mode, settings: Settings, rate: f64, signal: &[f32]) -> Result<f64> {
    Ok(time(
        Config::new(rate, 1, mode),
        settings,
        SHIFT,
        signal,
        MEAN_BLOCK,
    )?
    .load())
}

/// In percent, for each signal at each shift.
fn worst_blocks(mode: Mode, settings: Settings, signals: &[(&str, Vec<f32>)]) -> Result<Vec<f64>> {
    let config = Config::new(RATE, 2, mode);
    let cases = signals
        .iter()
        .flat_map(|(_, signal)| SHIFTS.map(|shift| (signal, shift)));
    cases
        .map(|(signal, shift)| {
            let times = time(config, settings, shift, signal, SMALL_BLOCK)?;
            Ok(100.0 * times.share_of_deadline(0.999))
        })
        .collect()
}

fn print_speeds(
    mode: Mode,
    uses: &[(&str, Settings)],
    phrase: &[f32],
    signals: &[(&str, Vec<f32>)],
) -> Result<()> {
    println!(
        "\nMono at 48 kHz and {SHIFT:+} semitones; the worst block is the 99.9th percentile, as above"
    );
    println!(
        "{:10}{:>14}{:>16}{:>14}",
        "", "x real time", "x Signalsmith", "worst block"
    );
    let loads = least_of_rounds(|| {
        let ours = uses
            .iter()
            .map(|&(_, settings)| load(mode, settings, RATE, phrase));
        ours.chain(peer::load(phrase).transpose()).collect()
    })?;
    let peer = loads.get(uses.len());
    for (&(name, settings), load) in uses.iter().zip(&loads) {
        let ratio = peer.map_or("-".to_owned(), |peer| format!("{:.1}", peer / load));
        let shares = least_of_rounds(|| worst_blocks(mode, settings, signals))?;
        let (speed, worst) = (load.recip(), shares.into_iter().fold(0.0, f64::max));
        println!("{name:10}{speed:14.0}{ratio:>16}{worst:13.1}%");
    }
    match peer {
        Some(load) => println!("Signalsmith Stretch: {:.0} times real time.", load.recip()),
        None => println!("Signalsmith Stretch: not built; it needs the feature `signalsmith`."),
    }
    Ok(())
}

fn print_rates(mode: Mode) -> Result<()> {
    let phrases = [RATE, 96_000.0, 192_000.0].map(|rate| (rate, signals::phrase(rate)));
    let loads = least_of_rounds(|| {
        let load_at =
            |(rate, phrase): &(f64, Vec<f32>)| load(mode, Settings::default(), *rate, phrase);
        phrases.iter().map(load_at).collect()
    })?;
    let (double, quadruple) = (loads[1] / loads[0], loads[2] / loads[0]);
    println!("\nCost over 48 kHz: {double:.2} at 96 kHz, {quadruple:.2} at 192 kHz");
    Ok(())
}

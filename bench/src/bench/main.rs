//! Prints the speed figures of both modes, on signals that it synthesises.

mod instance;
mod peer;
mod signals;
mod timing;

use anyhow::Result;
use glottis_dsp::{Choice, Config, Control, Engine, Mode, Settings, Shifter};
use std::env;
use timing::Times;

const MODES: [(&str, Mode); 2] = [("Glottis", Mode::Studio), ("Glottis Live", Mode::Live)];
const RATE: f64 = 48_000.0;
/// The shift for every figure that does not name one, in semitones.
const SHIFT: f32 = 5.0;
/// A common host block, and long enough that reading the clock costs nothing.
const MEAN_BLOCK: usize = 512;
/// The smallest block in common use, where one slow block is a dropout.
const SMALL_BLOCK: usize = 64;
const SHIFTS: [f32; 4] = [0.0, SHIFT, -24.0, 24.0];

fn main() -> Result<()> {
    if let Some(name) = env::args().skip_while(|it| it != instance::FLAG).nth(1) {
        return instance::measure(&name);
    }
    println!(
        "Each block's time is the best of {} passes.",
        timing::PASSES
    );
    let phrase = signals::phrase(RATE);
    let peer = peer::speed(&phrase)?;
    match peer {
        Some(speed) => println!("Signalsmith Stretch: {speed:.0} times real time."),
        None => println!("Signalsmith Stretch: not built; it needs the feature `signalsmith`."),
    }
    let hard_signals = signals::hard(RATE);
    for (name, mode) in MODES {
        println!("\n== {name} ==");
        print_worst_blocks(mode, &hard_signals)?;
        print_engines(mode, &phrase, &hard_signals, peer)?;
        print_rates(mode)?;
        instance::print(name)?;
    }
    Ok(())
}

fn time(config: Config, engine: Engine, shift: f32, signal: &[f32], block: usize) -> Result<Times> {
    let mut settings = Settings::default().with(Control::Pitch, shift);
    settings.engine = engine;
    Times::of(signal, config, block, || {
        let mut shifter = Shifter::new(config)?;
        Ok(move |channels: &mut [&mut [f32]]| shifter.process(channels, &settings))
    })
}

fn speed(mode: Mode, engine: Engine, rate: f64, signal: &[f32]) -> Result<f64> {
    Ok(time(
        Config::new(rate, 1, mode),
        engine,
        SHIFT,
        signal,
        MEAN_BLOCK,
    )?
    .times_real_time())
}

fn worst_block(mode: Mode, engine: Engine, shift: f32, signal: &[f32]) -> Result<f64> {
    let times = time(
        Config::new(RATE, 2, mode),
        engine,
        shift,
        signal,
        SMALL_BLOCK,
    )?;
    Ok(100.0 * times.share_of_deadline(0.999))
}

fn print_worst_blocks(mode: Mode, signals: &[(&str, Vec<f32>)]) -> Result<()> {
    let deadline = 1000.0 * SMALL_BLOCK as f64 / RATE;
    println!(
        "\n99.9th-percentile stereo block of {SMALL_BLOCK}, as a share of its {deadline:.2} ms"
    );
    println!(
        "{:10}{}",
        "semitones",
        SHIFTS.map(|shift| format!("{shift:>+9}")).concat()
    );
    for (name, signal) in signals {
        print!("{name:10}");
        for shift in SHIFTS {
            print!(
                "{:8.1}%",
                worst_block(mode, Engine::default(), shift, signal)?
            );
        }
        println!();
    }
    Ok(())
}

fn print_engines(
    mode: Mode,
    phrase: &[f32],
    signals: &[(&str, Vec<f32>)],
    peer: Option<f64>,
) -> Result<()> {
    println!(
        "\nMono at 48 kHz and {SHIFT:+} semitones; the worst block is over all the cases above"
    );
    println!(
        "{:10}{:>14}{:>16}{:>14}",
        "engine", "x real time", "x Signalsmith", "worst block"
    );
    for &engine in Engine::ALL {
        let speed = speed(mode, engine, RATE, phrase)?;
        let ratio = peer.map_or("-".to_owned(), |peer| format!("{:.1}", speed / peer));
        let mut worst = 0.0;
        for (_, signal) in signals {
            for shift in SHIFTS {
                worst = worst_block(mode, engine, shift, signal)?.max(worst);
            }
        }
        println!("{:10}{speed:14.0}{ratio:>16}{worst:13.1}%", engine.id());
    }
    Ok(())
}

fn print_rates(mode: Mode) -> Result<()> {
    let speed_at = |rate: f64| speed(mode, Engine::default(), rate, &signals::phrase(rate));
    let base = speed_at(RATE)?;
    let (double, quadruple) = (base / speed_at(96_000.0)?, base / speed_at(192_000.0)?);
    println!("\nCost over 48 kHz: {double:.2} at 96 kHz, {quadruple:.2} at 192 kHz");
    Ok(())
}

//! The slowest blocks under the ways of playing that cost most. A singer hears the worst block.

use crate::timing::{Times, least_of_rounds};
use crate::{RATE, SHIFT, SHIFTS, SMALL_BLOCK, knobs, preset};
use anyhow::Result;
use glottis_dsp::{Config, Control, Cycle, Midi, Mode, Observer, Settings, Shifter};
use std::f32::consts::TAU;
use std::hint::black_box;

/// What a player does before the block that starts at some second.
type Gesture = fn(f32, &mut Settings, &mut Shifter);

struct Case {
    name: &'static str,
    settings: Settings,
    shifts: &'static [f32],
    is_watched: bool,
    gesture: Gesture,
}

/// It is told all that an open editor is.
struct Editor;

impl Observer for Editor {
    fn cycle(&mut self, cycle: &Cycle) {
        black_box(cycle);
    }
}

pub fn print(mode: Mode, signals: &[&[f32]]) -> Result<()> {
    let case = |name: &'static str, settings: Settings| Case {
        name,
        settings,
        shifts: &SHIFTS,
        is_watched: false,
        gesture: |_, _, _| {},
    };
    let cases = [
        case("Pitch alone", Settings::default()),
        case("knobs", knobs()),
        Case {
            is_watched: true,
            ..case("knobs, editor open", knobs())
        },
        Case {
            gesture: turn_knobs,
            ..case("knobs in motion", knobs())
        },
        case("Choir", preset("Choir")?),
        Case {
            gesture: play_chords,
            shifts: &[0.0, SHIFT],
            ..case("MIDI Choir, chords", preset("MIDI Choir")?)
        },
    ];
    let deadline = 1000.0 * SMALL_BLOCK as f64 / RATE;
    println!(
        "\nSlowest stereo blocks of {SMALL_BLOCK} over all signals and shifts, as a share of their {deadline:.2} ms"
    );
    println!("{:20}{:>9}{:>9}", "", "99.9%", "maximum");
    for case in cases {
        let shares = least_of_rounds(|| slowest(mode, &case, signals))?;
        let worst = |first: usize| {
            shares[first..]
                .iter()
                .copied()
                .step_by(2)
                .fold(0.0, f64::max)
        };
        println!("{:20}{:8.1}%{:8.1}%", case.name, worst(0), worst(1));
    }
    Ok(())
}

/// The percentile and the maximum in percent, for each signal at each shift.
fn slowest(mode: Mode, case: &Case, signals: &[&[f32]]) -> Result<Vec<f64>> {
    let (config, mut shares) = (Config::new(RATE, 2, mode), Vec::new());
    for (signal, &shift) in signals
        .iter()
        .flat_map(|it| case.shifts.iter().map(move |shift| (it, shift)))
    {
        let times = Times::of(signal, config, SMALL_BLOCK, || {
            let mut shifter = Shifter::new(config)?;
            let (mut settings, mut samples) = (case.settings.with(Control::Pitch, shift), 0);
            Ok(move |channels: &mut [&mut [f32]]| {
                (case.gesture)(samples as f32 / RATE as f32, &mut settings, &mut shifter);
                samples += SMALL_BLOCK;
                match case.is_watched {
                    true => shifter.process_observed(channels, &settings, &mut Editor),
                    false => shifter.process(channels, &settings),
                }
            })
        })?;
        shares.extend([0.999, 1.0].map(|it| 100.0 * times.share_of_deadline(it)));
    }
    Ok(shares)
}

/// Each at its own rate. Formant rests at 0 half of the time, so it stops and starts.
fn turn_knobs(seconds: f32, settings: &mut Settings, _: &mut Shifter) {
    let wave = |hertz: f32| (TAU * hertz * seconds).sin();
    settings.formant = 3.0 * wave(0.7).max(0.0);
    (settings.oq, settings.effort) = (1.0 + 0.3 * wave(2.1), 100.0 * wave(1.3));
}

/// A new chord of four keys each second, with a rest before it, so that the voices start afresh.
fn play_chords(seconds: f32, _: &mut Settings, shifter: &mut Shifter) {
    let (is_held, is_silent) = (seconds.fract() < 0.7, shifter.held_keys().next().is_none());
    if is_held && is_silent {
        let root = 55 + 2 * (seconds as u8 % 3);
        [0, 4, 7, 12]
            .into_iter()
            .for_each(|step| shifter.midi(Midi::NoteOn(root + step)));
    } else if !is_held && !is_silent {
        shifter.midi(Midi::AllNotesOff);
    }
}

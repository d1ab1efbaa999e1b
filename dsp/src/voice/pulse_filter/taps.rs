//! Turns a [`Ratio`] into FIR taps for one pitch.
//!
//! A wave with a given gain on each harmonic repeats every period. Cut out by any window whose
//! copies a period apart sum to one, it is a filter with exactly those gains.

use super::ratio::{Ratio, Shelf};
use crate::pulse::{HARMONICS, Harmonics};
use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad};
use crate::signal::fir::Fir;
use crate::signal::harmonics::{PASS_BAND, powers};
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{LANES, Lanes, vectorised};
use crate::signal::window::slopes;
use crate::timing::Timing;
use realfft::num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;

/// Under this pitch only every second or third harmonic is set, which bounds the taps and their cost.
pub const LOWEST_HZ: f64 = 45.0;
/// The window is a period long, and fades in and out over this share of one.
const FADE: f64 = 0.5;
/// An edit moves the open phase, which comes before the closure. So the taps ring ahead by this
/// share of a period, or by as much of that as the look-ahead holds.
const AHEAD: f64 = 0.9;
/// A real voice's top is mostly noise, which a sharper closure lifts no more than it does the band
/// under it: VocalSet's belters gain as much at 8-16 kHz as at 2-5. These are those bands' middles,
/// and the corner between them.
pub const BRIGHT_HZ: f64 = 3500.0;
const TOP_HZ: f64 = 12_000.0;
pub const CORNER_HZ: f64 = 7000.0;

pub fn design(fir: &mut Fir, ratio: &Ratio, gain: f64, period: Samples, timing: &Timing) {
    let (mut shelf, lookahead) = (ratio.shelf, timing.level_delay);
    let stride = (period / timing.rate.period(LOWEST_HZ)).ceil();
    let added = std::array::from_fn(|n| {
        let harmonic = (n + 1) * stride as usize;
        let own = ratio.gains.get(harmonic - 1);
        own.map_or(Complex64::ZERO, |own| {
            (own - shelf.at(harmonic as f64)) * gain
        })
    });
    let period = period / stride;
    (shelf.old, shelf.new) = (shelf.old * stride, shelf.new * stride);
    shelf.gain *= gain;
    let fade = (FADE * period).min(lookahead as f64).max(1.0);
    let reach = (AHEAD * period).min(lookahead as f64).max(1.0);
    let (ahead, behind) = ((reach as usize).min(lookahead), period + fade - reach);
    let first = -(ahead as f64);
    fir.change(ahead + behind as usize + 1, ahead, |taps| {
        // Rumble and DC are no part of the pulse, and pass as they are.
        write_wave(taps, 1.0 - shelf.gain, &added, period, first);
        let lines = [reach + first, 1.0, behind - first, 1.0];
        slopes(taps, lines.map(|line| (line / fade) as f32));
        add_shelf(&mut taps[ahead..], shelf, period);
        hold_top(taps, shelf, period, timing.rate);
    });
}

fn hold_top(taps: &mut [f32], shelf: Shelf, period: Samples, rate: Rate) {
    let level = |hertz: f64| shelf.at(hertz / rate.hertz(period)).norm();
    let cut = 1.0 - (level(BRIGHT_HZ) / level(TOP_HZ)) as f32;
    if cut > 0.0 {
        let shelf = GroupBiquad::new(&Biquad::low_pass(rate, CORNER_HZ).blended(cut));
        shelf.run(&mut BiquadState::default(), taps);
    }
}

/// The bilinear transform of the shelf. A return shorter than half a sample is held there.
fn add_shelf(taps: &mut [f32], shelf: Shelf, period: Samples) {
    let [old, new] = [shelf.old, shelf.new].map(|time| (2.0 * time * period).max(1.0));
    let (scale, pole) = (shelf.gain / (1.0 + new), (new - 1.0) / (new + 1.0));
    taps[0] += (scale * (1.0 + old)) as f32;
    let mut tail = scale * (1.0 - old + pole * (1.0 + old));
    for tap in &mut taps[1..] {
        if tail.abs() < 1e-9 {
            break;
        }
        *tap += tail as f32;
        tail *= pole;
    }
}

/// Writes the periodic wave from the time `first`, with `offset` as its gain at 0 Hz.
fn write_wave(taps: &mut [f32], offset: f64, gains: &Harmonics, period: Samples, first: Samples) {
    let narrow = |value: Complex64| Complex32::new(value.re as f32, value.im as f32);
    let count = ((PASS_BAND * period) as usize).min(HARMONICS);
    let gains = gains.map(|gain| narrow(gain * 2.0 / period));
    let (step, before) = (
        Complex64::cis(TAU / period),
        Complex64::cis(TAU * (first - 1.0) / period),
    );
    let angles = powers::<LANES>(step).map(|angle| narrow(angle * before));
    let angles = [angles.map(|it| it.re), angles.map(|it| it.im)];
    let stride = narrow(step.powu(LANES as u32));
    sum_harmonics(
        taps,
        (offset / period) as f32,
        &gains[..count],
        angles,
        stride,
    );
}

vectorised! {
    /// Horner's rule on a vector of instants at a time.
    fn sum_harmonics(taps: &mut [f32], offset: f32, gains: &[Complex32], angles: [Lanes; 2], stride: Complex32) {
        let [mut cosines, mut sines] = angles;
        for chunk in taps.as_chunks_mut::<LANES>().0 {
            let [mut real, mut imaginary] = [[0.0; LANES]; 2];
            for gain in gains.iter().rev() {
                for n in 0..LANES {
                    let (a, b) = (real[n] + gain.re, imaginary[n] + gain.im);
                    (real[n], imaginary[n]) = (a * cosines[n] - b * sines[n], a * sines[n] + b * cosines[n]);
                }
            }
            for n in 0..LANES {
                chunk[n] = offset + real[n];
                (cosines[n], sines[n]) = (cosines[n] * stride.re - sines[n] * stride.im, cosines[n] * stride.im + sines[n] * stride.re);
            }
        }
    }
}

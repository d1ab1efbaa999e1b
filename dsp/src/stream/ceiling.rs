//! A ceiling that no fault upstream can pass. A limiter turns the sound down within a hop, and the
//! start of a peak that it is too late for is bent under the limit, and never cut flat.

use crate::choir::WIDEST_SPREAD_SECONDS;
use crate::signal::biquad::TINY;
use crate::signal::history::History;
use crate::signal::units::Rate;
use crate::signal::vector::{peak, ramp, vectorised};

/// The ceiling rests on the input's peak over this long: the longest lowered cycle and its ringing.
/// It is also the tail, since a silent input brings the ceiling down to zero.
pub const PEAK_SECONDS: f64 = 0.05;
/// The limit over the input's peak, for each voice at full level: 11.8 dB.
const LIMIT: f32 = 3.9;
/// The limiter aims for this share of the limit, and the bend starts there.
const KNEE: f32 = 0.85;
/// A colour can triple a dark voice's peaks. So while the input peaks under this, -6 dBFS, each voice
/// is held under full scale too, unless Output is raised. For a hotter input that limit gives way.
const SAFE_PEAK: f32 = 0.502;
const FULL_SCALE: f32 = 0.99;
const RELEASE_SECONDS: f64 = 0.02;
/// The release starts from no more than 6 dB down, so that a huge sample does not mute what follows.
const MOST_HELD: f32 = 2.0;
/// Only peaks from -40 dBFS up that are turned down by a decibel are worth telling of.
const TOLD_PEAK: f32 = 0.01;
const TOLD_EXCESS: f32 = 1.12;

/// The deepest cut that the output's ceiling has made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limiting {
    /// How far it turned the sound down.
    pub decibels: f32,
    /// When, from the start of the output.
    pub seconds: f64,
}

pub struct Ceiling {
    hops: Rate,
    peaks: History,
    window: usize,
    /// The hops that Spread adds to the window.
    spread: usize,
    /// The output's peak is what is held, not the gain, so an onset lifts the limit at once.
    held: f32,
    release: f32,
    pub deepest: Option<Limiting>,
}

impl Ceiling {
    pub fn new(hops: Rate) -> Self {
        let window = hops.count(PEAK_SECONDS);
        Self {
            hops,
            peaks: History::new(window + hops.count(WIDEST_SPREAD_SECONDS)),
            spread: 0,
            window,
            held: 0.0,
            release: 1.0 - hops.smoothing(RELEASE_SECONDS),
            deepest: None,
        }
    }

    pub fn reset(&mut self) {
        self.peaks.reset();
        (self.held, self.deepest) = (0.0, None);
    }

    /// A voice that Spread has delayed comes from input that is as much older.
    pub fn allow_for_spread(&mut self, milliseconds: f32) {
        self.spread = self.hops.samples(f64::from(milliseconds) / 1000.0) as usize;
    }

    /// Limits a hop of so many `voices`, whose input peaked at `input`. `gain` is still to come.
    pub fn run(&mut self, hop: &mut [Vec<f32>], input: f32, voices: f32, gain: f32) {
        self.peaks.push_one(input);
        let recent = peak(self.peaks.latest(self.window + self.spread));
        let safe = FULL_SCALE * (recent / SAFE_PEAK).max(1.0).powi(2) / gain.min(1.0);
        let limit = voices * safe.min(LIMIT * recent);
        let (knee, output) = (
            KNEE * limit,
            hop.iter().map(|it| peak(it)).fold(0.0, nan_or_max),
        );
        debug_assert!(
            output.is_finite(),
            "a voice made a sample that is not finite"
        );

        let before = self.held.min(MOST_HELD * knee);
        let is_over = output > knee && output.is_finite();
        self.held = (if is_over { output } else { 0.0 }).max(before * self.release - TINY);
        let limiter = |held: f32| if held > knee { knee / held } else { 1.0 };
        for channel in hop {
            ramp(channel, limiter(before), limiter(self.held));
            if is_over || !output.is_finite() {
                bend(channel, knee, limit - knee);
            }
        }
        if is_over && knee > TOLD_PEAK && output > TOLD_EXCESS * knee {
            self.note(20.0 * (output / knee).log10());
        }
    }

    fn note(&mut self, decibels: f32) {
        if self.deepest.is_none_or(|it| decibels > it.decibels) {
            let seconds = self.hops.seconds((self.peaks.end() - 1) as f64);
            self.deepest = Some(Limiting { decibels, seconds });
        }
    }
}

fn nan_or_max(most: f32, peak: f32) -> f32 {
    if peak.is_nan() || peak > most {
        peak
    } else {
        most
    }
}

vectorised! {
    /// Leaves the `knee` at its own slope, and goes toward `room` above it.
    fn bend(block: &mut [f32], knee: f32, room: f32) {
        for sample in block {
            let over = sample.abs() - knee;
            let bent = (knee + room * (over / (over + room))).copysign(*sample);
            *sample = if !sample.is_finite() { 0.0 } else if over > 0.0 { bent } else { *sample };
        }
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic = "not finite"]
fn a_nan_fails_any_test_before_it_is_zeroed() {
    Ceiling::new(Rate(750.0)).run(&mut [vec![f32::NAN]], 0.0, 1.0, 1.0);
}

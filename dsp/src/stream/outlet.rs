//! The output's way out: mix, a ceiling that no fault upstream can pass, gain and bypass.

use crate::Settings;
use crate::choir::Balance;
use crate::signal::biquad::TINY;
use crate::signal::glide::Glide;
use crate::signal::history::History;
use crate::signal::units::Rate;
use crate::signal::vector::{mix_ramped, peak, ramp, vectorised};

/// The ceiling rests on the input's peak over this long: the longest lowered cycle and its ringing.
/// It is also the tail, since a silent input brings the ceiling down to zero.
pub const PEAK_SECONDS: f64 = 0.05;
/// The hard limit over the input's peak, for each voice at full level: 11.8 dB.
const LIMIT: f32 = 3.9;
/// The limiter aims for this share of the limit.
const AIM: f32 = 0.9;
/// A colour can triple a dark voice's peaks. So while the input peaks under this, -6 dBFS, each voice
/// is held under full scale too, unless Output is raised. For a hotter input that limit gives way.
const SAFE_PEAK: f32 = 0.502;
const FULL_SCALE: f32 = 0.99;
const RELEASE_SECONDS: f64 = 0.02;
/// The release starts from no more than 6 dB down, so that a huge sample does not mute what follows.
const MOST_HELD: f32 = 2.0;
/// The smoothing of Mix, Output and Bypass.
const KNOB_SECONDS: f64 = 0.004;

pub struct Outlet {
    peaks: History,
    window: usize,
    held: f32,
    release: f32,
    smoothing: f32,
    mix: Glide,
    gain: Glide,
}

impl Outlet {
    pub fn new(hops: Rate) -> Self {
        let window = hops.count(PEAK_SECONDS);
        Self {
            peaks: History::new(window),
            window,
            held: 0.0,
            release: 1.0 - hops.smoothing(RELEASE_SECONDS),
            smoothing: hops.smoothing(KNOB_SECONDS),
            mix: Glide::default(),
            gain: Glide::default(),
        }
    }

    pub fn reset(&mut self) {
        self.peaks.reset();
        (self.held, self.mix, self.gain) = (0.0, Glide::default(), Glide::default());
    }

    /// Turns a hop of what the voices [changed](Balance::keep_change) into the output, given each channel's dry hop.
    pub fn run<'a>(
        &mut self,
        hop: &mut [Vec<f32>],
        dry: impl Fn(usize) -> &'a [f32],
        balance: Balance,
        settings: &Settings,
    ) {
        let (mix, decibels) = if settings.bypass {
            (0.0, 0.0)
        } else {
            (settings.mix / 100.0, settings.output)
        };
        let mix = self.mix.step(mix, self.smoothing);
        let decibels = self.gain.step(decibels, self.smoothing);
        let kept = |mix: f32, lead: f32| 1.0 - mix * (1.0 - lead);
        let kept = (kept(mix.0, balance.lead.0), kept(mix.1, balance.lead.1));
        let (mut input, mut output) = (0.0f32, 0.0f32);
        for (index, channel) in hop.iter_mut().enumerate() {
            debug_assert!(
                peak(channel).is_finite(),
                "a voice made a sample that is not finite"
            );
            ramp(channel, mix.0, mix.1);
            mix_ramped(channel, dry(index), kept.0, kept.1);
            (input, output) = (input.max(peak(dry(index))), output.max(peak(channel)));
        }
        self.peaks.push_one(input);
        let recent = peak(self.peaks.latest(self.window));
        let gains = [decibels.0, decibels.1].map(|decibels| match decibels {
            0.0 => 1.0,
            _ => 10f32.powf(decibels / 20.0),
        });
        let safe =
            FULL_SCALE * (recent / SAFE_PEAK).max(1.0).powi(2) / gains[0].max(gains[1]).min(1.0);
        let limit = balance.headroom * safe.min(LIMIT * recent);

        // The output's peak is what is held, not the gain, so an onset lifts the limit at once.
        let aim = AIM * limit;
        let before = self.held.min(MOST_HELD * aim);
        let over = if output > aim && output.is_finite() {
            output
        } else {
            0.0
        };
        self.held = over.max(before * self.release - TINY);
        let limiter = |held: f32| if held > aim { aim / held } else { 1.0 };
        for channel in hop {
            ramp(channel, limiter(before), limiter(self.held));
            clip(channel, limit);
            ramp(channel, gains[0], gains[1]);
        }
    }
}

vectorised! {
    fn clip(block: &mut [f32], limit: f32) {
        for sample in block {
            *sample = if sample.is_nan() { 0.0 } else { sample.min(limit).max(-limit) };
        }
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic = "not finite"]
fn a_nan_fails_any_test_before_it_is_zeroed() {
    let (balance, dry) = (Balance::default(), [0.0]);
    Outlet::new(Rate(750.0)).run(
        &mut [vec![f32::NAN]],
        |_| &dry,
        balance,
        &Settings::default(),
    );
}

//! The output's way out: mix, ceiling, gain and bypass.

use super::ceiling::Ceiling;
use crate::Settings;
use crate::choir::Balance;
use crate::signal::smoother::Smoother;
use crate::signal::units::Rate;
use crate::signal::vector::{mix_ramped, peak, ramp};

/// The smoothing of Mix, Output and Bypass.
const KNOB_SECONDS: f64 = 0.004;

pub struct Outlet {
    pub ceiling: Ceiling,
    smoothing: f32,
    mix: Smoother,
    gain: Smoother,
}

impl Outlet {
    pub fn new(hops: Rate) -> Self {
        Self {
            ceiling: Ceiling::new(hops),
            smoothing: hops.smoothing(KNOB_SECONDS),
            mix: Smoother::default(),
            gain: Smoother::default(),
        }
    }

    pub fn reset(&mut self) {
        self.ceiling.reset();
        (self.mix, self.gain) = Default::default();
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
        let mut input = 0.0f32;
        for (index, channel) in hop.iter_mut().enumerate() {
            ramp(channel, mix.0, mix.1);
            mix_ramped(channel, dry(index), kept.0, kept.1);
            input = input.max(peak(dry(index)));
        }
        let gains = [decibels.0, decibels.1].map(|decibels| match decibels {
            0.0 => 1.0,
            _ => 10f32.powf(decibels / 20.0),
        });
        self.ceiling.allow_for_spread(settings.spread);
        self.ceiling
            .run(hop, input, balance.headroom, gains[0].max(gains[1]));
        for channel in hop {
            ramp(channel, gains[0], gains[1]);
        }
    }
}

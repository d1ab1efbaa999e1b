//! Irregular vibration of the folds: what Rough, Growl and Fry do to each cycle as it is scheduled.

use super::fry::Fry;
use super::growl::Growl;
use crate::signal::noise::Noise;
use crate::signal::units::Rate;
use crate::signal::vector::energy;
use crate::voice::context::Context;
use crate::voice::mark::Voiced;

/// At full Rough a pulse comes up to this much of a period late, and its strength varies by this
/// much either way. That is a local jitter of about 3% and a shimmer of about 17%: three to four
/// times the levels from which clinics call a voice hoarse.
const JITTER: f64 = 0.065;
const SHIMMER: f32 = 0.3;
/// Above this pitch the tract rings across several cycles and evens them out, so both grow with
/// the pitch, up to a limit.
const RINGING_HZ: f64 = 130.0;
const MOST_SCALE: f64 = 2.0;

/// The input as the folds' next cycle meets it.
pub struct Sung {
    pub hertz: f64,
    pub dbfs: f32,
    /// The length of the output's cycle.
    pub seconds: f64,
}

pub struct Folds {
    rate: Rate,
    noise: Noise,
    growl: Growl,
    fry: Fry,
}

impl Folds {
    pub fn new(rate: Rate, seed: u64) -> Self {
        Self {
            rate,
            noise: Noise::seeded(seed),
            growl: Growl::default(),
            fry: Fry::default(),
        }
    }

    /// Perturbs the next cycle, which follows one of `elapsed` seconds. Creak sets its ratio too.
    pub fn perturb(&mut self, cycle: &mut Voiced, elapsed: f64, context: &Context) {
        let (settings, analysis, noise) = (context.settings, context.analysis, &mut self.noise);
        let pulse = &mut cycle.pulse;
        noise.follow_seed(settings.seed);
        if settings.growl > 0.0 || settings.fry > 0.0 {
            let now = context.hop.input(context.hop.until);
            let sound = analysis.cycles_until(&analysis.mix, now, cycle.period);
            let sung = Sung {
                hertz: self.rate.hertz(cycle.period),
                dbfs: 10.0 * (energy(sound) / sound.len() as f32 + 1e-20).log10(),
                seconds: elapsed,
            };
            match self.fry.creak(settings.fry / 100.0, &sung, noise) {
                Some((hertz, creak)) => (cycle.ratio, *pulse) = (hertz / sung.hertz, creak),
                None => *pulse = self.growl.next(settings.growl / 100.0, &sung, noise),
            }
        }
        if settings.rough > 0.0 {
            // Only ever late, so that a grain never needs input that has not arrived.
            let rough = settings.rough / 100.0;
            let scale =
                (self.rate.hertz(cycle.period) * cycle.ratio / RINGING_HZ).clamp(1.0, MOST_SCALE);
            pulse.delay += JITTER * scale * f64::from(rough * noise.sample().abs());
            pulse.strength *= 1.0 + SHIMMER * scale.powf(0.25) as f32 * rough * noise.sample();
        }
    }
}

//! How loud the singer is, from 0 to 1.

use crate::Settings;
use crate::signal::units::{Rate, approach};

/// The power is smoothed twice over this long, which leaves a bass's pulses under a decibel of ripple.
const POWER_SECONDS: f64 = 0.005;
/// -120 dBFS.
const SILENCE: f32 = 1e-12;

pub struct LevelFollower {
    smoothing: f32,
    power: [f32; 2],
    decibels: f32,
    value: f32,
}

impl LevelFollower {
    pub fn new(hops: Rate) -> Self {
        Self {
            smoothing: hops.smoothing(POWER_SECONDS),
            power: [SILENCE; 2],
            decibels: 10.0 * SILENCE.log10(),
            value: 0.0,
        }
    }

    /// The seconds by which it follows a rise late.
    pub fn lag(settings: &Settings) -> f64 {
        2.0 * POWER_SECONDS + f64::from(settings.level_attack) / 1000.0
    }

    /// The RMS level in dBFS, before the attack and the release.
    pub fn decibels(&self) -> f32 {
        self.decibels
    }

    /// Takes a hop that has this DC `offset`, and that will sound for `seconds`.
    pub fn follow(&mut self, hop: &[f32], offset: f32, seconds: f64, settings: &Settings) -> f32 {
        let energy: f32 = hop.iter().map(|sample| (sample - offset).powi(2)).sum();
        let [once, twice] = &mut self.power;
        *once += (energy / hop.len() as f32 + SILENCE - *once) * self.smoothing;
        *twice += (*once - *twice) * self.smoothing;
        self.decibels = 10.0 * twice.log10();

        let (low, high) = (settings.level_low, settings.level_high);
        let target = match low == high {
            true => f32::from(self.decibels > low),
            false => ((self.decibels - low) / (high - low)).clamp(0.0, 1.0),
        };
        let milliseconds = match target > self.value {
            true => settings.level_attack,
            false => settings.level_release,
        };
        let share = approach(seconds, f64::from(milliseconds) / 1000.0) as f32;
        // It must arrive, so that under the lower level a routed knob is exactly where it stands.
        self.value = match (target - self.value).abs() < 1e-4 {
            true => target,
            false => self.value + (target - self.value) * share,
        };
        self.value
    }
}

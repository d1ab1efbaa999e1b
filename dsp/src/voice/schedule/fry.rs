//! Vocal fry: a register of slow, uneven pulses that each die away before the next (Keating,
//! Garellek and Kreiman, 2015). A voice falls into it where its pitch and pressure sink.

use super::folds::Sung;
use crate::signal::noise::Noise;
use crate::signal::units::approach;
use crate::voice::mark::Perturbation;

/// Each pulse's rate is drawn from this range, and its strength varies by this much either way.
const CREAK_HZ: (f64, f64) = (39.0, 64.0);
const SHIMMER: f32 = 0.25;
/// The voice's usual pitch and level are its means over about a phrase.
const USUAL_SECONDS: f64 = 0.8;
/// This far under them, a voice is as low and as quiet as the end of a phrase gets.
const LOW_SEMITONES: f64 = 4.0;
const QUIET_DB: f64 = 12.0;
/// Readiness to creak runs from 0 to 1. An ordinary cycle has the first of these, and a low or a
/// quiet one gains the second. The third is chance, which lets creak spread in patches.
const ORDINARY: f64 = 0.25;
const SINKING: f64 = 0.35;
const CHANCE: f64 = 0.2;
const PATCH_SECONDS: (f64, f64) = (0.1, 0.3);
/// A register holds until readiness has changed by this much, so that the two do not flutter.
const HYSTERESIS: f64 = 0.1;

#[derive(Default)]
pub struct Fry {
    /// In semitones and in decibels.
    usual: Option<[f64; 2]>,
    chance: f64,
    patch_seconds: f64,
    is_creaking: bool,
}

impl Fry {
    /// The next pulse's rate in hertz, if it creaks. `amount` is from 0 to 1.
    pub fn creak(
        &mut self,
        amount: f32,
        sung: &Sung,
        noise: &mut Noise,
    ) -> Option<(f64, Perturbation)> {
        if amount == 0.0 {
            *self = Self::default();
            return None;
        }
        let now = [12.0 * sung.hertz.log2(), f64::from(sung.dbfs)];
        let usual = self.usual.get_or_insert(now);
        let [low, quiet] = [(0, LOW_SEMITONES), (1, QUIET_DB)].map(|(index, span)| {
            usual[index] += (now[index] - usual[index]) * approach(sung.seconds, USUAL_SECONDS);
            ((usual[index] - now[index]) / span).clamp(-0.5, 1.0)
        });
        self.patch_seconds -= sung.seconds;
        if self.patch_seconds <= 0.0 {
            self.patch_seconds = noise.between(PATCH_SECONDS);
            self.chance = noise.between((-CHANCE, CHANCE));
        }
        let held = f64::from(self.is_creaking) * HYSTERESIS;
        let readiness = ORDINARY + SINKING * (low + quiet) + self.chance + held;
        self.is_creaking = f64::from(amount) >= 1.0 - readiness.clamp(0.0, 0.95);
        self.is_creaking.then(|| {
            let strength = 1.0 + SHIMMER * noise.sample();
            let pulse = Perturbation {
                strength,
                is_creak: true,
                ..Perturbation::NONE
            };
            (noise.between(CREAK_HZ), pulse)
        })
    }
}

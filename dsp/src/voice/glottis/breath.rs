//! Aspiration: noise in the excitation, strongest while the folds are apart.

use crate::clock::OutputTime;
use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad, TINY};
use crate::signal::glide::Glide;
use crate::signal::noise::Noise;
use crate::signal::units::Rate;
use crate::signal::vector::{dot, energy, mix_into, ramp, vectorised};
use crate::signal::window::rise;
use crate::voice::mark::SynthesisMark;

/// Turbulence is weak under this, where the envelope holds the pulse's own strong harmonics.
const LOWEST_HZ: f64 = 1000.0;
/// At 100%, the noise's level over the excitation's.
const FULL: f32 = 1.5;
/// The share of the noise that goes on while the folds are shut.
const LEAK: f32 = 0.3;
/// The noise follows the voice's level over about a low cycle, and fades as fast with voicing.
const LEVEL_SECONDS: f64 = 0.015;
const FADE_SECONDS: f64 = 0.004;

/// A channel's power, and its product with the first channel, whose sign the noise takes.
#[derive(Clone, Copy, Default)]
struct Channel {
    power: f32,
    agreement: f32,
}

pub struct Breath {
    seed: u64,
    noise: Noise,
    high_pass: (GroupBiquad, BiquadState),
    amount: Glide,
    channels: Vec<Channel>,
    level_smoothing: f32,
    fade_smoothing: f32,
    puffs: Vec<f32>,
}

impl Breath {
    pub fn new(rate: Rate, channels: usize, hop: usize, seed: u64) -> Self {
        Self {
            seed,
            noise: Noise::seeded(seed),
            high_pass: (
                GroupBiquad::new(&Biquad::high_pass(rate, LOWEST_HZ)),
                BiquadState::default(),
            ),
            amount: Glide::default(),
            channels: vec![Channel::default(); channels],
            level_smoothing: rate.every(hop).smoothing(LEVEL_SECONDS),
            fade_smoothing: rate.every(hop).smoothing(FADE_SECONDS),
            puffs: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        self.noise = Noise::seeded(self.seed);
        (self.high_pass.1, self.amount) = Default::default();
        self.channels.fill(Channel::default());
    }

    /// Adds to the hop that starts at `from`; `mark` is the newest. Says whether it added anything.
    pub fn add(
        &mut self,
        excitation: &mut [Vec<f32>],
        percent: f32,
        mark: &SynthesisMark,
        from: OutputTime,
    ) -> bool {
        let wanted = mark.voiced.map_or(0.0, |_| percent / 100.0);
        let (before, after) = self.amount.step(wanted, self.fade_smoothing);
        if before == 0.0 && after == 0.0 {
            self.channels.fill(Channel::default());
            return false;
        }
        let length = self.puffs.len() as f32;
        self.puffs.fill_with(|| self.noise.sample());
        self.high_pass.0.run(&mut self.high_pass.1, &mut self.puffs);
        let gap = if from < mark.at {
            mark.gap_before
        } else {
            mark.gap_after
        };
        let along = ((from - mark.at) / gap).rem_euclid(1.0);
        puff(&mut self.puffs, along as f32, gap.recip() as f32);
        // Uniform noise under these puffs has a third of full scale's level.
        ramp(&mut self.puffs, 3.0 * FULL * before, 3.0 * FULL * after);
        for (state, channel) in self.channels.iter_mut().zip(&*excitation) {
            state.power +=
                (energy(channel) / length + TINY * TINY - state.power) * self.level_smoothing;
            state.agreement += (dot(channel, &excitation[0]) + TINY * TINY - state.agreement)
                * self.level_smoothing;
        }
        for (state, channel) in self.channels.iter().zip(excitation) {
            let level = state.power.sqrt().copysign(state.agreement);
            mix_into(channel, &self.puffs, level);
        }
        true
    }
}

vectorised! {
    /// The folds part at about 0.4 of the cycle, are widest at 0.8 and shut at its end.
    fn puff(noise: &mut [f32], first: f32, step: f32) {
        for (n, sample) in noise.iter_mut().enumerate() {
            let along = first + step * n as i32 as f32;
            let along = along - along.floor();
            *sample *= LEAK + (1.0 - LEAK) * rise(((along - 0.4) * 2.5).min((1.0 - along) * 5.0));
        }
    }
}

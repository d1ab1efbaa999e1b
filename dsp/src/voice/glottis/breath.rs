//! Aspiration: noise in the excitation, strongest while the folds are apart.

use crate::clock::OutputTime;
use crate::signal::biquad::TINY;
use crate::signal::history::History;
use crate::signal::noise::Noise;
use crate::signal::smoother::Smoother;
use crate::signal::vector::{dot, energy, mix_into, ramp, vectorised};
use crate::signal::window::rise;
use crate::timing::Timing;
use crate::voice::air::Added;
use crate::voice::bands::{Bands, Gains};
use crate::voice::mark::SynthesisMark;

/// The noise's gain in each band. The envelope holds the pulse's slope, which air does not share.
/// With these, VocalSet's straight takes get the air of its breathy ones: as much in each octave.
const SPECTRUM: Gains = [0.01, 0.22, 0.18, 0.36, 0.72, 1.0, 1.0];
/// At 100%, the top band's level over the excitation's. A breathy singer has about a quarter of it.
const FULL: f32 = 5.3;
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
    pub noise: Noise,
    white: History,
    bands: Bands,
    amount: Smoother,
    channels: Vec<Channel>,
    level_smoothing: f32,
    fade_smoothing: f32,
    puffs: Vec<f32>,
}

impl Breath {
    pub fn new(timing: &Timing, channels: usize, seed: u64) -> Self {
        Self {
            seed,
            noise: Noise::seeded(seed),
            white: Bands::history(timing),
            bands: Bands::new(timing),
            amount: Smoother::default(),
            channels: vec![Channel::default(); channels],
            level_smoothing: timing.hops().smoothing(LEVEL_SECONDS),
            fade_smoothing: timing.hops().smoothing(FADE_SECONDS),
            puffs: vec![0.0; timing.hop],
        }
    }

    pub fn reset(&mut self) {
        self.noise = Noise::seeded(self.seed);
        self.white.reset();
        self.amount = Smoother::default();
        self.channels.fill(Channel::default());
    }

    /// Adds air for the hop of excitation that starts at `from`, where `mark` is the newest.
    pub fn add(
        &mut self,
        excitation: &[Vec<f32>],
        (percent, offset): (f32, Option<&Gains>),
        (mark, from): (&SynthesisMark, OutputTime),
        added: &mut Added,
    ) {
        let wanted = mark.voiced.map_or(0.0, |_| percent / 100.0);
        let (before, after) = self.amount.step(wanted, self.fade_smoothing);
        if before == 0.0 && after == 0.0 {
            self.channels.fill(Channel::default());
            return;
        }
        let length = self.puffs.len() as f32;
        self.puffs.fill_with(|| self.noise.sample());
        self.white.push(&self.puffs);
        self.puffs.fill(0.0);
        let gain = |band: usize| SPECTRUM[band] * offset.map_or(1.0, |it| it[band]);
        self.bands.set(&std::array::from_fn(gain));
        self.bands.add(&self.white, &mut self.puffs);
        let gap = if from < mark.at {
            mark.gap_before
        } else {
            mark.gap_after
        };
        let along = ((from - mark.at) / gap).rem_euclid(1.0);
        puff(&mut self.puffs, along as f32, gap.recip() as f32);
        // Uniform noise under these puffs has a third of full scale's level.
        ramp(&mut self.puffs, 3.0 * FULL * before, 3.0 * FULL * after);
        for (state, channel) in self.channels.iter_mut().zip(excitation) {
            state.power +=
                (energy(channel) / length + TINY * TINY - state.power) * self.level_smoothing;
            state.agreement += (dot(channel, &excitation[0]) + TINY * TINY - state.agreement)
                * self.level_smoothing;
        }
        for (state, channel) in self.channels.iter().zip(added.open()) {
            let level = state.power.sqrt().copysign(state.agreement);
            mix_into(channel, &self.puffs, level);
        }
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

//! Where in the cycle the closure lies.
//!
//! Section 2.2 of the pitch-pulse paper, in streaming form. The residual's energy is folded, cycle
//! on cycle, into a profile around the chain of marks. Each bin of it is a competing chain, scored
//! by its mean pulse (remedy D'), and only a pulse that its neighbours repeat can build a peak (B').

use super::LOWEST_HZ;
use super::matching::{Whitener, whiten};
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{dot, energy, peak};

const BINS: usize = 32;
type Profile = [f32; BINS];

pub struct Anchor {
    /// Bin 0 lies on the chain.
    profile: Profile,
    /// The residual's mean skew: its sign is the recording's polarity.
    skew: f32,
    residual: Vec<f32>,
    squares: Vec<f32>,
}

impl Anchor {
    pub fn new(rate: Rate) -> Self {
        let residual = vec![0.0; 2 * rate.period(LOWEST_HZ) as usize];
        Self {
            profile: [0.0; BINS],
            skew: 0.0,
            squares: residual.clone(),
            residual,
        }
    }

    pub fn reset(&mut self) {
        (self.profile, self.skew) = ([0.0; BINS], 0.0);
    }

    /// The sign of the residual's pulses: +1 in a recording of the usual polarity.
    pub fn pulse_sign(&self) -> f32 {
        self.skew.signum()
    }

    /// Keeps only `share` of what earlier cycles showed.
    pub fn forget(&mut self, share: f32) {
        self.profile.iter_mut().for_each(|bin| *bin *= share);
    }

    /// Adds the cycle around `mark`, or the newest whole one if that has not all arrived.
    pub fn add_cycle(
        &mut self,
        signal: &History,
        whitener: &Whitener,
        mark: Samples,
        period: Samples,
        weight: f32,
    ) {
        let cycle = self.fold(signal, whitener, mark, period, weight);
        self.profile
            .iter_mut()
            .zip(cycle)
            .for_each(|(bin, new)| *bin += weight * new);
    }

    /// How far the strongest chain lies from the marks, in cycles from -0.5 to 0.5. `loyalty` is
    /// the advantage of staying put.
    pub fn offset(&self, loyalty: f32) -> f64 {
        let near = |bin: usize, step: usize| self.profile[(bin + step) % BINS];
        let score = |bin: usize| {
            let distance = bin.min(BINS - bin) as f32 / BINS as f32;
            (near(bin, BINS - 1) + 2.0 * near(bin, 0) + near(bin, 1))
                * (1.0 + loyalty * (1.0 - 8.0 * distance).max(0.0))
        };
        let (mut best, mut top) = (0, 0.0);
        for bin in 0..BINS {
            if score(bin) > top {
                (best, top) = (bin, score(bin));
            }
        }
        let around = [BINS - 2, BINS - 1, 0, 1, 2].map(|step| near(best, step).powi(2));
        let moment = 2.0 * (around[4] - around[0]) + around[3] - around[1];
        let cycles =
            f64::from(best as f32 + moment / (around.iter().sum::<f32>() + 1e-12)) / BINS as f64;
        cycles - cycles.round()
    }

    /// Tells the profile that the chain has moved later by this many cycles.
    pub fn shift(&mut self, cycles: f64) {
        let bins = cycles.rem_euclid(1.0) * BINS as f64;
        let (whole, along, old) = (bins as usize, bins.fract() as f32, self.profile);
        for (bin, value) in self.profile.iter_mut().enumerate() {
            *value =
                old[(bin + whole) % BINS] * (1.0 - along) + old[(bin + whole + 1) % BINS] * along;
        }
    }

    fn fold(
        &mut self,
        signal: &History,
        whitener: &Whitener,
        mark: Samples,
        period: Samples,
        weight: f32,
    ) -> Profile {
        let length = period.round() as usize;
        let start = ((mark - period / 2.0).ceil() as i64).min(signal.end() - length as i64);
        let residual = whiten(
            &whitener.predictor,
            signal,
            start,
            length,
            &mut self.residual,
        );
        let mut cycle = [0.0; BINS];
        let top = peak(residual);
        if top < 1e-15 {
            return cycle;
        }
        // Each cycle counts alike whatever its level, so one loud click cannot outvote the rest.
        residual.iter_mut().for_each(|sample| *sample /= top);
        let squares = &mut self.squares[..length];
        squares
            .iter_mut()
            .zip(&*residual)
            .for_each(|(square, sample)| *square = sample * sample);
        let power = energy(residual);
        let skew = dot(squares, residual) / power / (power / length as f32).sqrt();
        self.skew += (skew - self.skew) * weight * 0.02_f32;

        let lean = (self.skew * 6.0_f32).clamp(-1.0, 1.0);
        let per_sample = (BINS as f64 / period) as f32;
        let mut at = (((start as f64 - mark) / period).rem_euclid(1.0) * BINS as f64) as f32;
        for (sample, square) in residual.iter().zip(&*squares) {
            let evidence = square * (1.0 + lean * sample.signum()) / power;
            let (bin, along) = (at as usize, at - at as i32 as f32);
            cycle[bin % BINS] += evidence * (1.0 - along);
            cycle[(bin + 1) % BINS] += evidence * along;
            at += per_sample;
        }
        cycle
    }
}

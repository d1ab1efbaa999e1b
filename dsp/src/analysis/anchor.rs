//! Where in the cycle the closure lies.
//!
//! Section 2.2 of the pitch-pulse paper, in streaming form. The peak of the flow's derivative is
//! folded, cycle on cycle, into a profile around the chain of marks. Each bin of it is a competing
//! chain, scored by its mean pulse (remedy D'), and only a pulse that its neighbours repeat can
//! build a peak (B').

use super::LOWEST_HZ;
use super::matching::{Whitener, whiten};
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{dot, energy, peak, sum};

const BINS: usize = 32;
type Profile = [f32; BINS];

/// The inverse filter is damped by this radius. A full one makes a real voice's pulse ring, and its
/// peak then jumps between the ripples.
const DAMPING: f32 = 0.85;
/// The share of each cycle's skew in the mean: polarity belongs to the recording, and rarely changes.
const SKEW_SHARE: f32 = 0.02;
/// From this mean skew, peaks of the other sign do not count at all.
const CLEAR_SKEW: f32 = 0.05;

pub struct Anchor {
    /// Bin 0 lies on the chain.
    profile: Profile,
    /// The derivative's mean skew: its sign is the recording's polarity.
    skew: f32,
    derivative: Vec<f32>,
    evidence: Vec<f32>,
}

impl Anchor {
    pub fn new(rate: Rate) -> Self {
        let derivative = vec![0.0; 2 * rate.period(LOWEST_HZ) as usize];
        Self {
            profile: [0.0; BINS],
            skew: 0.0,
            evidence: derivative.clone(),
            derivative,
        }
    }

    pub fn reset(&mut self) {
        (self.profile, self.skew) = ([0.0; BINS], 0.0);
    }

    /// The sign of the residual's pulses: +1 in a recording of the usual polarity, where the
    /// flow's derivative peaks downward.
    pub fn pulse_sign(&self) -> f32 {
        -self.skew.signum()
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
        let length = period.round() as usize;
        let start = ((mark - period / 2.0).ceil() as i64).min(signal.end() - length as i64);
        let derivative = whiten(
            &whitener.tract.damped(DAMPING),
            signal,
            start,
            length,
            &mut self.derivative,
        );
        let mean = sum(derivative) / length as f32;
        derivative.iter_mut().for_each(|sample| *sample -= mean);
        let top = peak(derivative);
        if top < 1e-15 {
            return;
        }
        // Each cycle counts alike whatever its level, so one loud click cannot outvote the rest.
        derivative
            .iter_mut()
            .for_each(|sample| *sample *= top.recip());
        let evidence = &mut self.evidence[..length];
        evidence
            .iter_mut()
            .zip(&*derivative)
            .for_each(|(square, sample)| *square = sample * sample);
        let power = energy(derivative);
        let skew = dot(evidence, derivative) / power / (power / length as f32).sqrt();
        self.skew += (skew - self.skew) * weight * SKEW_SHARE;

        // The sixth power leaves little but the peak.
        let lean = (self.skew / CLEAR_SKEW).clamp(-1.0, 1.0);
        for (square, sample) in evidence.iter_mut().zip(&*derivative) {
            *square = square.powi(3) * (1.0 + lean * 1f32.copysign(*sample));
        }
        let (scale, per_sample) = (
            weight / (sum(evidence) + 1e-20),
            (BINS as f64 / period) as f32,
        );
        let mut at = (((start as f64 - mark) / period).rem_euclid(1.0) * BINS as f64) as f32;
        for value in evidence {
            let (bin, along) = (at as i32 as usize, at - at as i32 as f32);
            self.profile[bin % BINS] += *value * scale * (1.0 - along);
            self.profile[(bin + 1) % BINS] += *value * scale * along;
            at += per_sample;
        }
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
}

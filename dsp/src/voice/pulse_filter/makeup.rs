//! The pulse filter's make-up gain, which keeps a note as loud as it was sung.
//!
//! It is worked out for each set of taps from the harmonics that they are about to filter. Only those
//! are averaged over time, and not the gain, so a change of the filter never shows in the level.

use super::ratio::{LOUD_HARMONICS, Powers, Ratio};
use crate::analysis::aperiodicity::{BANDS_HZ, Shares};
use crate::signal::harmonics::{HarmonicMeter, PASS_BAND};
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples, approach};
use crate::signal::vector::{dot, sum};
use crate::timing::Timing;
use crate::voice::mark::OUTPUT_HZ;
use realfft::num_complex::Complex64;

/// The shortest window that keeps the harmonics apart.
const PERIODS: f64 = 2.0;
/// The least time between two measurements, and their memory, which is shorter than any note.
const INTERVAL_SECONDS: f64 = 0.012;
const MEMORY_SECONDS: f64 = 0.025;
/// When the vowel changes, a gain that is more than this too high for the new one is cut at once.
const MOST_EXCESS: f32 = 1.3;
/// The gain stays within this factor of the model's own guess.
const MOST_GAIN: f32 = 8.0;

pub struct Makeup {
    rate: Rate,
    signal: History,
    meter: HarmonicMeter,
    /// Each harmonic's recent power and its newest, and the end of the signal at that time.
    powers: [Powers; 2],
    measured_at: i64,
}

impl Makeup {
    pub fn new(timing: &Timing) -> Self {
        let longest = PERIODS * timing.rate.period(OUTPUT_HZ.0);
        Self {
            rate: timing.rate,
            signal: History::new(longest as usize + 2),
            meter: HarmonicMeter::new(longest),
            powers: [[0.0; _]; 2],
            measured_at: 0,
        }
    }

    pub fn reset(&mut self) {
        self.signal.reset();
        (self.powers, self.measured_at) = ([[0.0; _]; 2], 0);
    }

    pub fn push(&mut self, hop: &[f32]) {
        self.signal.push(hop);
    }

    /// Measures the newest cycles, if it is time to. The bands that are `noise` do not count, since
    /// the air is offset against the filter.
    pub fn measure(&mut self, period: Samples, noise: &Shares) {
        let signal = &self.signal;
        let elapsed = self.rate.seconds((signal.end() - self.measured_at) as f64);
        if elapsed < INTERVAL_SECONDS {
            return;
        }
        self.measured_at = signal.end();
        let values: [Complex64; LOUD_HARMONICS] =
            self.meter
                .measure(signal, signal.end() as f64, period, PERIODS);
        let mut powers = values.map(|it| it.norm_sqr() as f32);
        let mut end = ((PASS_BAND * period) as usize).min(powers.len());
        powers[end..].fill(0.0);
        for (hertz, share) in BANDS_HZ.iter().zip(noise).rev() {
            let start = ((hertz / self.rate.hertz(period)) as usize).min(end);
            powers[start..end]
                .iter_mut()
                .for_each(|it| *it *= 1.0 - share);
            end = start;
        }
        // A loud cycle counts for more than a soft one, but a click does not outweigh the note.
        let scale = (sum(&powers) + 1e-20).sqrt().recip();
        let share = approach(elapsed, MEMORY_SECONDS) as f32;
        for (mean, power) in self.powers[0].iter_mut().zip(powers) {
            *mean += (power * scale - *mean) * share;
        }
        self.powers[1] = powers;
    }

    pub fn gain(&self, ratio: &Ratio) -> f32 {
        let gain = |powers| ((sum(powers) + 1e-20) / (dot(powers, &ratio.powers) + 1e-20)).sqrt();
        let gain = gain(&self.powers[0]).min(MOST_EXCESS * gain(&self.powers[1]));
        gain.clamp(1.0 / MOST_GAIN, MOST_GAIN)
    }
}

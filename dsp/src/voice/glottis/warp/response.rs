//! What the warp is doing to each harmonic, found by comparing the sound before and after it.

use crate::pulse::{HARMONICS, Harmonics};
use crate::signal::harmonics::{HarmonicMeter, PASS_BAND};
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples, approach};
use crate::timing::Timing;
use realfft::num_complex::Complex64;

/// From one comparison to the next, and the time over which they are averaged.
const INTERVAL_SECONDS: f64 = 0.008;
const STEADY_SECONDS: f64 = 0.03;
/// Each takes this many cycles.
pub const PERIODS: f64 = 2.0;
/// A harmonic that the warp all but cancels counts as this strong: lifting it would lift the noise.
/// It also bursts out when the warp lets it through again, which Glottis Live cannot see coming.
const LEAST_GAIN: f64 = 0.1;
const LIVE_LEAST_GAIN: f64 = 0.4;

pub struct Response {
    rate: Rate,
    least_gain: f64,
    meter: HarmonicMeter,
    compared_at: i64,
    /// The mean of the logarithm of each harmonic's gain, in nepers, and of its turn.
    levels: [f64; HARMONICS],
    turns: Harmonics,
    gains: Harmonics,
}

impl Response {
    pub fn new(timing: &Timing, longest_period: Samples) -> Self {
        Self {
            rate: timing.rate,
            least_gain: if timing.live {
                LIVE_LEAST_GAIN
            } else {
                LEAST_GAIN
            },
            meter: HarmonicMeter::new(PERIODS * longest_period),
            compared_at: 0,
            levels: [0.0; HARMONICS],
            turns: [Complex64::ONE; HARMONICS],
            gains: [Complex64::ONE; HARMONICS],
        }
    }

    pub fn reset(&mut self) {
        (self.compared_at, self.levels) = (0, [0.0; HARMONICS]);
        [self.turns, self.gains] = [[Complex64::ONE; HARMONICS]; 2];
    }

    pub fn gains(&self) -> &Harmonics {
        &self.gains
    }

    /// Compares the newest cycles of each channel before and after, if it is time to.
    pub fn follow<'a>(
        &mut self,
        now: i64,
        period: Samples,
        channels: impl Iterator<Item = [&'a History; 2]>,
    ) {
        if self.rate.seconds((now - self.compared_at) as f64) < INTERVAL_SECONDS {
            return;
        }
        self.compared_at = now;
        let (mut products, mut powers) = ([Complex64::ZERO; HARMONICS], [0.0; HARMONICS]);
        for pair in channels {
            let [before, after]: [Harmonics; 2] =
                pair.map(|signal| self.meter.measure(signal, now as f64, period, PERIODS));
            for n in 0..HARMONICS {
                products[n] += after[n] * before[n].conj();
                powers[n] += before[n].norm_sqr();
            }
        }
        let share = approach(INTERVAL_SECONDS, STEADY_SECONDS);
        for n in 0..HARMONICS.min((PASS_BAND * period) as usize) {
            let gain = products[n] / powers[n];
            if gain.norm().is_normal() {
                self.levels[n] += (gain.norm().max(self.least_gain).ln() - self.levels[n]) * share;
                self.turns[n] += (gain / gain.norm() - self.turns[n]) * share;
                self.gains[n] = Complex64::from_polar(self.levels[n].exp(), self.turns[n].arg());
            }
        }
    }
}

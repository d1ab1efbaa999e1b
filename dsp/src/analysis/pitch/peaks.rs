//! One frame's correlation peaks. They are found in the low band, which holds up best in noise. The
//! high band is asked about each, since its harmonics still tell the pitch when the low ones are weak.

use super::periodicity::Periodicity;
use crate::analysis::{HIGHEST_HZ, LOWEST_HZ};
use crate::signal::parabola::{crest, vertex};
use crate::signal::units::Rate;

/// Under this a peak is no candidate, and a dip is a trough.
pub const WEAK_CORRELATION: f32 = 0.3;
/// Enough for every multiple of the highest note's period down to a bass's.
const MOST: usize = 32;
/// The high band's peaks are narrow, and lie within a sample and this share of the low band's.
const REACH: f32 = 0.01;
/// Twice a period is sought within this many octaves. With no peak there, the correlation counts as this.
const DOUBLE_OCTAVES: f32 = 0.05;
const NO_PEAK: f32 = 0.2;
/// Cycles alternate when they lack this many times more of a perfect correlation than pairs do, and
/// at least what a subharmonic 26 dB down takes off.
const ALTERNATION: f32 = 3.0;
const LEAST_ALTERNATION: f32 = 0.005;

#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub period: f32,
    /// The period's logarithm.
    pub octaves: f32,
    /// The correlation in each band.
    pub low: f32,
    pub high: f32,
    /// The low band's at twice the period.
    pub double: f32,
}

impl Peak {
    /// Whether pairs of cycles repeat far better than single ones do.
    pub fn alternates(&self) -> bool {
        1.0 - self.low > ALTERNATION * (1.0 - self.double) + LEAST_ALTERNATION
    }
}

/// Shortest period first.
pub struct Peaks {
    list: [Peak; MOST],
}

impl Peaks {
    pub fn new() -> Self {
        Self {
            list: [Peak::default(); MOST],
        }
    }

    pub fn find(&mut self, [low, high]: &mut [Periodicity; 2], rate: Rate) -> &[Peak] {
        let shortest = (rate.period(HIGHEST_HZ) as usize).max(2);
        low.normalise();
        let lags = low.peaks(WEAK_CORRELATION, rate.period(LOWEST_HZ) as usize);
        let mut count = 0;
        for (peak, lag) in self
            .list
            .iter_mut()
            .zip(lags.filter(|&lag| lag >= shortest))
        {
            if count == 0 {
                high.normalise();
            }
            let [before, top, after] = around(low.correlation(), lag);
            let period = lag as f32 + vertex(before, top, after).0;
            *peak = Peak {
                period,
                octaves: period.log2(),
                low: crest(before, top, after).min(1.0),
                high: highest_near(high.correlation(), lag).min(1.0),
                double: NO_PEAK,
            };
            count += 1;
        }
        let (peaks, mut longer) = (&mut self.list[..count], 0);
        for index in 0..peaks.len() {
            let off = |peak: &Peak| peak.octaves - peaks[index].octaves - 1.0;
            longer += peaks[longer..]
                .iter()
                .take_while(|it| off(it) < -DOUBLE_OCTAVES)
                .count();
            if let Some(double) = peaks.get(longer).filter(|it| off(it) < DOUBLE_OCTAVES) {
                peaks[index].double = double.low;
            }
        }
        peaks
    }
}

fn around(correlation: &[f32], lag: usize) -> [f32; 3] {
    [lag - 1, lag, lag + 1].map(|lag| correlation[lag])
}

fn highest_near(correlation: &[f32], lag: usize) -> f32 {
    let reach = 1 + (lag as f32 * REACH) as usize;
    let lags = (lag - reach).max(1)..(lag + reach + 1).min(correlation.len() - 1);
    let higher = |best: usize, lag: usize| {
        if correlation[lag] > correlation[best] {
            lag
        } else {
            best
        }
    };
    let [before, top, after] = around(correlation, lags.fold(lag, higher));
    crest(before, top, after)
}

//! A linear-phase equaliser over the bands in which noise is told from voice. Any other phase would
//! let the old pitch's low harmonics through, or bend the new pitch as the gains move.

use crate::analysis::aperiodicity::BANDS_HZ;
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::sinc;
use crate::signal::vector::{LANES, add_scaled, mix_into, vectorised};
use crate::timing::Timing;

/// A gain for all that lies under the first band, and then one for each band.
pub type Gains = [f32; BANDS_HZ.len() + 1];

/// A low band's filter is shut from this far under the band, so that the old pitch's harmonics below
/// it do not come back with its noise.
const GUARD_HZ: f64 = 250.0;
/// Bands from here up have room for a wide edge, which buys a deeper stop band.
const STEEP_HZ: f64 = 3000.0;

pub struct Bands {
    /// A high-pass at the start of each band.
    edges: [Vec<f32>; BANDS_HZ.len()],
    taps: Vec<f32>,
    filtered: Vec<f32>,
}

impl Bands {
    pub fn new(timing: &Timing) -> Self {
        let (rate, delay) = (timing.rate, timing.band_delay);
        let high_pass = |hertz: f64| {
            let mut taps = vec![0.0; 2 * delay + 1];
            match hertz < STEEP_HZ {
                true => sinc::steep_high_pass(
                    &mut taps[1..2 * delay],
                    2.0 * (hertz - GUARD_HZ) / rate.0,
                ),
                false => sinc::high_pass(&mut taps, (2.0 * hertz / rate.0).min(1.0)),
            }
            // The window has all but closed on the last tap, and without it they fill whole vectors.
            taps.pop();
            taps
        };
        Self {
            edges: BANDS_HZ.map(high_pass),
            taps: vec![0.0; 2 * delay],
            filtered: vec![0.0; timing.hop],
        }
    }

    /// Room for as much of a signal as [`add`](Self::add) reads.
    pub fn history(timing: &Timing) -> History {
        History::new(timing.hop + 2 * timing.band_delay)
    }

    pub fn set(&mut self, gains: &Gains) {
        blend(&self.edges, gains, &mut self.taps);
    }

    /// Adds the newest hop of `signal`, filtered and [`Timing::band_delay`] late.
    pub fn add(&mut self, signal: &History, sum: &mut [f32]) {
        let signal = signal.latest(self.filtered.len() + self.taps.len());
        correlate(signal, &self.taps, &mut self.filtered);
        mix_into(sum, &self.filtered, 1.0);
    }
}

vectorised! {
    /// Each edge adds the step from one band's gain to the next.
    fn blend(edges: &[Vec<f32>; BANDS_HZ.len()], gains: &Gains, taps: &mut [f32]) {
        for (index, taps) in taps.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut sum = [0.0; LANES];
            for (edge, pair) in edges.iter().zip(gains.windows(2)) {
                add_scaled(&mut sum, &edge[index * LANES..], pair[1] - pair[0]);
            }
            *taps = sum;
        }
        taps[taps.len() / 2] += gains[0];
    }
}

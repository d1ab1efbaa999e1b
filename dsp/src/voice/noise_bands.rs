//! Leaves the noise in a voice where it was.
//!
//! Noise that is cut into cycles and repeated turns into a buzz at the new pitch. In the bands that
//! are noise, the excitation is therefore exchanged for the input's own residual.

use super::context::Context;
use crate::analysis::aperiodicity::{BANDS_HZ, Shares};
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::sinc;
use crate::signal::vector::mix_into;
use crate::timing::Timing;

/// A low band's filter is shut from this far under the band, so that the old pitch's harmonics below
/// it do not come back with its noise.
const GUARD_HZ: f64 = 250.0;
/// Bands from here up have room for a wide edge, which buys a deeper stop band.
const STEEP_HZ: f64 = 3000.0;

#[derive(Clone)]
struct Channel {
    excitation: History,
    /// The input's residual less the excitation. It is zero wherever nothing was moved.
    difference: History,
}

pub struct NoiseBands {
    /// A linear-phase high-pass at the start of each band. Any other phase would let the old
    /// pitch's low harmonics through, or bend the new pitch as the bands move.
    edges: [Vec<f32>; BANDS_HZ.len()],
    taps: Vec<f32>,
    channels: Vec<Channel>,
    scratch: Vec<f32>,
}

impl NoiseBands {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let (rate, hop, band_delay) = (timing.rate, timing.hop, timing.band_delay);
        let taps = vec![0.0; 2 * band_delay + 1];
        let high_pass = |hertz: f64| {
            let mut taps = taps.clone();
            match hertz < STEEP_HZ {
                true => sinc::steep_high_pass(
                    &mut taps[1..2 * band_delay],
                    2.0 * (hertz - GUARD_HZ) / rate.0,
                ),
                false => sinc::high_pass(&mut taps, (2.0 * hertz / rate.0).min(1.0)),
            }
            // The window has all but closed on the last tap, and without it they fill whole vectors.
            taps.pop();
            taps
        };
        let past = History::new(hop + taps.len());
        let channel = Channel {
            excitation: past.clone(),
            difference: past,
        };
        Self {
            edges: BANDS_HZ.map(high_pass),
            taps: vec![0.0; 2 * band_delay],
            channels: vec![channel; channels],
            scratch: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        for channel in &mut self.channels {
            channel.excitation.reset();
            channel.difference.reset();
        }
    }

    /// Takes a hop of excitation, and gives it back [`Timing::band_delay`] later.
    pub fn run(&mut self, context: &Context, hop: &mut [Vec<f32>]) {
        let shares = *context.input.noise;
        let (length, delay) = (self.scratch.len(), self.taps.len() / 2);
        let mixes = context.analysis.near_voice && shares != Shares::default();
        if mixes {
            self.taps.fill(0.0);
            let mut below = 0.0;
            for (edge, share) in self.edges.iter().zip(shares) {
                mix_into(&mut self.taps, edge, share - below);
                below = share;
            }
        }
        for ((out, channel), dry) in hop
            .iter_mut()
            .zip(&mut self.channels)
            .zip(context.input.residual)
        {
            for ((to, dry), wet) in self.scratch.iter_mut().zip(dry).zip(&*out) {
                *to = dry - wet;
            }
            channel.difference.push(&self.scratch);
            channel.excitation.push(out);
            let difference = channel.difference.latest(length + 2 * delay);
            match mixes {
                true => correlate(difference, &self.taps, out),
                false => out.fill(0.0),
            }
            mix_into(out, channel.excitation.latest(length + delay), 1.0);
        }
    }
}

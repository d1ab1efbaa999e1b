//! Leaves the noise in a voice where it was.
//!
//! Noise that is cut into cycles and repeated turns into a buzz at the new pitch. In the bands that
//! are noise, the excitation is therefore exchanged for the input's own residual.

use crate::analysis::Analysis;
use crate::analysis::aperiodicity::{Aperiodicity, BANDS_HZ, Shares};
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::sinc;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::mix_into;
use crate::stream::timing::Timing;

/// Between two measurements: the bands change no faster than phonemes do.
const INTERVAL_SECONDS: f64 = 0.008;
/// They are made this far ahead, to make up for their smoothing.
const LEAD_SECONDS: f64 = 0.008;

#[derive(Clone)]
struct Channel {
    excitation: History,
    /// The input's residual less the excitation. It is zero wherever nothing was moved.
    difference: History,
}

pub struct NoiseBands {
    rate: Rate,
    aperiodicity: Aperiodicity,
    hops_per_look: usize,
    hops_left: usize,
    shares: Shares,
    target: Shares,
    /// A linear-phase high-pass at the start of each band. Any other phase would let the old
    /// pitch's low harmonics through, or bend the new pitch as the bands move.
    edges: [Vec<f32>; BANDS_HZ.len()],
    taps: Vec<f32>,
    channels: Vec<Channel>,
    scratch: Vec<f32>,
}

impl NoiseBands {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let Timing {
            rate,
            hop,
            band_delay,
            ..
        } = *timing;
        let taps = vec![0.0; 2 * band_delay + 1];
        let high_pass = |hertz: f64| {
            let mut taps = taps.clone();
            sinc::high_pass(&mut taps, (2.0 * hertz / rate.0).min(1.0));
            // The window has all but closed on the last tap, and without it they fill whole vectors.
            taps.pop();
            taps
        };
        let past = History::new(hop + taps.len());
        Self {
            rate,
            aperiodicity: Aperiodicity::new(rate),
            hops_per_look: timing.hops().count(INTERVAL_SECONDS),
            hops_left: 0,
            shares: Shares::default(),
            target: Shares::default(),
            edges: BANDS_HZ.map(high_pass),
            taps: vec![0.0; 2 * band_delay],
            channels: vec![
                Channel {
                    excitation: past.clone(),
                    difference: past
                };
                channels
            ],
            scratch: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        self.aperiodicity.reset();
        (self.hops_left, self.shares, self.target) = Default::default();
        for channel in &mut self.channels {
            channel.excitation.reset();
            channel.difference.reset();
        }
    }

    /// Brings the bands to the hop at `now`. Until this is called, none of them is noise.
    pub fn follow(&mut self, analysis: &Analysis, now: Samples) {
        if self.hops_left == 0 {
            self.hops_left = self.hops_per_look;
            let lead = self.rate.samples(LEAD_SECONDS);
            match analysis.closures.cycles.period_near(now + lead, lead) {
                Some(period) => {
                    self.target = self.aperiodicity.measure(analysis, now + lead, period)
                }
                None => self.aperiodicity.reset(),
            }
        }
        for (share, target) in self.shares.iter_mut().zip(self.target) {
            *share += (target - *share) / self.hops_left as f32;
        }
        self.hops_left -= 1;
    }

    /// Takes a hop of excitation and of the input's residual, and gives the first back the bands'
    /// delay later. `moved` says whether the two may differ.
    pub fn run<'a>(
        &mut self,
        hop: &mut [Vec<f32>],
        dry: impl Iterator<Item = &'a [f32]>,
        moved: bool,
    ) {
        let (length, delay) = (self.scratch.len(), self.taps.len() / 2);
        let mixes = moved && self.shares != Shares::default();
        if mixes {
            self.taps.fill(0.0);
            let mut below = 0.0;
            for (edge, share) in self.edges.iter().zip(self.shares) {
                mix_into(&mut self.taps, edge, share - below);
                below = share;
            }
        }
        for ((out, channel), dry) in hop.iter_mut().zip(&mut self.channels).zip(dry) {
            self.scratch
                .iter_mut()
                .zip(dry)
                .zip(&*out)
                .for_each(|((to, dry), wet)| *to = dry - wet);
            channel.difference.push(&self.scratch);
            channel.excitation.push(out);
            match mixes {
                true => correlate(
                    channel.difference.latest(length + 2 * delay),
                    &self.taps,
                    out,
                ),
                false => out.fill(0.0),
            }
            mix_into(out, channel.excitation.latest(length + delay), 1.0);
        }
    }
}

//! How much of each upper band is noise: breath, frication and the room, which have no pitch.

use super::LOWEST_HZ;
use super::marks::Marks;
use crate::clock::InputTime;
use crate::signal::cross_spectrum::CrossSpectrum;
use crate::signal::history::History;
use crate::signal::sinc;
use crate::signal::spectrum::Fourier;
use crate::signal::units::{Rate, Samples};
use crate::timing::Timing;
use realfft::num_complex::Complex32;

/// Where each band starts; the last has no end. Below the first, a voiced sound is all voice.
pub const BANDS_HZ: [f64; 6] = [1500.0, 2500.0, 3600.0, 5000.0, 7000.0, 10_000.0];
pub type Shares = [f32; BANDS_HZ.len()];

/// Between two measurements: the bands change no faster than phonemes do.
const INTERVAL_SECONDS: f64 = 0.008;
/// They are made this far ahead, to make up for their smoothing.
const LEAD_SECONDS: f64 = 0.008;
/// The top band is measured up to here, where microphones and codecs still agree.
pub const TOP_HZ: f64 = 14_000.0;
/// The pieces that are compared span a cycle, and at least this long.
const SHORTEST_SECONDS: f64 = 0.01;
/// The share of earlier measurements that is kept. One alone finds some coherence in any noise.
const KEPT: f32 = 0.4;
/// A band is all noise up to the first coherence, and all voice from the second.
const NOISE_COHERENCE: f32 = 0.36;
const VOICE_COHERENCE: f32 = 0.65;
/// Coherence counts for this much more in the lowest band, where the old pitch would be heard most.
const LOW_BAND_CAUTION: f32 = 0.5;
/// No band is noise under this harmonic. A soprano leaves some empty, and their edges would leak.
const VOICE_HARMONICS: f64 = 3.0;

pub struct Aperiodicity {
    /// Each band's share of noise in the hop, from 0 to 1.
    pub shares: Shares,
    target: Shares,
    interval: usize,
    hops_left: usize,
    rate: Rate,
    spectrum: CrossSpectrum,
    earlier: Vec<f32>,
    coherences: [Complex32; BANDS_HZ.len()],
    /// What the coherences would be if every measurement had been perfect.
    weight: f32,
}

/// The shares once every frequency is multiplied by `factor`. The bands lie about half an octave apart.
pub fn scaled(shares: &Shares, factor: f64) -> Shares {
    let steps = 2.0 * factor.log2() as f32;
    let (whole, along) = (steps.ceil(), steps.ceil() - steps);
    let share =
        |band: isize| usize::try_from(band).map_or(0.0, |it| shares[it.min(shares.len() - 1)]);
    std::array::from_fn(|band| {
        let below = band as isize - whole as isize;
        share(below) + (share(below + 1) - share(below)) * along
    })
}

impl Aperiodicity {
    pub fn new(timing: &Timing) -> Self {
        let rate = timing.rate;
        let size = Fourier::size(rate.period(LOWEST_HZ) as usize + 1);
        Self {
            shares: Shares::default(),
            target: Shares::default(),
            interval: timing.hops().count(INTERVAL_SECONDS),
            hops_left: 0,
            rate,
            spectrum: CrossSpectrum::new(rate.samples(SHORTEST_SECONDS) as usize, size),
            earlier: vec![0.0; size],
            coherences: Default::default(),
            weight: 0.0,
        }
    }

    pub fn reset(&mut self) {
        (self.coherences, self.weight) = Default::default();
        (self.hops_left, self.shares, self.target) = Default::default();
    }

    /// Brings the shares to the hop at `now`.
    pub fn follow(&mut self, signal: &History, marks: &Marks, now: InputTime) {
        if self.hops_left == 0 {
            self.hops_left = self.interval;
            let lead = self.rate.samples(LEAD_SECONDS);
            match marks.period_near(now + lead, lead) {
                Some(period) => self.target = self.measure(signal, now + lead, period),
                None => (self.coherences, self.weight) = Default::default(),
            }
        }
        for (share, target) in self.shares.iter_mut().zip(self.target) {
            *share += (target - *share) / self.hops_left as f32;
        }
        self.hops_left -= 1;
    }

    /// Compares the sound around `centre`, or the newest, with itself one `period` earlier.
    fn measure(&mut self, signal: &History, centre: InputTime, period: Samples) -> Shares {
        let size = Fourier::size(period.max(self.rate.samples(SHORTEST_SECONDS)) as usize);
        let newest = (signal.end() - (size + sinc::TAPS) as i64) as f64;
        let later = (centre.0 + (period - size as f64) / 2.0)
            .min(newest)
            .floor();
        let earlier = &mut self.earlier[..size];
        sinc::read(signal, later - period, 1.0, earlier);
        self.spectrum
            .compare(earlier, signal.slice(later as i64, size));

        self.weight = KEPT * self.weight + 1.0;
        let bin = |hertz: f64| ((hertz / self.rate.0).min(0.5) * size as f64) as usize;
        std::array::from_fn(|band| {
            let bins = bin(BANDS_HZ[band])..bin(*BANDS_HZ.get(band + 1).unwrap_or(&TOP_HZ));
            let coherence = &mut self.coherences[band];
            *coherence = *coherence * KEPT + self.spectrum.coherence(bins);
            let caution = 1.0 + LOW_BAND_CAUTION * (BANDS_HZ[0] / BANDS_HZ[band]).powi(2) as f32;
            let coherence = caution * coherence.norm_sqr().sqrt() / self.weight;
            let clear =
                (BANDS_HZ[band] / self.rate.hertz(period) - VOICE_HARMONICS).clamp(0.0, 1.0) as f32;
            clear
                * ((VOICE_COHERENCE - coherence) / (VOICE_COHERENCE - NOISE_COHERENCE))
                    .clamp(0.0, 1.0)
        })
    }
}

//! Whisper: the folds stay apart, and turbulence excites the vocal tract in place of their pulses.

use crate::signal::biquad::{Biquad, BiquadState};
use crate::signal::lpc::Predictor;
use crate::signal::noise::Noise;
use crate::signal::smoother::Smoother;
use crate::signal::units::Rate;
use crate::signal::vector::{dot, energy, mix_into, ramp};
use crate::timing::Timing;
use crate::voice::context::Context;
use crate::voice::mark::Voiced;
use std::f32::consts::FRAC_PI_2;

/// The envelope holds the pulse's slope as well as the tract. A high-pass takes that off, and
/// leaves 400-1,000 Hz with 4 to 5 dB less of the power, as in real whispers.
const HUMP_HZ: f64 = 2000.0;
/// The fit's noise floor props up the top of the envelope, where a real whisper has little.
const TOP_HZ: f64 = 14_000.0;
/// Quick enough to be in before a run's first pulse.
const FADE_SECONDS: f64 = 0.0015;
/// The level is worked out at this many frequencies, which lie closest where formants are narrowest.
const POINTS: usize = 48;
/// The period that the input's level is measured over, just outside a voiced run.
const UNVOICED_SECONDS: f64 = 0.01;

pub struct Whisper {
    rate: Rate,
    filters: [Biquad; 2],
    /// For each frequency, its angle's cosine and the power that the filtered noise has around it.
    bands: [(f32, f32); POINTS],
    smoothing: f32,
    seed: u64,
    noise: Noise,
    states: [BiquadState; 2],
    amount: Smoother,
    /// Each channel's gain on the noise.
    gains: Vec<f32>,
    turbulence: Vec<f32>,
    scratch: Vec<f32>,
}

impl Whisper {
    pub fn new(timing: &Timing, channels: usize, seed: u64) -> Self {
        let rate = timing.rate;
        let filters = [
            Biquad::high_pass(rate, HUMP_HZ),
            Biquad::low_pass(rate, TOP_HZ),
        ];
        let bands = std::array::from_fn(|point| {
            let along = (point as f64 + 0.5) / POINTS as f64;
            let (hertz, width) = (along * along * rate.0 / 2.0, 2.0 * along / POINTS as f64);
            let butterworth = |ratio: f64| 1.0 / (1.0 + ratio.powi(4));
            let passed = butterworth(HUMP_HZ / hertz) * butterworth(hertz / TOP_HZ);
            // Uniform noise has a third of full scale's power.
            let angle = std::f64::consts::TAU * hertz / rate.0;
            (angle.cos() as f32, (passed * width / 3.0) as f32)
        });
        Self {
            rate,
            filters,
            bands,
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            seed,
            noise: Noise::seeded(seed),
            states: Default::default(),
            amount: Smoother::default(),
            gains: vec![0.0; channels],
            turbulence: vec![0.0; timing.hop],
            scratch: vec![0.0; timing.hop],
        }
    }

    pub fn reset(&mut self) {
        (self.noise, self.states, self.amount) = (
            Noise::seeded(self.seed),
            Default::default(),
            Smoother::default(),
        );
        self.gains.fill(0.0);
    }

    /// Trades the excitation for noise, at equal power. Says whether it changed anything.
    pub fn run(
        &mut self,
        context: &Context,
        voiced: Option<Voiced>,
        excitation: &mut [Vec<f32>],
        air: Option<&mut [Vec<f32>]>,
    ) -> bool {
        let analysis = context.analysis;
        self.noise.follow_seed(context.settings.seed);
        let wanted = f32::from(analysis.near_voice) * context.settings.whisper / 100.0;
        let (before, after) = self.amount.step(wanted, self.smoothing);
        if before == 0.0 && after == 0.0 {
            return false;
        }
        let ([high, low], [first, second]) = (&self.filters, &mut self.states);
        self.turbulence
            .fill_with(|| low.step(second, high.step(first, self.noise.sample())));
        let scale =
            (FRAC_PI_2 * after).sin() / self.power_through(context.input.filter.now()).sqrt();
        let [kept_before, kept] = [before, after].map(|amount| (FRAC_PI_2 * (1.0 - amount)).sin());
        for channel in air.unwrap_or_default() {
            ramp(channel, kept_before, kept);
        }

        let now = context.hop.input(context.hop.until);
        let period = voiced.map_or(self.rate.samples(UNVOICED_SECONDS), |cycle| cycle.period);
        let mix = analysis.cycles_until(&analysis.mix, now, period);
        for ((channel, gain), input) in excitation
            .iter_mut()
            .zip(&mut self.gains)
            .zip(&analysis.channels)
        {
            let input = analysis.cycles_until(input, now, period);
            // An inverted channel stays inverted, but chance cannot turn a spaced microphone over.
            let sign = if dot(input, mix) < -0.99 * (energy(input) * energy(mix)).sqrt() {
                -1.0
            } else {
                1.0
            };
            let last = std::mem::replace(
                gain,
                sign * scale * (energy(input) / input.len() as f32).sqrt(),
            );
            self.scratch.copy_from_slice(&self.turbulence);
            ramp(&mut self.scratch, last, *gain);
            ramp(channel, kept_before, kept);
            mix_into(channel, &self.scratch, 1.0);
        }
        true
    }

    /// The power of the noise once it has passed the filter that undoes `inverse`.
    fn power_through(&self, inverse: &Predictor) -> f32 {
        let powers = inverse.powers(&self.bands.map(|band| band.0.into()));
        let band = |(band, power): (&(f32, f32), f64)| band.1 / (power as f32).max(1e-12);
        self.bands.iter().zip(powers).map(band).sum()
    }
}

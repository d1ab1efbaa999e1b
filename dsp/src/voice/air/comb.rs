//! Finds what lies between a voice's harmonics: the part of each cycle that the last few did not
//! predict. It needs no look-ahead.
//!
//! An onset, a leap, a glide of the vowel and a room's echo are not predicted either. They show in the
//! lowest harmonics, where real air is far too weak to, and the comb then lets go.

use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad, TINY};
use crate::signal::history::History;
use crate::signal::sinc::{self, REACH};
use crate::signal::units::Samples;
use crate::signal::vector::{LANES, energy, mix_into, mix_ramped, ramp};
use crate::timing::Timing;
use crate::voice::context::Context;
use crate::voice::mark::{OUTPUT_HZ, Voiced};

/// The share of the mean cycle that outlasts a cycle: as a rule, and with Air right down. More of it
/// narrows the notches, so that more of the air is found, but blurs the voice over more cycles.
const FEEDBACK: (f32, f32) = (0.2, 0.7);
/// Under this frequency even breathy singers' air lies 30 dB under the voice. Once the part that was
/// not predicted has this share of the power there, 17 dB under, it is taken for change.
const LOW_HZ: f64 = 700.0;
const MOST_AIR: f32 = 0.02;
/// Those powers are means over about a cycle. The comb lets go at once, and takes hold over this long.
const POWER_SECONDS: f64 = 0.006;
const RISE_SECONDS: f64 = 0.01;

pub struct Comb {
    /// Each channel's hop without its harmonics.
    pub between: Vec<Vec<f32>>,
    longest: Samples,
    low_pass: GroupBiquad,
    smoothing: f32,
    rise: f32,
    /// Each channel's running mean of its cycles.
    cycles: Vec<History>,
    scratch: [Vec<f32>; 2],
    /// `None` while it is stopped.
    state: Option<State>,
}

#[derive(Default)]
struct State {
    /// Whole periods, and 0 until there is a voice.
    lag: Samples,
    /// The low band of the voice and of what was not predicted.
    filters: [BiquadState; 2],
    powers: [f32; 2],
    /// From 0 to 1.
    trust: f32,
}

impl Comb {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let (longest, hop) = (timing.rate.period(OUTPUT_HZ.0), vec![0.0; timing.hop]);
        Self {
            between: vec![hop.clone(); channels],
            longest,
            low_pass: GroupBiquad::new(&Biquad::low_pass(timing.rate, LOW_HZ)),
            smoothing: timing.hops().smoothing(POWER_SECONDS),
            rise: timing.hops().smoothing(RISE_SECONDS),
            cycles: vec![History::new(longest as usize + sinc::TAPS + timing.hop); channels],
            scratch: [hop.clone(), hop],
            state: None,
        }
    }

    pub fn stop(&mut self) {
        self.state = None;
    }

    /// Fills [`between`](Self::between). The further the air is to be `cut`, from 0 to 1, the more
    /// cycles are averaged.
    pub fn run(&mut self, context: &Context, voiced: Option<Voiced>, cut: f32, hop: &[Vec<f32>]) {
        if self.state.is_none() {
            self.cycles.iter_mut().for_each(|it| it.restart(0));
        }
        let (state, heard) = (
            self.state.get_or_insert_default(),
            self.cycles[0].end() as f64,
        );
        let last = state.lag;
        if let Some(period) = voiced.and_then(|cycle| period(context, cycle)) {
            // The interpolator needs room, which the shortest cycles do not leave.
            state.lag = (period * (2.0 * REACH as f64 / period).ceil()).min(self.longest);
        }
        let lags = [if last > 0.0 { last } else { state.lag }, state.lag];
        let is_ready = lags[0] > 0.0 && heard > lags[0].max(lags[1]) + REACH as f64;
        let feedback = FEEDBACK.0 + (FEEDBACK.1 - FEEDBACK.0) * cut.max(0.0).sqrt();
        let kept = feedback * state.trust;
        // A piece may not reach into the cycle that it is part of.
        let piece = (lags[0].min(lags[1]) as usize)
            .saturating_sub(REACH + 1)
            .max(1);
        let piece = if piece > LANES {
            piece / LANES * LANES
        } else {
            piece
        };
        for ((between, cycles), sound) in self.between.iter_mut().zip(&mut self.cycles).zip(hop) {
            if !is_ready {
                between.copy_from_slice(sound);
                cycles.push(sound);
                continue;
            }
            let (length, mut done) = (sound.len() as f32, 0.0);
            for (between, sound) in between.chunks_mut(piece).zip(sound.chunks(piece)) {
                let [old, mean] = self.scratch.each_mut().map(|it| &mut it[..sound.len()]);
                let now = cycles.end() as f64;
                sinc::read(cycles, now - lags[1], -1.0, between);
                if lags[0] != lags[1] {
                    sinc::read(cycles, now - lags[0], -1.0, old);
                    mix_into(old, between, -1.0);
                    let left = [done, done + sound.len() as f32].map(|it| 1.0 - it / length);
                    mix_ramped(between, old, left[0], left[1]);
                }
                mix_into(between, sound, 1.0);
                mean.copy_from_slice(sound);
                mix_into(mean, between, -kept);
                cycles.push(mean);
                done += sound.len() as f32;
            }
        }
        let chosen = context.analysis.chosen_channel();
        for (index, signal) in [&hop[chosen], &self.between[chosen]]
            .into_iter()
            .enumerate()
        {
            let low = &mut self.scratch[0];
            low.copy_from_slice(signal);
            self.low_pass.run(&mut state.filters[index], low);
            state.powers[index] +=
                (energy(low) + TINY * TINY - state.powers[index]) * self.smoothing;
        }
        let steadiness = MOST_AIR * state.powers[0] / state.powers[1];
        let wanted = f32::from(voiced.is_some()) * steadiness.min(1.0);
        let before = state.trust;
        state.trust = wanted.min(before + (wanted - before) * self.rise);
        // Half way between two harmonics the gain is 1.
        let scale = (1.0 + kept) / 2.0;
        for between in &mut self.between {
            ramp(between, scale * before, scale * state.trust);
        }
    }
}

/// How long ago the voice last did what it does at the end of the hop.
fn period(context: &Context, cycle: Voiced) -> Option<Samples> {
    let run = cycle.run(&context.analysis.marks)?;
    // The middle of the output's last cycle, less half a cycle to the start of the input's.
    let start = run.cycle(context.hop.input(context.hop.until)) - 0.5 / cycle.ratio - 0.5;
    let [earlier, later] = [start, start + 1.0].map(|it| run.period(it));
    Some((earlier + (later - earlier) * (start - start.floor())) / cycle.ratio)
}

//! Tells a voice's air from its harmonics, keeps the air where it was, and sets its level.
//!
//! A band that the analysis finds to be noise is all air. Cut into cycles and repeated, it would
//! buzz at the new pitch, so there the excitation is exchanged for the input's own residual. In the
//! other bands the air is what lies between the voice's harmonics, which a [`Comb`] picks out.

mod added;
mod comb;

use super::bands::{Bands, Gains};
use super::context::Context;
use super::mark::Voiced;
use crate::signal::history::History;
use crate::signal::smoother::Smoother;
use crate::signal::vector::mix_into;
use crate::timing::Timing;
pub use added::Added;
use comb::Comb;

/// How far the Air knob goes down, and up.
const ENDS_DB: [f32; 2] = [15.0, 12.0];
/// The smoothing of the knob, which also comes and goes with the voicing. It is short, so that a
/// consonant after a vowel keeps its level.
const FADE_SECONDS: f64 = 0.003;
/// The band from 2.5 kHz, where air is heard most, tells the comb how far the air is cut.
const BRIGHT_BAND: usize = 2;

#[derive(Clone)]
struct Channel {
    excitation: History,
    residual: History,
    /// The input's residual less the excitation. It is zero wherever nothing was moved.
    difference: History,
    /// What the comb finds between the harmonics.
    between: History,
}

pub struct Air {
    delay: usize,
    smoothing: f32,
    /// The knob from -1 to 1, and how far the sound is voiced from 0 to 1.
    knob: Smoother,
    voicing: Smoother,
    bands: Bands,
    comb: Comb,
    channels: Vec<Channel>,
    scratch: Vec<f32>,
}

impl Air {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let past = Bands::history(timing);
        let channel = Channel {
            excitation: past.clone(),
            residual: past.clone(),
            difference: past.clone(),
            between: past,
        };
        Self {
            delay: timing.band_delay,
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            knob: Smoother::at(0.0),
            voicing: Smoother::at(0.0),
            bands: Bands::new(timing),
            comb: Comb::new(timing, channels),
            channels: vec![channel; channels],
            scratch: vec![0.0; timing.hop],
        }
    }

    pub fn reset(&mut self) {
        (self.knob, self.voicing) = (Smoother::at(0.0), Smoother::at(0.0));
        self.comb.stop();
        for channel in &mut self.channels {
            channel.excitation.reset();
            channel.residual.reset();
            channel.difference.reset();
            channel.between.reset();
        }
    }

    /// Takes a hop of excitation, and gives it back [`Timing::band_delay`] later. `offset` is the
    /// gain that the air needs to offset the pulse filter. A change of the air's level is `added`.
    pub fn run(
        &mut self,
        context: &Context,
        voiced: Option<Voiced>,
        offset: Option<&Gains>,
        hop: &mut [Vec<f32>],
        added: &mut Added,
    ) {
        added.clear();
        let is_near = f32::from(context.analysis.near_voice);
        let noise: Gains = std::array::from_fn(|band| match band {
            0 => 0.0,
            _ => is_near * context.input.noise[band - 1],
        });
        let is_voiced = f32::from(voiced.is_some());
        let knob = is_voiced * context.settings.air / 100.0;
        let knob = self.knob.step(knob, self.smoothing).1;
        let voicing = self.voicing.step(is_voiced, self.smoothing).1;
        let gains = (knob != 0.0 || offset.is_some()).then(|| {
            let gain = 10f32.powf(knob * ENDS_DB[usize::from(knob > 0.0)] / 20.0);
            offset.unwrap_or(&[1.0; _]).map(|offset| gain * offset)
        });

        match gains {
            Some(gains) => self
                .comb
                .run(context, voiced, 1.0 - gains[BRIGHT_BAND], hop),
            None => self.comb.stop(),
        }
        self.delay(context, gains.is_some(), hop);
        self.add(hop, |it| &it.difference, |band| noise[band]);
        if let Some(gains) = gains {
            // The pulse filter fades out over the start of a consonant, which is all air.
            let air = |band: usize| noise[band].max(f32::from(band > 0) * (1.0 - voicing));
            let (more, added) = (gains.map(|gain| gain - 1.0), added.open());
            self.add(added, |it| &it.residual, |band| more[band] * air(band));
            self.add(
                added,
                |it| &it.between,
                |band| more[band] * (1.0 - air(band)),
            );
        }
    }

    /// Stores the hop, and puts the delayed excitation in its place.
    fn delay(&mut self, context: &Context, is_combed: bool, hop: &mut [Vec<f32>]) {
        for (index, (out, channel)) in hop.iter_mut().zip(&mut self.channels).enumerate() {
            // Stretched in time, the input has no residual of its own to offer at this instant.
            let residual = match context.hop.is_stretched() {
                true => &*out,
                false => &context.input.residual[index],
            };
            channel.residual.push(residual);
            self.scratch.copy_from_slice(residual);
            mix_into(&mut self.scratch, out, -1.0);
            channel.difference.push(&self.scratch);
            channel.excitation.push(out);
            if is_combed {
                channel.between.push(&self.comb.between[index]);
            }
            let late = channel.excitation.latest(out.len() + self.delay);
            out.copy_from_slice(&late[..self.scratch.len()]);
        }
    }

    fn add(
        &mut self,
        hop: &mut [Vec<f32>],
        signal: impl Fn(&Channel) -> &History,
        gain: impl Fn(usize) -> f32,
    ) {
        let gains: Gains = std::array::from_fn(gain);
        if gains != Gains::default() {
            self.bands.set(&gains);
            for (out, channel) in hop.iter_mut().zip(&self.channels) {
                self.bands.add(signal(channel), out);
            }
        }
    }
}

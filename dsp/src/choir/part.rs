//! One harmony voice: when it sings, how loud, where and how late.

use super::bus::{Bus, LATEST_SECONDS, Place};
use super::{FADE_SECONDS, Ramp};
use crate::Settings;
use crate::analysis::{Analysis, Needs};
use crate::clock::Hop;
use crate::control_stage::{ControlStage, Singer};
use crate::signal::noise::Noise;
use crate::signal::smoother::Smoother;
use crate::signal::vector;
use crate::timing::Timing;
use crate::voice::{Voice, Voiced};

/// A voice that has just been started is not heard until its filters have filled.
const WARM_UP_SECONDS: f64 = 0.008;
/// A voice is late by no less than this share of what Humanize allows, to keep it apart from the lead.
const LEAST_LATE: f32 = 0.3;

pub struct Part {
    timing: Timing,
    channels: usize,
    index: usize,
    /// Built when first needed.
    voice: Option<Box<Voice>>,
    state: State,
}

#[derive(Default)]
struct State {
    is_singing: bool,
    /// Bit `n` is whether it was wanted `n` hops ago. Its sound leaves some hops after it is made.
    wanted: u64,
    gain: Smoother,
    pan: Smoother,
    /// In samples, drawn afresh for each syllable.
    delay: usize,
    noise: Noise,
}

impl Part {
    pub fn new(timing: &Timing, channels: usize, index: usize) -> Self {
        Self {
            timing: *timing,
            channels,
            index,
            voice: None,
            state: State::new(index),
        }
    }

    pub fn prepare(&mut self) {
        let voice = Voice::new(&self.timing, self.channels, self.index as u64 + 1);
        self.voice.insert(Box::new(voice)).prepare();
    }

    pub fn reset(&mut self) {
        self.state = State::new(self.index);
    }

    pub fn needs(&self, controls: &ControlStage) -> Option<Needs> {
        let settings = controls.reach();
        let mut needs = self.singing()?.needs(settings);
        needs.pulse |= settings.voices[self.index].effort != 0.0;
        Some(needs)
    }

    /// Whether it has something to sing, and has not been started.
    pub fn waits(&self, controls: &ControlStage) -> bool {
        !self.state.is_singing && controls.is_wanted(self.index)
    }

    pub fn start(&mut self, hop: Hop) {
        let seed = self.index as u64 + 1;
        let build = || Box::new(Voice::new(&self.timing, self.channels, seed));
        self.voice.get_or_insert_with(build).restart(hop.from);
        self.state.is_singing = true;
    }

    pub fn voiced(&self) -> Option<Voiced> {
        self.singing()?.voiced()
    }

    /// Sings a hop into the bus, and returns its gain.
    pub fn sing(
        &mut self,
        hop: Hop,
        analysis: &Analysis,
        controls: &ControlStage,
        vowel: Ramp,
        bus: &mut Bus,
    ) -> Ramp {
        if !self.state.is_singing {
            return (0.0, 0.0);
        }
        let (gain, place) = self.mix(controls.is_wanted(self.index), controls.mix(), vowel);
        let Some(voice) = &mut self.voice else {
            return (0.0, 0.0);
        };
        let cue = controls.cue(Singer::Harmony(self.index));
        super::sing(voice, &cue, hop, analysis, bus.input());
        // The lead keeps the recording's DC offset. Here it would add up, and thump with each vowel.
        for (channel, offset) in bus.input().iter_mut().zip(&analysis.offsets) {
            vector::line(channel, -offset.now(), -offset.now());
        }
        bus.add((gain.0 * vowel.0, gain.1 * vowel.1), place);
        self.state.is_singing = self.state.wanted != 0 || !self.state.gain.is_at(0.0);
        gain
    }

    fn mix(&mut self, is_wanted: bool, settings: &Settings, vowel: Ramp) -> (Ramp, Place) {
        let (timing, state, knobs) = (&self.timing, &mut self.state, settings.voices[self.index]);
        let waits = (timing.level_delay + timing.band_delay) / timing.hop;
        let warm = waits + timing.hops().count(WARM_UP_SECONDS);
        state.wanted = (state.wanted << 1 | u64::from(is_wanted)) & ((2 << warm) - 1);
        let is_heard = state.wanted >> waits & 1 == 1 && state.wanted >> warm == 1;
        let smoothing = timing.hops().smoothing(FADE_SECONDS);
        let gain = state
            .gain
            .step(f32::from(is_heard) * knobs.level / 100.0, smoothing);

        // A delay that changed in mid-sound would click or bend the pitch.
        if gain.0 * vowel.0 == 0.0 && gain.1 * vowel.1 > 0.0 {
            state.noise.follow_seed(settings.seed);
            let lateness = LEAST_LATE + (1.0 - LEAST_LATE) * state.noise.sample().abs();
            let share = f64::from(lateness * settings.humanize / 100.0);
            let spread = match settings.spread {
                0.0 => 0.0,
                most => state.noise.between((0.0, f64::from(most) / 1000.0)),
            };
            state.delay = timing.rate.samples(share * LATEST_SECONDS + spread) as usize;
        }
        let (pan, delay) = (state.pan.step(knobs.pan / 100.0, smoothing), state.delay);
        (gain, Place { pan, delay })
    }

    fn singing(&self) -> Option<&Voice> {
        self.voice.as_deref().filter(|_| self.state.is_singing)
    }
}

impl State {
    fn new(index: usize) -> Self {
        Self {
            noise: Noise::seeded(index as u64),
            ..Self::default()
        }
    }
}

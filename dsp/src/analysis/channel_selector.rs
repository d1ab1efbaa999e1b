//! Picks the one channel that is analysed.
//!
//! A sum would cancel harmonics wherever microphones are spaced apart or a cable is inverted.

use crate::signal::units::Rate;
use crate::signal::vector::{energy, mix_into};

/// Long enough to span a low cycle and the delay between two microphones, and short enough to
/// follow a voice that is panned across.
const MEMORY_SECONDS: f64 = 0.03;
/// Another channel takes over when it has this many times the power: 10 dB, which is more than a
/// room makes of one harmonic between two microphones.
const HYSTERESIS: f32 = 10.0;
/// A change of channel is spread over this time, so that the analysis sees no click.
const FADE_SECONDS: f64 = 0.004;

#[derive(Clone, Copy, Default)]
struct Channel {
    power: f32,
    gain: f32,
}

pub struct ChannelSelector {
    channels: Vec<Channel>,
    pub chosen: usize,
    smoothing: f32,
    step: f32,
}

impl ChannelSelector {
    pub fn new(hops: Rate, channels: usize) -> Self {
        let mut selector = Self {
            channels: vec![Channel::default(); channels],
            chosen: 0,
            smoothing: hops.smoothing(MEMORY_SECONDS),
            step: hops.samples(FADE_SECONDS).recip() as f32,
        };
        selector.reset();
        selector
    }

    pub fn reset(&mut self) {
        self.channels.fill(Channel::default());
        (self.chosen, self.channels[0].gain) = (0, 1.0);
    }

    pub fn run<'a>(&mut self, channels: &'a [Vec<f32>], mix: &'a mut [f32]) -> &'a [f32] {
        if let [only] = channels {
            return only;
        }
        for (state, channel) in self.channels.iter_mut().zip(channels) {
            state.power += (energy(channel) + 1e-30 - state.power) * self.smoothing;
        }
        for (index, channel) in self.channels.iter().enumerate() {
            if channel.power > HYSTERESIS * self.channels[self.chosen].power {
                self.chosen = index;
            }
        }
        mix.fill(0.0);
        for (index, (state, channel)) in self.channels.iter_mut().zip(channels).enumerate() {
            let wanted = f32::from(index == self.chosen);
            state.gain += (wanted - state.gain).clamp(-self.step, self.step);
            if state.gain > 0.0 {
                mix_into(mix, channel, state.gain);
            }
        }
        mix
    }
}

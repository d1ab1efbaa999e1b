//! One signal for the analysis that survives a silent or an inverted channel.

use crate::signal::units::Rate;
use crate::signal::vector::{dot, energy, mix_into};

/// Long enough to span a low cycle, short enough to follow a repatched cable.
const MEMORY_SECONDS: f64 = 0.03;
/// A channel changes sign only on clear evidence, so that unrelated channels keep theirs.
const CLEAR_CORRELATION: f32 = 0.5;
/// A change of sign is spread over this time, so that the analysis sees no click.
const TURN_SECONDS: f64 = 0.004;

#[derive(Clone, Copy)]
struct Channel {
    /// Its product with the sum of the channels before it, and the most that this could be.
    agreement: f32,
    ceiling: f32,
    sign: f32,
    gain: f32,
}

const UNHEARD: Channel = Channel {
    agreement: 0.0,
    ceiling: 0.0,
    sign: 1.0,
    gain: 1.0,
};

pub struct Downmix {
    later_channels: Vec<Channel>,
    smoothing: f32,
    turn: f32,
}

impl Downmix {
    pub fn new(hops: Rate, channels: usize) -> Self {
        Self {
            later_channels: vec![UNHEARD; channels - 1],
            smoothing: hops.smoothing(MEMORY_SECONDS),
            turn: (2.0 / hops.samples(TURN_SECONDS)) as f32,
        }
    }

    pub fn reset(&mut self) {
        self.later_channels.fill(UNHEARD);
    }

    pub fn run(&mut self, channels: &[Vec<f32>], mix: &mut [f32]) {
        let share = 1.0 / channels.len() as f32;
        mix.fill(0.0);
        mix_into(mix, &channels[0], share);
        for (state, channel) in self.later_channels.iter_mut().zip(&channels[1..]) {
            let ceiling = energy(mix).sqrt() * energy(channel).sqrt();
            if ceiling > 0.0 {
                state.agreement += (dot(mix, channel) - state.agreement) * self.smoothing;
                state.ceiling += (ceiling - state.ceiling) * self.smoothing;
            }
            if state.agreement.abs() > CLEAR_CORRELATION * state.ceiling {
                state.sign = state.agreement.signum();
            }
            state.gain += (state.sign - state.gain).clamp(-self.turn, self.turn);
            mix_into(mix, channel, share * state.gain);
        }
    }
}

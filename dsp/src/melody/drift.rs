//! The slow, repeatable wander of one harmony voice's pitch.

use crate::signal::noise::Noise;
use crate::signal::window::rise;

/// It moves on to a new value after this long, give or take a third.
const LEG_SECONDS: f64 = 0.6;
/// It never rests nearer to zero than this: a double at the lead's very pitch would be a comb filter.
const LEAST: f32 = 0.45;
/// The chance that a new value lies on the other side.
const CROSSES: f32 = 0.35;

#[derive(Default)]
pub struct Drift {
    noise: Noise,
    from: f32,
    to: f32,
    /// The share of the leg that is done, and the leg's length.
    along: f64,
    seconds: f64,
}

impl Drift {
    /// Voices start on alternate sides.
    pub fn new(voice: usize) -> Self {
        let start = [LEAST, -LEAST][voice % 2];
        Self {
            noise: Noise::seeded(100 + voice as u64),
            from: start,
            to: start,
            along: 1.0,
            seconds: LEG_SECONDS,
        }
    }

    /// From -1 to 1. `seed` is the Seed control.
    pub fn step(&mut self, seconds: f64, seed: f32) -> f64 {
        self.noise.follow_seed(seed);
        self.along += seconds / self.seconds;
        if self.along >= 1.0 {
            let [size, side, length] = [(); 3].map(|()| self.noise.sample());
            let sign = self.to * (side.abs() - CROSSES);
            (self.from, self.to) = (self.to, (LEAST + (1.0 - LEAST) * size.abs()).copysign(sign));
            (self.along, self.seconds) = (0.0, LEG_SECONDS * (1.0 + f64::from(length) / 3.0));
        }
        f64::from(self.from + (self.to - self.from) * rise(self.along as f32))
    }
}

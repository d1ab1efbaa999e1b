//! A low-frequency oscillator.

use crate::signal::noise::scatter;
use crate::signal::window::rise;
use crate::{LfoShape, LfoSync};
use std::f32::consts::TAU;

#[derive(Default)]
pub struct Lfo {
    cycles: f64,
}

impl Lfo {
    /// Returns the cycles so far. A free one then moves on by `step`. A synced one takes its phase
    /// from the song's position, so that a bar sounds the same wherever playing began.
    pub fn step(&mut self, step: f64, sync: LfoSync, beats: f64) -> f64 {
        let now = sync.beats().map_or(self.cycles, |length| beats / length);
        self.cycles = now + step;
        now
    }
}

impl LfoShape {
    /// From -1 to 1. `draw` picks the numbers that the random shapes go through.
    pub(super) fn at(self, cycles: f64, draw: [u64; 2]) -> f32 {
        let (whole, phase) = (cycles.floor() as i64, (cycles - cycles.floor()) as f32);
        let random = |cycle: i64| scatter([draw[0], draw[1], cycle as u64]);
        match self {
            Self::Sine => (TAU * phase).sin(),
            Self::Triangle => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            Self::Saw => 2.0 * phase - 1.0,
            Self::Square => 1f32.copysign(0.5 - phase),
            Self::Stepped => random(whole),
            Self::Smooth => {
                let [from, to] = [whole, whole.wrapping_add(1)].map(random);
                from + (to - from) * rise(phase)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_goes_through_its_corners_before_the_songs_start_too() {
        for (shape, corners) in [
            (LfoShape::Sine, [0.707, 0.707, -0.707, -0.707]),
            (LfoShape::Triangle, [0.5, 0.5, -0.5, -0.5]),
            (LfoShape::Saw, [-0.75, -0.25, 0.25, 0.75]),
            (LfoShape::Square, [1.0, 1.0, -1.0, -1.0]),
        ] {
            for (eighth, corner) in [1.0, 3.0, 5.0, 7.0].into_iter().zip(corners) {
                let value = shape.at(eighth / 8.0 - 3.0, [0, 0]);
                assert!((value - corner).abs() < 1e-3, "{shape:?}");
            }
        }
        let [stepped, smooth] = [LfoShape::Stepped, LfoShape::Smooth];
        assert_eq!(stepped.at(2.1, [0, 0]), stepped.at(2.9, [0, 0]));
        assert_ne!(stepped.at(2.1, [0, 0]), stepped.at(2.1, [1, 0]));
        assert!((smooth.at(2.999, [0, 0]) - stepped.at(3.0, [0, 0])).abs() < 1e-3);
    }
}

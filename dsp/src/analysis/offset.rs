//! A recording's own DC offset.

use crate::signal::level_meter::LevelMeter;
use crate::signal::units::Rate;

/// Three smoothers of this length leave a bass's fundamental 50 dB down.
const SMOOTHER_SECONDS: f64 = 0.018;

#[derive(Clone)]
pub struct Offset {
    stages: [f32; 3],
    smoothing: f32,
    hops: usize,
}

impl Offset {
    pub fn new(hops: Rate) -> Self {
        Self {
            stages: [0.0; 3],
            smoothing: hops.smoothing(SMOOTHER_SECONDS),
            hops: hops.count(SMOOTHER_SECONDS),
        }
    }

    pub fn reset(&mut self) {
        self.stages = [0.0; 3];
    }

    pub fn follow(&mut self, level: &LevelMeter) {
        // A bad sample must be forgotten as soon as it has passed.
        let (mut mean, most) = (level.newest_mean(), 2.0 * level.loudest(self.hops).sqrt());
        for stage in &mut self.stages {
            *stage = (*stage + (mean - *stage) * self.smoothing)
                .min(most)
                .max(-most);
            mean = *stage;
        }
    }

    pub fn now(&self) -> f32 {
        self.stages[2]
    }
}

//! The gates that tell vowels from consonants and breaths.

use super::Ramp;
use crate::analysis::Analysis;
use crate::clock::Hop;
use crate::signal::smoother::Smoother;
use crate::timing::Timing;

/// A gate opens this long before a voiced run's first closure, and fades in and out this fast.
#[derive(Clone, Copy)]
pub struct Edges {
    pub before_seconds: f64,
    pub fade_seconds: f64,
}

/// It shuts once the last closure has rung out.
const AFTER_SECONDS: f64 = 0.012;

pub struct Vowels {
    timing: Timing,
    before_seconds: f64,
    smoothing: f32,
    gate: Smoother,
}

impl Vowels {
    pub fn new(timing: &Timing, edges: Edges) -> Self {
        Self {
            timing: *timing,
            before_seconds: edges.before_seconds,
            smoothing: timing.hops().smoothing(edges.fade_seconds),
            gate: Smoother::default(),
        }
    }

    pub fn reset(&mut self) {
        self.gate = Smoother::default();
    }

    /// How far it is open for the sound that leaves the voices while they sing `hop`.
    pub fn follow(&mut self, analysis: &Analysis, hop: Hop) -> Ramp {
        let (now, rate) = (self.timing.finished(hop).until, self.timing.rate);
        let [earliest, latest] =
            [-AFTER_SECONDS, self.before_seconds].map(|it| hop.input(now) + rate.samples(it));
        let run = analysis.marks.run_from(earliest);
        let is_voiced = run.is_some_and(|run| run.mark(run.first).at <= latest);
        self.gate.step(f32::from(is_voiced), self.smoothing)
    }
}

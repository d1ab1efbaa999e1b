//! Resizing in the DCT domain: Muralishankar, Ramakrishnan and Prathibha, sections 2.2 to 2.4.
//!
//! An `N1`-point DCT of the residual is truncated or padded to `N2` points, normalised and inverted.
//! The frame is centred on the closure, so whole-sample lengths bend only the inside of a cycle
//! and the schedule still places its closure exactly.

use super::high_band::HighBand;
use super::psts::scaling_gain;
use super::{Detail, Domain, Limits, Method, Resizer, Segment, Voiced};
use crate::signal::vector::mix_into;
use rustdct::{DctPlanner, TransformType2And3};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub const METHOD: Method = Method {
    domain: Domain::Residual,
    resizes: true,
    // So that harmonics still meet the formants.
    widening: 30.0,
    detail: Detail::CLOSE,
    build: |limits| Box::new(Dct::new(limits)),
};

/// Frames are these lengths times a power of two: few plans, and all of them fast.
const LENGTHS: [usize; 9] = [16, 18, 20, 21, 24, 25, 27, 28, 30];
/// Only a lowered bass needs frames longer than this, and their plans are the slowest to build. So
/// they come in these few lengths. A power of two is not among them, since rustdct takes a slower path
/// for those.
const LONG_SECONDS: f64 = 0.045;
const LONG_LENGTHS: [usize; 3] = [18, 24, 28];
/// Under all of those, every length from this one is planned.
const SHORTEST: usize = 8;
/// Frames may be padded to this many of the next lengths, to find a pair in the right ratio.
const CHOICES: usize = 6;

type Plan = Arc<dyn TransformType2And3<f32>>;

/// Plans are shared by every instance. The lock is taken only while one is being built.
static PLANNER: LazyLock<Mutex<DctPlanner<f32>>> = LazyLock::new(|| Mutex::new(DctPlanner::new()));

struct Dct {
    /// Shortest first.
    plans: Vec<Plan>,
    frame: Vec<f32>,
    scratch: Vec<f32>,
    high_band: HighBand,
}

impl Dct {
    fn new(limits: Limits) -> Self {
        let mut planner = PLANNER.lock().unwrap_or_else(PoisonError::into_inner);
        let long = limits.rate.count(LONG_SECONDS);
        let octave = |power: u32| {
            let is_planned =
                move |base: &usize| base << power <= long || LONG_LENGTHS.contains(base);
            LENGTHS
                .into_iter()
                .filter(is_planned)
                .map(move |base| base << power)
        };
        let lengths = (SHORTEST..LENGTHS[0]).chain((0..).flat_map(octave));
        let longest = limits.grain + limits.grain / 4;
        let plans: Vec<Plan> = lengths
            .take_while(|&length| length <= longest)
            .map(|length| planner.plan_dct2(length))
            .collect();
        let scratch = plans
            .iter()
            .map(|plan| plan.get_scratch_len())
            .max()
            .unwrap_or(0);
        Self {
            plans,
            frame: vec![0.0; longest],
            scratch: vec![0.0; scratch],
            high_band: HighBand::new(limits),
        }
    }

    /// The plans for `N1` and `N2`.
    fn choose(&self, cycle: &Voiced) -> (usize, usize) {
        let last = self.plans.len() - 1;
        let at_least = |length: f64| {
            self.plans
                .partition_point(|plan| (plan.len() as f64) < length)
                .min(last)
        };
        let first = at_least(2.0 * cycle.period);
        let pairs = (first..(first + CHOICES).min(last + 1)).flat_map(|from| {
            let above = at_least(self.plans[from].len() as f64 / cycle.ratio);
            [(from, above), (from, above.saturating_sub(1))]
        });
        let error = |&(from, to): &(usize, usize)| {
            (self.plans[from].len() as f64 / self.plans[to].len() as f64 - cycle.ratio).abs()
        };
        pairs
            .min_by(|a, b| error(a).total_cmp(&error(b)))
            .unwrap_or((first, first))
    }
}

impl Resizer for Dct {
    fn gain(&mut self, _mix: &mut Segment, cycle: &Voiced) -> f32 {
        scaling_gain(cycle)
    }

    fn resize(&mut self, segment: &mut Segment, cycle: &Voiced, out: &mut [f32]) {
        let (from, to) = self.choose(cycle);
        let (forward, inverse) = (&self.plans[from], &self.plans[to]);
        let (old, new) = (forward.len(), inverse.len());
        // Where the closure must lie in the old frame to land on a sample of the new one.
        let landing = new / 2;
        let closure = (landing as f64 + 0.5) * old as f64 / new as f64 - 0.5;
        let first = (closure - cycle.period).max(0.0) as usize;
        let end = ((closure + cycle.period) as usize + 1).min(old);
        self.frame[..old.max(new)].fill(0.0);
        segment.read(first as f64 - closure, &mut self.frame[first..end]);

        forward.process_dct2_with_scratch(&mut self.frame[..old], &mut self.scratch);
        inverse.process_dct3_with_scratch(&mut self.frame[..new], &mut self.scratch);
        let (middle, normalisation) = (out.len() / 2, 2.0 / old as f32);
        out.fill(0.0);
        let kept = &self.frame[landing.saturating_sub(middle)..new];
        let start = middle.saturating_sub(landing);
        mix_into(&mut out[start..], kept, normalisation);
        self.high_band.add(segment, cycle, out);
    }
}

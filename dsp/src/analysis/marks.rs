//! The recent analysis marks: one on each glottal closure. They define the cycle clock.

use crate::clock::{CycleTime, InputTime};
use crate::signal::units::Samples;

/// Enough for the highest voice over the look-ahead and as long again.
const KEPT: usize = 512;
/// The share of a pull that is remembered after a cycle, and the most in all, in cycles.
const PULL_KEPT: f64 = 0.95;
const MOST_PULLED: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
pub struct AnalysisMark {
    pub at: InputTime,
    /// The length of the cycle that ends here, found by waveform matching. The distance from the
    /// last mark differs by however far this one was pulled toward the closure.
    pub period: Samples,
    /// How far the last few pulls have moved it along the waveform.
    pub pulled: Samples,
    /// Whether every other cycle differs, as in a rasp.
    pub alternates: bool,
    /// The index of the first mark in its voiced run.
    run: i64,
}

pub struct Marks {
    ring: Vec<AnalysisMark>,
    count: i64,
    /// Whether the last run goes on.
    open: bool,
    /// The period that it is expected to go on with.
    pub predicted_period: Samples,
}

/// One unbroken voiced stretch.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    marks: &'a Marks,
    pub first: CycleTime,
    pub last: CycleTime,
    /// Whether it goes on after `last`, where closures are predicted.
    pub open: bool,
}

impl Marks {
    pub fn new() -> Self {
        Self {
            ring: vec![AnalysisMark::default(); KEPT],
            count: 0,
            open: false,
            predicted_period: 0.0,
        }
    }

    pub fn reset(&mut self) {
        (self.count, self.open) = (0, false);
    }

    pub fn count(&self) -> i64 {
        self.count
    }

    pub fn get(&self, index: i64) -> AnalysisMark {
        self.ring[index as usize % KEPT]
    }

    pub fn last(&self) -> Option<AnalysisMark> {
        (self.count > 0).then(|| self.get(self.count - 1))
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Adds a mark to the open run, or opens one with it.
    pub fn push(&mut self, at: InputTime, period: Samples, alternates: bool) {
        let open = self.last().filter(|_| self.open);
        let run = open.map_or(self.count, |last| last.run);
        let pulled = open.map_or(0.0, |last| {
            PULL_KEPT * last.pulled + (at - last.at) - period
        });
        let pulled = pulled.clamp(-MOST_PULLED * period, MOST_PULLED * period);
        self.ring[self.count as usize % KEPT] = AnalysisMark {
            at,
            period,
            pulled,
            alternates,
            run,
        };
        (self.count, self.open, self.predicted_period) = (self.count + 1, true, period);
    }

    pub fn close(&mut self) {
        self.open = false;
    }

    /// The mean period of the open run's newest cycles: as many as fit in `span`, or one.
    pub fn newest_period(&self, span: Samples) -> Option<Samples> {
        let run = self.runs().next().filter(|run| run.open)?;
        let count = (span / self.predicted_period).round();
        let count = count.clamp(1.0, run.last - run.first + 1.0);
        let earlier = (1..count as i64).map(|age| self.get(self.count - 1 - age).period);
        Some((self.predicted_period + earlier.sum::<f64>()) / count)
    }

    /// The runs that are still remembered, newest first.
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let oldest = (self.count - KEPT as i64).max(0);
        let ending_at = move |last: i64| {
            (last >= oldest).then(|| Run {
                marks: self,
                first: CycleTime(self.get(last).run.max(oldest) as f64),
                last: CycleTime(last as f64),
                open: self.open && last == self.count - 1,
            })
        };
        let before = move |run: &Run| ending_at(run.first.0 as i64 - 1);
        std::iter::successors(ending_at(self.count - 1), before)
    }

    /// The earliest run that sounds at or after `time`.
    pub fn run_from(&self, time: InputTime) -> Option<Run<'_>> {
        let mut earliest = None;
        for run in self.runs() {
            if !run.open && self.get(run.last.0 as i64).at < time {
                break;
            }
            earliest = Some(run);
        }
        earliest
    }

    /// The run that comes within `margin` of `time`.
    pub fn run_near(&self, time: InputTime, margin: Samples) -> Option<Run<'_>> {
        let run = self.run_from(time - margin);
        run.filter(|run| run.mark(run.first).at <= time + margin)
    }

    /// The period at `time`, if a run comes within `margin` of it.
    pub fn period_near(&self, time: InputTime, margin: Samples) -> Option<Samples> {
        let run = self.run_near(time, margin)?;
        Some(run.period(run.cycle(time)))
    }
}

impl Run<'_> {
    /// The index of its first mark, even if that is forgotten.
    pub fn id(&self) -> i64 {
        self.mark(self.last).run
    }

    /// The run's mark at or before `cycle`, or else its first.
    pub fn mark(&self, cycle: CycleTime) -> AnalysisMark {
        self.marks
            .get(cycle.max(self.first).min(self.last).0 as i64)
    }

    /// The time per cycle at `cycle`: between marks, their distance.
    fn spacing(&self, cycle: CycleTime) -> Samples {
        if self.first <= cycle && cycle < self.last {
            self.mark(cycle + 1.0).at - self.mark(cycle).at
        } else {
            self.period(cycle)
        }
    }

    pub fn time(&self, cycle: CycleTime) -> InputTime {
        let whole = cycle.max(self.first).min(self.last).floor();
        self.mark(whole).at + (cycle - whole) * self.spacing(cycle)
    }

    pub fn cycle(&self, time: InputTime) -> CycleTime {
        let mut whole = self.last;
        while whole > self.first && self.mark(whole).at > time {
            whole = whole - 1.0;
        }
        whole + (time - self.mark(whole).at) / self.spacing(whole)
    }

    /// The matched length of the cycle that holds `cycle`.
    pub fn period(&self, cycle: CycleTime) -> Samples {
        if self.open && cycle >= self.last {
            return self.marks.predicted_period;
        }
        self.mark(cycle.floor() + 1.0).period
    }
}

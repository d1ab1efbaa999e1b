//! The recent glottal closures, as a clock that counts cycles.

use crate::signal::units::Samples;

/// Enough for the highest voice over the look-ahead and as long again.
const KEPT: usize = 256;

/// A count of glottal cycles since the reset. Whole numbers are closures.
pub type Phase = f64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub at: Samples,
    /// The matched length of the cycle that ends here. The distance from the last mark differs by
    /// however far the chain was pulled toward the closure.
    pub period: Samples,
    /// The index of the first mark in its voiced run.
    pub run: i64,
}

pub struct Cycles {
    marks: Vec<Mark>,
    count: i64,
    /// Whether the last run goes on.
    open: bool,
    /// The period that it is expected to go on with.
    pub coming: Samples,
}

/// One unbroken voiced stretch.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    cycles: &'a Cycles,
    pub first: i64,
    pub last: i64,
    /// Whether it goes on after `last`, where closures are predicted.
    pub open: bool,
}

impl Cycles {
    pub fn new() -> Self {
        Self {
            marks: vec![Mark::default(); KEPT],
            count: 0,
            open: false,
            coming: 0.0,
        }
    }

    pub fn reset(&mut self) {
        (self.count, self.open) = (0, false);
    }

    pub fn count(&self) -> i64 {
        self.count
    }

    pub fn mark(&self, index: i64) -> Mark {
        self.marks[index as usize % KEPT]
    }

    pub fn last(&self) -> Option<Mark> {
        (self.count > 0).then(|| self.mark(self.count - 1))
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Adds a mark to the open run, or opens one with it.
    pub fn push(&mut self, at: Samples, period: Samples) {
        let run = if self.open {
            self.mark(self.count - 1).run
        } else {
            self.count
        };
        self.marks[self.count as usize % KEPT] = Mark { at, period, run };
        (self.count, self.open, self.coming) = (self.count + 1, true, period);
    }

    pub fn close(&mut self) {
        self.open = false;
    }

    /// The runs that are still remembered, newest first.
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let oldest = (self.count - KEPT as i64).max(0);
        let ending_at = move |last: i64| {
            let open = self.open && last == self.count - 1;
            (last >= oldest).then(|| Run {
                cycles: self,
                first: self.mark(last).run.max(oldest),
                last,
                open,
            })
        };
        std::iter::successors(ending_at(self.count - 1), move |run| {
            ending_at(run.first - 1)
        })
    }

    /// The earliest run that sounds at or after `time`.
    pub fn run_from(&self, time: Samples) -> Option<Run<'_>> {
        self.runs()
            .take_while(|run| run.open || run.time(run.last as f64) >= time)
            .last()
    }

    /// The period at `time`, if a run comes within `margin` of it.
    pub fn period_near(&self, time: Samples, margin: Samples) -> Option<Samples> {
        let run = self
            .run_from(time - margin)
            .filter(|run| run.time(run.first as f64) <= time + margin)?;
        Some(run.period(run.phase(time)))
    }
}

impl Run<'_> {
    /// The index of its first mark, even if that is forgotten.
    pub fn id(&self) -> i64 {
        self.cycles.mark(self.last).run
    }

    fn is_predicted(&self, phase: Phase) -> bool {
        self.open && phase >= self.last as f64
    }

    /// The mark at or before `phase`, and the time per cycle from there.
    fn segment(&self, phase: Phase) -> (i64, Samples) {
        let index = (phase.floor() as i64).clamp(self.first, self.last);
        let mark = self.cycles.mark(index);
        let inside = index < self.last && phase >= index as f64;
        (
            index,
            if inside {
                self.cycles.mark(index + 1).at - mark.at
            } else if self.is_predicted(phase) {
                self.cycles.coming
            } else {
                mark.period
            },
        )
    }

    pub fn time(&self, phase: Phase) -> Samples {
        let (index, spacing) = self.segment(phase);
        self.cycles.mark(index).at + (phase - index as f64) * spacing
    }

    pub fn phase(&self, time: Samples) -> Phase {
        let mut indices = (self.first..=self.last).rev();
        let index = indices
            .find(|&index| self.cycles.mark(index).at <= time)
            .unwrap_or(self.first);
        index as f64 + (time - self.cycles.mark(index).at) / self.segment(index as f64).1
    }

    /// The matched length of the cycle that holds `phase`.
    pub fn period(&self, phase: Phase) -> Samples {
        if self.is_predicted(phase) {
            return self.cycles.coming;
        }
        self.cycles
            .mark((phase.floor() as i64 + 1).clamp(self.first, self.last))
            .period
    }
}

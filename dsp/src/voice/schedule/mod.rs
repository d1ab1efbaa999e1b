//! Places the synthesis marks, and maps each onto the analysis marks.
//!
//! A voiced mark is a point on the input's cycle clock, `1 / ratio` cycles after the last. The
//! output's pitch is therefore locked to the input's, with no lag and no drift, and an analysis
//! mark that was predicted wrongly moves a window but not the sound under it. Unvoiced sound is cut
//! into grains too, which stay where they were.

mod folds;
mod fry;
mod growl;

use super::context::Context;
use super::engines::Method;
use super::mark::{OUTPUT_HZ, SynthesisMark, Voiced};
use super::window::{Fade, GrainWindow};
use crate::analysis::marks::Run;
use crate::clock::{CycleTime, InputTime, OutputTime};
use crate::signal::noise::Noise;
use crate::signal::units::{Rate, Samples, Semitones};
use crate::timing::Timing;
use folds::Folds;

/// Between unvoiced marks. A run that is found late must wait for the next of them.
const UNVOICED_SECONDS: f64 = 0.0025;
/// At zero shift each mark slides this much of a cycle toward an analysis mark. That detunes
/// by 4 cents, which is under what the ear can tell.
const REALIGNMENT: f64 = 0.0023;
/// How many source cycles a lowered grain reaches to each side; more would let in a second pulse.
const LOWERED_REACH: f64 = 1.07;
/// Under this ratio a resized grain opens later, down to one source cycle before its mark. Any
/// earlier, and the mark would be fixed before the closures around it are known.
const LATE_RATIO: f64 = 0.75;
/// A synthesis mark may lie this many cycles past the last analysis mark of its run.
const OVERRUN: f64 = 0.6;
/// A source that has fallen behind runs this much faster until it has caught up. If it jumped, every
/// other grain of a voice raised an octave would differ, and bring the sung pitch back.
const CATCH_UP: f64 = 1.25;
/// A mark comes at least this share of the usual gap after the last, so that the fade is no click.
const LEAST_GAP: f64 = 0.25;

pub enum Event {
    /// The output has passed the newest mark, at this time, whose grain now fades out like this.
    FadeOut(OutputTime, Fade),
    /// A new mark's grain begins.
    Start(SynthesisMark),
}

#[derive(Clone, Copy)]
enum State {
    /// The newest mark lies ahead of the output, and its grain is fading in.
    Approaching,
    /// The newest mark is past. The next is planned, and waits until its grain must begin.
    Waiting(Plan),
}

#[derive(Clone, Copy)]
struct Plan {
    /// The next cycle, should the run last that long.
    voiced: Option<Voiced>,
    /// The gap otherwise.
    unvoiced_gap: Samples,
}

pub struct Schedule {
    rate: Rate,
    state: State,
    newest: SynthesisMark,
    ratio: f64,
    scatter: Noise,
    folds: Folds,
}

impl Schedule {
    pub fn new(timing: &Timing, start: OutputTime, seed: u64) -> Self {
        let newest = SynthesisMark {
            at: start - 1.0,
            gap_before: 1.0,
            gap_after: 1.0,
            window: GrainWindow::symmetric(Fade::new(1.0, timing.rate, None)),
            voiced: None,
            origin: InputTime(start.0),
        };
        Self {
            rate: timing.rate,
            state: State::Approaching,
            newest,
            ratio: 1.0,
            scatter: Noise::default(),
            folds: Folds::new(timing.rate, seed),
        }
    }

    /// The output's pitch over the input's, when there last was one.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    pub fn newest(&self) -> &SynthesisMark {
        &self.newest
    }

    /// The next thing that happens within the hop.
    pub fn next_event(&mut self, context: &Context) -> Option<Event> {
        match self.state {
            State::Approaching if self.newest.at >= context.hop.until => None,
            State::Approaching => {
                let plan = self.plan(context);
                self.state = State::Waiting(plan);
                let fade = self.place(plan, context).window.before;
                Some(Event::FadeOut(self.newest.at, fade))
            }
            State::Waiting(plan) => {
                self.newest = self.start_if_due(plan, context)?;
                self.state = State::Approaching;
                Some(Event::Start(self.newest))
            }
        }
    }

    /// The planned mark is placed afresh each hop until it is due, since analysis marks keep coming.
    fn start_if_due(&mut self, plan: Plan, context: &Context) -> Option<SynthesisMark> {
        let (mut mark, hop) = (self.place(plan, context), context.hop);
        // A grain starts as late as it can, unless it must complement a fade that has just begun.
        let pauses = mark
            .voiced
            .is_some_and(|cycle| cycle.resampled().ratio < 1.0);
        let opens = match pauses {
            true => mark.window.start(),
            false => -mark.window.before.gap,
        };
        if mark.at + opens >= hop.until {
            return None;
        }
        // An analysis mark that came late may have moved the start into the past.
        mark.window.before.gap *= ((hop.from - mark.at) / mark.window.start()).min(1.0);
        if mark.voiced.is_none() && hop.duration > 1.0 {
            // Repeats at a steady offset would ring like a comb (Moulines and Charpentier, 1.4).
            let spread = 2.0 * self.rate.samples(UNVOICED_SECONDS) * (1.0 - 1.0 / hop.duration);
            mark.origin = mark.origin + spread * f64::from(self.scatter.sample());
        }
        Some(mark)
    }

    fn plan(&mut self, context: &Context) -> Plan {
        let mut unvoiced_gap = self.rate.samples(UNVOICED_SECONDS);
        if context.hop.is_stretched() {
            // Cross-fades of unrelated noise dip, and evenly spaced dips would hum.
            unvoiced_gap *= 1.0 + 0.4 * f64::from(self.scatter.sample());
        }
        let last = self.newest.voiced;
        let voiced = match last.zip(last.and_then(|last| last.run(&context.analysis.marks))) {
            Some((last, run)) => Some(self.next_cycle(last, &run, context)),
            None => self.join_late_run(context),
        };
        Plan {
            voiced,
            unvoiced_gap,
        }
    }

    fn next_cycle(&mut self, last: Voiced, run: &Run, context: &Context) -> Voiced {
        let duration = context.hop.duration;
        let period = run.period(last.cycle + 0.5 / (last.ratio * duration));
        let mut next = self.choose_cycle(run, period, context);
        (next.cycle, next.is_odd) = (last.cycle + 1.0 / (next.ratio * duration), !last.is_odd);
        if next.ratio == 1.0 && duration == 1.0 {
            let (due, nearest) = (next.cycle, CycleTime(next.cycle.0.round()));
            next.cycle = nearest.max(due - REALIGNMENT).min(due + REALIGNMENT);
        }
        next
    }

    /// Without look-ahead a run is found only when it is under way, and its first cycles have gone
    /// out as they came. The new pitch counts from the last of them, and does not wait for another.
    fn join_late_run(&mut self, context: &Context) -> Option<Voiced> {
        let now = context.hop.input(self.newest.at);
        let run = context.analysis.marks.runs().next();
        let run = run.filter(|run| run.open && run.time(run.first) < now)?;
        let passed = run.cycle(now);
        let mut next = self.choose_cycle(&run, run.period(passed), context);
        let step = 1.0 / (next.ratio * context.hop.duration);
        let steps = ((passed.0.fract() + LEAST_GAP * step.min(1.0)) / step).ceil();
        next.cycle = passed.floor() + steps * step;
        Some(next)
    }

    /// The next cycle's pitch and pulse. Its place is still to be set.
    fn choose_cycle(&mut self, run: &Run, period: Samples, context: &Context) -> Voiced {
        let hertz = self.rate.hertz(period);
        let shift = context.line.shift(Semitones::of_note(hertz));
        let highest = OUTPUT_HZ.1.min(self.rate.0 / 2.2);
        self.ratio = shift.ratio().clamp(OUTPUT_HZ.0 / hertz, highest / hertz);
        let mut next = Voiced::new(run, run.last, period, self.ratio);
        let elapsed = self.rate.seconds(self.newest.gap_before);
        self.folds.perturb(&mut next, elapsed, context);
        next
    }

    /// The planned mark, where the analysis marks known so far put it.
    fn place(&self, plan: Plan, context: &Context) -> SynthesisMark {
        let (voiced, origin) = match self.within_run(plan, context) {
            Some((voiced, origin)) => (Some(voiced), origin),
            None => self.after_run(plan, context),
        };
        let (hop, formant) = (context.hop, context.input.clock.speed(origin));
        let voiced = voiced.map(|cycle| cycle.with_formant(formant));
        let at = hop.output(origin).max(self.newest.at.max(hop.from) + 1.0);
        let gap_before = at - self.newest.at;
        let gap_after = voiced.map_or(gap_before, |voiced| voiced.new_period());
        let cycle = plan
            .voiced
            .or(voiced)
            .map(|cycle| cycle.with_formant(formant));
        let resizes = cycle.is_some_and(|cycle| Method::of(cycle.engine(context)).resizes);
        let cycle = cycle.map(Voiced::resampled);
        let mut fade = Fade::new(gap_before, self.rate, cycle.map(|cycle| cycle.period));
        if let Some(cycle) = voiced
            .and(cycle)
            .filter(|cycle| cycle.ratio < LATE_RATIO && resizes)
        {
            fade = fade.late((cycle.ratio / LATE_RATIO).powi(2).max(cycle.ratio));
        }
        let lowered = cycle.filter(|cycle| cycle.ratio < 1.0 && !resizes);
        let reach = lowered.map_or(f64::INFINITY, |cycle| cycle.period * LOWERED_REACH);
        let [before, after] = [gap_before, gap_after].map(|gap| fade.over(gap.min(reach)));
        SynthesisMark {
            at,
            gap_before,
            gap_after,
            window: GrainWindow { before, after },
            voiced,
            origin: hop.input(at),
        }
    }

    /// The planned cycle and its instant in the input, unless the run ends before it.
    fn within_run(&self, plan: Plan, context: &Context) -> Option<(Voiced, InputTime)> {
        let (mut voiced, hop) = (plan.voiced?, context.hop);
        let run = voiced.run(&context.analysis.marks);
        let run = run.filter(|run| run.open || voiced.cycle <= run.last + OVERRUN)?;
        let origin = run.time(voiced.cycle);
        voiced.source = voiced.cycle;
        if voiced.ratio != 1.0 || hop.is_stretched() || context.input.clock.is_running() {
            let reach = voiced
                .new_period()
                .min(LOWERED_REACH * voiced.period / context.input.clock.speed(origin));
            let latest = context.latest_source(hop.output(origin), reach);
            voiced.source = voiced.cycle.min(run.cycle(latest).floor());
            if let Some(last) = self.newest.voiced {
                let caught_up = last.source + CATCH_UP * (voiced.cycle - last.cycle);
                voiced.source = voiced.source.min(caught_up);
            }
        }
        let delay = voiced.pulse.delay * voiced.new_period() / hop.duration;
        Some((voiced, origin + delay))
    }

    /// An unvoiced mark, or the first closure of a new run if that comes about as soon.
    fn after_run(&self, plan: Plan, context: &Context) -> (Option<Voiced>, InputTime) {
        let marks = &context.analysis.marks;
        let gap = plan.unvoiced_gap / context.hop.duration;
        let mut after = context.hop.input(self.newest.at);
        if let Some(run) = plan.voiced.and_then(|voiced| voiced.run(marks)) {
            after = after.max(run.time(run.last));
        }
        let soonest = after + LEAST_GAP * gap;
        let onset = marks.run_from(soonest).and_then(|run| {
            let cycle = run.cycle(soonest).ceil().max(run.first);
            let voiced = Voiced::new(&run, cycle, run.period(cycle), 1.0);
            (run.time(cycle) < after + 1.5 * gap).then(|| (Some(voiced), run.time(cycle)))
        });
        onset.unwrap_or((None, after + gap))
    }
}

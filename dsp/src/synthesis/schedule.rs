//! Where each output cycle falls, and which input cycles it is made from.
//!
//! An output closure is a point on the input's cycle clock: one step of `1 / ratio` cycles after
//! the last. The output's pitch is therefore locked to the input's, with no lag and no drift, and
//! a mark that is pulled or was predicted wrongly moves a window but not the sound under it.
//! Unvoiced sound is cut into grains too, which stay where they were.

use super::melody::Melody;
use crate::Settings;
use crate::analysis::LOWEST_HZ;
use crate::analysis::cycles::{Cycles, Phase, Run};
use crate::signal::noise::Noise;
use crate::signal::sinc::REACH;
use crate::signal::units::{Rate, Samples, Semitones};
use crate::stream::keyboard::Held;
use crate::stream::timing::Timing;
use crate::synthesis::grain_window::{Fade, GrainWindow};

/// Between unvoiced grains. A run that is found late must wait for the next of them.
const UNVOICED_SECONDS: f64 = 0.0025;
/// The lowest and highest output: the range of voices, two octaves either way.
pub const OUTPUT_HZ: (f64, f64) = (LOWEST_HZ / 4.0, 6000.0);
/// At zero shift the output's closures slide onto the input's by this much of a cycle each: 17 cents.
const HOMING: f64 = 0.01;
/// How many source cycles a lowered grain reaches to each side; more would let in a second pulse.
const LOWERED_REACH: f64 = 1.07;
/// An output closure may lie this many cycles past the last of its run.
const OVERRUN: f64 = 0.6;
/// A source that has fallen behind runs this much faster until it has caught up.
const CATCH_UP: f64 = 1.25;
/// A grain comes at least this share of the usual gap after the last, so that the fade is no click.
const LEAST_GAP: f64 = 0.25;

/// One piece of the output: input from around one instant, windowed and put at another.
#[derive(Clone, Copy, Debug)]
pub struct Grain {
    /// Its closure, in output time.
    pub centre: Samples,
    /// To the neighbouring closures of the output. The next is an estimate.
    pub gap_before: Samples,
    pub gap_after: Samples,
    /// How far the grain reaches to each side, complementing its neighbours.
    pub window: GrainWindow,
    /// `None` when unvoiced.
    pub voiced: Option<Voiced>,
    /// The input instant that it stands for.
    pub origin: Samples,
}

#[derive(Clone, Copy, Debug)]
pub struct Voiced {
    run: i64,
    pub phase: Phase,
    /// The point of the input that it is made from: `phase`, or earlier if that is not marked yet.
    pub source: Phase,
    pub period: Samples,
    /// The output's pitch over the input's.
    pub ratio: f64,
}

impl Voiced {
    pub fn new_period(&self) -> Samples {
        self.period / self.ratio
    }

    /// Whether the cycle is the input's own, at its own time.
    pub fn is_home(&self) -> bool {
        self.ratio == 1.0 && self.phase == self.phase.round()
    }

    pub fn run<'a>(&self, cycles: &'a Cycles) -> Option<Run<'a>> {
        cycles.runs().find(|run| run.id() == self.run)
    }
}

pub enum Step {
    /// The last grain has passed its centre, and fades so.
    Fade(Fade),
    Start(Grain),
}

/// What the schedule is told for each hop.
pub struct Cue<'a> {
    pub cycles: &'a Cycles,
    pub settings: &'a Settings,
    pub held: Held,
    /// The hop, in output time.
    pub from: Samples,
    pub until: Samples,
    /// Whether the engine makes each cycle whole, and so fills a longer gap instead of pausing.
    pub fills_gaps: bool,
    /// The end of the input.
    pub heard: Samples,
}

pub struct Schedule {
    rate: Rate,
    hurried: bool,
    duration: f64,
    last: Grain,
    ratio: f64,
    /// What follows the last grain, once that has begun to fade.
    next: Option<Plan>,
    melody: Melody,
    scatter: Noise,
}

#[derive(Clone, Copy)]
struct Plan {
    voiced: Option<Voiced>,
    /// The gap if the next grain is unvoiced.
    spacing: Samples,
}

impl Schedule {
    pub fn new(timing: &Timing, duration: f64, start: Samples) -> Self {
        let Timing { rate, hurried, .. } = *timing;
        let window = GrainWindow::symmetric(Fade::new(1.0, rate, None));
        let last = Grain {
            centre: start - 1.0,
            gap_before: 1.0,
            gap_after: 1.0,
            window,
            voiced: None,
            origin: start,
        };
        Self {
            rate,
            hurried,
            duration,
            last,
            ratio: 1.0,
            next: None,
            melody: Melody::default(),
            scatter: Noise::default(),
        }
    }

    pub fn duration(&self) -> f64 {
        self.duration
    }

    pub fn is_stretching(&self) -> bool {
        self.duration != 1.0
    }

    /// The output's pitch over the input's, when there last was one.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    /// The newest grain.
    pub fn last(&self) -> &Grain {
        &self.last
    }

    /// The next thing that happens within the hop.
    pub fn step(&mut self, cue: &Cue) -> Option<Step> {
        if self.last.centre >= cue.until {
            return None;
        }
        let Some(plan) = self.next else {
            let plan = self.plan(cue);
            self.next = Some(plan);
            return Some(Step::Fade(self.place(plan, cue).window.before));
        };
        // Placed afresh each hop until it must start, since the marks keep coming.
        let mut grain = self.place(plan, cue);
        // A grain starts as late as it can, unless it must complement a fade that has just begun.
        let pauses = grain.voiced.is_some_and(|voiced| voiced.ratio < 1.0);
        let opens = if pauses || cue.fills_gaps {
            grain.window.start()
        } else {
            -grain.window.before.gap
        };
        if grain.centre + opens >= cue.until {
            return None;
        }
        // A mark that came late may have moved the start into the past.
        grain.window.before.gap *= ((cue.from - grain.centre) / grain.window.start()).min(1.0);
        if grain.voiced.is_none() && self.duration > 1.0 {
            // Repeats at a steady offset would ring like a comb (Moulines and Charpentier, 1.4).
            let spread = 2.0 * self.rate.samples(UNVOICED_SECONDS) * (1.0 - 1.0 / self.duration);
            grain.origin += spread * f64::from(self.scatter.sample());
        }
        (self.last, self.next) = (grain, None);
        Some(Step::Start(grain))
    }

    fn plan(&mut self, cue: &Cue) -> Plan {
        let mut spacing = self.rate.samples(UNVOICED_SECONDS);
        if self.duration != 1.0 {
            // Crossfades of unrelated noise dip, and evenly spaced dips would hum.
            spacing *= 1.0 + 0.4 * f64::from(self.scatter.sample());
        }
        let Some((last, run)) = self
            .last
            .voiced
            .and_then(|last| Some((last, last.run(cue.cycles)?)))
        else {
            self.melody.rest();
            return Plan {
                voiced: self.join(cue),
                spacing,
            };
        };
        let period = run.period(last.phase + 0.5 / (last.ratio * self.duration));
        let ratio = self.choose_ratio(period, self.last.gap_before, cue);
        let mut phase = last.phase + 1.0 / (ratio * self.duration);
        if ratio == 1.0 && self.duration == 1.0 {
            let astray = phase.round() - phase;
            phase = if astray.abs() <= HOMING {
                phase.round()
            } else {
                phase + HOMING.copysign(astray)
            };
        }
        Plan {
            voiced: Some(Voiced {
                phase,
                period,
                ratio,
                ..last
            }),
            spacing,
        }
    }

    /// Without look-ahead a run is found only when it is under way, and its first cycles have gone
    /// out as they came. The new pitch counts from the last of them, and does not wait for another.
    fn join(&mut self, cue: &Cue) -> Option<Voiced> {
        let now = self.last.centre / self.duration;
        let run = cue
            .cycles
            .runs()
            .next()
            .filter(|run| run.open && run.time(run.first as f64) < now)?;
        let (passed, period) = (run.phase(now), run.period(run.phase(now)));
        let ratio = self.choose_ratio(period, self.last.gap_before, cue);
        let step = 1.0 / (ratio * self.duration);
        let phase =
            passed.floor() + ((passed.fract() + LEAST_GAP * step.min(1.0)) / step).ceil() * step;
        Some(Voiced {
            run: run.id(),
            phase,
            source: phase,
            period,
            ratio,
        })
    }

    fn choose_ratio(&mut self, period: Samples, elapsed: Samples, cue: &Cue) -> f64 {
        let hertz = self.rate.hertz(period);
        let shift = self.melody.shift(
            Semitones::of_note(hertz),
            self.rate.seconds(elapsed),
            cue.settings,
            cue.held,
        );
        self.ratio = shift.ratio().clamp(
            OUTPUT_HZ.0 / hertz,
            OUTPUT_HZ.1.min(self.rate.0 / 2.2) / hertz,
        );
        self.ratio
    }

    fn place(&self, plan: Plan, cue: &Cue) -> Grain {
        let earliest = self.last.centre.max(cue.from) + 1.0;
        let (voiced, origin) = self
            .carry_on(plan, cue)
            .unwrap_or_else(|| self.break_off(plan, cue));
        let centre = (origin * self.duration).max(earliest);
        let gap = centre - self.last.centre;
        let next_gap = voiced.map_or(gap, |voiced| voiced.new_period());
        let reach = |gap: Samples| match plan.voiced.or(voiced) {
            Some(voiced) if voiced.ratio < 1.0 && !cue.fills_gaps => {
                gap.min(voiced.period * LOWERED_REACH)
            }
            _ => gap,
        };
        let mut fade = Fade::new(
            gap,
            self.rate,
            plan.voiced.or(voiced).map(|voiced| voiced.period),
        );
        if cue.fills_gaps && voiced.is_some() {
            fade = fade.shortened(self.rate, self.hurried);
        }
        Grain {
            centre,
            gap_before: gap,
            gap_after: next_gap,
            window: GrainWindow {
                before: fade.over(reach(gap)),
                after: fade.over(reach(next_gap)),
            },
            voiced,
            origin: centre / self.duration,
        }
    }

    /// The planned cycle and its instant in the input, unless the run ends before it.
    fn carry_on(&self, plan: Plan, cue: &Cue) -> Option<(Option<Voiced>, Samples)> {
        let mut voiced = plan.voiced?;
        let run = voiced.run(cue.cycles)?;
        if !run.open && voiced.phase > run.last as f64 + OVERRUN {
            return None;
        }
        let origin = run.time(voiced.phase);
        voiced.source = voiced.phase;
        if voiced.ratio != 1.0 || self.is_stretching() {
            // A grain that is read as it plays needs its source only as early as itself.
            let unplayed = if cue.fills_gaps {
                0.0
            } else {
                origin - cue.until / self.duration
            };
            let latest = cue.heard + unplayed;
            let caught_up = self.last.voiced.map_or(f64::INFINITY, |last| {
                last.source + CATCH_UP * (voiced.phase - last.phase)
            });
            voiced.source = voiced
                .phase
                .min(caught_up)
                .min(run.phase(latest - REACH as f64).floor());
        }
        Some((Some(voiced), origin))
    }

    /// An unvoiced grain, or the first closure of a new run if that comes about as soon.
    fn break_off(&self, plan: Plan, cue: &Cue) -> (Option<Voiced>, Samples) {
        let spacing = plan.spacing / self.duration;
        let mut after = self.last.centre / self.duration;
        if let Some(run) = plan.voiced.and_then(|voiced| voiced.run(cue.cycles)) {
            after = after.max(run.time(run.last as f64));
        }
        let soonest = after + LEAST_GAP * spacing;
        let onset = cue.cycles.run_from(soonest).and_then(|run| {
            let phase = run.phase(soonest).ceil().max(run.first as f64);
            let voiced = Voiced {
                run: run.id(),
                phase,
                source: phase,
                period: run.period(phase),
                ratio: 1.0,
            };
            (run.time(phase) < after + 1.5 * spacing).then(|| (Some(voiced), run.time(phase)))
        });
        onset.unwrap_or((None, after + spacing))
    }
}

//! Synthesis marks: the instants of the output on which grains are centred.

use super::context::Context;
use super::window::GrainWindow;
use crate::Engine;
use crate::analysis::LOWEST_HZ;
use crate::analysis::marks::{Marks, Run};
use crate::clock::{CycleTime, InputTime, OutputTime};
use crate::signal::units::Samples;

/// The lowest and highest output: the range of voices, two octaves either way.
pub const OUTPUT_HZ: (f64, f64) = (LOWEST_HZ / 4.0, 6000.0);

/// From this change of pitch on, all that lies under the fundamental counts as the grains' DC offset.
const OFFSET_CHANGE: f64 = 0.06;

/// Where one grain goes. In a voiced run, this is a glottal closure of the output.
#[derive(Clone, Copy, Debug)]
pub struct SynthesisMark {
    pub at: OutputTime,
    /// To the neighbouring marks. The one after is an estimate.
    pub gap_before: Samples,
    pub gap_after: Samples,
    /// How far the grain reaches to each side, complementing its neighbours.
    pub window: GrainWindow,
    /// `None` when unvoiced.
    pub voiced: Option<Voiced>,
    /// The input instant that it stands for.
    pub origin: InputTime,
}

/// How a voiced synthesis mark maps onto the analysis marks.
#[derive(Clone, Copy, Debug)]
pub struct Voiced {
    run: i64,
    /// Its place on the input's cycle clock.
    pub cycle: CycleTime,
    /// The point of the input that its grain is cut from: `cycle`, or earlier if that has not arrived.
    pub source: CycleTime,
    /// The input's period.
    pub period: Samples,
    /// The output's pitch over the input's.
    pub ratio: f64,
    /// The output's formants over the input's.
    pub formant: f64,
    pub pulse: Perturbation,
    /// It changes from each mark to the next.
    pub is_odd: bool,
}

/// How one pulse departs from a steady voice's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Perturbation {
    /// How late it comes, in periods of the output.
    pub delay: f64,
    pub strength: f32,
    /// The count of pulses after which the pattern repeats.
    pub group: u8,
    /// A creak's pulse stays short, whatever the engine.
    pub is_creak: bool,
}

impl Perturbation {
    pub const NONE: Self = Self {
        delay: 0.0,
        strength: 1.0,
        group: 1,
        is_creak: false,
    };
}

impl Voiced {
    pub fn new(run: &Run, cycle: CycleTime, period: Samples, ratio: f64) -> Self {
        Self {
            run: run.id(),
            cycle,
            source: cycle,
            period,
            ratio,
            formant: 1.0,
            pulse: Perturbation::NONE,
            is_odd: false,
        }
    }

    pub fn new_period(&self) -> Samples {
        self.period / self.ratio
    }

    pub fn with_formant(self, formant: f64) -> Self {
        Self { formant, ..self }
    }

    /// The cycle as an engine meets it, once Formant has resampled it.
    pub fn resampled(self) -> Self {
        Self {
            period: self.period / self.formant,
            ratio: self.ratio / self.formant,
            formant: 1.0,
            ..self
        }
    }

    /// Whether it is away from its analysis mark or from the sung pitch.
    pub fn is_moved(&self, context: &Context) -> bool {
        self.ratio != 1.0 || self.cycle != self.cycle.floor() || context.hop.is_stretched()
    }

    /// A cycle that stays where it was needs no engine, so all of them null alike.
    pub fn engine(&self, context: &Context) -> Engine {
        match self.is_moved(context) && !self.pulse.is_creak {
            true => context.settings.engine,
            false => Engine::LpPsola,
        }
    }

    /// How much of what lies under the fundamental is to be taken off, from 0 to 1. In a cycle of
    /// its own length it is all the input's own.
    pub fn offset_share(&self) -> f32 {
        ((self.resampled().ratio - 1.0).abs() / OFFSET_CHANGE).min(1.0) as f32
    }

    pub fn run<'a>(&self, marks: &'a Marks) -> Option<Run<'a>> {
        marks.runs().find(|run| run.id() == self.run)
    }
}

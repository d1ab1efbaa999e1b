//! The methods that turn the input around one closure into a cycle of another length.

mod dct;
mod fd_psola;
mod glottal;
mod high_band;
mod lp_psola;
mod psts;
mod td_psola;

use super::cycle::Cycle;
use crate::analysis::envelope::Detail;
use crate::signal::units::{Rate, Samples};
use crate::{Choice, Engine};

/// The cycle to be made.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The source's period.
    pub period: Samples,
    /// The new pitch over the old.
    pub ratio: f64,
}

impl Span {
    pub fn new_period(&self) -> Samples {
        self.period / self.ratio
    }
}

/// How an engine differs from the rest in what it needs around it.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    /// It works on the LP residual, not on the waveform.
    pub on_residual: bool,
    /// Its grain is the source under a window, and nothing more. Such a grain is read as it plays
    /// and leaves a pause when the pitch is lowered; any other fills the whole new period.
    pub only_windows: bool,
    /// Hertz added to the synthesis filter's bandwidths for each octave of shift.
    pub widening: f64,
    pub detail: Detail,
}

const RESHAPES: Traits = Traits {
    on_residual: true,
    only_windows: false,
    widening: 0.0,
    detail: Detail::SMOOTH,
};

pub trait Method: Send {
    fn traits(&self) -> Traits;

    /// The gain that keeps the level, given the mix of all channels.
    fn gain(&mut self, _mix: &mut Cycle, _span: &Span) -> f32 {
        1.0
    }

    /// Fills `out`, before any window, with the closure on its middle sample. The result must be
    /// linear in the input, so that channels keep their image.
    fn render(&mut self, cycle: &mut Cycle, span: &Span, out: &mut [f32]);
}

/// The sizes that engines allocate for.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub rate: Rate,
    /// The longest source cycle.
    pub period: usize,
    /// The longest `out`.
    pub grain: usize,
}

impl Limits {
    /// The longest that any engine reads at once.
    pub fn read(&self) -> usize {
        self.grain.max(5 * self.period) + 2 * psts::MOST_TAPS
    }
}

/// Every engine. Their transforms take milliseconds to plan, so each is built when first asked for.
pub struct Methods {
    limits: Limits,
    built: [Option<Box<dyn Method>>; Engine::ALL.len()],
}

impl Methods {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            built: Default::default(),
        }
    }

    pub fn get(&mut self, engine: Engine) -> &mut dyn Method {
        self.built[engine as usize]
            .get_or_insert_with(|| build(engine, self.limits))
            .as_mut()
    }
}

fn build(engine: Engine, limits: Limits) -> Box<dyn Method> {
    match engine {
        Engine::LpPsola => Box::new(lp_psola::LpPsola),
        Engine::Psts => Box::new(psts::Psts::new(limits)),
        Engine::TdPsola => Box::new(td_psola::TdPsola::new(limits)),
        Engine::FdPsola => Box::new(fd_psola::FdPsola::new(limits)),
        Engine::Dct => Box::new(dct::Dct::new(limits)),
        Engine::Glottal => Box::new(glottal::Glottal::new(limits)),
    }
}

//! The methods that turn the input around one closure into a cycle of another length. Each is one
//! file, which starts with its [`Method`].

mod dct;
mod fd_psola;
mod glottal;
mod high_band;
mod lp_psola;
mod psts;
pub mod segment;
pub mod source;
mod td_psola;

use super::mark::{OUTPUT_HZ, Voiced};
use crate::analysis::LOWEST_HZ;
use crate::analysis::envelope::Detail;
use crate::signal::units::Rate;
use crate::{Choice, Engine};
use segment::Segment;

/// Analysis marks may be pulled, so a gap can be this much longer than the longest period.
const SLACK: f64 = 1.3;

/// The signal that an engine's window cuts: after the inverse filter, or before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    Residual,
    Waveform,
}

/// An engine: what it needs of the stages around it, and how it is built.
pub struct Method {
    pub domain: Domain,
    /// It makes each cycle fill the new period. If not, it only windows the input, and leaves a
    /// pause between grains when the pitch is lowered.
    pub resizes: bool,
    /// Hertz added to the synthesis filter's bandwidths for each octave of shift.
    pub widening: f64,
    pub detail: Detail,
    build: fn(Limits) -> Box<dyn Resizer>,
}

impl Method {
    pub fn of(engine: Engine) -> &'static Self {
        match engine {
            Engine::LpPsola => &lp_psola::METHOD,
            Engine::Psts => &psts::METHOD,
            Engine::TdPsola => &td_psola::METHOD,
            Engine::FdPsola => &fd_psola::METHOD,
            Engine::Dct => &dct::METHOD,
            Engine::Glottal => &glottal::METHOD,
        }
    }
}

pub trait Resizer: Send {
    /// The gain that keeps the level, given the waveform of the mix of all channels.
    fn gain(&mut self, mix: &mut Segment, cycle: &Voiced) -> f32;

    /// Fills `out`, before any window, with the closure on its middle sample. The result must be
    /// linear in the input, so that channels keep their image. By default the cycle keeps its size.
    fn resize(&mut self, segment: &mut Segment, _cycle: &Voiced, out: &mut [f32]) {
        segment.read_around(out);
    }
}

/// The sizes that engines allocate for.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub rate: Rate,
    /// The longest source cycle: the lowest voice's, with Formant an octave down.
    pub period: usize,
    /// The longest `out`.
    pub grain: usize,
}

impl Limits {
    pub fn new(rate: Rate) -> Self {
        Self {
            rate,
            period: 2 * rate.period(LOWEST_HZ) as usize + 4,
            grain: 2 * (SLACK * rate.period(OUTPUT_HZ.0)) as usize + 1,
        }
    }

    /// The longest that any engine reads at once.
    pub fn read(&self) -> usize {
        self.grain.max(5 * self.period) + 2 * psts::MOST_TAPS
    }
}

/// Every engine. Their transforms take milliseconds to plan, so each is built when first asked for.
pub struct Engines {
    limits: Limits,
    built: [Option<Box<dyn Resizer>>; Engine::ALL.len()],
}

impl Engines {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            built: Default::default(),
        }
    }

    pub fn prepare(&mut self) {
        Engine::ALL.iter().for_each(|&engine| _ = self.get(engine));
    }

    pub fn get(&mut self, engine: Engine) -> &mut dyn Resizer {
        let build = || (Method::of(engine).build)(self.limits);
        self.built[engine as usize]
            .get_or_insert_with(build)
            .as_mut()
    }
}

//! The harmonics around one analysis mark that a pulse is fitted to.

use crate::analysis::LOWEST_HZ;
use crate::analysis::marks::AnalysisMark;
use crate::signal::harmonics::{HarmonicMeter, PASS_BAND};
use crate::signal::history::History;
use crate::signal::units::Rate;
use realfft::num_complex::Complex64;

pub const MOST_HARMONICS: usize = 48;
/// Five formants. Above them a vocal tract is no longer a plain tube.
const TOP_HZ: f64 = 5500.0;
/// The window holds whole periods: this many, or enough for the shortest length.
const PERIODS: f64 = 3.0;
const SHORTEST_SECONDS: f64 = 0.012;
/// A harmonic that is further under the strongest than this is missing, however far under.
const FLOOR: f64 = 1e-4;

pub struct Observation {
    /// From the first harmonic, with time 0 at the mark and the strongest at a level of 1.
    pub values: [Complex64; MOST_HARMONICS],
    pub count: usize,
    pitch: f64,
}

impl Observation {
    pub fn meter(rate: Rate) -> HarmonicMeter {
        HarmonicMeter::new(PERIODS * rate.period(LOWEST_HZ))
    }

    /// Silence has none.
    pub fn at(
        mark: AnalysisMark,
        signal: &History,
        rate: Rate,
        meter: &mut HarmonicMeter,
    ) -> Option<Self> {
        let periods = PERIODS.max((rate.samples(SHORTEST_SECONDS) / mark.period).ceil());
        let values: [Complex64; MOST_HARMONICS] =
            meter.measure(signal, mark.at.0, mark.period, periods);
        let pitch = rate.hertz(mark.period);
        let count = ((TOP_HZ.min(PASS_BAND * rate.0) / pitch) as usize).min(MOST_HARMONICS);
        let powers = values[..count].iter().map(Complex64::norm_sqr);
        let strongest = powers.fold(0.0, f64::max).sqrt();
        let floored = |value: Complex64| match value / strongest {
            value if value.norm_sqr() > FLOOR * FLOOR => value,
            _ => Complex64::from(FLOOR),
        };
        let values = values.map(floored);
        (strongest > 0.0).then_some(Self {
            values,
            count,
            pitch,
        })
    }

    pub fn hertz(&self, index: usize) -> f64 {
        self.pitch * (index + 1) as f64
    }
}

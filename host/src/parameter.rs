//! A parameter as a plugin describes it, and its value as the fraction that hosts store.

use nice_plug::prelude::FloatRange;
use std::ops::RangeInclusive;

pub struct Parameter {
    /// Projects store it, or its hash, so it never changes.
    pub id: &'static str,
    pub name: &'static str,
    /// The heading that hosts list it under.
    pub group: &'static str,
    pub kind: Kind,
    pub default: f32,
}

/// What a parameter's plain value means.
pub enum Kind {
    /// Hosts store the value's share of the range, raised to the power of `skew`.
    Continuous {
        range: RangeInclusive<f32>,
        skew: f32,
    },
    /// Hosts draw its automation as steps.
    Whole(RangeInclusive<f32>),
    /// A place among these entries, each of which is an ID and a name.
    Menu(Vec<[&'static str; 2]>),
    /// 0 or 1.
    Switch,
    /// The switch that the host's own bypass button works.
    Bypass,
}

impl Parameter {
    /// The 31-bit polynomial hash of its ID, by which both formats know it.
    pub(crate) fn number(&self) -> u32 {
        let step = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        self.id.bytes().fold(0, step) & 0x7FFF_FFFF
    }

    pub(crate) fn is_switch(&self) -> bool {
        matches!(self.kind, Kind::Switch | Kind::Bypass)
    }

    pub(crate) fn ends(&self) -> (f32, f32) {
        match &self.kind {
            Kind::Continuous { range, .. } | Kind::Whole(range) => range.clone().into_inner(),
            Kind::Menu(entries) => (0.0, entries.len() as f32 - 1.0),
            Kind::Switch | Kind::Bypass => (0.0, 1.0),
        }
    }

    /// 0 if it is continuous.
    pub(crate) fn steps(&self) -> u32 {
        let (low, high) = self.ends();
        match self.kind {
            Kind::Continuous { .. } => 0,
            _ => (high - low) as u32,
        }
    }

    pub(crate) fn curve(&self) -> FloatRange {
        let (min, max) = self.ends();
        match self.kind {
            Kind::Continuous { skew: factor, .. } => FloatRange::Skewed { min, max, factor },
            _ => FloatRange::Linear { min, max },
        }
    }

    pub(crate) fn plain(&self, fraction: f32) -> f32 {
        match self.kind {
            Kind::Continuous { .. } => self.curve().unnormalize(fraction),
            Kind::Switch | Kind::Bypass => f32::from(fraction > 0.5),
            _ => (fraction.clamp(0.0, 1.0) * self.steps() as f32).round() + self.ends().0,
        }
    }

    pub(crate) fn fraction(&self, plain: f32) -> f32 {
        self.curve().normalize(plain)
    }
}

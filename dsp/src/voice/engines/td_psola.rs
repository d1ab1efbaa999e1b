//! TD-PSOLA: Moulines and Charpentier, sections 1 and 2, under wide-band conditions.
//!
//! The waveform around each closure is moved as it is. The windows sum to one wherever they
//! overlap, which is the paper's simplified overlap-add, and `gain` is its factor α.

use super::{Detail, Domain, Limits, Method, Resizer, Segment, Voiced};
use crate::signal::units::Rate;
use crate::signal::vector::{dot, energy};
use crate::voice::window::{Fade, GrainWindow};

/// The method has no use for the inverse filter or the tract, but Whisper and Breath act between them.
pub const METHOD: Method = Method {
    domain: Domain::Waveform,
    resizes: false,
    widening: 0.0,
    detail: Detail::SMOOTH,
    build: |limits| Box::new(TdPsola::new(limits)),
};

/// A window that misses a cycle's energy must not blow up what little it holds.
const MOST_GAIN: f32 = 4.0;

struct TdPsola {
    rate: Rate,
    piece: Vec<f32>,
    copy: Vec<f32>,
}

impl TdPsola {
    fn new(limits: Limits) -> Self {
        let piece = vec![0.0; 2 * limits.period + 1];
        Self {
            rate: limits.rate,
            copy: piece.clone(),
            piece,
        }
    }
}

impl Resizer for TdPsola {
    /// Gives the short-term signal, repeated at the new period, the power that it had at the old.
    fn gain(&mut self, mix: &mut Segment, cycle: &Voiced) -> f32 {
        let half = cycle.period as usize;
        mix.read_around(&mut self.piece[..=2 * half]);
        let mut power = |period: f64| {
            let grain = &mut self.copy[..=2 * half];
            grain.copy_from_slice(&self.piece[..=2 * half]);
            let fade = Fade::new(period.min(cycle.period), self.rate, Some(cycle.period));
            GrainWindow::symmetric(fade).apply(grain, -(half as f64));
            // Each half overlaps the neighbour's other half. The shift is read between samples.
            let (whole, along) = (period as usize, period.fract() as f32);
            let overlap = |lag: usize| dot(grain, grain.get(lag..).unwrap_or(&[]));
            (energy(grain) + 2.0 * (overlap(whole) * (1.0 - along) + overlap(whole + 1) * along))
                / period as f32
        };
        let (old, new) = (power(cycle.period), power(cycle.new_period()));
        if old > 0.0 && new > 0.0 {
            (old / new).sqrt().min(MOST_GAIN)
        } else {
            1.0
        }
    }
}

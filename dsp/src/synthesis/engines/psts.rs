//! Pitch-synchronous time-scaling: Cabral and Oliveira, section 2.3.
//!
//! The residual cycle on each side of the closure is scaled to the new period. Overlapping the
//! grains is their equation 7: adjacent cycles rebuild exactly, and skipped or repeated ones
//! cross-fade. A low-pass and a sinc interpolator stand for their four-times oversampling.

use super::high_band::HighBand;
use super::{Cycle, Limits, Method, RESHAPES, Span, Traits};
use crate::analysis::envelope::Detail;
use crate::signal::sinc::{self, REACH, read_at};
use crate::signal::vector::{correlate, padded};

/// The low-pass grows with the squeeze, up to what three octaves need.
const TAPS_PER_RATIO: f64 = 24.0;
pub const MOST_TAPS: usize = 193;

pub struct Psts {
    piece: Vec<f32>,
    smoothed: Vec<f32>,
    high_band: HighBand,
}

impl Psts {
    pub fn new(limits: Limits) -> Self {
        let piece = vec![0.0; padded(limits.read())];
        Self {
            smoothed: piece.clone(),
            piece,
            high_band: HighBand::new(limits),
        }
    }
}

/// Scaling a flat spectrum in time scales its power density, which the level stage would have to undo.
pub fn scaling_gain(span: &Span) -> f32 {
    span.ratio.sqrt() as f32
}

impl Method for Psts {
    fn traits(&self) -> Traits {
        Traits {
            detail: Detail::CLOSE,
            ..RESHAPES
        }
    }

    fn gain(&mut self, _mix: &mut Cycle, span: &Span) -> f32 {
        scaling_gain(span)
    }

    fn render(&mut self, cycle: &mut Cycle, span: &Span, out: &mut [f32]) {
        let middle = out.len() / 2;
        let half = (middle as f64 * span.ratio).min(2.0 * span.period) as usize + REACH + 1;
        let mut taps = [0.0; MOST_TAPS];
        let count = if span.ratio > 1.0 {
            ((TAPS_PER_RATIO * span.ratio) as usize | 1).min(MOST_TAPS)
        } else {
            1
        };
        sinc::low_pass(&mut taps[..count], (0.9 / span.ratio).min(1.0));
        cycle.read_around(&mut self.piece[..2 * half + count]);
        correlate(&self.piece, &taps[..count], &mut self.smoothed[..=2 * half]);

        for (n, position) in out.iter_mut().enumerate() {
            *position = (half as f64 + (n as f64 - middle as f64) * span.ratio) as f32;
        }
        read_at(&self.smoothed[..=2 * half], out);
        self.high_band.add(cycle, span, out);
    }
}

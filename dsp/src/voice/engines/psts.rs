//! Pitch-synchronous time-scaling: Cabral and Oliveira, section 2.3.
//!
//! The residual cycle on each side of the closure is scaled to the new period. Overlapping the
//! grains is their equation 7: adjacent cycles rebuild exactly, and skipped or repeated ones
//! cross-fade. As there, the residual is oversampled four times before it is read at the new spacing.

use super::high_band::HighBand;
use super::{Detail, Domain, Limits, Method, Resizer, Segment, Voiced};
use crate::signal::correlation::correlate;
use crate::signal::cursor::Cursor;
use crate::signal::sinc::{self, REACH};
use crate::signal::vector::padded;

pub const METHOD: Method = Method {
    domain: Domain::Residual,
    resizes: true,
    widening: 0.0,
    detail: Detail::CLOSE,
    build: |limits| Box::new(Psts::new(limits)),
};

/// The low-pass grows with the squeeze, up to what three octaves need.
const TAPS_PER_RATIO: f64 = 24.0;
pub const MOST_TAPS: usize = 193;
const OVERSAMPLING: usize = 4;

struct Psts {
    piece: Vec<f32>,
    smoothed: Vec<f32>,
    oversampled: Vec<[f32; OVERSAMPLING]>,
    high_band: HighBand,
}

impl Psts {
    fn new(limits: Limits) -> Self {
        let piece = vec![0.0; padded(limits.read())];
        Self {
            smoothed: piece.clone(),
            oversampled: vec![[0.0; OVERSAMPLING]; piece.len()],
            piece,
            high_band: HighBand::new(limits),
        }
    }

    /// The first `length` smoothed samples, less the interpolator's reach at each end.
    fn oversample(&mut self, length: usize) -> &[f32] {
        let oversampled = &mut self.oversampled[..length - 2 * REACH];
        for phase in 0..OVERSAMPLING {
            let (first, kernel) = sinc::kernel(REACH as f64 + phase as f64 / OVERSAMPLING as f64);
            let values = &mut self.piece[..padded(oversampled.len())];
            correlate(&self.smoothed[first as usize..], &kernel, values);
            for (group, &value) in oversampled.iter_mut().zip(&*values) {
                group[phase] = value;
            }
        }
        oversampled.as_flattened()
    }
}

/// Scaling a flat spectrum in time scales its power density, which the level stage would have to undo.
pub fn scaling_gain(cycle: &Voiced) -> f32 {
    cycle.ratio.sqrt() as f32
}

impl Resizer for Psts {
    fn gain(&mut self, _mix: &mut Segment, cycle: &Voiced) -> f32 {
        scaling_gain(cycle)
    }

    fn resize(&mut self, segment: &mut Segment, cycle: &Voiced, out: &mut [f32]) {
        let middle = out.len() / 2;
        let half = (middle as f64 * cycle.ratio).min(2.0 * cycle.period) as usize + REACH + 2;
        let mut taps = [0.0; MOST_TAPS];
        let count = if cycle.ratio > 1.0 {
            ((TAPS_PER_RATIO * cycle.ratio) as usize | 1).min(MOST_TAPS)
        } else {
            1
        };
        sinc::low_pass(&mut taps[..count], (0.9 / cycle.ratio).min(1.0));
        segment.read_around(&mut self.piece[..2 * half + count]);
        correlate(&self.piece, &taps[..count], &mut self.smoothed[..=2 * half]);

        let oversampled = self.oversample(2 * half + 1);
        let step = cycle.ratio * OVERSAMPLING as f64;
        let closure = (half - REACH) * OVERSAMPLING;
        let cursor = Cursor::new(closure as f64 - middle as f64 * step - 1.0, step);
        for (sample, (index, along)) in out.iter_mut().zip(cursor) {
            let near = oversampled.get(index..).and_then(<[f32]>::first_chunk);
            *sample = near.map_or(0.0, |near| cubic(near, along));
        }
        self.high_band.add(segment, cycle, out);
    }
}

/// The Catmull-Rom curve between the middle two of four points.
fn cubic(&[a, b, c, d]: &[f32; 4], along: f32) -> f32 {
    let third = d - a + 3.0 * (b - c);
    let second = a - 2.0 * b + c - third;
    b + 0.5 * along * (c - a + along * (second + along * third))
}

//! FD-PSOLA by the mixed method of Moulines and Charpentier, section 3.
//!
//! Four periods of residual resolve its harmonics. The lowest are moved one to one
//! (compression-expansion), which keeps their phases coherent. Above them each new harmonic copies
//! the old one nearest to it (elimination-repetition), which keeps local detail and leaves no hole.

use super::{Detail, Domain, Limits, Method, Resizer, Segment, Voiced};
use crate::signal::cursor::Cursor;
use crate::signal::spectrum::Fourier;
use crate::signal::window::Hann;
use realfft::num_complex::Complex32;

pub const METHOD: Method = Method {
    domain: Domain::Residual,
    resizes: true,
    widening: 0.0,
    detail: Detail::SMOOTH,
    build: |limits| Box::new(FdPsola::new(limits)),
};

/// The analysis window's half, in periods: the paper's narrow-band condition.
const REACH: f64 = 2.0;
/// Harmonics up to this one are moved one to one. More would carry the first formant's residue along.
const COHERENT_HARMONICS: f64 = 2.0;
/// The analysis is padded to this many periods, so that straight lines between its bins hold.
const PADDED_PERIODS: f64 = 8.0;
/// The analysis window is not divided out where it has fallen under this.
const LEAST_WINDOW: f32 = 0.25;

struct FdPsola {
    fourier: Fourier,
    piece: Vec<f32>,
    frame: Vec<f32>,
    old: Vec<Complex32>,
    new: Vec<Complex32>,
}

impl FdPsola {
    fn new(limits: Limits) -> Self {
        let padded = (PADDED_PERIODS * limits.period as f64) as usize;
        let size = Fourier::size(padded.max(limits.grain + limits.grain / 2));
        let bins = vec![Complex32::ZERO; size / 2 + 1];
        let piece = vec![0.0; limits.read()];
        Self {
            fourier: Fourier::finely(size),
            piece,
            frame: vec![0.0; size],
            old: bins.clone(),
            new: bins,
        }
    }
}

impl Resizer for FdPsola {
    fn gain(&mut self, _mix: &mut Segment, cycle: &Voiced) -> f32 {
        cycle.ratio.powf(-0.5) as f32
    }

    fn resize(&mut self, segment: &mut Segment, cycle: &Voiced, out: &mut [f32]) {
        let half = (REACH * cycle.period) as usize;
        let padded = (PADDED_PERIODS * cycle.period) as usize;
        let old_size = self.fourier.holding(padded);
        // Long enough that the stretched window does not wrap onto the grain.
        let unwrapped = (REACH * cycle.new_period()) as usize + out.len() / 2;
        let size = self.fourier.holding(unwrapped.max(out.len()));
        let piece = &mut self.piece[..=2 * half];
        segment.read_around(piece);
        Hann::new(REACH * cycle.period).apply(piece, -(half as f64));
        self.fourier
            .forward_around(piece, &mut self.frame[..old_size], &mut self.old);

        let (old, new) = (&self.old[..=old_size / 2], &mut self.new[..=size / 2]);
        move_harmonics(old, cycle, new);
        self.fourier
            .inverse_around(&mut self.new, &mut self.frame[..size], out);

        // The analysis window was stretched with the signal, and is divided out (section 1.3).
        let window = &mut self.frame[..out.len()];
        window.fill(size as f32);
        Hann::new(REACH * cycle.new_period()).apply(window, -((out.len() / 2) as f64));
        for (sample, weight) in out.iter_mut().zip(window) {
            *sample /= weight.max(LEAST_WINDOW * size as f32);
        }
    }
}

fn move_harmonics(old: &[Complex32], cycle: &Voiced, new: &mut [Complex32]) {
    // From one harmonic to the next, in each spectrum's bins.
    let spacing = 2.0 * (old.len() - 1) as f64 / cycle.period;
    let new_spacing = 2.0 * (new.len() - 1) as f64 / cycle.new_period();
    let (highest, step) = ((cycle.period / 2.0 - 0.5).floor(), spacing / new_spacing);
    let (mut first, mut harmonic) = (0, 0.0);
    while first < new.len() {
        let copied = match harmonic > COHERENT_HARMONICS {
            true => f64::from((harmonic * cycle.ratio + 0.5) as i32)
                .max(COHERENT_HARMONICS)
                .min(highest),
            false => harmonic,
        };
        let end = (((harmonic + 0.5) * new_spacing) as i32 as usize + 1).min(new.len());
        let cursor = Cursor::new((copied - harmonic) * spacing + first as f64 * step, step);
        for (value, (bin, along)) in new[first..end].iter_mut().zip(cursor) {
            *value = match old.get(bin..).and_then(<[Complex32]>::first_chunk) {
                Some(&[below, above]) => below + (above - below) * along,
                None => Complex32::ZERO,
            };
        }
        (first, harmonic) = (end, harmonic + 1.0);
    }
}

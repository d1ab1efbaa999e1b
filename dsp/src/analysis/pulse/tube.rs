//! The inverse filter of any vocal tract, as a sum of a few fixed terms.
//!
//! That of a lossless tube is a real function of frequency: a sum of cosines, whose delays are no
//! longer than the time that sound takes from the folds to the lips. Losses add a small imaginary part.

use realfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// Down a long vocal tract, of 19 cm.
const TRACT_SECONDS: f64 = 0.000_55;
const COSINES: usize = 8;
/// A formant's bandwidth is about the first of these, plus the square of its frequency over the
/// second. It differs from that by half.
const BANDWIDTH_HZ: (f64, f64) = (55.0, 77_000.0);
const BANDWIDTH_DEVIATION: f64 = 0.5;
pub const TERMS: usize = 2 * COSINES - 1;

/// Cosines with the usual losses, then departures from those.
pub fn terms(hertz: f64) -> [Complex64; TERMS] {
    let spacing = TRACT_SECONDS / (COSINES - 1) as f64;
    let bandwidth = BANDWIDTH_HZ.0 + hertz * hertz / BANDWIDTH_HZ.1;
    let (step, mut angle) = (Complex64::cis(TAU * hertz * spacing), Complex64::ONE);
    let mut terms = [Complex64::ONE; TERMS];
    for n in 1..COSINES {
        angle *= step;
        let loss = PI * bandwidth * n as f64 * spacing * angle.im;
        terms[n] = Complex64::new(angle.re, loss);
        terms[COSINES - 1 + n] = Complex64::new(0.0, BANDWIDTH_DEVIATION * loss);
    }
    terms
}

//! What a change of quotients does to each harmonic: the ratio of two LF spectra, aligned at the
//! closure.

use crate::pulse::lf::Lf;
use crate::pulse::{HARMONICS, Harmonics};
use crate::voice::glottis::quotients::Edit;
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// No harmonic departs from the shelf by more than this factor. One that would lies in a notch of
/// the model, which the singer's own need not share.
const MOST_GAIN: f64 = 10.0;
/// The shelf has the ratio's mean level from where it takes over up to this harmonic.
const SHELF_HARMONICS: usize = 40;

/// Harmonics that hold nearly all of a voice's power: up to 4 kHz, for all but a deep bass.
pub const LOUD_HARMONICS: usize = 48;
pub type Powers = [f32; LOUD_HARMONICS];

/// The return's share of the ratio, and all of it above the harmonics that are set one by one.
#[derive(Clone, Copy, Debug)]
pub struct Shelf {
    pub gain: f64,
    /// The time constants of the old return and the new, in cycles.
    pub old: f64,
    pub new: f64,
}

impl Shelf {
    pub fn at(&self, harmonic: f64) -> Complex64 {
        let lag = |time: f64| Complex64::new(1.0, TAU * harmonic * time);
        self.gain * lag(self.old) / lag(self.new)
    }

    pub fn power(&self, harmonic: f64) -> f32 {
        let lag = |time: f64| 1.0 + (TAU * harmonic * time).powi(2);
        (self.gain * self.gain * lag(self.old) / lag(self.new)) as f32
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Ratio {
    pub shelf: Shelf,
    /// The shelf included.
    pub gains: Harmonics,
    /// The square of each harmonic's gain.
    pub powers: Powers,
}

impl Ratio {
    pub const NONE: Self = Self {
        shelf: Shelf {
            gain: 1.0,
            old: 0.0,
            new: 0.0,
        },
        gains: [Complex64::ONE; _],
        powers: [1.0; _],
    };

    /// The edit, less the gains that are `done` already. A `causal` one has its levels alone, with
    /// the minimum phase.
    pub fn new(edit: &Edit, done: &Harmonics, causal: bool) -> Self {
        let [old, new] = [edit.old, edit.new].map(Lf::new);
        let mut shelf = Shelf {
            gain: 1.0,
            old: old.return_time(),
            new: new.return_time(),
        };
        let [old, new] =
            [old, new].map(|pulse| pulse.spectrum::<SHELF_HARMONICS>(edit.uncertainty));
        let over_shelf = |n: usize| new[n] / old[n] / shelf.at(n as f64 + 1.0);
        let above: f64 = (HARMONICS..SHELF_HARMONICS)
            .map(|n| over_shelf(n).norm_sqr())
            .product();
        let top = above.powf(0.5 / (SHELF_HARMONICS - HARMONICS) as f64);
        // Nepers and radians from the shelf.
        let mut rest: Harmonics = std::array::from_fn(|n| {
            let rest = (over_shelf(n) / top / done[n]).ln();
            Complex64::new(rest.re.clamp(-MOST_GAIN.ln(), MOST_GAIN.ln()), rest.im)
        });
        if causal {
            let phases = minimum_phases(rest.map(|it| it.re));
            (0..HARMONICS).for_each(|n| rest[n].im = phases[n]);
        }
        // The pulse keeps its power, which leaves the make-up gain only the vowel's part.
        let power = |pulse: &[Complex64]| pulse.iter().map(Complex64::norm_sqr).sum::<f64>();
        let share = f64::from(1.0 - edit.raw);
        shelf.gain = (top * (power(&old) / power(&new)).sqrt()).powf(share);
        shelf.new = shelf.old * (shelf.new / shelf.old).powf(share);
        let gains: Harmonics =
            std::array::from_fn(|n| shelf.at(n as f64 + 1.0) * (rest[n] * share).exp());
        let powers = std::array::from_fn(|n| match gains.get(n) {
            Some(gain) => gain.norm_sqr() as f32,
            None => shelf.power(n as f64 + 1.0),
        });
        Self {
            shelf,
            gains,
            powers,
        }
    }

    /// The square of the gain at a multiple of the pitch, whole or not.
    pub fn power(&self, harmonic: f64) -> f32 {
        let place = (harmonic - 1.0).max(0.0) as f32;
        match self.powers.get(place as usize..place as usize + 2) {
            Some(pair) => pair[0] + (pair[1] - pair[0]) * place.fract(),
            None => self.shelf.power(harmonic),
        }
    }
}

/// The discrete Hilbert transform of levels in nepers. They hold below the first harmonic, and are
/// zero above the last.
fn minimum_phases(levels: [f64; HARMONICS]) -> [f64; HARMONICS] {
    const LAST: isize = HARMONICS as isize;
    std::array::from_fn(|n| {
        let distance = |other: isize| other - (n as isize + 1);
        let level = |other: isize| levels[other.unsigned_abs().max(1) - 1];
        let odd = (-LAST..=LAST).filter(|&other| distance(other) % 2 != 0);
        odd.map(|other| 2.0 / PI * level(other) / distance(other) as f64)
            .sum()
    })
}

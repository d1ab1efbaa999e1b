//! Schnell's parameterised glottal flow, with its approximation error carried over.
//!
//! The residual is integrated into a flow `g` (equation 1). The closure region `y` is kept as it is.
//! The segment `x` on each side of it is a polynomial, which is stretched (2, 4), plus an error,
//! whose left, centre and right parts are moved but not stretched (3, 5, 6).

use super::{Detail, Domain, Limits, Method, Resizer, Segment, Voiced};
use crate::signal::units::Samples;
use crate::signal::vector::vectorised;

pub const METHOD: Method = Method {
    domain: Domain::Residual,
    resizes: true,
    widening: 0.0,
    detail: Detail::SMOOTH,
    build: |limits| Box::new(Glottal::new(limits)),
};

/// The paper's poles, 0.99 and 0.95 at 16 kHz.
const POLES_HZ: [f64; 2] = [25.6, 130.6];
/// The paper's five samples at 16 kHz, on each side of the closure.
const CLOSURE_SECONDS: f64 = 0.000_312_5;
const ORDER: usize = 7;
/// Each error part reaches this share of its segment from its anchor: a half, less the paper's `m`.
const PART: f64 = 0.4;
/// The windows' transition `t1` as a share of the segment, and their overlap `t2` as a share of that.
const TRANSITION: f64 = 0.15;
const OVERLAP: f64 = 0.6;

struct Glottal {
    poles: [f64; 2],
    closure: Samples,
    residual: Vec<f32>,
    flow: Vec<f64>,
    error: Vec<f64>,
    new_flow: Vec<f64>,
}

impl Glottal {
    fn new(limits: Limits) -> Self {
        Self {
            poles: POLES_HZ.map(|hertz| limits.rate.pole(hertz)),
            closure: limits.rate.samples(CLOSURE_SECONDS),
            residual: vec![0.0; limits.read()],
            flow: vec![0.0; limits.read()],
            error: vec![0.0; limits.period + 1],
            new_flow: vec![0.0; limits.grain + 2],
        }
    }

    /// Integrates from the state that the first cycle, repeated for ever, would have left.
    fn integrate(&mut self, length: usize, period: usize) {
        let flow = &mut self.flow[..length];
        flow.iter_mut()
            .zip(&self.residual)
            .for_each(|(flow, &residual)| *flow = f64::from(residual));
        for pole in self.poles {
            let once = flow[..period]
                .iter()
                .fold(0.0, |state, sample| sample + pole * state);
            let mut state = once / (1.0 - pole.powi(period as i32));
            for sample in flow.iter_mut() {
                state = *sample + pole * state;
                *sample = state;
            }
        }
    }
}

impl Resizer for Glottal {
    fn gain(&mut self, _mix: &mut Segment, cycle: &Voiced) -> f32 {
        cycle.ratio.powf(-0.5) as f32
    }

    fn resize(&mut self, segment: &mut Segment, cycle: &Voiced, out: &mut [f32]) {
        let middle = out.len() / 2;
        let old = cycle.period.round() as usize;
        let new = (cycle.new_period().round() as usize).clamp(2, self.new_flow.len() / 2 - 1);
        let kept = (self.closure.round() as usize).min(old.min(new) / 6);
        // A cycle cut at its closures would gain or lose a sample of the pulse with the rounding of
        // its length, and the flow would jump. So the integration starts half a cycle earlier.
        let lead = old / 2;
        let length = lead + 2 * old + 1;
        segment.read(-((lead + old) as f64), &mut self.residual[..length]);
        self.integrate(length, old);

        let (flow, new_flow) = (&self.flow[lead..length], &mut self.new_flow[..=2 * new]);
        new_flow[..=kept].copy_from_slice(&flow[..=kept]);
        new_flow[new - kept..=new + kept].copy_from_slice(&flow[old - kept..=old + kept]);
        new_flow[2 * new - kept..].copy_from_slice(&flow[2 * old - kept..]);
        for side in 0..2 {
            let segment = |period: usize| side * period + kept..=(side + 1) * period - kept;
            let (from, to) = (&flow[segment(old)], &mut new_flow[segment(new)]);
            resize(from, &mut self.error, to);
        }

        out.fill(0.0);
        let [a, b] = self.poles;
        let threes = new_flow.windows(3).skip((new - 2).saturating_sub(middle));
        for (sample, three) in out[middle.saturating_sub(new - 2)..].iter_mut().zip(threes) {
            *sample = (three[2] - (a + b) * three[1] + a * b * three[0]) as f32;
        }
    }
}

vectorised! {
    /// Leaves the approximation error in `error`.
    fn resize(old: &[f64], error: &mut [f64], new: &mut [f64]) {
        let polynomial = Polynomial::fit(old);
        let (old_end, new_end) = (old.len() - 1, new.len() - 1);
        let (old_step, new_step) = (1.0 / old_end as f64, 1.0 / new_end as f64);
        for (n, (error, old)) in error.iter_mut().zip(old).enumerate() {
            *error = old - polynomial.at(f64::from(n as i32) * old_step);
        }
        // The arch over the chord grows with the length, which keeps the slopes at the closure
        // regions. A kink there would come out of the final differences as a second pulse.
        let (start, arch) = (polynomial.at(0.0), old_step / new_step);
        let rise = polynomial.at(1.0) - start;
        for (n, sample) in new.iter_mut().enumerate() {
            let along = f64::from(n as i32) * new_step;
            let chord = start + rise * along;
            *sample = chord + (polynomial.at(along) - chord) * arch;
        }

        let transition = TRANSITION * old_end.min(new_end) as f64;
        let reach = (new_end as f64 / 4.0 + OVERLAP * transition / 2.0).min(PART * old_end as f64);
        for (from, to) in [(0, 0), (old_end / 2, new_end / 2), (old_end, new_end)] {
            let before = (reach as usize).min(from).min(to);
            let part = new[to - before..].iter_mut().zip(&error[from - before..=old_end]);
            for (n, (sample, error)) in part.take(before + reach as usize + 1).enumerate() {
                let distance = f64::from((n as i32 - before as i32).abs());
                *sample += ((reach - distance) * transition.recip()).min(1.0) * error;
            }
        }
    }
}

/// A least-squares polynomial over 0 to 1, as a sum of Gram polynomials: these are orthogonal on
/// evenly spaced points, so the fit needs no system of equations.
struct Polynomial {
    recurrence: [f64; ORDER + 1],
    weights: [f64; ORDER + 1],
}

impl Polynomial {
    #[inline(always)]
    fn fit(points: &[f64]) -> Self {
        let count = points.len() as f64;
        let recurrence = std::array::from_fn(|k| {
            let k = (k * k) as f64;
            k * (count * count - k) / ((4.0 * k - 1.0) * (count - 1.0).powi(2))
        });
        let mut fitted = Self {
            recurrence,
            weights: [0.0; ORDER + 1],
        };
        for (n, point) in points.iter().enumerate() {
            let basis = fitted.basis(f64::from(n as i32) * (count - 1.0).recip());
            for (weight, value) in fitted.weights.iter_mut().zip(basis) {
                *weight += point * value;
            }
        }
        let mut norm = count;
        for (k, weight) in fitted.weights.iter_mut().enumerate() {
            norm *= if k > 0 { recurrence[k] } else { 1.0 };
            *weight = if k < points.len() {
                *weight / norm
            } else {
                0.0
            };
        }
        fitted
    }

    #[inline(always)]
    fn basis(&self, along: f64) -> [f64; ORDER + 1] {
        let x = 2.0 * along - 1.0;
        let mut basis = [x; ORDER + 1];
        basis[0] = 1.0;
        for k in 1..ORDER {
            basis[k + 1] = x * basis[k] - self.recurrence[k] * basis[k - 1];
        }
        basis
    }

    #[inline(always)]
    fn at(&self, along: f64) -> f64 {
        self.basis(along)
            .iter()
            .zip(self.weights)
            .map(|(value, weight)| value * weight)
            .sum()
    }
}

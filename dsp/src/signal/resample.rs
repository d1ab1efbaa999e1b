//! Changes of rate by a whole factor. Sample `n` of the slow signal lies at `n · factor` of the
//! fast one, so neither direction shifts time; each only has to wait for its filter's reach.

use super::correlation::correlate;
use super::history::History;
use super::sinc;
use super::vector::{LANES, add_products, padded, total, vectorised};

/// Slow samples that are summed side by side, so that each load of the taps serves them all.
const TOGETHER: usize = 4;

pub struct Resampler {
    factor: usize,
    /// The low-pass; its centre is tap `wait`, and zeros in front pad it to whole lanes.
    taps: Vec<f32>,
    /// The same low-pass dealt into `factor` phases.
    phases: Vec<Vec<f32>>,
    reach: usize,
}

impl Resampler {
    /// The filter spans `reach` slow samples on each side, and keeps `band` of the slow spectrum.
    pub fn new(factor: usize, reach: usize, band: f64) -> Self {
        let half = (reach * factor) as i64;
        let tap = |time: i64| match time.abs() < half {
            true => sinc::windowed(time as f64, band / factor as f64, half as f64) as f32,
            false => 0.0,
        };
        let taps = (half - padded(2 * half as usize) as i64..half)
            .map(tap)
            .collect();
        let phase = |phase: i64| {
            let times = (1..=2 * reach as i64).map(|n| n * factor as i64 - half - phase);
            times.map(|time| factor as f32 * tap(time)).collect()
        };
        Self {
            factor,
            taps,
            phases: (0..factor as i64).map(phase).collect(),
            reach,
        }
    }

    /// Writes the slow samples from index `first` that `fast` already allows, and returns them.
    pub fn down<'a>(&self, fast: &History, first: i64, out: &'a mut [f32]) -> &'a mut [f32] {
        let factor = self.factor as i64;
        let ready = (fast.end() / factor - self.reach as i64 + 1 - first).max(0);
        let count = out.len().min(ready as usize);
        let start = (first + self.reach as i64) * factor - self.taps.len() as i64;
        let signal = fast.slice(start, (count + TOGETHER) * self.factor + self.taps.len());
        decimate(signal, &self.taps, self.factor, &mut out[..count]);
        &mut out[..count]
    }

    /// Fills `out` with the fast signal that ends `reach` slow samples before `slow` does.
    pub fn up(&self, slow: &History, scratch: &mut [f32], out: &mut [f32]) {
        let count = out.len() / self.factor;
        let signal = slow.latest(count + 2 * self.reach - 1);
        for (phase, taps) in self.phases.iter().enumerate() {
            correlate(signal, taps, &mut scratch[..count]);
            for (frame, &value) in out.chunks_exact_mut(self.factor).zip(&*scratch) {
                frame[phase] = value;
            }
        }
    }
}

vectorised! {
    fn decimate(signal: &[f32], taps: &[f32], factor: usize, out: &mut [f32]) {
        let rows = taps.as_chunks::<LANES>().0;
        for (first, out) in (0..).step_by(TOGETHER).zip(out.chunks_mut(TOGETHER)) {
            let under = |n: usize| signal[(first + n) * factor..][..taps.len()].as_chunks::<LANES>().0;
            let [mut a, mut b, mut c, mut d] = [[0.0; LANES]; TOGETHER];
            let stretches = under(0).iter().zip(under(1)).zip(under(2)).zip(under(3));
            for (row, (((first, second), third), fourth)) in rows.iter().zip(stretches) {
                add_products(&mut a, first, row);
                add_products(&mut b, second, row);
                add_products(&mut c, third, row);
                add_products(&mut d, fourth, row);
            }
            let values = [total(a), total(b), total(c), total(d)];
            match out.first_chunk_mut() {
                Some(whole) => *whole = values,
                None => out.copy_from_slice(&values[..out.len()]),
            }
        }
    }
}

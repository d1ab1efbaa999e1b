//! The sliding sum of products that filters and matches, where most of the time goes.

use super::vector::{LANES, Lanes, add_scaled, dot_inline, vectorised};

/// Outputs that are summed side by side, so that no add waits for the one before.
const WIDE: usize = 4 * LANES;

/// `out[n] = Σ signal[n + k] · taps[k]`: a cross-correlation, or an FIR filter with its taps oldest
/// first. Fastest when `out` holds whole [`LANES`].
#[inline]
pub fn correlate(signal: &[f32], taps: &[f32], out: &mut [f32]) {
    let (wide, rest) = out.as_chunks_mut::<WIDE>();
    let (done, finished) = (wide.len() * WIDE, rest.is_empty());
    match taps.len() {
        _ if wide.is_empty() => {}
        LANES => with_one_vector(signal, taps, wide),
        count if count == 2 * LANES => with_two_vectors(signal, taps, wide),
        count if count < 3 * LANES => with_few(signal, taps, wide),
        _ => with_many(signal, taps, wide),
    }
    if !finished {
        finish(signal, taps, out, done);
    }
}

// One function for each kernel, so that a short call does not set up the loops of them all.
vectorised! {
    fn with_one_vector(signal: &[f32], taps: &[f32], out: &mut [[f32; WIDE]]) {
        for (index, out) in out.iter_mut().enumerate() {
            *out = slide_paired::<{ LANES / 2 }>(&signal[index * WIDE..], taps);
        }
    }

    fn with_two_vectors(signal: &[f32], taps: &[f32], out: &mut [[f32; WIDE]]) {
        for (index, out) in out.iter_mut().enumerate() {
            *out = slide_paired::<LANES>(&signal[index * WIDE..], taps);
        }
    }

    fn with_few(signal: &[f32], taps: &[f32], out: &mut [[f32; WIDE]]) {
        for (index, out) in out.iter_mut().enumerate() {
            *out = slide(&signal[index * WIDE..], taps);
        }
    }

    fn with_many(signal: &[f32], taps: &[f32], out: &mut [[f32; WIDE]]) {
        for (index, out) in out.iter_mut().enumerate() {
            out.copy_from_slice(slide_wide(&signal[index * WIDE..], taps).as_flattened());
        }
    }

    /// The outputs from `done` on, which are fewer than [`WIDE`].
    fn finish(signal: &[f32], taps: &[f32], out: &mut [f32], done: usize) {
        let Some(last) = out.len().checked_sub(LANES) else {
            for (n, value) in out.iter_mut().enumerate() {
                *value = dot_inline(&signal[n..], taps);
            }
            return;
        };
        for at in (done..out.len()).step_by(LANES) {
            // The last vector overlaps the one before it, which is cheaper than single samples.
            let at = at.min(last);
            out[at..][..LANES].copy_from_slice(&slide_narrow(&signal[at..], taps));
        }
    }
}

#[inline(always)]
fn slide<const N: usize>(signal: &[f32], taps: &[f32]) -> [f32; N] {
    let mut sum = [0.0; N];
    for (window, &tap) in signal.windows(N).zip(taps) {
        add_scaled(&mut sum, window, tap);
    }
    sum
}

/// As `slide`, for exactly twice `APART` taps. Those that are so far apart share their loads.
#[inline(always)]
fn slide_paired<const APART: usize>(signal: &[f32], taps: &[f32]) -> [f32; WIDE] {
    // Were its length known here, the loop would be unrolled into slow shuffles.
    let pairs = taps.iter().zip(&taps[APART..]);
    let mut sum = [0.0; WIDE];
    for (window, (&early, &late)) in signal.windows(WIDE + APART).zip(pairs) {
        for lane in 0..WIDE {
            sum[lane] = sum[lane] + window[lane] * early + window[lane + APART] * late;
        }
    }
    sum
}

/// As `slide`, for three vectors of taps or more. Taps a whole vector apart meet the same stretches
/// of the signal, so each is loaded once for four products; unaligned loads limit the speed.
#[inline(always)]
fn slide_wide(signal: &[f32], taps: &[f32]) -> [Lanes; 4] {
    let (rows, rest) = taps.as_chunks::<LANES>();
    let [mut a, mut b, mut c, mut d] = [[0.0; LANES]; 4];
    for column in 0..LANES {
        let stretches = signal[column..][..(rows.len() + 3) * LANES]
            .as_chunks::<LANES>()
            .0;
        // The last three taps are kept, and not the stretches, so that all fits AVX2's registers.
        let [mut first, mut second, mut third] = [0, 1, 2].map(|row| rows[row][column]);
        add_scaled(&mut a, &stretches[0], first);
        add_scaled(&mut a, &stretches[1], second);
        add_scaled(&mut b, &stretches[1], first);
        add_scaled(&mut a, &stretches[2], third);
        add_scaled(&mut b, &stretches[2], second);
        add_scaled(&mut c, &stretches[2], first);
        for (row, stretch) in rows[3..].iter().zip(&stretches[3..]) {
            add_scaled(&mut d, stretch, first);
            add_scaled(&mut c, stretch, second);
            add_scaled(&mut b, stretch, third);
            add_scaled(&mut a, stretch, row[column]);
            (first, second, third) = (second, third, row[column]);
        }
        let last = &stretches[rows.len()..];
        add_scaled(&mut d, &last[0], first);
        add_scaled(&mut c, &last[0], second);
        add_scaled(&mut b, &last[0], third);
        add_scaled(&mut d, &last[1], second);
        add_scaled(&mut c, &last[1], third);
        add_scaled(&mut d, &last[2], third);
    }
    for (window, &tap) in signal[rows.len() * LANES..].windows(WIDE).zip(rest) {
        add_scaled(&mut a, window, tap);
        add_scaled(&mut b, &window[LANES..], tap);
        add_scaled(&mut c, &window[2 * LANES..], tap);
        add_scaled(&mut d, &window[3 * LANES..], tap);
    }
    [a, b, c, d]
}

/// As `slide`, with the taps dealt out to four sums so that no add waits for the one before.
#[inline(always)]
fn slide_narrow(signal: &[f32], taps: &[f32]) -> Lanes {
    let quarter = taps.len() / 4;
    let part = |index: usize| {
        signal[index * quarter..][..quarter + LANES - 1]
            .windows(LANES)
            .zip(&taps[index * quarter..][..quarter])
    };
    let [mut a, mut b, mut c, mut d] = [[0.0; LANES]; 4];
    for (((first, second), third), fourth) in part(0).zip(part(1)).zip(part(2)).zip(part(3)) {
        add_scaled(&mut a, first.0, *first.1);
        add_scaled(&mut b, second.0, *second.1);
        add_scaled(&mut c, third.0, *third.1);
        add_scaled(&mut d, fourth.0, *fourth.1);
    }
    let mut sum: Lanes = slide(&signal[4 * quarter..], &taps[4 * quarter..]);
    for lane in 0..LANES {
        sum[lane] += (a[lane] + b[lane]) + (c[lane] + d[lane]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_gives_the_plain_sum() {
        // Small whole numbers, so that the order of the sum cannot matter.
        let values: Vec<f32> = (0..400).map(|n| (n * n % 23 - 11) as f32).collect();
        for taps in (1..=70).chain([130]).map(|count| &values[7..][..count]) {
            for length in [0, 1, 15, 16, 17, 63, 64, 65, 80, 129, 200] {
                let (signal, mut out) = (&values[..length + taps.len() - 1], vec![0.5; length]);
                correlate(signal, taps, &mut out);
                let plain = |window: &[f32]| window.iter().zip(taps).map(|(a, b)| a * b).sum();
                let expected: Vec<f32> = signal.windows(taps.len()).map(plain).collect();
                assert_eq!(out, expected, "{} taps", taps.len());
            }
        }
    }
}

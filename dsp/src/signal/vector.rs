//! The inner loops, compiled for each vector instruction set and chosen at run time.
//!
//! Each sums in a fixed order and fuses no multiply with an add, so every set gives the same bits.

/// Values handled together: one AVX-512 register, two of AVX2, four of SSE or NEON.
pub const LANES: usize = 16;
pub type Lanes = [f32; LANES];

/// Compiles a function once per instruction set.
macro_rules! vectorised {
    ($($function:item)+) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
        $function
    )+};
}
pub(crate) use vectorised;

/// `length` rounded up to whole [`LANES`].
pub const fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sum: &mut [f32; N], values: &[f32], scale: f32) {
    let values = &values[..N];
    for lane in 0..N {
        sum[lane] += values[lane] * scale;
    }
}

#[inline(always)]
pub fn add_products(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += a[lane] * b[lane];
    }
}

#[inline(always)]
pub fn total(sum: Lanes) -> f32 {
    // Seeing the tree below, the compiler would run the caller's whole loop two lanes wide.
    let sum = std::hint::black_box(sum);
    let half: [f32; 8] = std::array::from_fn(|lane| sum[lane] + sum[lane + 8]);
    let quarter: [f32; 4] = std::array::from_fn(|lane| half[lane] + half[lane + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

#[inline(always)]
fn slide<const N: usize>(signal: &[f32], taps: &[f32]) -> [f32; N] {
    let mut sum = [0.0; N];
    for (window, &tap) in signal.windows(N).zip(taps) {
        add_scaled(&mut sum, window, tap);
    }
    sum
}

/// As `slide`, for four vectors of output and few taps. Those `APART` from each other share loads.
#[inline(always)]
fn slide_paired<const APART: usize>(signal: &[f32], taps: &[f32]) -> [f32; 4 * LANES] {
    let mut sum = [0.0; 4 * LANES];
    let pairs = taps[..APART].iter().zip(&taps[APART..]);
    for (window, (&early, &late)) in signal.windows(4 * LANES + APART).zip(pairs) {
        for lane in 0..4 * LANES {
            sum[lane] = sum[lane] + window[lane] * early + window[lane + APART] * late;
        }
    }
    for (window, &tap) in signal[2 * APART..]
        .windows(4 * LANES)
        .zip(&taps[2 * APART..])
    {
        add_scaled(&mut sum, window, tap);
    }
    sum
}

/// As `slide`, for four vectors of output. Taps a whole vector apart meet the same stretches of the
/// signal, so each is loaded once for four products; unaligned loads are what limits the speed.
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
    for (window, &tap) in signal[rows.len() * LANES..].windows(4 * LANES).zip(rest) {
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

/// Lane by lane, the sum of products over the whole vectors of the shorter of the two.
#[inline(always)]
fn products(a: &[f32], b: &[f32]) -> Lanes {
    let mut sum = [0.0; LANES];
    for (a, b) in a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0)
    {
        add_products(&mut sum, a, b);
    }
    sum
}

#[inline(always)]
pub fn dot_inline(a: &[f32], b: &[f32]) -> f32 {
    let whole = a.len().min(b.len()) / LANES * LANES;
    let rest = a[whole..].iter().zip(&b[whole..]);
    rest.fold(total(products(a, b)), |sum, (a, b)| sum + a * b)
}

vectorised! {
    /// `out[n] = Σ signal[n + k] · taps[k]`: a cross-correlation, or an FIR filter with its taps
    /// oldest first. Fastest when `out` holds whole [`LANES`].
    pub fn correlate(signal: &[f32], taps: &[f32], out: &mut [f32]) {
        let mut at = 0;
        let (wide, rest) = out.as_chunks_mut::<{ 4 * LANES }>();
        for chunk in wide {
            match taps.len() / LANES {
                0 => *chunk = slide(&signal[at..], taps),
                1 => *chunk = slide_paired::<{ LANES / 2 }>(&signal[at..], taps),
                2 => *chunk = slide_paired::<LANES>(&signal[at..], taps),
                _ => chunk.copy_from_slice(slide_wide(&signal[at..], taps).as_flattened()),
            }
            at += chunk.len();
        }
        let (narrow, rest) = rest.as_chunks_mut::<LANES>();
        for chunk in narrow {
            *chunk = slide_narrow(&signal[at..], taps);
            at += LANES;
        }
        if rest.is_empty() {
            return;
        }
        // The last vector overlaps the one before it, which is cheaper than single samples.
        match out.len().checked_sub(LANES) {
            Some(at) => out[at..].copy_from_slice(&slide_narrow(&signal[at..], taps)),
            None => {
                for (n, value) in out.iter_mut().enumerate() {
                    *value = dot_inline(&signal[n..], taps);
                }
            }
        }
    }

    /// The sum of products over the shorter of the two.
    pub fn dot(a: &[f32], b: &[f32]) -> f32 {
        dot_inline(a, b)
    }

    pub fn sum(block: &[f32]) -> f32 {
        let (chunks, rest) = block.as_chunks::<LANES>();
        let mut sum = [0.0; LANES];
        chunks.iter().for_each(|chunk| add_scaled(&mut sum, chunk, 1.0));
        total(sum) + rest.iter().sum::<f32>()
    }

    /// `sum += values · scale`.
    pub fn mix_into(sum: &mut [f32], values: &[f32], scale: f32) {
        for (sum, value) in sum.iter_mut().zip(values) {
            *sum += value * scale;
        }
    }

    fn ramp_all(block: &mut [f32], from: f32, to: f32) {
        let step = (to - from) / block.len() as f32;
        for (n, sample) in block.iter_mut().enumerate() {
            *sample *= from + step * (n as i32 + 1) as f32;
        }
    }

    /// Adds an offset that moves as the gain of [`ramp`] does.
    pub fn line(block: &mut [f32], from: f32, to: f32) {
        let step = (to - from) / block.len() as f32;
        for (n, sample) in block.iter_mut().enumerate() {
            *sample += from + step * (n as i32 + 1) as f32;
        }
    }

    /// Zeroes each sample whose magnitude is outside these bounds, or is NaN.
    pub fn keep_within(block: &mut [f32], least: f32, most: f32) {
        let is_fit = |sample: f32| (sample.abs() >= least) & (sample.abs() <= most) | (sample.to_bits() == 0);
        // Looking first spares almost every block the masked stores, which are slow on AMD.
        if !block.iter().fold(true, |all, &sample| all & is_fit(sample)) {
            block.iter_mut().filter(|sample| !is_fit(**sample)).for_each(|sample| *sample = 0.0);
        }
    }

    /// The largest magnitude; NaN if there is one.
    pub fn peak(block: &[f32]) -> f32 {
        // Magnitudes order as their bits do, and an integer maximum vectorises.
        f32::from_bits(block.iter().fold(0, |peak, sample| sample.abs().to_bits().max(peak)))
    }
}

/// Multiplies by a gain that moves in a line from `from`, and reaches `to` on the last sample.
#[inline]
pub fn ramp(block: &mut [f32], from: f32, to: f32) {
    if (from, to) != (1.0, 1.0) {
        ramp_all(block, from, to);
    }
}

pub fn energy(block: &[f32]) -> f32 {
    dot(block, block)
}

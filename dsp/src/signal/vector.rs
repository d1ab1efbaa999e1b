//! The inner loops, compiled for each vector instruction set and chosen at run time.
//!
//! Each sums in a fixed order and fuses no multiply with an add, so every set gives the same bits.

/// Values handled together: one AVX-512 register, two of AVX2, four of SSE or NEON.
pub const LANES: usize = 16;
pub type Lanes = [f32; LANES];

/// Compiles a function once per instruction set.
#[cfg(not(test))]
macro_rules! vectorised {
    ($($function:item)+) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
        $function
    )+};
}

/// The same, but a test may hold its thread to a narrower set than the processor has.
#[cfg(test)]
macro_rules! vectorised {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident $(<const $n:ident: usize>)? ($($arg:ident: $type:ty),* $(,)?) $(-> $out:ty)? $body:block)+) => {$(
        $(#[$doc])*
        $vis fn $name $(<const $n: usize>)? ($($arg: $type),*) $(-> $out)? {
            fn narrow $(<const $n: usize>)? ($($arg: $type),*) $(-> $out)? $body
            #[multiversion::multiversion(targets("x86_64+avx2"))]
            fn middle $(<const $n: usize>)? ($($arg: $type),*) $(-> $out)? $body
            #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
            fn wide $(<const $n: usize>)? ($($arg: $type),*) $(-> $out)? $body
            [narrow, middle, wide][$crate::signal::vector::WIDTH.get()]($($arg),*)
        }
    )+};
}
pub(crate) use vectorised;

#[cfg(test)]
thread_local!(pub static WIDTH: std::cell::Cell<usize> = const { std::cell::Cell::new(2) });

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
pub fn add_products<const N: usize>(sum: &mut [f32; N], a: &[f32; N], b: &[f32; N]) {
    for lane in 0..N {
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

    /// `sum += values · gain`, with a gain that moves as that of [`ramp`] does.
    pub fn mix_ramped(sum: &mut [f32], values: &[f32], from: f32, to: f32) {
        let step = (to - from) / sum.len() as f32;
        for (n, (sum, value)) in sum.iter_mut().zip(values).enumerate() {
            *sum += value * (from + step * (n as i32 + 1) as f32);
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

//! Steps evenly through a table, in fixed point: casting a float to an index costs more than the
//! read that follows it.

const FRACTION_BITS: u32 = 24;
const ONE: i64 = 1 << FRACTION_BITS;

/// Yields each position's index, and how far it lies toward the next. It never ends, and a
/// position before the table has an index past any end.
pub struct Cursor {
    at: i64,
    step: i64,
}

impl Cursor {
    pub fn new(first: f64, step: f64) -> Self {
        let fixed = |value: f64| (value * ONE as f64) as i64;
        Self {
            at: fixed(first),
            step: fixed(step),
        }
    }
}

impl Iterator for Cursor {
    type Item = (usize, f32);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, f32)> {
        let at = self.at;
        self.at = at.wrapping_add(self.step);
        let along = (at & (ONE - 1)) as f32 / ONE as f32;
        Some(((at >> FRACTION_BITS) as usize, along))
    }
}

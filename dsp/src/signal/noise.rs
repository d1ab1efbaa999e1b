//! Repeatable white noise.

/// 2 to the 64th over the golden ratio, whose bits have no pattern.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Marsaglia's 64-bit xorshift. Every new one gives the same sequence.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    state: u64,
    /// Its own seed, and the Seed control.
    seeds: (u64, f32),
}

/// A number from -1 to 1 that looks random, but is always the same for the same keys.
pub fn scatter<const N: usize>(keys: [u64; N]) -> f32 {
    // A multiplication carries the low bits up, and a shift brings the high ones back down.
    let stir = |bits: u64| (bits ^ bits >> 31).wrapping_mul(GOLDEN);
    let bits = keys
        .into_iter()
        .fold(1, |bits: u64, key| stir(stir(stir(bits).wrapping_add(key))));
    (bits >> 32) as i32 as f32 / -(i32::MIN as f32)
}

impl Default for Noise {
    fn default() -> Self {
        let (state, seeds) = (GOLDEN, (u64::MAX, 0.0));
        Self { state, seeds }
    }
}

impl Noise {
    /// Each seed gives a sequence of its own.
    pub fn seeded(seed: u64) -> Self {
        let state = GOLDEN.wrapping_mul(seed.wrapping_add(1) << 1 | 1);
        let seeds = (seed, 0.0);
        Self { state, seeds }
    }

    /// Starts another sequence whenever the Seed control changes. At 0 it is the first one.
    pub fn follow_seed(&mut self, control: f32) {
        if control != self.seeds.1 {
            let seeds = (self.seeds.0, control);
            let state = Self::seeded(seeds.0.wrapping_add((control as u64) << 16)).state;
            *self = Self { state, seeds };
        }
    }

    /// Uniform over a range.
    pub fn between(&mut self, (low, high): (f64, f64)) -> f64 {
        low + (high - low) * f64::from(self.sample().abs())
    }

    /// Uniform from -1 to 1.
    pub fn sample(&mut self) -> f32 {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 7;
        self.state ^= self.state << 17;
        (self.state >> 32) as i32 as f32 / -(i32::MIN as f32)
    }
}

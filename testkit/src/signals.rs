//! Sounds that are not a voice, and ways to combine them.

/// A seeded SplitMix64 generator.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Uniform from `low` to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A whole number under `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.between(0.0, limit as f64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// White noise.
pub fn noise(length: usize, rms: f32, seed: u64) -> Vec<f32> {
    let mut random = Random::new(seed);
    (0..length)
        .map(|_| rms * 3f32.sqrt() * random.between(-1.0, 1.0) as f32)
        .collect()
}

pub fn sine(length: usize, rate: f64, hertz: f64, amplitude: f32) -> Vec<f32> {
    (0..length)
        .map(|n| amplitude * (std::f64::consts::TAU * hertz * n as f64 / rate).sin() as f32)
        .collect()
}

/// The sum, as long as the shorter.
pub fn add(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

pub fn scaled(signal: &[f32], gain: f32) -> Vec<f32> {
    signal.iter().map(|sample| sample * gain).collect()
}

/// Adds scattered echoes that fall by 60 dB in `seconds`, and together have `wet` of the level.
pub fn reverberate(signal: &[f32], rate: f64, seconds: f64, wet: f32) -> Vec<f32> {
    let mut random = Random::new(1);
    let mut echo = |_| {
        let along = random.between(0.02, 1.0);
        (
            (along * seconds * rate) as usize,
            (random.pick(&[-1.0, 1.0]) * 1e-3f64.powf(along)) as f32,
        )
    };
    let echoes: Vec<(usize, f32)> = (0..200).map(&mut echo).collect();
    let scale = wet
        / echoes
            .iter()
            .map(|echo| echo.1 * echo.1)
            .sum::<f32>()
            .sqrt();
    let mut out = signal.to_vec();
    for (delay, gain) in echoes {
        out.iter_mut()
            .skip(delay)
            .zip(signal)
            .for_each(|(out, sample)| *out += scale * gain * sample);
    }
    out
}

//! Noise that keeps the rounding of shallow samples from following the sound, and so distorting it.

/// Deeper samples round far below any recording's own noise.
const DEEPEST_BITS: u32 = 16;

/// Triangular, and one step high. It depends only on a sample's place in the file, so every render
/// is the same.
pub struct Dither {
    full_scale: f32,
    count: u32,
}

impl Dither {
    pub fn for_bits(bits: u32) -> Option<Self> {
        (bits <= DEEPEST_BITS).then(|| Self {
            full_scale: (1_u32 << (bits - 1)) as f32,
            count: 0,
        })
    }

    /// Passes over the samples that need no rounding, which keeps unchanged sound bit for bit and
    /// digital silence silent.
    pub fn add(&mut self, samples: &mut [f32]) {
        let (full_scale, first) = (self.full_scale, self.count);
        let unit = (full_scale * 65_536.0).recip();
        for (index, sample) in samples.iter_mut().enumerate() {
            let random = scramble(first.wrapping_add(index as u32));
            let noise = ((random >> 16) as i32 - (random & 0xFFFF) as i32) as f32 * unit;
            let steps = *sample * full_scale;
            *sample += if steps == (steps as i32) as f32 {
                0.0
            } else {
                noise
            };
        }
        self.count = first.wrapping_add(samples.len() as u32);
    }
}

/// The finaliser of MurmurHash3, in which every bit of the input reaches every bit of the output.
fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ bits >> 16).wrapping_mul(0x85EB_CA6B);
    bits = (bits ^ bits >> 13).wrapping_mul(0xC2B2_AE35);
    bits ^ bits >> 16
}

//! Samples to and from bytes, in bulk. The bytes are as a WAV file holds them: little-endian, and
//! unsigned if there is only one.

use super::g711;

/// How a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// A whole number in the top `bits` of one to eight `bytes`.
    Integer {
        bits: u32,
        bytes: usize,
    },
    /// 24 bits at the bottom of four bytes. The standard says the top, but ALSA and others differ.
    Low24,
    Float32,
    Float64,
    ALaw,
    MuLaw,
}

impl Encoding {
    /// A whole number in as few bytes as hold it.
    pub(crate) fn packed(bits: u32) -> Self {
        let bytes = bits.div_ceil(8) as usize;
        Self::Integer { bits, bytes }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Integer { bytes, .. } => bytes,
            Self::ALaw | Self::MuLaw => 1,
            Self::Low24 | Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }

    /// The bits that carry sound.
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::Integer { bits, .. } => bits,
            Self::Low24 => 24,
            _ => 8 * self.bytes() as u32,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }

    /// Replaces `samples` with those in `from`.
    pub(crate) fn decode(self, from: &[u8], samples: &mut Vec<f32>) {
        let top = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32);
        match self {
            Self::Integer { bytes: 1, .. } => unpack(from, samples, |[a]| top([0, 0, 0, a ^ 0x80])),
            Self::Integer { bytes: 2, .. } => unpack(from, samples, |[a, b]| top([0, 0, a, b])),
            Self::Integer { bytes: 3, .. } => unpack(from, samples, |[a, b, c]| top([0, a, b, c])),
            Self::Integer { bytes, .. } => {
                // The top four bytes already hold more than an `f32` can.
                let tops = from.chunks_exact(bytes).filter_map(<[u8]>::last_chunk);
                samples.clear();
                samples.extend(tops.copied().map(top));
            }
            Self::Low24 => unpack(from, samples, |[a, b, c, _]| top([0, a, b, c])),
            Self::Float32 => unpack(from, samples, f32::from_le_bytes),
            Self::Float64 => unpack(from, samples, |bytes| f64::from_le_bytes(bytes) as f32),
            Self::ALaw => unpack(from, samples, |[code]| g711::from_a_law(code)),
            Self::MuLaw => unpack(from, samples, |[code]| g711::from_mu_law(code)),
        }
    }

    /// Replaces `to` with the bytes of `samples`.
    pub(crate) fn encode(self, samples: &[f32], to: &mut Vec<u8>) {
        let bits = self.bits().min(32);
        let top = |sample: f32| quantise(sample, bits) << (32 - bits);
        to.resize(samples.len() * self.bytes(), 0);
        match self {
            Self::Integer { bytes: 1, .. } => pack(samples, to, |x| [(top(x) >> 24) as u8 ^ 0x80]),
            Self::Integer { bytes: 2, .. } => pack(samples, to, |x| top_bytes::<2>(top(x))),
            Self::Integer { bytes: 3, .. } => pack(samples, to, |x| top_bytes::<3>(top(x))),
            Self::Integer { bytes, .. } => {
                for (slot, &sample) in to.chunks_exact_mut(bytes).zip(samples) {
                    let wide = i64::from(top(sample)) << 32;
                    slot.copy_from_slice(&wide.to_le_bytes()[8 - bytes..]);
                }
            }
            Self::Low24 => pack(samples, to, |x| (top(x) as u32 >> 8).to_le_bytes()),
            Self::Float32 => pack(samples, to, f32::to_le_bytes),
            Self::Float64 => pack(samples, to, |x| f64::from(x).to_le_bytes()),
            Self::ALaw => pack(samples, to, |x| [g711::to_a_law(x)]),
            Self::MuLaw => pack(samples, to, |x| [g711::to_mu_law(x)]),
        }
    }
}

/// The nearest whole number of this many bits.
pub(crate) fn quantise(sample: f32, bits: u32) -> i32 {
    let full_scale = f64::from(1_u32 << (bits - 1));
    let scaled = (f64::from(sample) * full_scale).clamp(-full_scale, full_scale - 1.0);
    // `round` is a library call on baseline x86-64, and this vectorises.
    (scaled + 0.5_f64.copysign(scaled)) as i32
}

fn top_bytes<const N: usize>(value: i32) -> [u8; N] {
    std::array::from_fn(|index| value.to_le_bytes()[4 - N + index])
}

fn unpack<const N: usize>(from: &[u8], samples: &mut Vec<f32>, decode: impl Fn([u8; N]) -> f32) {
    samples.clear();
    samples.extend(from.as_chunks().0.iter().copied().map(decode));
}

fn pack<const N: usize>(samples: &[f32], to: &mut [u8], encode: impl Fn(f32) -> [u8; N]) {
    for (bytes, &sample) in to.as_chunks_mut().0.iter_mut().zip(samples) {
        *bytes = encode(sample);
    }
}

//! The A-law and µ-law codes of ITU-T G.711: a sign, a 3-bit segment and a 4-bit step.

/// Both laws expand to 16 bits.
const FULL_SCALE: f32 = 32768.0;
const SIGN: u8 = 0x80;
/// A-law inverts every other bit on the line.
const A_LAW_MASK: u8 = 0x55;
/// µ-law adds this to a magnitude so that its segments start at powers of two.
const MU_LAW_BIAS: u32 = 132;

pub fn from_a_law(code: u8) -> f32 {
    let code = code ^ A_LAW_MASK;
    let middle = u32::from(code & 15) * 16 + 8;
    let magnitude = match code >> 4 & 7 {
        0 => middle,
        segment => (256 + middle) << (segment - 1),
    };
    signed(magnitude, code & SIGN == 0)
}

pub fn to_a_law(sample: f32) -> u8 {
    let magnitude = magnitude(sample, 0);
    let segment = (magnitude | 128).ilog2() - 7;
    let step = magnitude >> (segment.max(1) + 3) & 15;
    let sign = if sample < 0.0 { 0 } else { SIGN };
    (sign | (segment << 4 | step) as u8) ^ A_LAW_MASK
}

pub fn from_mu_law(code: u8) -> f32 {
    let code = !code;
    let biased = (u32::from(code & 15) * 8 + MU_LAW_BIAS) << (code >> 4 & 7);
    signed(biased - MU_LAW_BIAS, code & SIGN != 0)
}

pub fn to_mu_law(sample: f32) -> u8 {
    let biased = magnitude(sample, MU_LAW_BIAS);
    let segment = biased.ilog2() - 7;
    let step = biased >> (segment + 3) & 15;
    let sign = if sample.is_sign_negative() { SIGN } else { 0 };
    !(sign | (segment << 4 | step) as u8)
}

fn magnitude(sample: f32, bias: u32) -> u32 {
    let whole = (sample.abs() * FULL_SCALE) as u32;
    whole.saturating_add(bias).min(i16::MAX as u32)
}

fn signed(magnitude: u32, is_negative: bool) -> f32 {
    let size = magnitude as f32 / FULL_SCALE;
    if is_negative { -size } else { size }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_comes_back() {
        for code in 0..=255 {
            assert_eq!(to_a_law(from_a_law(code)), code);
            assert_eq!(to_mu_law(from_mu_law(code)), code);
        }
    }

    #[test]
    fn the_ends_of_both_laws_have_their_standard_values() {
        let a_law = [0xD5, 0x55, 0xAA, 0x2A].map(|code| from_a_law(code) * FULL_SCALE);
        assert_eq!(a_law, [8.0, -8.0, 32256.0, -32256.0]);
        let mu_law = [0xFF, 0xFE, 0x80, 0x00].map(|code| from_mu_law(code) * FULL_SCALE);
        assert_eq!(mu_law, [0.0, 8.0, 32124.0, -32124.0]);
        assert_eq!((to_a_law(9.0), to_mu_law(-9.0)), (0xAA, 0x00));
    }
}

//! Finds a peak between samples.

/// The offset and height of the top of the parabola through three evenly spaced values.
pub fn vertex(before: f32, middle: f32, after: f32) -> (f32, f32) {
    let bend = before - 2.0 * middle + after;
    let offset = if bend < 0.0 {
        (0.5 * (before - after) / bend).clamp(-1.0, 1.0)
    } else {
        0.0
    };
    let rise = offset * (0.5 * (after - before) + 0.5 * bend * offset);
    (offset, middle + rise)
}

/// The height of the cosine through three evenly spaced values, if the middle one is a peak. With only
/// a few samples to a cycle, the parabola's is too low.
pub fn crest(before: f32, middle: f32, after: f32) -> f32 {
    let cosine = (before + after) / (2.0 * middle);
    match middle > 0.0 && middle > before && middle >= after && cosine > -0.5 {
        true => (middle * middle
            + (after - before).powi(2) / (4.0 * (1.0 - cosine * cosine) + 1e-9))
            .sqrt(),
        false => middle,
    }
}

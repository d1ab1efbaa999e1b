//! Signalsmith Stretch with its default preset, keeping formants as Glottis does.

use anyhow::Result;

/// The share of real time that it takes, mono at 48 kHz.
#[cfg(feature = "signalsmith")]
pub fn load(signal: &[f32]) -> Result<Option<f64>> {
    use crate::{MEAN_BLOCK, RATE, SHIFT, timing::Times};
    use glottis_dsp::{Config, Mode};

    let times = Times::of(
        signal,
        Config::new(RATE, 1, Mode::Studio),
        MEAN_BLOCK,
        || {
            let mut stretch = signalsmith_stretch::Stretch::preset_default(1, RATE as u32);
            stretch.set_transpose_factor_semitones(SHIFT, None);
            stretch.set_formant_factor(1.0, true);
            let mut output = vec![0.0; MEAN_BLOCK];
            Ok(move |channels: &mut [&mut [f32]]| stretch.process(&*channels[0], &mut output))
        },
    )?;
    Ok(Some(times.load()))
}

#[cfg(not(feature = "signalsmith"))]
pub fn load(_signal: &[f32]) -> Result<Option<f64>> {
    Ok(None)
}

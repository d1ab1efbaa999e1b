//! Plays a whole take to an observer, for what must be known before anything is written.

use crate::audio::Reader;
use crate::interrupt;
use anyhow::Result;
use glottis_dsp::{Config, Mode, Observer, Settings, Shifter};

/// Returns the take's length in seconds. Of the settings, only those that steer the pitch tracker count.
pub fn to_the_end(
    reader: &mut Reader,
    channel: Option<usize>,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<f64> {
    reader.take_channel(channel)?;
    let (rate, channels) = (f64::from(reader.format().rate), reader.format().channels);
    let mut shifter = Shifter::new(Config::new(rate, channels, Mode::Studio))?;
    let mut neutral = Settings::default();
    (neutral.lowest, neutral.highest) = (settings.lowest, settings.highest);
    neutral.threshold = settings.threshold;

    let (mut block, mut frames) = (vec![Vec::new(); channels], 0);
    let mut goes_on = true;
    while goes_on {
        interrupt::check()?;
        goes_on = reader.read(&mut block)?;
        frames += block[0].len() as u64;
        if !goes_on {
            // The last cycles are still inside the look-ahead.
            block.fill(vec![0.0; shifter.tail()]);
        }
        let mut channels: Vec<&mut [f32]> = block.iter_mut().map(Vec::as_mut_slice).collect();
        shifter.process_observed(&mut channels, &neutral, observer);
    }
    Ok(frames as f64 / rate)
}

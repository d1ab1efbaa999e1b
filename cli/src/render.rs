//! One file through the DSP, a block at a time.

use crate::audio::{Reader, Writer};
use crate::curve::Curve;
use crate::plan::Job;
use anyhow::{Context, Result};
use glottis_dsp::{Mode, Settings, Stretcher};

/// Curves are read this often, in hertz: about as often as the DSP reads its controls.
const CURVE_RATE: u32 = 1000;

/// What is done to every file.
pub struct Recipe {
    pub settings: Settings,
    pub mode: Mode,
    pub duration: f64,
    pub curve: Option<Curve>,
}

/// Renders a job and returns its warning, if any. `progress` hears how many bytes have been read, and
/// can stop the render with an error.
pub fn run(
    job: &Job<'_>,
    recipe: &Recipe,
    progress: &mut dyn FnMut(u64) -> Result<()>,
) -> Result<Option<String>> {
    let writing = || format!("cannot write {}", job.output.display());
    let mut reader = Reader::open(job.input)?;
    let format = reader.format();
    let mut stretcher = Stretcher::new(format.config(recipe.mode), recipe.duration)?;
    let mut writer = Writer::create(&job.output, job.container, format).with_context(writing)?;

    let mut input = vec![Vec::new(); format.channels];
    let mut output = input.clone();
    let mut position = 0;
    while reader.read(&mut input)? {
        let mut start = 0;
        while start < input[0].len() {
            let (settings, frames) = recipe.settings_at(position, format.rate);
            let end = start + frames.min(input[0].len() - start);
            let block: Vec<&[f32]> = input.iter().map(|channel| &channel[start..end]).collect();
            stretcher.process(&block, &settings, &mut output);
            position += (end - start) as u64;
            start = end;
        }
        writer.write(&output).with_context(writing)?;
        output.iter_mut().for_each(Vec::clear);
        progress(reader.bytes_read())?;
    }
    stretcher.finish(&mut output);
    writer.write(&output).with_context(writing)?;
    writer.finish().with_context(writing)
}

impl Recipe {
    /// The settings at a frame of the input, and for how many frames they hold. The grid is the
    /// file's own, so a decoder's block size cannot change the sound.
    fn settings_at(&self, frame: u64, rate: u32) -> (Settings, usize) {
        let Some(curve) = &self.curve else {
            return (self.settings, usize::MAX);
        };
        let step = u64::from(rate / CURVE_RATE);
        let middle = frame - frame % step + step / 2;
        let settings = curve.apply(middle as f64 / f64::from(rate), self.settings);
        (settings, (step - frame % step) as usize)
    }
}

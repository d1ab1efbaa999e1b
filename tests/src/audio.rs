//! Sound to play through the plugin, and files of it.

use anyhow::Result;
use glottis_cli::audio::Reader;
use glottis_testkit::Singer;
use hound::{SampleFormat, WavSpec, WavWriter};
use std::f64::consts::TAU;
use std::path::Path;

#[derive(Clone, Debug)]
pub struct Audio {
    pub rate: u32,
    pub channels: Vec<Vec<f32>>,
}

impl Audio {
    /// Reads whatever the command line reads.
    pub fn read(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path)?;
        let format = reader.format();
        let mut channels = vec![Vec::new(); format.channels];
        let mut block = channels.clone();
        while reader.read(&mut block)? {
            for (whole, part) in channels.iter_mut().zip(&block) {
                whole.extend_from_slice(part);
            }
        }
        let rate = format.rate;
        Ok(Self { rate, channels })
    }

    /// Writes a WAV of floats.
    pub fn write(&self, path: &Path) -> Result<()> {
        let spec = WavSpec {
            channels: self.channels.len() as u16,
            sample_rate: self.rate,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut writer = WavWriter::create(path, spec)?;
        for frame in 0..self.channels[0].len() {
            for channel in &self.channels {
                writer.write_sample(channel[frame])?;
            }
        }
        Ok(writer.finalize()?)
    }
}

/// Two sung lines in C major, a little out of tune and with vibrato, about five seconds in all.
pub fn phrase(rate: f64) -> Vec<f32> {
    const NOTE_SECONDS: f64 = 0.55;
    const SLIDE_SECONDS: f64 = 0.08;
    const REST_SECONDS: f64 = 0.25;
    let sing = |notes: [f64; 4]| {
        let hertz = |time: f64| {
            let place = ((time / NOTE_SECONDS) as usize).min(notes.len() - 1);
            let age = time - place as f64 * NOTE_SECONDS;
            let (from, to) = (notes[place.saturating_sub(1)], notes[place]);
            let slide = 0.5 - 0.5 * (0.5 * TAU * (age / SLIDE_SECONDS).min(1.0)).cos();
            let vibrato = 0.3 * (TAU * 5.5 * time).sin();
            440.0 * ((from + (to - from) * slide + vibrato - 69.0) / 12.0).exp2()
        };
        let mut line = Singer::new(rate).sing(notes.len() as f64 * NOTE_SECONDS, hertz);
        line.resize(line.len() + (REST_SECONDS * rate) as usize, 0.0);
        line
    };
    [[48.1, 51.8, 55.2, 56.8], [55.1, 52.8, 50.2, 47.9]]
        .map(sing)
        .concat()
}

//! The system's own audio. The output's thread runs the effect, on what the input's has queued.

use super::engine::Engine;
use super::options::{self, Choices, INPUT, OUTPUT, Options};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize, SupportedStreamConfigRange,
};
use rtrb::{Consumer, Producer, RingBuffer};
use std::iter;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// As many as a MADI interface has.
const MOST_CHANNELS: u16 = 64;
/// A device's block is played in pieces of at most this many samples.
const PIECE: usize = 1024;
/// The best first.
const FORMATS: [SampleFormat; 4] = [
    SampleFormat::F32,
    SampleFormat::I32,
    SampleFormat::I24,
    SampleFormat::I16,
];

macro_rules! in_format {
    ($format:expr, $build:ident($($argument:expr),*)) => {
        match $format {
            SampleFormat::F32 => $build::<f32>($($argument),*),
            SampleFormat::I32 => $build::<i32>($($argument),*),
            SampleFormat::I24 => $build::<cpal::I24>($($argument),*),
            _ => $build::<i16>($($argument),*),
        }
    };
}

pub struct Card {
    _streams: [Stream; 2],
    /// What it listens to, for the user.
    pub input: String,
    /// The input's channels, and the two that are taken, which are the same for mono.
    pub channels: usize,
    pub taken: [usize; 2],
}

fn devices(menu: &str) -> impl Iterator<Item = (String, Device)> + use<> {
    let host = cpal::default_host();
    let devices = if menu == INPUT {
        host.input_devices()
    } else {
        host.output_devices()
    };
    let devices = devices.into_iter().flatten();
    devices.filter_map(|it| Some((it.description().ok()?.name().to_owned(), it)))
}

pub fn names(menu: &str) -> Vec<String> {
    devices(menu).map(|it| it.0).collect()
}

/// Each input's name, and the most channels that it has.
pub fn inputs() -> impl Iterator<Item = (String, usize)> {
    devices(INPUT).filter_map(|(name, device)| {
        let counts = device
            .supported_input_configs()
            .ok()?
            .map(|it| it.channels());
        Some((name, counts.filter(|&it| it <= MOST_CHANNELS).max()?.into()))
    })
}

fn find(menu: &str, choices: &Choices) -> Result<(String, Device), String> {
    let (host, side) = (cpal::default_host(), menu.to_lowercase());
    if let Some(wanted) = choices.get(menu) {
        let found = devices(menu).find(|it| it.0 == *wanted);
        return found.ok_or(format!("no {side} is named \"{wanted}\""));
    }
    let default = if menu == INPUT {
        host.default_input_device()
    } else {
        host.default_output_device()
    };
    let named = default.and_then(|it| Some((it.description().ok()?.name().to_owned(), it)));
    named.ok_or(format!("there is no audio {side}"))
}

/// With `usual` channels if it can, or else with the fewest from `least` up.
fn configure(
    ranges: impl Iterator<Item = SupportedStreamConfigRange>,
    (usual, least): (Option<u16>, usize),
    rate: u32,
    period: u32,
) -> Option<(StreamConfig, SampleFormat)> {
    let usable = ranges.filter(|it| it.contains_rate(rate) && usize::from(it.channels()) >= least);
    let ranked = usable.filter_map(|it| {
        let format = FORMATS
            .iter()
            .position(|&format| format == it.sample_format())?;
        Some(((Some(it.channels()) != usual, it.channels(), format), it))
    });
    let (_, best) = ranked
        .filter(|it| it.0.1 <= MOST_CHANNELS)
        .min_by_key(|it| it.0)?;
    let buffer_size = match *best.buffer_size() {
        SupportedBufferSize::Range { min, max } => BufferSize::Fixed(period.max(min).min(max)),
        SupportedBufferSize::Unknown => BufferSize::Default,
    };
    let config = StreamConfig {
        buffer_size,
        ..best.with_sample_rate(rate).config()
    };
    Some((config, best.sample_format()))
}

impl Card {
    pub fn open(
        options: &Options,
        choices: &Choices,
        engine: &Arc<Engine>,
    ) -> Result<Self, String> {
        let ((name, input), (output_name, output)) =
            (find(INPUT, choices)?, find(OUTPUT, choices)?);
        let failure =
            |name: &str, cause: cpal::Error| format!("\"{name}\" cannot be opened: {cause}");
        let usual = input
            .default_input_config()
            .map_err(|it| failure(&name, it))?;
        let rate = options
            .sample_rate
            .map_or(usual.sample_rate(), |it| it as u32);
        let (channel, period) = (options::channel(choices), options.period_size);

        // Asked for fewer channels than it has, a device may mix them together.
        let wants_stereo = options.audio_layout == Some(1);
        let whole = (channel.is_some() || wants_stereo).then_some(usual.channels());
        let (ranges, first) = (
            input.supported_input_configs().into_iter().flatten(),
            channel.unwrap_or(0),
        );
        let (capture, capture_format) = configure(ranges, (whole, first + 1), rate, period).ok_or(
            format!("\"{name}\" has no input channel {} at {rate} Hz", first + 1),
        )?;
        let ranges = || output.supported_output_configs().into_iter().flatten();
        let with = |least: usize| configure(ranges(), (None, least), rate, period);
        let (playback, playback_format) = (with(options.outputs()).or_else(|| with(1)))
            .ok_or(format!("\"{output_name}\" cannot play at {rate} Hz"))?;

        let (channels, outputs) = (
            usize::from(capture.channels),
            options.outputs().min(playback.channels.into()),
        );
        let is_stereo = options
            .audio_layout
            .map_or(channels == 2, |_| wants_stereo && channels > 1);
        let is_stereo = is_stereo && channel.is_none() && outputs == 2;
        let taken = [first, first + usize::from(is_stereo)];
        engine.start(rate, [1 + usize::from(is_stereo), outputs]);

        let latency = (options.input_latency.clamp(0.0, 1.0) * rate as f32) as usize;
        let (queue, queued) = RingBuffer::new(latency + rate as usize);
        let feed = Feed {
            queued,
            latency,
            is_flowing: false,
        };
        let streams = [
            in_format!(
                capture_format,
                record(&input, capture, taken, queue, engine.clone())
            )
            .map_err(|it| failure(&name, it))?,
            in_format!(
                playback_format,
                play(&output, playback, outputs, feed, engine.clone())
            )
            .map_err(|it| failure(&output_name, it))?,
        ];
        let part = (channels > 1 && !is_stereo).then(|| format!("channel {} of ", first + 1));
        Ok(Self {
            _streams: streams,
            input: format!("{}\"{name}\"", part.unwrap_or_default()),
            channels,
            taken,
        })
    }
}

fn on_error(engine: &Arc<Engine>) -> impl FnMut(cpal::Error) + use<> {
    let engine = engine.clone();
    move |error: cpal::Error| {
        if matches!(
            error.kind(),
            ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated
        ) {
            engine.is_lost.store(true, Relaxed);
        }
    }
}

fn record<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    taken: [usize; 2],
    mut queue: Producer<[f32; 2]>,
    engine: Arc<Engine>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (channels, on_error) = (usize::from(config.channels), on_error(&engine));
    let on_block = move |block: &[T], _: &cpal::InputCallbackInfo| {
        let frames = || block.chunks_exact(channels);
        for channel in 0..channels {
            engine.hear(channel, frames().map(|it| it[channel].to_sample()));
        }
        frames().for_each(|frame| _ = queue.push(taken.map(|it| frame[it].to_sample())));
    };
    let stream = device.build_input_stream(config, on_block, on_error, None)?;
    stream.play().map(|()| stream)
}

/// The queued input. The two devices' clocks may drift apart, so it is kept near its latency.
struct Feed {
    queued: Consumer<[f32; 2]>,
    latency: usize,
    is_flowing: bool,
}

impl Feed {
    /// Call before a block of `length` frames. Once it has run dry, it waits until it is full again.
    fn regulate(&mut self, length: usize) {
        let (queued, wanted) = (self.queued.slots(), self.latency.max(length));
        if queued > 2 * (wanted + length) {
            let _ = self
                .queued
                .read_chunk(queued - wanted)
                .map(|it| it.commit_all());
        }
        self.is_flowing = queued >= if self.is_flowing { length } else { wanted };
    }

    fn next(&mut self) -> [f32; 2] {
        let frame = self.is_flowing.then(|| self.queued.pop().ok());
        frame.flatten().unwrap_or_default()
    }
}

fn play<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    outputs: usize,
    mut feed: Feed,
    engine: Arc<Engine>,
) -> Result<Stream, cpal::Error> {
    let (channels, on_error) = (usize::from(config.channels), on_error(&engine));
    let mut buffers = [vec![0.0; PIECE], vec![0.0; PIECE]];
    let on_block = move |block: &mut [T], _: &cpal::OutputCallbackInfo| {
        block.fill(T::EQUILIBRIUM);
        feed.regulate(block.len() / channels);
        for piece in block.chunks_mut(PIECE * channels) {
            let mut sides = buffers
                .each_mut()
                .map(|it| &mut it[..piece.len() / channels]);
            for time in 0..sides[0].len() {
                [sides[0][time], sides[1][time]] = feed.next();
            }
            engine.play(&mut sides[..outputs], iter::empty());
            for (time, frame) in piece.chunks_exact_mut(channels).enumerate() {
                for (sample, side) in frame.iter_mut().zip(&sides[..outputs]) {
                    *sample = T::from_sample(side[time].clamp(-1.0, 1.0 - f32::EPSILON));
                }
            }
        }
        // An input that has stopped counts as the device stopping.
        engine.has_played.fetch_or(feed.is_flowing, Relaxed);
    };
    let stream = device.build_output_stream(config, on_block, on_error, None)?;
    stream.play().map(|()| stream)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_feed_waits_for_its_latency_and_drops_a_backlog() {
        let (mut queue, queued) = RingBuffer::new(100);
        let mut feed = Feed {
            queued,
            latency: 4,
            is_flowing: false,
        };
        let mut time = 0.0;
        let mut block = |arriving: usize| {
            for _ in 0..arriving {
                time += 1.0;
                queue.push([time; 2]).unwrap();
            }
            feed.regulate(2);
            [feed.next()[0], feed.next()[0]]
        };
        let heard = [2, 2, 0, 0, 2, 2, 20].map(&mut block);
        let expected = [[0, 0], [1, 2], [3, 4], [0, 0], [0, 0], [5, 6], [25, 26]];
        assert_eq!(heard, expected.map(|it| it.map(|it| it as f32)));
    }
}

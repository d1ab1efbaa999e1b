//! Makes the output's level follow the input's.

use crate::analysis::MEMORY_SECONDS;
use crate::signal::history::History;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{dot, ramp};
use crate::signal::window::Hann;

/// The power of all channels, hop by hop. Each value is a triangular mean around the start of a
/// hop, since a plain mean would alias the ripple of the cycles down into the gain.
pub struct Power {
    values: History,
    rising: f32,
    slope: Vec<f32>,
    scratch: Vec<f32>,
}

impl Power {
    pub fn new(rate: Rate, hop: usize) -> Self {
        let slope = (0..hop).map(|n| n as f32 / hop as f32).collect();
        let hops = rate.every(hop).count(MEMORY_SECONDS);
        Self {
            values: History::new(hops),
            rising: 0.0,
            slope,
            scratch: vec![0.0; hops.max(hop)],
        }
    }

    pub fn reset(&mut self) {
        self.values.reset();
        self.rising = 0.0;
    }

    pub fn push(&mut self, channels: &[Vec<f32>]) {
        let (mut whole, mut rising) = (0.0, 0.0);
        for channel in channels {
            let squares = &mut self.scratch[..channel.len()];
            squares
                .iter_mut()
                .zip(channel)
                .for_each(|(square, sample)| *square = sample * sample);
            whole += dot(channel, channel);
            rising += dot(squares, &self.slope);
        }
        self.values
            .push_one(self.rising + (whole - rising).max(0.0));
        self.rising = rising;
    }

    /// The mean under a Hann window, in hops. It moves back if its end has not arrived.
    fn mean(&mut self, centre: f64, half: f64) -> f32 {
        let centre = centre.min(self.values.end() as f64 - half);
        let first = (centre - half).ceil();
        let length = (centre + half).ceil() - first;
        let weighted = &mut self.scratch[..length as usize];
        weighted.copy_from_slice(self.values.slice(first as i64, weighted.len()));
        Hann::symmetric(half).apply(weighted, first - centre);
        weighted.iter().sum::<f32>() / half as f32
    }
}

pub struct Level {
    hop: f64,
    rate: Rate,
    pub input: Power,
    output: Power,
    /// The output waits here while its level is measured.
    waiting: Vec<History>,
    delay: usize,
    gain: f32,
    halves: [f64; 2],
}

impl Level {
    pub fn new(rate: Rate, channels: usize, hop: usize, delay: usize) -> Self {
        Self {
            hop: hop as f64,
            rate,
            input: Power::new(rate, hop),
            output: Power::new(rate, hop),
            waiting: vec![History::new(delay + hop); channels],
            delay,
            gain: 1.0,
            halves: [0.0; 2],
        }
    }

    pub fn reset(&mut self) {
        self.input.reset();
        self.output.reset();
        self.waiting.iter_mut().for_each(History::reset);
        self.gain = 1.0;
    }

    /// Takes the hop that ends at `until` in input time, with the input's and the output's period.
    pub fn run(
        &mut self,
        channels: &mut [Vec<f32>],
        until: Samples,
        periods: Option<(Samples, Samples)>,
        duration: f64,
    ) {
        self.output.push(channels);
        // A Hann window of whole periods has no ripple.
        let shortest = self.rate.samples(0.02_f64);
        let half = |period: Samples, least: Samples| {
            (least / period - 0.2).ceil().max(2.0) * period / 2.0 / self.hop
        };
        let (input, output) = periods.unwrap_or((shortest / 2.0, shortest / 2.0));
        let output = half(output, shortest.max(2.0 * input));
        let input = half(input, 2.0 * output * self.hop / duration.max(1.0));
        self.halves = [input, output];
        let made = self.output.mean(f64::INFINITY, output);
        let wanted = self.input.mean(until / self.hop - output / duration, input);
        let target = ((wanted + 1e-20) / (made + 1e-20))
            .sqrt()
            .clamp(0.05_f32, 8.0_f32);
        let before = self.gain;
        self.gain *=
            (target / self.gain).powf(self.rate.every(self.hop as usize).smoothing(0.005_f64));
        for (channel, waiting) in channels.iter_mut().zip(&mut self.waiting) {
            waiting.push(channel);
            let length = channel.len();
            channel.copy_from_slice(&waiting.latest(self.delay + length)[..length]);
            ramp(channel, before, self.gain);
        }
    }
}

//! Makes the output's level follow the input's, and its baseline too.
//!
//! A cycle cut short no longer sums to zero, so a raised voice stands on a pedestal that thumps
//! with every syllable. Whatever lies under the fundamental is therefore taken from the input.

use crate::analysis::MEMORY_SECONDS;
use crate::signal::history::History;
use crate::signal::level_meter::LevelMeter;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::{line, ramp};
use crate::stream::timing::Timing;

/// The gain falls fast enough for no burst.
const FALL_SECONDS: f64 = 0.006;
/// However much is missing, it rises no faster than toward this multiple of itself.
const MOST_RISE: f32 = 2.0;
/// A boost that is more than this too high is cut at once.
const MOST_EXCESS: f32 = 1.5;
/// With no delay the windows see a burst too late, so no hop may have more than this times the
/// power of the input's loudest in the last two low cycles. Two octaves down, a pulse needs it all.
const BURST: f32 = 4.0;
const BURST_SECONDS: f64 = 0.04;
/// After holding down a burst, the gain comes back this near to unity as fast as it fell.
const RECOVERED: f32 = 0.8;
/// A shorter window would follow single cycles, and the gain would roughen the voice.
const SHORTEST_SECONDS: f64 = 0.02;
/// The gain may hold down a burst by this much.
const LEAST_GAIN: f32 = 0.05;

/// How the gain may rise: slowly, since a quick one roughens the voice, and not so far as to lift a
/// pause into noise.
struct Lift {
    seconds: f64,
    most: f32,
}

const LIFT: Lift = Lift {
    seconds: 0.012,
    most: 8.0,
};
/// With no delay to measure in, every onset looks like a loss, and a sudden sound comes unannounced.
const HURRIED_LIFT: Lift = Lift {
    seconds: 0.05,
    most: 2.5,
};

#[derive(Clone)]
struct Channel {
    /// The output waits here while it is measured.
    waiting: History,
    baselines: [f32; 2],
    offset: f32,
}

pub struct Level {
    hops: Rate,
    hop: f64,
    duration: f64,
    pub input: LevelMeter,
    output: LevelMeter,
    channels: Vec<Channel>,
    delay: usize,
    hurried: bool,
    most: f32,
    rise: f32,
    fall: f32,
    gain: f32,
}

impl Level {
    pub fn new(timing: &Timing, channels: usize, duration: f64) -> Self {
        let (hops, hop, delay) = (timing.hops(), timing.hop, timing.level_delay);
        let lift = if timing.hurried { HURRIED_LIFT } else { LIFT };
        let meter = || LevelMeter::new(channels, hop, hops.count(MEMORY_SECONDS));
        Self {
            hops,
            hop: hop as f64,
            duration,
            input: meter(),
            output: meter(),
            channels: vec![
                Channel {
                    waiting: History::new(delay + hop),
                    baselines: [0.0; 2],
                    offset: 0.0
                };
                channels
            ],
            delay,
            hurried: timing.hurried,
            most: lift.most,
            rise: hops.smoothing(lift.seconds),
            fall: hops.smoothing(FALL_SECONDS),
            gain: 1.0,
        }
    }

    pub fn reset(&mut self) {
        self.input.reset();
        self.output.reset();
        for channel in &mut self.channels {
            channel.waiting.reset();
            channel.offset = 0.0;
        }
        self.gain = 1.0;
    }

    /// Takes the hop that ends at `until` in input time, with the input's and the output's period.
    /// `calm` says that the two have been the same sound for a while.
    pub fn run(
        &mut self,
        hop: &mut [Vec<f32>],
        until: Samples,
        periods: Option<(Samples, Samples)>,
        calm: bool,
    ) {
        self.output.push(hop);
        let target = if calm {
            self.channels
                .iter_mut()
                .for_each(|channel| channel.baselines = [0.0; 2]);
            1.0
        } else {
            self.measure(until, periods)
        };
        let before = self.gain;
        self.approach(target);
        if self.hurried && !calm {
            self.hold_down_burst();
        }
        for (out, channel) in hop.iter_mut().zip(&mut self.channels) {
            channel.waiting.push(out);
            let length = out.len();
            out.copy_from_slice(&channel.waiting.latest(self.delay + length)[..length]);
            ramp(out, before, self.gain);
            let offset = channel.baselines[0] - self.gain * channel.baselines[1];
            line(out, channel.offset, offset);
            channel.offset = offset;
        }
    }

    fn approach(&mut self, target: f32) {
        let before = self.gain;
        if before < RECOVERED * target.min(1.0) {
            self.gain *= (target.min(1.0) / before).powf(self.fall);
        } else if target != before {
            let smoothing = if target > before {
                self.rise
            } else {
                self.fall
            };
            self.gain *= (target / before).min(MOST_RISE).powf(smoothing);
            self.gain = self.gain.min(MOST_EXCESS * target.max(1.0));
        }
    }

    fn hold_down_burst(&mut self) {
        let made = self.output.newest();
        let allowed = BURST * self.input.loudest(self.hops.count(BURST_SECONDS));
        if made * self.gain * self.gain > allowed {
            self.gain = (allowed / made).sqrt().max(LEAST_GAIN);
        }
    }

    /// Finds the baselines, and returns the gain that makes the rest as loud as the input's.
    fn measure(&mut self, until: Samples, periods: Option<(Samples, Samples)>) -> f32 {
        let (input_half, output_half) = self.half_windows(periods);
        let centre = until / self.hop - output_half / self.duration;
        let mut wanted = self.input.look(centre, input_half);
        let mut made = self.output.look(f64::INFINITY, output_half);
        // The floor keeps the ratio at 1 when the baseline is all there is.
        let floor = 1e-3 * wanted.max(0.0) + 1e-20;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.baselines = [self.input.baseline(index), self.output.baseline(index)];
            wanted -= channel.baselines[0].powi(2);
            made -= channel.baselines[1].powi(2);
        }
        ((wanted.max(0.0) + floor) / (made.max(0.0) + floor))
            .sqrt()
            .clamp(LEAST_GAIN, self.most)
    }

    /// In hops. Each window holds whole periods of its own signal, and so lets no ripple through.
    fn half_windows(&self, periods: Option<(Samples, Samples)>) -> (f64, f64) {
        let shortest = self.hops.samples(SHORTEST_SECONDS);
        let Some((input, output)) =
            periods.map(|(input, output)| (input / self.hop, output / self.hop))
        else {
            return (shortest / 2.0, shortest / 2.0);
        };
        let whole = |period: f64, least: f64| (least / period - 0.2).ceil().max(2.0) * period;
        let output = whole(output, shortest.max(2.0 * input));
        (
            whole(input, output / self.duration.max(1.0)) / 2.0,
            output / 2.0,
        )
    }
}

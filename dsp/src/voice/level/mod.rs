//! Makes the output's level follow the input's, and its DC offset too.
//!
//! A cycle cut short no longer sums to zero, so a raised voice gains a DC offset that thumps with
//! every syllable. Whatever lies under the fundamental is therefore taken from the input.
//! Each channel is levelled by itself, since a second microphone's pulses lie elsewhere under the
//! grains' windows.

mod gain;
mod subsonic;

use super::context::Context;
use super::mark::{OUTPUT_HZ, Voiced};
use crate::analysis::MEMORY_SECONDS;
use crate::signal::level_meter::LevelMeter;
use crate::signal::trend::TrendWindow;
use crate::signal::vector::{LANES, line, ramp};
use crate::timing::Timing;
use gain::Gain;
use subsonic::Subsonic;

/// With no delay the windows see a burst too late, so no hop may have more than this times the
/// power of the input's loudest in the last two low cycles. Two octaves down, a pulse needs it all.
const BURST: f32 = 4.0;
const BURST_SECONDS: f64 = 0.04;
/// A shorter window would follow single cycles, and the gain would roughen the voice.
const SHORTEST_SECONDS: f64 = 0.02;
/// A raised voice's DC offset changes fast, so it is measured over whole periods of about this
/// long to each side. Any shorter, and a soprano's harmonics would alias into it.
const OFFSET_SECONDS: f64 = 0.0045;

#[derive(Clone)]
struct Channel {
    meter: LevelMeter,
    gain: Gain,
    /// What is added to turn the output's DC offset into the input's, before and after the hop.
    correction: [f32; 2],
}

pub struct Level {
    timing: Timing,
    /// Only where there is no delay to measure the offset in.
    subsonic: Option<Subsonic>,
    /// On the input, on the output, and closely on the hop that is leaving.
    windows: [TrendWindow; 3],
    channels: Vec<Channel>,
}

impl Level {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let memory = timing.hops().count(MEMORY_SECONDS);
        let channel = Channel {
            meter: LevelMeter::new(timing.hop, memory),
            gain: Gain::new(timing),
            correction: [0.0; 2],
        };
        Self {
            timing: *timing,
            subsonic: timing.live.then(|| Subsonic::new(timing, channels)),
            windows: [memory; 3].map(TrendWindow::new),
            channels: vec![channel; channels],
        }
    }

    pub fn reset(&mut self) {
        self.subsonic.iter_mut().for_each(Subsonic::reset);
        for channel in &mut self.channels {
            channel.meter.reset();
            (channel.gain, channel.correction) = (Gain::new(&self.timing), [0.0; 2]);
        }
    }

    /// Measures a hop of the voice.
    pub fn measure(
        &mut self,
        context: &Context,
        voiced: Option<Voiced>,
        resting: bool,
        hop: &mut [Vec<f32>],
    ) {
        if let Some(subsonic) = &mut self.subsonic {
            subsonic.run(context, voiced, hop);
        }
        for (channel, hop) in self.channels.iter_mut().zip(&*hop) {
            channel.meter.push(hop);
            channel.correction = [channel.correction[1], 0.0];
            if resting {
                channel.gain.approach(1.0);
            }
        }
        if !resting {
            self.aim(context, voiced);
        }
    }

    /// Levels the hop that is [`Timing::level_delay`] older than the one just measured.
    pub fn apply(&self, hop: &mut [Vec<f32>]) {
        for (out, channel) in hop.iter_mut().zip(&self.channels) {
            ramp(out, channel.gain.before, channel.gain.after);
            line(out, channel.correction[0], channel.correction[1]);
        }
    }

    /// Finds the DC offsets, and the gains that make the rest as loud as the input's.
    fn aim(&mut self, context: &Context, voiced: Option<Voiced>) {
        let closeness = self.place_windows(context, voiced);
        let [on_input, on_output, close] = &self.windows;
        let (mut power, mut rumble) = (0.0, 0.0);
        for (index, (channel, input)) in self
            .channels
            .iter_mut()
            .zip(&context.analysis.levels)
            .enumerate()
        {
            let Channel { meter, gain, .. } = channel;
            let mut offsets = [input.offset(on_input), meter.offset(on_output)];
            let powers = [input.power(on_input), meter.power(on_output)];
            // The floor keeps the ratio at 1 when the offset, or the end of a decay, is all there is.
            let loudest = input.loudest(self.timing.hops().count(BURST_SECONDS));
            let floor = 1e-3 * powers[0].max(0.0) + 1e-4 * loudest + 1e-14;
            let [wanted, made] = [0, 1].map(|n| (powers[n] - offsets[n].powi(2)).max(0.0) + floor);
            gain.approach((wanted / made).sqrt());
            if self.timing.live {
                gain.hold_down(meter.newest(), BURST * loudest);
                let slow = context.analysis.offsets[index].now();
                power += (powers[0] - slow * slow).max(input.newest() - slow * slow);
                rumble += (offsets[0] - slow).powi(2);
                offsets = [slow; 2];
            } else if closeness > 0.0 {
                offsets[1] += (meter.offset(close) - offsets[1]) * closeness;
            }
            channel.correction[1] = offsets[0] - gain.after * offsets[1];
        }
        if let Some(subsonic) = &mut self.subsonic {
            subsonic.follow_rumble(power, rumble);
        }
    }

    /// Returns how far the close window is to be trusted, from 0 to 1.
    fn place_windows(&mut self, context: &Context, voiced: Option<Voiced>) -> f32 {
        let (hop, length) = (context.hop, self.timing.hop as f64);
        let (input_half, output_half) = self.half_windows(voiced, hop.duration);
        let (heard, made) = (
            context.analysis.levels[0].end(),
            self.channels[0].meter.end(),
        );
        let end = hop.input(hop.until - self.timing.band_delay as f64);
        let centre = end.0 / length - output_half / hop.duration;
        let [on_input, on_output, close] = &mut self.windows;
        // Squeezed to a quarter, the lowest output's window stands for more input than is remembered.
        let oldest = heard - self.timing.hops().samples(MEMORY_SECONDS) + (LANES + 1) as f64;
        on_input.place(
            centre.max(oldest + input_half).min(heard - input_half),
            input_half,
        );
        on_output.place(made - output_half, output_half);
        let raised = voiced.filter(|cycle| cycle.resampled().ratio > 1.0 && !self.timing.live);
        raised.map_or(0.0, |cycle| {
            let period = cycle.new_period() / length;
            let half = (self.timing.hops().samples(OFFSET_SECONDS) / period).ceil() * period;
            close.place(
                made - half.max(self.timing.level_delay as f64 / length),
                half,
            );
            cycle.offset_share()
        })
    }

    /// In hops. Each window holds whole periods of its own signal, and so lets no ripple through.
    fn half_windows(&self, voiced: Option<Voiced>, duration: f64) -> (f64, f64) {
        let shortest = self.timing.hops().samples(SHORTEST_SECONDS);
        let Some(voiced) = voiced else {
            return (shortest / 2.0, shortest / 2.0);
        };
        let length = self.timing.hop as f64;
        let group = f64::from(voiced.pulse.group);
        let (input, output) = (voiced.period / length, group * voiced.new_period() / length);
        let output = output.min(self.timing.hops().period(OUTPUT_HZ.0));
        let whole = |period: f64, least: f64| (least / period - 0.2).ceil().max(2.0) * period;
        let output = whole(output, shortest.max(2.0 * input));
        (whole(input, output / duration.max(1.0)) / 2.0, output / 2.0)
    }
}

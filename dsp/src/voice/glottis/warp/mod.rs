//! The `warp` shaping's time-scaling: each cycle of the flow's derivative has its phases scaled in
//! time. That derivative is the excitation with its pre-emphasis taken off.
//!
//! Only the change is added, so it fades to nothing with the knobs. Where a phase must sound before
//! it has come, as a longer open phase does, the change is taken from the cycle before.

mod borrowing;
mod response;
#[cfg(test)]
mod tests;
mod time_map;

use super::quotients::Edit;
use crate::analysis::envelope::emphasis_zero;
use crate::clock::OutputTime;
use crate::pulse::Harmonics;
use crate::signal::biquad::{Biquad, BiquadState};
use crate::signal::history::History;
use crate::signal::lpc::Predictor;
use crate::signal::sinc;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::dot;
use crate::timing::Timing;
use crate::voice::mark::OUTPUT_HZ;
use borrowing::Borrowing;
use response::Response;
use time_map::TimeMap;

/// The pulse's outline lies under this harmonic, and without Raw only that band is changed. Above it
/// are noise and what is left of the formants, which would change pitch within each cycle and sound rough.
/// The low-pass makes the change a twentieth of a cycle late. Making up for that is rougher too.
const BAND: f64 = 5.0;

/// From one closure of the output to the next. Nothing about it changes on the way, and every map
/// leaves the closures where they are, so cycles join without a step.
#[derive(Clone, Copy)]
struct Cycle {
    start: OutputTime,
    length: Samples,
    period: Samples,
    /// `None` for the part of a cycle that comes before a run's first closure.
    map: Option<TimeMap>,
}

/// The change at one instant: three samples of the past, as how long ago each was, and its weight.
type Change = [(Samples, f32); 3];

#[derive(Clone)]
struct Channel {
    before: History,
    after: History,
    low_pass: BiquadState,
    /// The last sample of the derivative, and of the change to it.
    last: [f32; 2],
}

pub struct Warp {
    rate: Rate,
    running: bool,
    cycle: Option<Cycle>,
    low_pass: Biquad,
    emphasis: f32,
    raw: f32,
    channels: Vec<Channel>,
    borrowing: Borrowing,
    response: Response,
}

impl Warp {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let longest = timing.rate.period(OUTPUT_HZ.0);
        let past = History::new((response::PERIODS * longest) as usize + sinc::TAPS);
        let channel = Channel {
            before: past.clone(),
            after: past,
            low_pass: BiquadState::default(),
            last: [0.0; 2],
        };
        Self {
            rate: timing.rate,
            running: false,
            cycle: None,
            low_pass: Biquad::default(),
            emphasis: 0.0,
            raw: 0.0,
            channels: vec![channel; channels],
            borrowing: Borrowing::new(timing.hop, longest),
            response: Response::new(timing, longest),
        }
    }

    pub fn reset(&mut self) {
        if std::mem::take(&mut self.running) {
            (self.cycle, self.low_pass, self.emphasis, self.raw) = Default::default();
            self.borrowing.reset();
            self.response.reset();
            for channel in &mut self.channels {
                channel.before.reset();
                channel.after.reset();
                (channel.low_pass, channel.last) = Default::default();
            }
        }
    }

    pub fn is_running(&self) -> bool {
        self.running
    }

    /// What it has lately done to each harmonic.
    pub fn gains(&self) -> &Harmonics {
        self.response.gains()
    }

    /// Warps a hop of excitation that starts at `from` and came through `inverse`, given one of the
    /// output's closures and the period there. It runs on to the end of its last cycle, and says whether it is running.
    pub fn run(
        &mut self,
        edit: Option<&Edit>,
        closure: Option<(OutputTime, Samples)>,
        (from, inverse): (OutputTime, &Predictor),
        hop: &mut [Vec<f32>],
    ) -> bool {
        if edit.is_none() && self.cycle.is_none() {
            self.reset();
            return false;
        }
        self.running = true;
        let period = self.cycle.map(|cycle| cycle.period);
        let shares = period.map_or([1.0; 2], |period| self.borrowing.follow(inverse, period));
        let step = (shares[1] - shares[0]) / hop[0].len() as f32;
        for n in 0..hop[0].len() {
            let now = from + n as f64;
            if self
                .cycle
                .is_none_or(|cycle| now - cycle.start >= cycle.length)
            {
                let next = |(edit, closure)| self.next_cycle(edit, closure, now);
                self.cycle = edit.zip(closure).map(next);
            }
            let change = self.cycle.as_ref().and_then(|cycle| cycle.change(now));
            // What comes before a run is no flow, and must not be taken for the cycle before.
            let heard = f32::from(self.cycle.is_some());
            for (samples, channel) in hop.iter_mut().zip(&mut self.channels) {
                let derivative = heard * samples[n] + self.emphasis * channel.last[0];
                channel.before.push_one(derivative);
                let whole = change.map_or(0.0, |change| channel.read(change))
                    * (shares[0] + step * n as f32);
                let low = self.low_pass.step(&mut channel.low_pass, whole);
                let change = low + (whole - low) * self.raw;
                channel.after.push_one(derivative + change);
                samples[n] += change - self.emphasis * channel.last[1];
                channel.last = [derivative, change];
            }
        }
        if let Some(cycle) = self
            .cycle
            .filter(|cycle| cycle.map.is_some() && self.raw < 1.0)
        {
            let pairs = self.channels.iter().map(|it| [&it.before, &it.after]);
            self.response
                .follow(self.channels[0].after.end(), cycle.period, pairs);
        }
        self.cycle.is_some()
    }

    fn next_cycle(
        &mut self,
        edit: &Edit,
        (closure, period): (OutputTime, Samples),
        now: OutputTime,
    ) -> Cycle {
        let period = period.min(self.rate.period(OUTPUT_HZ.0));
        self.low_pass = Biquad::low_pass(self.rate, BAND * self.rate.hertz(period));
        (self.emphasis, self.raw) = (emphasis_zero(self.rate, Some(period)), edit.raw);
        let (start, least) = match self.cycle {
            Some(last) => (last.start + last.length, 0.5 * period),
            None => (now, 1.0),
        };
        Cycle {
            start,
            length: least + (closure - start - least).rem_euclid(period),
            period,
            map: self
                .cycle
                .map(|_| TimeMap::new(edit.old, edit.new, edit.raw)),
        }
    }
}

impl Cycle {
    fn change(&self, now: OutputTime) -> Option<Change> {
        let (map, time) = (
            self.map.as_ref()?,
            ((now - self.start) / self.length).min(1.0) as f32,
        );
        let (origins, depth) = (map.origins(time), map.depth(time));
        let is_early = origins.iter().any(|&(origin, _)| origin > time);
        let plain = if is_early { self.period } else { 0.0 };
        let [first, second] = origins.map(|(origin, gain)| {
            let ago = plain + f64::from(time - origin) * self.length;
            (ago.max(0.0), depth * gain)
        });
        Some([first, second, (plain, -depth)])
    }
}

impl Channel {
    fn read(&self, change: Change) -> f32 {
        let read = |(ago, weight): (Samples, f32)| match ago < sinc::REACH as f64 {
            _ if weight == 0.0 => 0.0,
            // The interpolator would reach past the newest sample, so a straight line must do.
            true => {
                let pair = self.before.latest(ago as usize + 2);
                weight * (pair[1] + (pair[0] - pair[1]) * ago.fract() as f32)
            }
            false => {
                let (first, taps) = sinc::kernel((self.before.end() - 1) as f64 - ago);
                weight * dot(self.before.slice(first, sinc::TAPS), &taps)
            }
        };
        change.into_iter().map(read).sum()
    }
}

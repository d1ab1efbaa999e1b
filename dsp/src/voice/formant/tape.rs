//! The input, resampled so that its whole spectrum moves, as if a tape were played at another speed.

use crate::analysis::{Analysis, LOWEST_HZ, MEMORY_SECONDS};
use crate::clock::{Hop, InputTime, TapeTime};
use crate::signal::history::History;
use crate::signal::lpc::MAX_TAPS;
use crate::signal::smoother::Smoother;
use crate::signal::units::{Samples, Semitones};
use crate::signal::varispeed::{self, REACH};
use crate::timing::Timing;

/// The knob's smoothing. Any quicker, and a grain in Glottis Live could outrun the tape.
const KNOB_SECONDS: f64 = 0.015;
/// Grains read up to this many cycles behind the output.
const CYCLES_BEHIND: f64 = 3.0;

/// One hop of the input: where it starts on the tape, and the input's samples to one of the tape's.
#[derive(Clone, Copy)]
struct Span {
    start: Samples,
    speed: f64,
}

/// How the sound that a voice is made from lies against the input. With no tape, they are one.
#[derive(Clone, Copy, Default)]
pub struct TapeClock<'a>(pub(super) Option<&'a Tape>);

impl TapeClock<'_> {
    pub fn is_running(self) -> bool {
        self.0.is_some()
    }

    /// Where an instant of the input lies on the tape.
    pub fn position(self, time: InputTime) -> TapeTime {
        TapeTime(self.0.map_or(time.0, |tape| {
            let (span, since) = tape.span(time);
            span.start + since / span.speed
        }))
    }

    /// The factor on the frequencies of the input at `time`.
    pub fn speed(self, time: InputTime) -> f64 {
        self.0.map_or(1.0, |tape| tape.span(time).0.speed)
    }

    /// The speed at `time`, or that which it is rising to.
    pub fn coming_speed(self, time: InputTime) -> f64 {
        self.speed(time).max(self.0.map_or(0.0, |tape| tape.target))
    }

    /// How far its end is behind the input's, at this speed.
    pub fn lag(self, speed: f64) -> Samples {
        self.0.map_or(0.0, |_| REACH as f64 + speed)
    }
}

pub struct Tape {
    pub channels: Vec<History>,
    hop: usize,
    smoothing: f32,
    semitones: Smoother,
    /// The speed that they are on their way to.
    target: f64,
    /// A ring of the hops that a voice may still read, whose length is a power of two.
    spans: Vec<Span>,
    kept: usize,
    /// The input's hop at which it started, and the count of those hops.
    first: i64,
    recorded: i64,
    /// It stops once all of those hops have run at the input's own speed.
    hops_left: usize,
    scratch: Vec<f32>,
}

impl Tape {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let read = timing.lookahead + (CYCLES_BEHIND * timing.rate.period(LOWEST_HZ)) as usize;
        let (start, speed) = (0.0, 1.0);
        Self {
            channels: vec![History::new(timing.rate.count(MEMORY_SECONDS)); channels],
            hop: timing.hop,
            smoothing: timing.hops().smoothing(KNOB_SECONDS),
            semitones: Smoother::default(),
            target: 1.0,
            spans: vec![Span { start, speed }; (read / timing.hop).next_power_of_two()],
            kept: read / timing.hop,
            first: 0,
            recorded: 0,
            hops_left: 0,
            scratch: vec![0.0; 2 * timing.hop + 1],
        }
    }

    pub fn reset(&mut self) {
        (self.semitones, self.hops_left) = (Smoother::default(), 0);
    }

    pub fn is_running(&self) -> bool {
        self.hops_left > 0
    }

    /// Records the input that has arrived since the last call, moved by `semitones`.
    pub fn record(&mut self, analysis: &Analysis, hop: Hop, semitones: f32) {
        let input = &analysis.channels[..];
        let arrived = input[0].end() / self.hop as i64;
        if !self.is_running() {
            if semitones == 0.0 {
                self.semitones = Smoother::at(0.0);
                return;
            }
            // It starts in the past, since the output is behind the input.
            let speed = self.glide(semitones);
            let now = hop.input(hop.from);
            let period = analysis
                .marks
                .period_near(now, analysis.lookahead)
                .unwrap_or(0.0);
            let oldest = now - CYCLES_BEHIND * period - (MAX_TAPS + self.hop) as f64;
            let count = (arrived - oldest.0 as i64 / self.hop as i64).clamp(1, self.kept as i64);
            let silence = (self.kept as i64 - count) * self.hop as i64;
            let silence = (silence as f64 / speed) as usize;
            self.channels
                .iter_mut()
                .for_each(|it| it.restart(silence + self.hop));
            (self.recorded, self.first) = (arrived - count, arrived - count);
            (0..count).fold(0.0, |start, _| {
                self.record_hop(input, Span { start, speed })
            });
        }
        while self.recorded < arrived {
            let last = self.spans[self.slot(self.recorded - 1)];
            let (start, speed) = (
                last.start + self.hop as f64 / last.speed,
                self.glide(semitones),
            );
            self.record_hop(input, Span { start, speed });
        }
    }

    fn glide(&mut self, semitones: f32) -> f64 {
        let (before, now) = self.semitones.step(semitones, self.smoothing);
        self.hops_left = match (before, now, semitones) {
            (0.0, 0.0, 0.0) => self.hops_left.saturating_sub(1),
            _ => self.kept,
        };
        let speed = Semitones(f64::from(before)).ratio();
        self.target = if before == semitones {
            speed
        } else {
            Semitones(semitones.into()).ratio()
        };
        speed
    }

    /// Returns where the span ends. Spans lie the interpolator's reach before the input's hops.
    fn record_hop(&mut self, input: &[History], span: Span) -> Samples {
        let end = span.start + self.hop as f64 / span.speed;
        let samples = &mut self.scratch[..(end.ceil() - span.start.ceil()) as usize];
        let from = REACH as f64 + (span.start.ceil() - span.start) * span.speed;
        let first = self.recorded * self.hop as i64 - 2 * REACH as i64;
        for (tape, input) in self.channels.iter_mut().zip(input) {
            // One more, in case rounding carries the last position onto the span's end.
            let near = input.slice(first, self.hop + 2 * REACH + 1);
            match (span.speed, from) == (1.0, REACH as f64) {
                true => samples.copy_from_slice(&near[REACH..][..self.hop]),
                false => varispeed::read(near, from, span.speed, samples),
            }
            tape.push(samples);
        }
        let slot = self.slot(self.recorded);
        (self.spans[slot], self.recorded) = (span, self.recorded + 1);
        end
    }

    /// The span that holds `time`, or the nearest, and how far into it that lies.
    fn span(&self, time: InputTime) -> (Span, Samples) {
        let (time, oldest) = (
            time.0 + REACH as f64,
            self.first.max(self.recorded - self.spans.len() as i64),
        );
        let index = (time as i64 >> self.hop.ilog2()).clamp(oldest, self.recorded - 1);
        (
            self.spans[self.slot(index)],
            time - (index * self.hop as i64) as f64,
        )
    }

    fn slot(&self, index: i64) -> usize {
        index as usize & (self.spans.len() - 1)
    }
}

//! Reads the input around a closure: between samples, and between cycles.

use crate::analysis::marks::Marks;
use crate::clock::{InputTime, TapeTime};
use crate::signal::history::History;
use crate::signal::lpc::{MAX_TAPS, Predictor};
use crate::signal::sinc;
use crate::signal::units::Samples;
use crate::signal::vector::{mix_into, padded};
use crate::signal::window::slopes;
use crate::voice::context::Context;
use crate::voice::formant::TapeClock;
use crate::voice::mark::SynthesisMark;

/// Where a cycle is repeated to stand for input that has not arrived, the seam spans this share of it.
const SEAM: f64 = 0.15;

/// The input that a grain is made of. Where cycles are skipped or repeated, it is a blend of the two
/// on either side, so that the waveform evolves as smoothly as it did.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    /// A closure of the input.
    pub closure: InputTime,
    /// From there to the same point of the next cycle.
    period: Samples,
    /// The next cycle's share.
    pub blend: f32,
    /// The first two on Formant's tape, if it is read from there.
    taped: Option<(TapeTime, Samples)>,
}

impl Source {
    fn new(closure: InputTime, period: Samples, blend: f32) -> Self {
        Self {
            closure,
            period,
            blend,
            taped: None,
        }
    }

    /// The source nearest to the mark's own moment that uses no closure after `latest`.
    pub fn choose(mark: &SynthesisMark, marks: &Marks, latest: InputTime) -> Self {
        let Some((voiced, run)) = mark
            .voiced
            .zip(mark.voiced.and_then(|voiced| voiced.run(marks)))
        else {
            return Self::new(mark.origin.min(latest), 0.0, 0.0);
        };
        let mut cycle = voiced.source.min(run.cycle(latest).floor());
        if !run.open {
            cycle = cycle.min(run.last);
        }
        let (mut first, mut cycles, mut period) = (cycle.floor(), 1.0, run.period(cycle));
        // A blend of neighbours would smooth a rasp away, so there strong and weak cycles take turns.
        if run.mark(cycle).alternates && voiced.ratio != 1.0 && first > run.first {
            first = first - f64::from((first.0 % 2.0 == 1.0) != voiced.is_odd);
            (cycles, period) = (2.0, run.period(first) + run.period(first + 1.0));
            if run.time(first + cycles) > latest || (!run.open && first + cycles > run.last) {
                cycle = first;
            }
        }
        let along = (cycle - first) / cycles;
        // The marks' pull is taken up evenly over the cycle, as the schedule takes it.
        let at = run.time(cycle) - along * period;
        // A pull moves both marks alike, and so not the sound. Formant would scale one of the two.
        let [before, after] = [cycle, cycle + 1.0].map(|cycle| run.mark(cycle).pulled);
        let makeup = (before + (after - before) * (cycle - cycle.floor())) * (voiced.formant - 1.0);
        let room = (latest - at - along.ceil() * period).max(0.0);
        Self::new(at + makeup.min(room), period, along as f32)
    }

    /// The same source, read from the tape if that runs. A grain never moves onto a tape that starts
    /// while it plays: the tape ends before the input does, and the grain could run off it.
    pub fn on(self, clock: TapeClock) -> Self {
        let [at, next] = [0.0, self.period].map(|after| clock.position(self.closure + after));
        Self {
            taped: clock.is_running().then_some((at, next - at)),
            ..self
        }
    }

    /// Goes back to the input if the tape has stopped, which it does only once the two sound alike.
    pub fn follow(&mut self, clock: TapeClock) {
        self.taped = self.taped.filter(|_| clock.is_running());
    }

    /// The signal that one channel of it is read from.
    pub fn signal<'a>(&self, context: &Context<'a>, channel: usize) -> &'a History {
        match self.taped {
            Some(_) => &context.input.channels[channel],
            None => &context.analysis.channels[channel],
        }
    }

    /// Its closure and period in the samples of that signal.
    fn place(&self) -> (Samples, Samples) {
        self.taped
            .map_or((self.closure.0, self.period), |(at, period)| (at.0, period))
    }

    /// How much of `signal` has arrived after the last closure that it reads, in samples and in cycles.
    pub fn arrived(&self, signal: &History) -> (Samples, f64) {
        let (at, period) = self.place();
        let samples = signal.end() as f64 - (at + f64::from(self.blend.ceil()) * period);
        (samples, samples / period)
    }

    /// Goes back by whole cycles if it would be read past the end of `signal`, `until` after its
    /// closure. That happens when a grain lasts longer than was planned, as when the pitch falls.
    pub fn stay_within(&mut self, signal: &History, until: Samples) {
        let (over, period) = (
            until + sinc::REACH as f64 - self.arrived(signal).0,
            self.place().1,
        );
        if over > 1.0 {
            let back = if period < 1.0 {
                over.ceil()
            } else {
                (over / period).ceil() * period
            };
            match &mut self.taped {
                Some((at, _)) => *at = *at - back,
                None => self.closure = self.closure - back,
            }
        }
    }

    /// Fills `out` with the waveform from `from` after the closure.
    pub fn read(&self, signal: &History, from: Samples, out: &mut [f32], scratch: &mut [f32]) {
        let (at, period) = self.place();
        sinc::read(signal, at + from, 1.0 - self.blend, out);
        if self.blend > 0.0 {
            let later = &mut scratch[..out.len()];
            sinc::read(signal, at + period + from, self.blend, later);
            mix_into(out, later, 1.0);
        }
    }
}

/// Reads sources for grains that are made whole.
pub struct Reader {
    waveform: Vec<f32>,
    residual: Vec<f32>,
}

impl Reader {
    pub fn new(longest: usize) -> Self {
        let waveform = vec![0.0; padded(longest) + MAX_TAPS];
        Self {
            residual: waveform.clone(),
            waveform,
        }
    }

    /// The input from `from` after the source's closure, through the inverse filter if there is one.
    fn read(
        &mut self,
        signal: &History,
        source: &Source,
        filter: Option<&Predictor>,
        from: Samples,
        length: usize,
    ) -> &mut [f32] {
        let order = filter.map_or(0, Predictor::order);
        let waveform = &mut self.waveform[..padded(padded(length) + order)];
        source.read(signal, from - order as f64, waveform, &mut self.residual);
        let Some(filter) = filter else {
            return &mut waveform[..length];
        };
        filter.residual(waveform, &mut self.residual[..padded(length)]);
        &mut self.residual[..length]
    }

    /// As [`read`](Self::read), but past the end of the input the newest cycle repeats.
    pub fn read_ahead(
        &mut self,
        signal: &History,
        source: &Source,
        filter: Option<&Predictor>,
        from: Samples,
        out: &mut [f32],
    ) {
        let (arrived, period) = (
            source.arrived(signal).0 - sinc::REACH as f64 - from,
            source.place().1,
        );
        let length = out.len() as f64;
        if arrived >= length || period < 1.0 {
            let mut source = *source;
            source.stay_within(signal, from + length);
            return out.copy_from_slice(self.read(signal, &source, filter, from, out.len()));
        }
        out.fill(0.0);
        let (seam, mut opens) = (SEAM * period, -length - period);
        let mut repeat = (-arrived / period).ceil().max(0.0);
        if repeat > 0.0 {
            opens = arrived + (repeat - 1.0) * period - seam;
        }
        while opens < length {
            let back = repeat * period;
            let closes = arrived + back;
            let (first, end) = (opens.ceil().max(0.0), closes.ceil().min(length));
            let (start, count) = (from + first - back, (end - first) as usize);
            let piece = self.read(signal, source, filter, start, count);
            let lines = [first - opens, 1.0, closes - first, 1.0];
            slopes(piece, lines.map(|line| (line / seam) as f32));
            mix_into(&mut out[first as usize..], piece, 1.0);
            (opens, repeat) = (closes - seam, repeat + 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::vector::peak;
    use crate::voice::{Voiced, schedule::Schedule};
    use crate::{Config, Mode, clock::OutputTime, timing::Timing};
    use std::f64::consts::TAU;

    #[test]
    fn a_pull_on_a_mark_does_not_move_the_sound_under_formant() {
        let (mut marks, closure, at) = (Marks::new(), InputTime(600.0), InputTime(630.0));
        marks.push(InputTime(300.0), 300.0, false);
        marks.push(at, 300.0, false);
        let run = marks.runs().next().unwrap();
        let timing = Timing::of(&Config::new(48_000.0, 1, Mode::Studio));
        let mut mark = *Schedule::new(&timing, OutputTime(0.0), 0).newest();
        for formant in [0.5, 1.0, 2.0] {
            mark.voiced = Some(Voiced::new(&run, run.last, 300.0, 1.0).with_formant(formant));
            let source = Source::choose(&mark, &marks, InputTime(2000.0));
            assert_eq!(at + (closure - source.closure) / formant, closure);
        }
    }

    #[test]
    fn a_held_note_is_continued_past_the_end_of_the_input() {
        let (period, arrived) = (48_000.0 / 131.0, 6000);
        let sample = |n: i32| (4.0 * (TAU * f64::from(n) / period).cos() - 4.0).exp() as f32;
        let note: Vec<f32> = (0..9000).map(sample).collect();
        let read = |heard: usize, from: Samples| {
            let (mut signal, mut out) = (History::new(note.len()), vec![0.0; 1200]);
            signal.push(&note[..heard]);
            let source = Source::new(InputTime(16.0 * period), period, 0.0);
            Reader::new(out.len()).read_ahead(&signal, &source, None, from, &mut out);
            out
        };
        for from in [-600.0, 0.0, 700.0] {
            let mut error = read(arrived, from);
            mix_into(&mut error, &read(note.len(), from), -1.0);
            assert!(peak(&error) < 1e-3, "{} from {from}", peak(&error));
        }
    }
}

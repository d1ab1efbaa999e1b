//! Reads the input around a closure: between samples, and between cycles.

use crate::analysis::marks::Marks;
use crate::clock::InputTime;
use crate::signal::history::History;
use crate::signal::lpc::{MAX_TAPS, Predictor};
use crate::signal::sinc;
use crate::signal::units::Samples;
use crate::signal::vector::{mix_into, padded};
use crate::signal::window::slopes;
use crate::voice::formant::tape::Tape;
use crate::voice::mark::SynthesisMark;

/// Where a cycle is repeated to stand for input that has not arrived, the seam spans this share of it.
const SEAM: f64 = 0.15;

/// The input that a grain is made of. Where cycles are skipped or repeated, it is a blend of the two
/// on either side, so that the waveform evolves as smoothly as it did.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    /// A closure of the input.
    pub at: InputTime,
    /// From there to the same point of the next cycle.
    pub period: Samples,
    /// The next cycle's share.
    pub blend: f32,
    /// While the first two count by the tape's clock, what they are on the input's.
    original: Option<(InputTime, Samples)>,
}

impl Source {
    fn new(at: InputTime, period: Samples, blend: f32) -> Self {
        Self {
            at,
            period,
            blend,
            original: None,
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
        let (along, period) = (cycle - cycle.floor(), run.period(cycle));
        // The marks' pull is taken up evenly over the cycle, as the schedule takes it.
        let at = run.time(cycle) - along * period;
        // A pull moves both marks alike, and so not the sound. Formant would scale one of the two.
        let [before, after] = [cycle, cycle + 1.0].map(|cycle| run.mark(cycle).pulled);
        let makeup = (before + (after - before) * along) * (voiced.formant - 1.0);
        let room = (latest - at - along.ceil() * period).max(0.0);
        Self::new(at + makeup.min(room), period, along as f32)
    }

    /// Counts by the clock of Formant's tape while that runs, which can change as a grain plays.
    pub fn follow(&mut self, tape: Option<&Tape>) {
        match (tape, self.original) {
            (Some(tape), None) => {
                self.original = Some((self.at, self.period));
                let [at, next] = [self.at, self.at + self.period].map(|time| tape.position(time));
                (self.at, self.period) = (InputTime(at), next - at);
            }
            (None, Some((at, period))) => *self = Self::new(at, period, self.blend),
            _ => {}
        }
    }

    /// Fills `out` with the waveform from `from` after the closure.
    pub fn read(&self, signal: &History, from: Samples, out: &mut [f32], scratch: &mut [f32]) {
        sinc::read(signal, self.at.0 + from, 1.0 - self.blend, out);
        if self.blend > 0.0 {
            let later = &mut scratch[..out.len()];
            sinc::read(signal, self.at.0 + self.period + from, self.blend, later);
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
        let later = f64::from(source.blend.ceil()) * source.period;
        let arrived = (signal.end() - sinc::REACH as i64) as f64 - (source.at.0 + later + from);
        let length = out.len() as f64;
        if arrived >= length || source.period < 1.0 {
            return out.copy_from_slice(self.read(signal, source, filter, from, out.len()));
        }
        out.fill(0.0);
        let (seam, mut opens) = (SEAM * source.period, -length - source.period);
        let mut repeat = (-arrived / source.period).ceil().max(0.0);
        if repeat > 0.0 {
            opens = arrived + (repeat - 1.0) * source.period - seam;
        }
        while opens < length {
            let back = repeat * source.period;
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
        marks.push(InputTime(300.0), 300.0);
        marks.push(at, 300.0);
        let run = marks.runs().next().unwrap();
        let timing = Timing::of(&Config::new(48_000.0, 1, Mode::Studio));
        let mut mark = *Schedule::new(&timing, OutputTime(0.0), 0).newest();
        for formant in [0.5, 1.0, 2.0] {
            mark.voiced = Some(Voiced::new(&run, run.last, 300.0, 1.0).with_formant(formant));
            let source = Source::choose(&mark, &marks, InputTime(2000.0));
            assert_eq!(at + (closure - source.at) / formant, closure);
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

//! Reads the input around a closure: between samples, and between cycles.

use super::schedule::Grain;
use crate::analysis::cycles::Cycles;
use crate::signal::history::History;
use crate::signal::lpc::{MAX_TAPS, Predictor};
use crate::signal::sinc;
use crate::signal::units::Samples;
use crate::signal::vector::{mix_into, padded};
use crate::signal::window::slopes;

/// Where a cycle is repeated to stand for input that has not arrived, the seam spans this share of it.
const SEAM: f64 = 0.15;

/// The input that a grain is made of. Where cycles are skipped or repeated, it is a blend of the two
/// on either side, so that the waveform evolves as smoothly as it did.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    /// A closure of the input.
    pub at: Samples,
    /// From there to the same point of the next cycle.
    pub period: Samples,
    /// The next cycle's share.
    pub blend: f32,
}

impl Source {
    /// The source nearest to the grain's own moment that uses no closure after `latest`.
    pub fn choose(grain: &Grain, cycles: &Cycles, latest: Samples) -> Self {
        let found = grain
            .voiced
            .and_then(|voiced| Some((voiced, voiced.run(cycles)?)));
        let Some((voiced, run)) = found else {
            return Self {
                at: grain.origin.min(latest),
                period: 0.0,
                blend: 0.0,
            };
        };
        let mut phase = voiced.source.min(run.phase(latest).floor());
        if !run.open {
            phase = phase.min(run.last as f64);
        }
        let (cycle, along) = (phase.floor(), phase - phase.floor());
        let period = run.period(cycle);
        // The marks' pull is taken up evenly over the cycle, as the schedule takes it.
        Self {
            at: run.time(phase) - along * period,
            period,
            blend: along as f32,
        }
    }
}

/// The end of one read of a grain, which the inverse filter needs again at the start of the next.
pub type Bookmark = [f32; MAX_TAPS];

pub struct Reader {
    blended: Vec<f32>,
    later: Vec<f32>,
}

impl Reader {
    pub fn new(longest: usize) -> Self {
        let blended = vec![0.0; padded(longest) + MAX_TAPS];
        Self {
            later: blended.clone(),
            blended,
        }
    }

    /// Writes after the first `kept` samples of the buffer.
    fn waveform(
        &mut self,
        signal: &History,
        source: &Source,
        from: Samples,
        kept: usize,
        length: usize,
    ) -> &mut [f32] {
        let out = &mut self.blended[kept..][..padded(length)];
        sinc::read(signal, source.at + from, 1.0 - source.blend, out);
        if source.blend > 0.0 {
            let later = &mut self.later[..out.len()];
            sinc::read(
                signal,
                source.at + source.period + from,
                source.blend,
                later,
            );
            mix_into(out, later, 1.0);
        }
        &mut out[..length]
    }

    /// The input from `from` after the source's closure, through the inverse filter if there is one.
    ///
    /// That filter is the one in force at the output, not the one of the source's own moment. The
    /// synthesis filter then undoes it exactly, however the two wander.
    pub fn read(
        &mut self,
        signal: &History,
        source: &Source,
        filter: Option<&Predictor>,
        from: Samples,
        length: usize,
    ) -> &mut [f32] {
        let Some(filter) = filter else {
            return self.waveform(signal, source, from, 0, length);
        };
        self.waveform(
            signal,
            source,
            from - filter.order() as f64,
            0,
            padded(length) + filter.order(),
        );
        filter.residual(&self.blended, &mut self.later[..padded(length)]);
        &mut self.later[..length]
    }

    /// Starts a grain that [`read_on`](Self::read_on) will read from `from`.
    pub fn bookmark(
        &mut self,
        signal: &History,
        source: &Source,
        from: Samples,
        bookmark: &mut Bookmark,
    ) {
        bookmark.copy_from_slice(self.waveform(
            signal,
            source,
            from - MAX_TAPS as f64,
            0,
            MAX_TAPS,
        ));
    }

    /// As [`read`](Self::read), from where the bookmark is, which halves the interpolation.
    pub fn read_on(
        &mut self,
        signal: &History,
        source: &Source,
        (filter, bookmark): (&Predictor, &mut Bookmark),
        from: Samples,
        length: usize,
    ) -> &mut [f32] {
        self.blended[..MAX_TAPS].copy_from_slice(bookmark);
        self.waveform(signal, source, from, MAX_TAPS, length);
        bookmark.copy_from_slice(&self.blended[length..][..MAX_TAPS]);
        let past = &self.blended[MAX_TAPS - filter.order()..];
        filter.residual(past, &mut self.later[..padded(length)]);
        &mut self.later[..length]
    }

    /// As [`read`](Self::read), for a grain that is made whole. Past the end of the input, the
    /// newest cycle repeats.
    pub fn read_ahead(
        &mut self,
        signal: &History,
        source: &Source,
        filter: Option<&Predictor>,
        from: Samples,
        out: &mut [f32],
    ) {
        let later = if source.blend > 0.0 {
            source.period
        } else {
            0.0
        };
        let arrived = (signal.end() - sinc::REACH as i64) as f64 - (source.at + later + from);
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
            let piece = self.read(
                signal,
                source,
                filter,
                from + first - back,
                (end - first) as usize,
            );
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
    use std::f64::consts::TAU;

    #[test]
    fn a_held_note_is_continued_past_the_end_of_the_input() {
        let (period, arrived) = (48_000.0 / 131.0, 6000);
        let sample = |n: i32| (4.0 * (TAU * f64::from(n) / period).cos() - 4.0).exp() as f32;
        let note: Vec<f32> = (0..9000).map(sample).collect();
        let read = |heard: usize, from: Samples| {
            let (mut signal, mut out) = (History::new(note.len()), vec![0.0; 1200]);
            signal.push(&note[..heard]);
            let source = Source {
                at: 16.0 * period,
                period,
                blend: 0.0,
            };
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

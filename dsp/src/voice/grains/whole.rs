//! Grains that are made in one piece: engine, window, sharpen, and place.
//!
//! Only a slice of it is played before it is made again, with that moment's envelope and window.
//! Input that has not arrived is predicted by repeating the newest cycle, and the next slice then
//! has newer input, so the prediction is hardly heard.

use super::grain::Grain;
use super::shaper::Shaper;
use crate::clock::OutputTime;
use crate::signal::correlation::correlate;
use crate::signal::lpc::{MAX_TAPS, Predictor};
use crate::signal::overlap::Overlap;
use crate::signal::sinc;
use crate::signal::vector::padded;
use crate::signal::window::slopes;
use crate::voice::context::Context;
use crate::voice::engines::{Domain, Limits};
use crate::voice::window::Fade;

/// Zeros on each side of a grain, for the interpolator and the inverse filter to reach into.
const MARGIN: usize = MAX_TAPS + 2 * sinc::TAPS;
/// A grain is made about this often from one mark to the next, which bounds the work.
const SLICES: f64 = 3.0;
const PREDICTED_SLICES: f64 = 8.0;
/// Two grains overlap, and a third may be starting.
const MOST_UNFINISHED: usize = 3;

/// The rest of a grain from some instant on, which is to be made in the hop that starts there.
#[derive(Clone, Copy)]
struct Slice {
    grain: Grain,
    gain: f32,
    from: OutputTime,
}

pub struct Whole {
    longest: usize,
    unfinished: Vec<Slice>,
    grain: Vec<f32>,
    placed: Vec<f32>,
    /// Each channel's sum of the grains still to be played.
    sums: Vec<Overlap>,
}

impl Whole {
    pub fn new(limits: Limits, hop: usize, channels: usize) -> Self {
        let grain = vec![0.0; padded(limits.grain + 3 * MARGIN)];
        Self {
            longest: limits.grain,
            unfinished: Vec::with_capacity(MOST_UNFINISHED),
            sums: vec![Overlap::new(grain.len() + hop); channels],
            placed: grain.clone(),
            grain,
        }
    }

    pub fn reset(&mut self) {
        self.unfinished.clear();
        self.sums.iter_mut().for_each(Overlap::reset);
    }

    pub fn start(&mut self, &grain: &Grain, gain: f32, shaper: &mut Shaper, context: &Context) {
        let from = context.hop.from - (context.hop.until - context.hop.from);
        self.make(Slice { grain, gain, from }, shaper, context);
    }

    /// Until the next mark is planned, the end of a grain's window is only an estimate.
    pub fn fade_out(&mut self, mark: OutputTime, fade: Fade) {
        let marks = self
            .unfinished
            .iter_mut()
            .map(|slice| &mut slice.grain.mark);
        for unfinished in marks.filter(|unfinished| unfinished.at == mark) {
            unfinished.window.after = fade;
        }
    }

    /// Where a slice hands over to the next, which this queues. `None` if it is the grain's last.
    fn cut_short(&mut self, slice: Slice, context: &Context) -> Option<OutputTime> {
        let (Grain { mark, source, .. }, hop) = (slice.grain, context.hop);
        let length = hop.until - hop.from;
        let slices = if source.arrived(source.signal(context, 0)).1 < 1.0 {
            PREDICTED_SLICES
        } else {
            SLICES
        };
        let from = hop.from + (mark.gap_after / slices / length).floor().max(1.0) * length;
        let is_cut = from + length < mark.at + mark.window.end();
        (is_cut && self.unfinished.len() < MOST_UNFINISHED).then(|| {
            self.unfinished.push(Slice { from, ..slice });
            from
        })
    }

    fn make(&mut self, slice: Slice, shaper: &mut Shaper, context: &Context) {
        let (grain, hop, until) = (&slice.grain, context.hop, self.cut_short(slice, context));
        // Slices cross-fade over a hop, and must meet the synthesis filter of their own moment.
        let (seam, window) = (hop.until - hop.from, grain.mark.window);
        let middle = until.map_or(seam, |until| (until + seam - hop.from) / 2.0);
        let inverse = context.input.filter.after(middle);
        let (before, after) = match grain.method().domain {
            Domain::Residual => (Some(&inverse), None),
            Domain::Waveform => (None, Some(&inverse)),
        };
        let half = (window.end().max(-window.start()).ceil() as usize + 1).min(self.longest / 2);
        let start = grain.mark.at - half as f64;
        let first = start.ceil();
        let left = until.map_or(self.grain.len() as f64, |until| until + seam - first);
        let fades = [first - slice.from, 1.0, left, 1.0].map(|line| (line / seam) as f32);
        for channel in 0..self.sums.len() {
            let (samples, margin) = self.grain[MARGIN..].split_at_mut(2 * half + 1);
            margin[..MARGIN + sinc::TAPS].fill(0.0);
            shaper.shape(grain, context, (channel, before), samples);
            let length = self.place(2 * half, first - start, after);
            slopes(&mut self.placed[..length], fades);
            let late = ((hop.from - first) as usize).min(length);
            self.sums[channel].add(
                first.0 as i64 + late as i64,
                &self.placed[late..length],
                slice.gain,
            );
        }
    }

    /// Moves the grain onto the output's samples, the first of which lies `fraction` into it. A
    /// grain of the waveform has yet to pass the `inverse` filter, and rings on in it. Gives its new length.
    fn place(&mut self, length: usize, fraction: f64, inverse: Option<&Predictor>) -> usize {
        let order = inverse.map_or(0, Predictor::order);
        let (first, kernel) = sinc::kernel((MARGIN - order) as f64 + fraction);
        let placed = &mut self.placed[..padded(length + 2 * order)];
        correlate(&self.grain[first as usize..], &kernel, placed);
        if let Some(inverse) = inverse {
            let filtered = &mut self.grain[MARGIN..][..length + order];
            inverse.residual(placed, filtered);
            placed[..length + order].copy_from_slice(filtered);
        }
        length + order
    }

    /// Writes `out`.
    pub fn play(&mut self, shaper: &mut Shaper, context: &Context, out: &mut [Vec<f32>]) {
        for slice in &mut self.unfinished {
            slice.grain.source.follow(context.input.clock);
        }
        let is_due = |slice: &Slice| slice.from <= context.hop.from;
        while let Some(index) = self.unfinished.iter().position(is_due) {
            let slice = self.unfinished.swap_remove(index);
            self.make(slice, shaper, context);
        }
        for (out, sum) in out.iter_mut().zip(&mut self.sums) {
            sum.take(context.hop.from.0 as i64, out);
        }
    }
}

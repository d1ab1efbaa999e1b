//! Grains that are read from the input a hop at a time, as they play.

use super::grain::Grain;
use crate::clock::OutputTime;
use crate::signal::lpc::{MAX_TAPS, Predictor};
use crate::signal::units::Samples;
use crate::signal::vector::{mix_into, padded};
use crate::voice::context::Context;
use crate::voice::engines::Domain;
use crate::voice::engines::source::Source;
use crate::voice::window::{Fade, GrainWindow};

struct Playing {
    mark: OutputTime,
    /// Its end is open until the next mark is planned.
    window: GrainWindow,
    source: Source,
    gain: f32,
    domain: Domain,
    in_place: bool,
    /// Its place among each channel's filter memories, which are filled when it first sounds.
    slot: usize,
    has_sounded: bool,
}

pub struct Streamed {
    playing: Vec<Playing>,
    /// For each channel and slot, the last samples that a grain put through the inverse filter.
    memories: Vec<Vec<[f32; MAX_TAPS]>>,
    next_slot: usize,
    scratch: Vec<f32>,
    waveform: Vec<f32>,
    excitation: Vec<f32>,
}

impl Streamed {
    pub fn new(hop: usize, channels: usize) -> Self {
        // Marks lie a sample apart at the least, and a grain rings on in the inverse filter.
        let most = hop + MAX_TAPS + 4;
        Self {
            playing: Vec::with_capacity(most),
            memories: vec![vec![[0.0; MAX_TAPS]; most]; channels],
            next_slot: 0,
            scratch: vec![0.0; MAX_TAPS + padded(hop)],
            waveform: vec![0.0; MAX_TAPS + padded(hop)],
            excitation: vec![0.0; padded(hop)],
        }
    }

    pub fn reset(&mut self) {
        self.playing.clear();
    }

    pub fn start(&mut self, grain: &Grain, gain: f32) {
        let mut window = grain.mark.window;
        window.after.gap = f64::INFINITY;
        self.next_slot = (self.next_slot + 1) % self.memories[0].len();
        self.playing.push(Playing {
            mark: grain.mark.at,
            window,
            source: grain.source,
            gain,
            domain: grain.method().domain,
            in_place: grain.is_in_place,
            slot: self.next_slot,
            has_sounded: false,
        });
    }

    /// Ends the newest grain, if that was a streamed one.
    pub fn fade_out(&mut self, fade: Fade) {
        let newest = self.playing.last_mut();
        if let Some(grain) = newest.filter(|grain| grain.window.after.gap.is_infinite()) {
            grain.window.after = fade;
        }
    }

    /// Adds to `out`.
    pub fn play(&mut self, context: &Context, out: &mut [Vec<f32>]) {
        let (hop, input) = (context.hop, context.input);
        for grain in &mut self.playing {
            grain.source.follow(input.clock);
            let first = (grain.mark + grain.window.start()).ceil().max(hop.from);
            let length = (grain.end().ceil().min(hop.until) - first) as usize;
            if length == 0 {
                continue;
            }
            let (offset, from) = ((first - hop.from) as usize, first - grain.mark);
            let signal = grain.source.signal(context, 0);
            grain.source.stay_within(signal, from + length as f64);
            for (channel, out) in out.iter_mut().enumerate() {
                let excitation = &mut self.excitation[..padded(length)];
                if grain.in_place {
                    let residual = &input.residual[channel][offset..][..length];
                    excitation[..length].copy_from_slice(residual);
                    grain.window.apply(excitation, from);
                } else {
                    let memory = &mut self.memories[channel][grain.slot];
                    let waveform = &mut self.waveform[..MAX_TAPS + padded(length)];
                    let kept = if grain.has_sounded { MAX_TAPS } else { 0 };
                    waveform[..MAX_TAPS].copy_from_slice(memory);
                    let signal = grain.source.signal(context, channel);
                    let start = from - (MAX_TAPS - kept) as f64;
                    grain
                        .source
                        .read(signal, start, &mut waveform[kept..], &mut self.scratch);
                    memory.copy_from_slice(&waveform[length..][..MAX_TAPS]);
                    grain.excite(waveform, from, input.filter.now(), excitation);
                }
                mix_into(&mut out[offset..], &excitation[..length], grain.gain);
            }
            grain.has_sounded = true;
        }
        self.playing.retain(|grain| grain.end() > hop.until);
    }
}

impl Playing {
    /// Windows and inverse filters the waveform `from` after the closure, which follows `MAX_TAPS`
    /// earlier samples for the filter to rest on.
    fn excite(&self, waveform: &mut [f32], from: Samples, inverse: &Predictor, out: &mut [f32]) {
        if self.domain == Domain::Waveform {
            self.window.apply(waveform, from - MAX_TAPS as f64);
        }
        inverse.residual(&waveform[MAX_TAPS - inverse.order()..], out);
        if self.domain == Domain::Residual {
            self.window.apply(out, from);
        }
    }

    /// A grain that is windowed before the inverse filter rings on in it.
    fn end(&self) -> OutputTime {
        match self.domain {
            Domain::Residual => self.mark + self.window.end(),
            Domain::Waveform => self.mark + self.window.end() + MAX_TAPS as f64,
        }
    }
}

//! What an engine reads: one channel around one closure, with the glottal phases already warped.

use super::source::{Reader, Source};
use super::warp::{Warp, Warper};
use crate::signal::history::History;
use crate::signal::lpc::Predictor;
use crate::signal::units::Samples;

pub struct Cycle<'a> {
    pub signal: &'a History,
    pub source: Source,
    /// `None` gives the waveform instead of the residual.
    pub filter: Option<&'a Predictor>,
    pub warp: Option<&'a Warp>,
    pub reader: &'a mut Reader,
    pub warper: &'a mut Warper,
}

impl Cycle<'_> {
    /// Fills `out` from `from` after the closure.
    pub fn read(&mut self, from: Samples, out: &mut [f32]) {
        let Self {
            signal,
            source,
            filter,
            reader,
            ..
        } = self;
        let mut unwarped = |from: Samples, out: &mut [f32]| {
            reader.read_ahead(signal, source, *filter, from, out);
        };
        match self.warp {
            Some(warp) => self
                .warper
                .read(warp, filter.is_some(), unwarped, from, out),
            None => unwarped(from, out),
        }
    }

    /// Fills an odd number of samples, with the closure on the middle one.
    pub fn read_around(&mut self, out: &mut [f32]) {
        self.read(-((out.len() / 2) as f64), out);
    }
}

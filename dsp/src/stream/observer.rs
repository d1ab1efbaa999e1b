//! What a shifter can tell about the voice while it works.

use crate::{Pulse, Sources};

/// Receives measurements from [`Shifter::process_observed`](crate::Shifter::process_observed).
/// It is called on the audio thread, and never changes the sound.
pub trait Observer {
    /// Called once for each voiced glottal cycle of the input, in order.
    fn cycle(&mut self, _cycle: &Cycle) {}

    /// Called every [`Reading::INTERVAL`] seconds, voiced or not.
    fn reading(&mut self, _reading: &Reading) {}
}

/// One voiced glottal cycle of the input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cycle {
    /// The closure instant, in seconds of input since the last reset.
    pub closure: f64,
    /// The pitch in hertz.
    pub pitch: f32,
    /// An estimate of the pulse that ends at this closure.
    pub pulse: Pulse,
}

/// The pitch going in and coming out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The input's pitch in hertz; `None` when it is not voiced.
    pub input_pitch: Option<f32>,
    /// The output's pitch in hertz, after the knob, MIDI and correction.
    pub output_pitch: Option<f32>,
    /// Each harmony voice's pitch in hertz; `None` while it is silent.
    pub harmony: [Option<f32>; 4],
    /// The MIDI note that the lead is on.
    pub note: Option<u8>,
    /// Each source of modulation, scaled by its Depth.
    pub sources: Sources,
}

impl Reading {
    /// Seconds between readings: about one per frame of a display.
    pub const INTERVAL: f64 = 0.01;
}

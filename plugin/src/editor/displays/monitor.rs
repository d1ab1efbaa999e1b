//! The recent past of the voice, as the displays need it. Telemetry flows while a monitor exists.

use super::listening::Listening;
use crate::audio::bar_clock::Beat;
use crate::audio::telemetry::Telemetry;
use crate::editor::widgets::meter::METER_FLOOR_DB;
use glottis_dsp::{Phases, Pulse, Reading, Settings, Sources};
use std::collections::VecDeque;
use std::iter::from_fn;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Five seconds: about a sung phrase.
pub const TRACE_READINGS: usize = 500;
/// The trace shows this much of a pause, 0.3 s, and then waits for the voice.
const PAUSE_READINGS: usize = 30;
/// The Motion page shows two seconds of each source.
const SOURCE_READINGS: usize = 199;
/// Single cycles jitter, so the display averages one from each of this many frames.
const PULSES: usize = 12;
/// The singer's pulse outlasts a consonant or a breath before it gives way to the model.
const PULSE_HOLD_SECONDS: f64 = 0.8;
/// With no reading for this long, the host has stopped.
const STOPPED_SECONDS: f64 = 0.4;
/// A blink that the eye cannot miss.
const MIDI_LIGHT_SECONDS: f64 = 0.25;
const METER_FALL_DB_PER_SECOND: f32 = 30.0;

/// Where the pulse on show comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// Nobody is singing.
    Model,
    /// The singer's flow cannot be measured, so a model has been fitted to the voice.
    Fitted,
    Measured,
}

/// When a reading was sung.
#[derive(Clone, Copy)]
pub struct Time {
    /// Of sound since the window opened.
    pub seconds: f64,
    pub beat: Option<Beat>,
}

pub struct Monitor {
    pub telemetry: Arc<Telemetry>,
    /// Oldest first.
    pub readings: VecDeque<Reading>,
    /// One for each of the readings that has been heard.
    pub times: VecDeque<Option<Time>>,
    /// Oldest first. Unlike the trace, they go on through a pause.
    pub sources: VecDeque<Sources>,
    /// Never empty.
    pub pulses: VecDeque<Pulse>,
    pub origin: Origin,
    /// In and out, in dBFS.
    pub levels: [f32; 2],
    /// The output's highest peak over full scale, in dB, since this was last cleared.
    pub overload: Option<f32>,
    pub listening: Option<Listening>,
    newest: Reading,
    seconds_heard: f64,
    now: f64,
    last_reading: f64,
    last_pulse: f64,
    last_midi: f64,
}

impl Monitor {
    pub fn open(telemetry: Arc<Telemetry>) -> Self {
        // Whatever is queued is from before the window last closed.
        while telemetry.readings.pop().is_some() || telemetry.pulses.pop().is_some() {}
        telemetry.has_midi.store(false, Relaxed);
        telemetry.open_editors.fetch_add(1, Relaxed);
        Self {
            telemetry,
            readings: vec![Reading::default(); TRACE_READINGS].into(),
            times: vec![None; TRACE_READINGS].into(),
            sources: vec![Sources::default(); SOURCE_READINGS].into(),
            pulses: vec![Pulse::model(Phases::MODAL); PULSES].into(),
            origin: Origin::Model,
            levels: [METER_FLOOR_DB; 2],
            overload: None,
            listening: None,
            newest: Reading::default(),
            seconds_heard: 0.0,
            now: 0.0,
            last_reading: f64::NEG_INFINITY,
            last_pulse: f64::NEG_INFINITY,
            last_midi: f64::NEG_INFINITY,
        }
    }

    /// `hold_pulse` keeps the pulse still, for a hand that is on it.
    pub fn update(&mut self, now: f64, hold_pulse: bool, settings: &Settings) {
        let fall = (now - self.now) as f32 * METER_FALL_DB_PER_SECOND;
        self.now = now;
        let peaks = [&self.telemetry.input_peak, &self.telemetry.output_peak];
        let peaks_db = peaks.map(|peak| 20.0 * peak.take().log10());
        for (level, peak_db) in self.levels.iter_mut().zip(peaks_db) {
            // The ceiling keeps one infinite sample from pinning the meter.
            *level = (*level - fall).max(peak_db.min(12.0)).max(METER_FLOOR_DB);
        }
        if peaks_db[1] > self.overload.unwrap_or(0.0) {
            self.overload = Some(peaks_db[1]);
        }

        if self.telemetry.has_midi.swap(false, Relaxed) {
            self.last_midi = now;
        }

        // Bounded, since a host that renders offline can refill a queue as fast as it drains.
        let telemetry = self.telemetry.clone();
        let (readings, pulses) = (&telemetry.readings, &telemetry.pulses);
        for (reading, beat) in from_fn(|| readings.pop()).take(readings.capacity()) {
            self.hear(reading, beat, settings);
        }
        let measured = from_fn(|| pulses.pop()).take(pulses.capacity()).last();
        if measured.is_some() {
            self.last_pulse = now;
        }
        let model = || (!self.has_pulse()).then(|| Pulse::model(Phases::MODAL));
        if let Some(pulse) = measured.or_else(model).filter(|_| !hold_pulse) {
            self.pulses.pop_front();
            self.pulses.push_back(pulse);
            self.origin = self.judge_origin();
        }
    }

    fn hear(&mut self, reading: Reading, beat: Option<Beat>, settings: &Settings) {
        self.seconds_heard += Reading::INTERVAL;
        (self.newest, self.last_reading) = (as_heard(reading, settings), self.now);
        self.sources.pop_front();
        self.sources.push_back(reading.sources);
        if let Some(listening) = &mut self.listening {
            listening.hear(&reading, settings);
        }
        let recent = self.readings.iter().rev().take(PAUSE_READINGS);
        if recent.chain([&reading]).any(|it| it.input_pitch.is_some()) {
            self.readings.pop_front();
            self.readings.push_back(self.newest);
            let seconds = self.seconds_heard;
            self.times.pop_front();
            self.times.push_back(Some(Time { seconds, beat }));
        }
    }

    /// Most of the pulses must be measured for their mean to count as such. The bar is lower once
    /// it has been cleared, so that the label does not flicker.
    fn judge_origin(&self) -> Origin {
        let measured = self.pulses.iter().filter(|it| it.is_measured()).count();
        let needed = if self.origin == Origin::Measured {
            PULSES / 2
        } else {
            PULSES * 3 / 4
        };
        match self.has_pulse() {
            false => Origin::Model,
            true if measured >= needed => Origin::Measured,
            true => Origin::Fitted,
        }
    }

    /// Whether the pulse is the singer's and not the model.
    fn has_pulse(&self) -> bool {
        self.now - self.last_pulse < PULSE_HOLD_SECONDS
    }

    pub fn has_midi(&self) -> bool {
        self.now - self.last_midi < MIDI_LIGHT_SECONDS
    }

    /// The pulses as they come out with these settings.
    pub fn reshaped(&self, settings: &Settings) -> Vec<Pulse> {
        self.pulses.iter().map(|it| it.reshaped(settings)).collect()
    }

    /// Whether the host is sending audio, silent or not.
    pub fn is_playing(&self) -> bool {
        self.now - self.last_reading < STOPPED_SECONDS
    }

    /// Unvoiced if the host has stopped.
    pub fn latest(&self) -> Reading {
        if self.is_playing() {
            self.newest
        } else {
            Reading::default()
        }
    }

    /// Whether every display has come to rest.
    pub fn is_idle(&self) -> bool {
        self.levels == [METER_FLOOR_DB; 2]
            && self.now - self.last_pulse > 2.0 * PULSE_HOLD_SECONDS
            && self.latest().input_pitch.is_none()
            && !self.has_midi()
    }
}

/// Bypassed, the voices are still worked out, but only the input comes out.
pub fn as_heard(mut reading: Reading, settings: &Settings) -> Reading {
    if settings.bypass {
        (reading.output_pitch, reading.harmony, reading.note) =
            (reading.input_pitch, [None; 4], None);
    }
    reading
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.telemetry.solo.set(None);
        self.telemetry.open_editors.fetch_sub(1, Relaxed);
    }
}

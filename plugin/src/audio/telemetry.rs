//! What the audio thread tells the editor. It never waits: what does not fit is dropped.

use super::bar_clock::{BarClock, Beat};
use super::solo::Solo;
use atomic_float::AtomicF32;
use crossbeam::queue::ArrayQueue;
use glottis_dsp::{Cycle, Observer, Pulse, Reading};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Over two seconds, so that a slow frame leaves no gap in the trace.
const READINGS: usize = 256;
/// The editor draws one pulse a frame.
const PULSES: usize = 8;

pub struct Telemetry {
    /// A count, since a closed window can outlive the opening of the next.
    pub open_editors: AtomicUsize,
    pub readings: ArrayQueue<(Reading, Option<Beat>)>,
    pub bar_clock: BarClock,
    pub pulses: ArrayQueue<Pulse>,
    pub keys: Keys,
    pub controller: LastController,
    /// The one thing that goes the other way.
    pub solo: Solo,
    pub input_peak: Peak,
    pub output_peak: Peak,
    /// Whether MIDI has arrived since the editor last looked.
    pub has_midi: AtomicBool,
    /// 0 until the plugin is first activated.
    pub latency_ms: AtomicF32,
    /// The host's sample rate if it is not supported, and otherwise 0.
    pub refused_rate: AtomicF32,
    /// Whether the sound passes dry after a panic.
    pub has_failed: AtomicBool,
}

impl Default for Telemetry {
    fn default() -> Self {
        Self {
            open_editors: AtomicUsize::new(0),
            readings: ArrayQueue::new(READINGS),
            bar_clock: BarClock::default(),
            pulses: ArrayQueue::new(PULSES),
            keys: Keys::default(),
            controller: LastController::default(),
            solo: Solo::default(),
            input_peak: Peak::default(),
            output_peak: Peak::default(),
            has_midi: AtomicBool::new(false),
            latency_ms: AtomicF32::new(0.0),
            refused_rate: AtomicF32::new(0.0),
            has_failed: AtomicBool::new(false),
        }
    }
}

impl Telemetry {
    /// Nothing is measured or sent otherwise.
    pub fn is_watched(&self) -> bool {
        self.open_editors.load(Relaxed) > 0
    }
}

impl Observer for &Telemetry {
    fn cycle(&mut self, cycle: &Cycle) {
        offer(&self.pulses, cycle.pulse);
    }

    fn reading(&mut self, reading: &Reading) {
        offer(&self.readings, (*reading, self.bar_clock.next()));
    }
}

/// Keeps one slot spare. A push into the last one would spin for as long as the editor's thread
/// was suspended halfway through popping it.
fn offer<T>(queue: &ArrayQueue<T>, item: T) {
    if queue.len() + 1 < queue.capacity() {
        let _ = queue.push(item);
    }
}

/// A bit for each MIDI key that is held.
#[derive(Default)]
pub struct Keys([AtomicU64; 2]);

impl Keys {
    pub fn set(&self, held: impl Iterator<Item = u8>) {
        let bits = held.fold(0_u128, |bits, key| bits | 1 << (key & 127));
        self.0[0].store(bits as u64, Relaxed);
        self.0[1].store((bits >> 64) as u64, Relaxed);
    }

    pub fn held(&self) -> Vec<i32> {
        let is_held = |&key: &i32| self.0[key as usize / 64].load(Relaxed) >> (key % 64) & 1 == 1;
        (0..128).filter(is_held).collect()
    }
}

/// The number and value of the last controller to move since the editor looked.
#[derive(Default)]
pub struct LastController(AtomicU16);

impl LastController {
    /// MIDI leaves the top bit free, and here it says that there is one.
    pub fn store(&self, number: u8, value: u8) {
        self.0
            .store(u16::from_be_bytes([number | 0x80, value]), Relaxed);
    }

    pub fn take(&self) -> Option<(u8, u8)> {
        let [number, value] = self.0.swap(0, Relaxed).to_be_bytes();
        (number != 0).then_some((number & 0x7F, value))
    }
}

/// The largest sample since the editor last looked.
#[derive(Default)]
pub struct Peak(AtomicF32);

impl Peak {
    pub fn measure(&self, channels: &[&mut [f32]]) {
        let samples = channels.iter().flat_map(|channel| channel.iter());
        let peak = samples.fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        self.0.fetch_max(peak, Relaxed);
    }

    pub fn take(&self) -> f32 {
        self.0.swap(0.0, Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stalled_editor_loses_readings_and_leaves_a_slot_spare() {
        let telemetry = Telemetry::default();
        for _ in 0..10 * READINGS {
            (&telemetry).reading(&Reading::default());
        }
        assert_eq!(telemetry.readings.len(), READINGS - 1);
    }

    #[test]
    fn a_peak_is_held_until_taken_and_passes_over_nan() {
        let peak = Peak::default();
        peak.measure(&[&mut [0.1, f32::NAN], &mut [-0.5, 0.2]]);
        peak.measure(&[&mut [0.3]]);
        assert_eq!([peak.take(), peak.take()], [0.5, 0.0]);
    }
}

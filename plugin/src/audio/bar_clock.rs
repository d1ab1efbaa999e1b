//! The bar and the beat of each reading, for the trace's time axis.

use atomic_float::AtomicF64;
use glottis_dsp::Reading;
use glottis_host::Transport;
use std::sync::atomic::Ordering::Relaxed;

/// A bar, and a beat within it. Both count from 1.
pub type Beat = [i32; 2];

/// Only the audio thread uses it. It is atomic because the telemetry around it is shared.
#[derive(Default)]
pub struct BarClock {
    /// Of the next reading, in bars from 0.
    position: AtomicF64,
    /// 0 while the host gives no position, or stands still.
    bars_a_second: AtomicF64,
    beats_a_bar: AtomicF64,
}

impl BarClock {
    /// Call before each block. Its readings are of sound that came in `late` seconds before it.
    pub fn set(&self, transport: &Transport, late: f64) {
        let clock = transport.beats.zip(transport.tempo);
        let Some((beats, tempo)) = clock.filter(|_| transport.is_playing) else {
            return self.bars_a_second.store(0.0, Relaxed);
        };
        let [count, unit] = transport.meter.unwrap_or([4, 4]).map(f64::from);
        let length = 4.0 * count / unit;
        // Hosts say where the bar began, but not its number, so the earlier bars count as this long.
        let start = transport.bar_start.unwrap_or(0.0);
        let bars = (start / length).round() + (beats - start) / length;
        let speed = tempo / 60.0 / length;
        self.position.store(bars - speed * late, Relaxed);
        self.bars_a_second.store(speed, Relaxed);
        self.beats_a_bar.store(count, Relaxed);
    }

    /// The beat of a reading. The clock then moves on to the next.
    pub fn next(&self) -> Option<Beat> {
        let (bars, speed) = (
            self.position.load(Relaxed),
            self.bars_a_second.load(Relaxed),
        );
        self.position
            .store(bars + speed * Reading::INTERVAL, Relaxed);
        let beat = (bars - bars.floor()) * self.beats_a_bar.load(Relaxed);
        (speed > 0.0).then(|| [bars, beat].map(|it| (it.floor() + 1.0) as i32))
    }
}

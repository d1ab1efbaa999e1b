//! Finds a vibrato from the pitch's peaks and troughs.
//!
//! A step, a scoop or a dip can pass for half a cycle, but only a vibrato then comes back through
//! the middle of that half. At that moment the pitch is on the centre, so the centre does not jump.

use std::ops::Range;

/// A peak or trough is over once the pitch has come back by more than its jitter.
const PROMINENCE: f64 = 0.15;
/// From a peak to a trough: 3.3 to 10 Hz.
const HALF_CYCLE_SECONDS: Range<f64> = 0.05..0.15;
/// From a straight tone's waver to the widest operatic vibrato.
const EXTENT: Range<f64> = 0.15..1.75;
/// A vibrato is over when a half cycle takes this many times as long as the last.
const OVERDUE: f64 = 1.4;
/// A pitch this far beyond the extent has left for another note.
const DEPARTURE: f64 = 1.25;

#[derive(Clone, Copy)]
pub struct SungVibrato {
    pub centre: f64,
    pub extent: f64,
    /// The middle of its last half cycle.
    middle: f64,
    expires: f64,
}

#[derive(Clone, Copy)]
struct Point {
    pitch: f64,
    time: f64,
}

pub struct VibratoDetector {
    /// The last two peaks or troughs, and the furthest that the pitch has gone since.
    extremes: [Point; 3],
    /// 1 while it rises, and -1 while it falls.
    direction: f64,
    vibrato: Option<SungVibrato>,
}

impl VibratoDetector {
    pub fn new(pitch: f64) -> Self {
        let time = f64::MIN;
        Self {
            extremes: [Point { pitch, time }; 3],
            direction: 1.0,
            vibrato: None,
        }
    }

    /// Takes the next pitch, and returns the vibrato if one is under way.
    pub fn push(&mut self, pitch: f64, time: f64) -> Option<SungVibrato> {
        let [_, last, furthest] = self.extremes;
        let onward = (pitch - furthest.pitch) * self.direction;
        if onward > 0.0 {
            self.extremes[2] = Point { pitch, time };
        } else if onward < -PROMINENCE {
            self.extremes = [last, furthest, Point { pitch, time }];
            self.direction = -self.direction;
        }

        let [from, to, _] = self.extremes;
        let middle = from.pitch.midpoint(to.pitch);
        let extent = (to.pitch - middle).abs();
        let half_cycle = to.time - from.time;
        let fits = HALF_CYCLE_SECONDS.contains(&half_cycle) && EXTENT.contains(&extent);
        let is_back =
            (pitch - middle) * self.direction > 0.0 && time - to.time < HALF_CYCLE_SECONDS.end;
        if fits && is_back {
            // Each half cycle counts once.
            self.extremes[0].time = f64::MIN;
            let before = self.vibrato.map_or(middle, |last| last.middle);
            self.vibrato = Some(SungVibrato {
                // The mean of two halves is right even while the vibrato widens.
                centre: before.midpoint(middle),
                extent,
                middle,
                expires: time + (OVERDUE * half_cycle).min(HALF_CYCLE_SECONDS.end),
            });
        }
        self.vibrato = self.vibrato.filter(|vibrato| {
            time < vibrato.expires && (pitch - vibrato.centre).abs() < vibrato.extent + DEPARTURE
        });
        self.vibrato
    }
}

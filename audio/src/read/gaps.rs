//! Holes in a stream's time stamps, as when a caller is muted. Closed up, they would take the voice
//! out of step with its video.

use super::decoder::Findings;

/// Stamps are rounded, and a browser's wander. Sound is only late once it is this far behind them.
const LATE_SECONDS: f64 = 0.03;
/// The shortest packet in common use. A lag that grows by less is only two clocks drifting apart.
const JUMP_SECONDS: f64 = 0.01;
/// Matroska counts in milliseconds.
const ROUNDING_SECONDS: f64 = 0.002;
/// A few damaged bytes must not fill a disk.
const LONGEST_GAP_SECONDS: f64 = 600.0;
const MOST_FILLED_SECONDS: f64 = 3600.0;

/// The silence that belongs before a sound that starts this long after its picture, in seconds.
pub fn before_the_sound(late: f64) -> f64 {
    match (LATE_SECONDS..=LONGEST_GAP_SECONDS).contains(&late) {
        true => late,
        false => 0.0,
    }
}

#[derive(Default)]
pub struct Gaps {
    /// The stamp of the first sound.
    origin: f64,
    /// How far the sound was behind the latest stamp.
    lag: f64,
}

impl Gaps {
    /// The silence that belongs before a packet with this stamp, after `played` of sound. All in seconds.
    pub fn before(&mut self, stamp: f64, played: f64, findings: &mut Findings) -> f64 {
        if played == 0.0 {
            self.origin = stamp;
        }
        let lag = stamp - self.origin - played;
        let jump = lag - std::mem::replace(&mut self.lag, lag);
        if lag < LATE_SECONDS || jump < JUMP_SECONDS {
            return 0.0;
        }
        // A lag that was only rounding is no part of the gap.
        let gap = if (lag - jump).abs() < ROUNDING_SECONDS {
            jump
        } else {
            lag
        };
        self.lag = lag - gap;
        if gap > LONGEST_GAP_SECONDS || findings.filled_seconds + gap > MOST_FILLED_SECONDS {
            let warning =
                "gaps in its time stamps of over 10 minutes, or an hour in all, are closed up";
            findings.warnings.insert(warning);
            self.origin += gap;
            return 0.0;
        }
        findings
            .warnings
            .insert("gaps in its time stamps are filled with silence");
        findings.filled_seconds += gap;
        gap
    }
}

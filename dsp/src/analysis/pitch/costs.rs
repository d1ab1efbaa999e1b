//! The cost of believing each of a frame's peaks, in units of one frame's correlation.
//!
//! Every multiple of a period correlates too, and so does a harmonic that stands out. Only the odd
//! harmonics tell a period from its half, so most of the work is in weighing those.

use super::peaks::{Peak, WEAK_CORRELATION};
use crate::Settings;
use crate::signal::units::Rate;

/// Over this range the high band's correlation comes to make up for a share of what the low band's lacks.
const HIGH_SUPPORT: (f32, f32) = (0.4, 1.0);
const MOST_SUPPORT: f32 = 0.8;
/// A peak costs this share of what its high band lacks of the best peak's, less a margin for chance.
const HIGH_COST: f32 = 0.25;
const HIGH_MARGIN: f32 = 0.25;
/// A formant rings, and noise in it repeats for a cycle or two. So a peak above this pitch costs this
/// share of what the peak at twice its period lacks.
const RINGING_HZ: f64 = 300.0;
const RINGING_COST: f32 = 0.45;

/// A peak costs this much more, in each band, if a shorter one is about as good: if what that lacks
/// of a perfect correlation is under a multiple of what this one lacks, plus a margin.
const LOW_MULTIPLE: Multiple = Multiple {
    cost: 0.35,
    tolerance: 2.5,
    margin: 0.02,
};
const HIGH_MULTIPLE: Multiple = Multiple {
    cost: 0.3,
    tolerance: 1.5,
    margin: 0.04,
};
/// The high band has a say in that as its correlation rises over this range.
const HIGH_CLEAR: (f32, f32) = (0.7, 0.85);
/// A shorter peak is a rival while its low band is within this of the best so far.
const RIVAL_MARGIN: f32 = 0.1;
/// The odd harmonics are there if the high band gains this much over the shorter peaks', from perhaps
/// to surely. Or they are, however weak, if the low band lacks this many times less.
const ODD_GAIN: (f32, f32) = (0.1, 0.6);
const ODD_RATIO: (f32, f32) = (4.0, 12.0);
const LEAST_LACK: f32 = 0.001;
/// What a peak then costs for being a harmonic.
const HARMONIC_COST: f32 = 0.3;

/// With rasp, or a second voice, a period common to both sounds correlates best. So a pitch that has
/// been clear for a while is held: while it still correlates, one far under it costs this much more.
/// Odd harmonics in the high band, as after a true leap, take off this share of that.
const HOLD_COST: f32 = 0.7;
const ODD_RELEASE: f32 = 0.4;
/// A voice glides by less than this many octaves in a frame.
pub const GLIDE_OCTAVES: f32 = 0.12;
/// Breaks ties toward the higher pitch. That cost is zero in the middle of speech.
const OCTAVE_DOWN_COST: f32 = 0.02;
const TIE_HZ: f64 = 200.0;
/// Hum and rumble are likelier than a voice under this pitch.
const LOW_COST: f32 = 0.15;
const LOW_HZ: f64 = 80.0;
/// A doubtful peak costs more from this many octaves off the pitch of the last few syllables.
const UNUSUAL_COST: f32 = 0.22;
const USUAL_OCTAVES: f32 = 0.5;
/// From one to three semitones outside the singer's range, a peak comes to cost the first of these if
/// it is clear, and the second if not. A clear whistle still beats its own double.
const OUTSIDE_OCTAVES: (f32, f32) = (1.0 / 12.0, 3.0 / 12.0);
const OUTSIDE_COST: (f32, f32) = (0.15, 0.6);
const OUTSIDE_RATIO: f32 = 2.0;

struct Multiple {
    cost: f32,
    tolerance: f32,
    margin: f32,
}

impl Multiple {
    fn cost(&self, own: f32, shorter: f32) -> f32 {
        self.cost * (1.0 - (1.0 - shorter) / (self.tolerance * (1.0 - own) + self.margin)).max(0.0)
    }
}

/// What the frames before have shown. Pitches are the logarithms of their periods.
#[derive(Clone, Copy, Default)]
pub struct Past {
    /// The pitch of the last few syllables, and the newest.
    pub usual: Option<f32>,
    pub newest: f32,
    /// How firmly the newest is held, from 0 to 1.
    pub hold: f32,
}

/// Pitches as the logarithms of their periods.
pub struct Costs {
    rate: Rate,
    ringing: f32,
    tie: f32,
    low: f32,
    /// The singer's range as it was set, and its ends.
    range: ([f32; 2], [f32; 2]),
}

impl Costs {
    pub fn new(rate: Rate) -> Self {
        let [ringing, tie, low] =
            [RINGING_HZ, TIE_HZ, LOW_HZ].map(|it| rate.period(it).log2() as f32);
        Self {
            rate,
            ringing,
            tie,
            low,
            range: Default::default(),
        }
    }

    pub fn set_range(&mut self, settings: &Settings) {
        let hertz = [settings.lowest, settings.highest];
        if hertz != self.range.0 {
            let [a, b] = hertz.map(|it| self.rate.period(it.into()).log2() as f32);
            self.range = (hertz, [a.min(b), a.max(b)]);
        }
    }

    /// Gives each peak with its cost.
    pub fn weigh(&self, peaks: &[Peak], past: Past, mut take: impl FnMut(&Peak, f32)) {
        let best_high = peaks.iter().fold(0.0, |best, peak| peak.high.max(best));
        // The best of the shorter peaks in each band, and how firmly one of them is held.
        let (mut shorter_low, mut shorter_high, mut held) = (0.0f32, 0.0f32, 0.0f32);
        let mut shorter_outside = 0.0;
        for peak in peaks {
            let lack = (1.0 - peak.low) * (1.0 - MOST_SUPPORT * along(peak.high, HIGH_SUPPORT));
            if (peak.octaves - past.newest).abs() < GLIDE_OCTAVES {
                held = held.max(past.hold * (4.0 * (peak.low - WEAK_CORRELATION)).min(1.0));
            }
            let [outside, double_outside] = [0.0, 1.0].map(|it| self.outside(peak.octaves + it));
            let odd = along(peak.high - shorter_high, ODD_GAIN);
            let is_far_under = peak.octaves > past.newest + USUAL_OCTAVES;

            let fit = lack
                + HIGH_COST * (best_high - peak.high - HIGH_MARGIN).max(0.0)
                + RINGING_COST
                    * f32::from(peak.octaves < self.ringing)
                    * (peak.low - peak.double).max(0.0);
            let multiple = LOW_MULTIPLE.cost(peak.low, shorter_low)
                * (1.0
                    - (1.0 - outside) * odd.max(outdoes(peak.low, shorter_low, shorter_outside)))
                + HIGH_MULTIPLE.cost(peak.high, shorter_high) * along(shorter_high, HIGH_CLEAR);
            let harmonic = HARMONIC_COST
                * outdoes(peak.double, peak.low, outside)
                * (1.0 - held.max(double_outside));
            let leaving = HOLD_COST * f32::from(is_far_under) * held * (1.0 - ODD_RELEASE * odd);
            take(
                peak,
                fit + multiple + harmonic + leaving + self.prior(peak.octaves, lack, outside, past),
            );

            if peak.low > shorter_low - RIVAL_MARGIN {
                shorter_high = shorter_high.max(peak.high);
            }
            if peak.low > shorter_low {
                (shorter_low, shorter_outside) = (peak.low, outside);
            }
        }
    }

    /// How far a pitch lies outside the singer's range, from 0 to 1.
    fn outside(&self, octaves: f32) -> f32 {
        let [shortest, longest] = self.range.1;
        along((octaves - longest).max(shortest - octaves), OUTSIDE_OCTAVES)
    }

    /// What the pitch costs for being unlikely. That counts most where the peak is doubtful.
    fn prior(&self, octaves: f32, lack: f32, outside: f32, past: Past) -> f32 {
        let doubt = (6.0 * lack).min(1.0);
        let off = past.usual.map_or(0.0, |usual| (octaves - usual).abs());
        OCTAVE_DOWN_COST * (octaves - self.tie)
            + LOW_COST * (2.0 * (octaves - self.low)).clamp(0.0, 1.0)
            + UNUSUAL_COST * (off - USUAL_OCTAVES).clamp(0.0, 1.0) * doubt
            + outside * (OUTSIDE_COST.0 + (OUTSIDE_COST.1 - OUTSIDE_COST.0) * doubt)
    }
}

/// How surely a longer period repeats better than a shorter one, from 0 to 1. It takes less where
/// the shorter is `outside` the singer's range.
fn outdoes(longer: f32, shorter: f32, outside: f32) -> f32 {
    let ratio = (1.0 - shorter) / (1.0 - longer + LEAST_LACK);
    along(ratio * (1.0 + OUTSIDE_RATIO * outside), ODD_RATIO)
}

/// From 0 to 1 over a range.
pub fn along(value: f32, (from, to): (f32, f32)) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

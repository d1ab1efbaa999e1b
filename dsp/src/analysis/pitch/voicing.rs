//! The cost of believing that a frame has no pitch, in units of one frame's correlation.

use super::costs::along;
use super::peaks::Peak;

/// Voicing wins above this correlation.
const THRESHOLD: f32 = 0.43;
/// Sound far under the voice's level needs up to this much more. It starts to count as background
/// at the first of these distances, and does so fully at the second.
const QUIET_RISE: f32 = 0.6;
const QUIET_DB: (f32, f32) = (25.0, 40.0);
/// So does sound that is weaker than the rumble under it, over this span. A few cycles of rumble
/// often look alike, and would be taken for a bass.
const RUMBLE_SPAN_DB: f32 = 6.0;
/// It counts only this much, since a bass's hum behind closed lips lies as low but repeats well.
const MOST_BURIED: f32 = 0.6;
/// The voice's level is remembered across a breath, but not across a rest.
const VOICE_FALL_DB_PER_SECOND: f32 = 6.0;
/// Breath rings in the formants, and often repeats for a few cycles. A voice that sets in brings a
/// rise in level too. So a while after the last pitch, sound needs this much more correlation unless
/// it has risen over its recent level.
const BREATH_RISE: f32 = 0.35;
const BREATH_SECONDS: (f32, f32) = (0.01, 0.03);
const ONSET_DB: (f32, f32) = (4.0, 10.0);
const RECENT_SECONDS: f32 = 0.06;
/// Nor does it if one peak lasts, over this range of times, as under a guitar a voice's does. It lasts
/// while it stays over this correlation and moves by less than this many octaves in a frame.
const LASTING_SECONDS: (f32, f32) = (0.035, 0.055);
const LASTING_CORRELATION: f32 = 0.5;
const LASTING_OCTAVES: f32 = 0.03;
const SILENCE_DB: f32 = -200.0;

pub struct Voicing {
    /// From one frame to the next.
    seconds: f32,
    /// The levels of the recent voice, and of all recent sound.
    voice_db: f32,
    recent_db: f32,
    unvoiced_seconds: f32,
    /// The peak that is being watched, and how long it has lasted.
    watched: (f32, f32),
}

impl Voicing {
    pub fn new(seconds: f32) -> Self {
        Self {
            seconds,
            voice_db: SILENCE_DB,
            recent_db: SILENCE_DB,
            unvoiced_seconds: 0.0,
            watched: (0.0, 0.0),
        }
    }

    pub fn cost(&self, level_db: f32, rumble_db: f32) -> f32 {
        let buried = ((rumble_db - level_db) / RUMBLE_SPAN_DB).min(MOST_BURIED);
        let quiet = along(self.voice_db - level_db, QUIET_DB).max(buried);
        let breath = along(self.unvoiced_seconds, BREATH_SECONDS)
            * (1.0 - along(level_db - self.recent_db, ONSET_DB))
            * (1.0 - along(self.watched.1, LASTING_SECONDS));
        1.0 - THRESHOLD - (QUIET_RISE * quiet).max(BREATH_RISE * breath)
    }

    /// Takes a frame's peaks. When the watched one is lost, the best takes its place.
    pub fn watch(&mut self, peaks: &[Peak]) {
        let (octaves, seconds) = self.watched;
        let lasts = |it: &&Peak| {
            (it.octaves - octaves).abs() < LASTING_OCTAVES && it.low > LASTING_CORRELATION
        };
        let best = || {
            peaks
                .iter()
                .max_by(|a, b| (a.low + a.high).total_cmp(&(b.low + b.high)))
        };
        self.watched = match peaks.iter().find(lasts) {
            Some(peak) => (peak.octaves, seconds + self.seconds),
            None => (best().map_or(0.0, |peak| peak.octaves), 0.0),
        };
    }

    /// Takes a frame's level, whether it is surely a voice, and whether there has lately been one.
    pub fn follow(&mut self, level_db: f32, is_sure: bool, was_voiced: bool) {
        self.recent_db += (level_db - self.recent_db) * self.seconds / RECENT_SECONDS;
        self.recent_db = self.recent_db.max(level_db - 2.0 * ONSET_DB.1);
        self.voice_db = (self.voice_db - VOICE_FALL_DB_PER_SECOND * self.seconds).max(SILENCE_DB);
        if is_sure {
            self.voice_db = self.voice_db.max(level_db);
        }
        self.unvoiced_seconds = f32::from(!was_voiced) * (self.unvoiced_seconds + self.seconds);
    }
}

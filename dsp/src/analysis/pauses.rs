//! Tells the pauses between phrases, where there is only the room, and which no control may touch.

use super::pitch::{Estimate, PitchTracker};
use crate::signal::biquad::{Biquad, BiquadState, GroupBiquad};
use crate::signal::vector::{energy, peak};
use crate::timing::Timing;

/// Every voice has harmonics above this, and rumble has little.
const LOWEST_HZ: f64 = 200.0;
const LEVEL_SECONDS: f64 = 0.008;
/// A pause lies in this share of the decibels from the room's noise up to the voice's loud parts, but
/// between these two distances under the voice. Speech in white noise 10 dB down keeps its vowels.
const PAUSE_SHARE: f32 = 0.3;
const UNDER_VOICE_DB: (f32, f32) = (18.0, 50.0);
/// A room's noise wanders by less than this.
const OVER_ROOM_DB: f32 = 12.0;
/// What passes for a pitch in it lies under this.
const RUMBLE_HZ: f64 = 100.0;
/// The voice's level falls, while it sings, and the noise's rises, this fast.
const DRIFT_DB_PER_SECOND: f32 = 4.0;
/// Sound that repeats this well for this long is a voice at any level.
const CLEAR_CORRELATION: f32 = 0.9;
const CLEAR_SECONDS: f64 = 0.04;
/// A pause begins this long after the last sound, which spares a word's weak end.
const HOLD_SECONDS: f64 = 0.03;

pub struct Pauses {
    timing: Timing,
    filter: GroupBiquad,
    smoothing: f32,
    scratch: Vec<f32>,
    state: State,
}

#[derive(Default)]
struct State {
    filter: BiquadState,
    power: f32,
    /// In decibels. Until a clear voice has been heard, the loudest sound stands for it.
    voice: Option<f32>,
    loudest: Option<f32>,
    noise: Option<f32>,
    /// Hops since digital silence, for which the sound has repeated well and has had a pitch, and until a pause begins.
    sounding: usize,
    clear: usize,
    pitched: usize,
    held: usize,
    /// Hops for which the sound still counts as more than the room.
    risen: usize,
}

impl Pauses {
    pub fn new(timing: &Timing) -> Self {
        Self {
            timing: *timing,
            filter: GroupBiquad::new(&Biquad::high_pass(timing.rate, LOWEST_HZ)),
            smoothing: timing.hops().smoothing(LEVEL_SECONDS),
            scratch: vec![0.0; timing.hop],
            state: State::default(),
        }
    }

    pub fn reset(&mut self) {
        self.state = State::default();
    }

    /// Whether there is a pause from the output up to the newest input.
    pub fn is_pause(&self) -> bool {
        self.state.held == 0
    }

    /// Whether a voiced run may start. Until a voice has been heard, nothing tells how loud a pause
    /// would be. Sound must then have risen over the room's, or keep a pitch that is no rumble's.
    pub fn admits_voice(&self) -> bool {
        !self.is_pause() && (self.state.voice.is_some() || self.state.risen > 0)
    }

    pub fn listen(&mut self, hop: &[f32], pitch: &PitchTracker, end: f64) {
        let (state, hops) = (&mut self.state, self.timing.hops());
        self.scratch.copy_from_slice(hop);
        self.filter.run(&mut state.filter, &mut self.scratch);
        state.power += (energy(&self.scratch) / hop.len() as f32 - state.power) * self.smoothing;
        let level = 10.0 * (state.power + 1e-20).log10();
        let drift = DRIFT_DB_PER_SECOND / hops.0 as f32;
        // The digital silence around a clip says nothing of the room.
        state.sounding = if peak(hop) > 0.0 {
            state.sounding + 1
        } else {
            0
        };
        if state.sounding > hops.count(HOLD_SECONDS) {
            state.noise = Some(state.noise.map_or(level, |noise| level.min(noise + drift)));
        }

        let estimate = pitch.at(end);
        let repeats = estimate.is_some_and(|it| it.strength > CLEAR_CORRELATION);
        state.clear = if repeats { state.clear + 1 } else { 0 };
        let is_clear = state.clear >= hops.count(CLEAR_SECONDS);
        let louder = |last: Option<f32>| last.map_or(level, |last| level.max(last - drift));
        if is_clear {
            state.voice = Some(louder(state.voice));
        }
        let loudest = *state.loudest.insert(louder(state.loudest));
        let (voice, (least, most)) = (state.voice.unwrap_or(loudest), UNDER_VOICE_DB);
        let range = state
            .noise
            .map_or(most, |noise| (1.0 - PAUSE_SHARE) * (voice - noise));
        let threshold = voice - range.clamp(least, most);
        // A click earns little of the hold.
        let most = self.timing.lookahead / self.timing.hop + hops.count(HOLD_SECONDS);
        let hold = |held: usize, is_sound: bool| match is_clear || is_sound {
            true => (held + 2).min(most),
            false => held.saturating_sub(1),
        };
        state.held = hold(state.held, level > threshold && state.sounding > 0);
        let is_voice = |it: Estimate| self.timing.narrow().hertz(it.period) > RUMBLE_HZ;
        state.pitched = usize::from(estimate.is_some_and(is_voice)) * (state.pitched + 1);
        let has_risen = state
            .noise
            .map_or(repeats, |noise| level > noise + OVER_ROOM_DB);
        state.risen = hold(
            state.risen,
            has_risen || state.pitched >= hops.count(CLEAR_SECONDS),
        );
    }
}

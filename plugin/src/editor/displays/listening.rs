//! The search for the song's key, while Listen is on.

use glottis_dsp::{KeyFinder, KeyGuess, Reading, Settings};

/// Readings between two verdicts: half a second, so that each can be read.
const VERDICT_READINGS: usize = 50;

#[derive(Default)]
pub struct Listening {
    finder: KeyFinder,
    readings: usize,
    /// The likeliest keys so far, once it has heard a note.
    pub guesses: Option<[KeyGuess; 3]>,
}

impl Listening {
    /// Tune and the harmony come after Pitch, so the key is that of the shifted melody.
    pub fn hear(&mut self, reading: &Reading, settings: &Settings) {
        let shifted = |hertz: f32| hertz * (settings.pitch / 12.0).exp2();
        self.finder
            .listen(reading.input_pitch.map(shifted), Reading::INTERVAL);
        self.readings += 1;
        if self.readings.is_multiple_of(VERDICT_READINGS) {
            self.guesses = self.finder.guesses(None, settings.reference);
        }
    }
}

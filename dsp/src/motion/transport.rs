//! The song's tempo and position.

/// What a host says of its song.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Transport {
    /// Quarter notes a minute. Without one, the last holds, and the first is 120.
    pub tempo: Option<f64>,
    /// The position in quarter notes. Without one, as when the song is stopped, the count runs on.
    pub beats: Option<f64>,
}

impl Transport {
    /// A tempo and a position, each if it is known.
    pub fn new(tempo: Option<f64>, beats: Option<f64>) -> Self {
        Self { tempo, beats }
    }
}

/// A position that is this near to the count, in beats, differs only by the host's rounding. Leaving
/// the count alone then keeps the sound the same for any block size.
const ROUNDING: f64 = 0.002;
/// Anything beyond these is a host's mistake.
const FASTEST: f64 = 10_000.0;
const LONGEST: f64 = 1e9;

/// Counts beats on from the last time that the host surprised it.
#[derive(Clone, Copy)]
pub struct BeatClock {
    seconds: f64,
    beats: f64,
    tempo: f64,
}

impl Default for BeatClock {
    fn default() -> Self {
        Self {
            seconds: 0.0,
            beats: 0.0,
            tempo: 120.0,
        }
    }
}

impl BeatClock {
    /// Takes what the host says at `seconds` of the input.
    pub fn set(&mut self, transport: Transport, seconds: f64) {
        let counted = self.beats(seconds);
        let tempo = transport.tempo.filter(|&it| it > 0.0 && it < FASTEST);
        let beats = transport.beats.filter(|it| it.abs() < LONGEST);
        let (tempo, beats) = (tempo.unwrap_or(self.tempo), beats.unwrap_or(counted));
        if tempo != self.tempo || (beats - counted).abs() > ROUNDING {
            *self = Self {
                seconds,
                beats,
                tempo,
            };
        }
    }

    pub fn beats(&self, seconds: f64) -> f64 {
        self.beats + (seconds - self.seconds) * self.tempo / 60.0
    }
}

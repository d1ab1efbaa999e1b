//! What the benchmark plays.

use glottis_testkit::{Singer, Vowel, add, noise};
use std::f64::consts::TAU;

/// 3,750 small blocks, so that the 99.9th percentile is not simply the worst one.
const SECONDS: f64 = 5.0;
/// Room noise 50 dB under the voice, so that no cycle is an exact copy of the last.
const ROOM: f32 = 0.0003;

fn note(rate: f64, vowel: Vowel, hertz: f64, seconds: f64) -> Vec<f32> {
    let singer = Singer {
        vowel,
        ..Singer::new(rate)
    };
    // Vibrato of a third of a semitone. The singer retunes on every change, so it moves in steps.
    let vibrato = |time: f64| 0.02 * (TAU * 5.5 * (time * 1000.0).floor() / 1000.0).sin();
    let voice = singer.sing(seconds, |time| hertz * (1.0 + vibrato(time)));
    add(&voice, &noise(voice.len(), ROOM, 1))
}

/// Notes from a baritone's to a soprano's, with a consonant between them.
pub fn phrase(rate: f64) -> Vec<f32> {
    use Vowel::{A, I, U};
    let consonant = noise((0.1 * rate) as usize, 0.02, 2);
    let notes = [(A, 110.0), (I, 165.0), (U, 220.0), (A, 330.0), (I, 440.0)];
    let syllable = |(vowel, hertz)| [note(rate, vowel, hertz, 0.9), consonant.clone()].concat();
    notes.map(syllable).concat()
}

/// The longest cycles, the most cycles, no cycles, and denormal numbers.
pub fn hard(rate: f64) -> [(&'static str, Vec<f32>); 4] {
    let mut decay = note(rate, Vowel::A, 220.0, SECONDS);
    // 200 dB a second passes through the denormal range, and leaves true silence at the end.
    for (n, sample) in decay.iter_mut().enumerate() {
        *sample = (f64::from(*sample) * 1e-10_f64.powf(n as f64 / rate)) as f32;
    }
    [
        ("bass", note(rate, Vowel::A, 60.0, SECONDS)),
        ("soprano", note(rate, Vowel::A, 1000.0, SECONDS)),
        ("noise", noise((SECONDS * rate) as usize, 0.1, 3)),
        ("decay", decay),
    ]
}

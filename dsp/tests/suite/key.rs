//! Finding the key.

use crate::common::*;
use glottis_dsp::{Key, KeyFinder, Reading, Scale};
use std::f64::consts::TAU;

/// In semitones above the tonic.
const MAJOR_TUNE: [f64; 14] = [0., 2., 4., 5., 7., 9., 7., 4., 5., 2., 4., 0., -1., 0.];
const MINOR_TUNE: [f64; 14] = [0., 2., 3., 7., 8., 7., 5., 3., 2., 0., -2., 0., -5., 0.];

/// Hears MIDI pitches for this long, and then a pause.
fn hear(seconds: f64, pitch: impl Fn(f64) -> f64) -> KeyFinder {
    let mut finder = KeyFinder::default();
    for reading in 0..(seconds / Reading::INTERVAL) as u32 {
        let time = f64::from(reading) * Reading::INTERVAL;
        finder.listen(Some(hertz(pitch(time)) as f32), Reading::INTERVAL);
    }
    finder.listen(None, Reading::INTERVAL);
    finder
}

fn sing(tune: &[f64], tonic: f64) -> KeyFinder {
    hear(0.5 * tune.len() as f64, |time| {
        let miss = 0.15 * (4.0 * time).sin();
        tonic + legato(tune, 0.5, time) + miss + 0.5 * (TAU * 5.5 * time).sin()
    })
}

#[test]
fn the_key_mode_and_reference_of_an_unsteady_singer_are_found() {
    for (tune, scale) in [(MAJOR_TUNE, Scale::Major), (MINOR_TUNE, Scale::Minor)] {
        for (tonic, key) in [(48.0, Key::C), (58.7, Key::B), (66.35, Key::FSharp)] {
            let found = sing(&tune, tonic).key().unwrap();
            assert_eq!((found.key, found.scale), (key, scale));
            let reference = hertz(69.0 + tonic - tonic.round());
            within!(f64::from(found.reference) - reference, -2.0..2.0, key);
        }
    }
}

#[test]
fn the_key_fits_a_scale_or_a_reference_that_is_given() {
    let finder = sing(&MAJOR_TUNE, 60.0);
    for (scale, key) in [
        (Scale::Minor, Key::A),
        (Scale::Dorian, Key::D),
        (Scale::Chromatic, Key::C),
    ] {
        let found = finder.key_given(Some(scale), None).unwrap();
        assert_eq!((found.key, found.scale), (key, scale));
    }
    let found = finder.key_given(None, Some(415.0)).unwrap();
    assert_eq!((found.key, found.reference), (Key::CSharp, 415.0));
}

#[test]
fn it_is_not_sure_of_silence_speech_a_few_notes_or_a_chord() {
    let syllables = |time: f64| 55.0 + 3.0 * (9.0 * time).sin() + 2.0 * (2.3 * time).sin();
    let chord = [0.0, 4.0, 7.0, 12.0].repeat(5);
    assert_eq!(KeyFinder::default().key(), None);
    assert_eq!(hear(60.0, syllables).key(), None);
    assert_eq!(sing(&MAJOR_TUNE[..6], 60.0).key(), None);
    assert_eq!(sing(&chord, 60.0).key(), None);
}

#[test]
fn brief_notes_give_three_guesses_and_a_flat_singer_keeps_the_key() {
    let finder = hear(0.19 * 14.0, |time| 61.76 + legato(&MAJOR_TUNE, 0.19, time));
    assert_eq!(finder.key(), None);
    let guesses = finder.guesses(None, 440.0).unwrap();
    assert_eq!((guesses[0].key, guesses[0].scale), (Key::D, Scale::Major));
    within!(guesses[0].reference, 431.0..437.0, "reference");
    let chances = guesses.map(|it| it.probability);
    assert!(chances.is_sorted_by(|a, b| a >= b) && chances.iter().sum::<f32>() <= 1.0);
    assert_eq!(KeyFinder::default().guesses(None, 440.0), None);
}

#[test]
fn guesses_grow_surer_with_more_notes_and_know_their_relatives() {
    let best = |notes: usize| {
        sing(&MAJOR_TUNE[..notes], 60.0)
            .guesses(None, 440.0)
            .unwrap()[0]
    };
    within!(best(2).probability, 0.0..0.25, "two notes");
    within!(best(14).probability, 0.6..1.0, "a tune");
    let minor = |tonic| sing(&MINOR_TUNE, tonic).guesses(None, 440.0).unwrap()[0];
    assert!(best(14).shares_notes_with(&minor(57.0)) && !best(14).shares_notes_with(&minor(60.0)));
}

#[test]
fn it_passes_over_nonsense_and_never_allocates() {
    let allocations = allocation_counter::measure(|| {
        let mut finder = sing(&MAJOR_TUNE, 62.0);
        for nonsense in [f32::NAN, f32::INFINITY, 0.0, -1.0] {
            finder.listen(Some(nonsense), Reading::INTERVAL);
            finder.listen(Some(220.0), f64::from(nonsense));
            finder.key_given(None, Some(nonsense));
            finder.guesses(None, nonsense);
        }
        assert_eq!(finder.key().map(|found| found.key), Some(Key::D));
    });
    assert_eq!(allocations.count_total, 0);
}

//! Pitches as a tuner names them, spelt as the song's key would have them.

use glottis_dsp::{Key, Scale, Settings};

/// The line of fifths. Each key spells its notes with a stretch of it.
const FIFTHS: [&str; 21] = [
    "Fb", "Cb", "Gb", "Db", "Ab", "Eb", "Bb", "F", "C", "G", "D", "A", "E", "B", "F#", "C#", "G#",
    "D#", "A#", "E#", "B#",
];
const PLACE_OF_C: i32 = 8;

/// The MIDI note, with its fraction, when the A above middle C is at `reference` hertz.
pub fn note_of(hertz: f32, reference: f32) -> f32 {
    69.0 + 12.0 * (hertz / reference).log2()
}

fn spell(note: i32, key: Key, scale: Scale) -> &'static str {
    // Semitones up to the major key that has the same signature.
    let to_major = match scale {
        Scale::Minor | Scale::HarmonicMinor | Scale::MinorPentatonic | Scale::Blues => 3,
        Scale::Dorian => 10,
        Scale::Mixolydian => 5,
        _ => 0,
    };
    let signature = match (key as i32 + to_major) * 7 % 12 {
        // Six of either: F# major, but Eb minor.
        6 if to_major == 3 => -6,
        sharps @ 7.. => sharps - 12,
        // With no scale, a few sharps are no reason to give up the commoner Eb and Bb.
        1..=3 if scale == Scale::Chromatic => 0,
        sharps => sharps,
    };
    // From three flats beyond the signature up, so C major has C#, Eb, F#, G# and Bb.
    let fifths = signature - 3 + (7 * note - signature + 3).rem_euclid(12);
    // Only a note of the scale itself is written as E#, B#, Fb or Cb, and none with a double sign.
    let is_own = scale != Scale::Chromatic
        && scale
            .degrees()
            .contains(&(note - key as i32).rem_euclid(12));
    let reach = if is_own { -8..=12 } else { -6..=10 };
    let plain = [fifths, fifths - 12, fifths + 12]
        .into_iter()
        .find(|it| reach.contains(it));
    FIFTHS[(plain.unwrap_or(0) + PLACE_OF_C) as usize]
}

pub fn tonic(key: Key, scale: Scale) -> &'static str {
    spell(key as i32, key, scale)
}

pub fn letter(note: i32, song: &Settings) -> &'static str {
    spell(note, song.key, song.scale)
}

pub fn name(note: i32, song: &Settings) -> String {
    let letter = letter(note, song);
    // The octave's number goes with the letter.
    let natural = note + i32::from(letter == "Cb") - i32::from(letter == "B#");
    format!("{letter}{}", natural.div_euclid(12) - 1)
}

/// The nearest note as it is tuned, and the cents from it.
pub fn describe(hertz: f32, song: &Settings) -> String {
    let note = note_of(hertz, song.reference);
    let off = |key: i32| f64::from(note) - song.tempered(key);
    let keys = [0, -1, 1]
        .map(|step| note.round() as i32 + step)
        .into_iter();
    let key = keys
        .min_by(|&a, &b| off(a).abs().total_cmp(&off(b).abs()))
        .unwrap_or(0);
    format!(
        "{} {:+}¢",
        name(key, song),
        (100.0 * off(key)).round() as i32
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use glottis_dsp::Control::Reference;

    #[test]
    fn pitches_are_named_as_on_a_tuner() {
        let song = Settings::default();
        assert_eq!(describe(440.0, &song), "A4 +0¢");
        assert_eq!(describe(259.0, &song), "C4 -17¢");
        assert_eq!(describe(58.5, &song), "Bb1 +7¢");
        assert_eq!(describe(440.0, &song.with(Reference, 415.0)), "Bb4 +1¢");
    }

    #[test]
    fn scales_are_spelt_as_they_are_written() {
        for (key, scale, spelling) in [
            (Key::F, Scale::Major, "F G A Bb C D E"),
            (Key::ASharp, Scale::Major, "Bb C D Eb F G A"),
            (Key::CSharp, Scale::Major, "Db Eb F Gb Ab Bb C"),
            (Key::CSharp, Scale::Minor, "C# D# E F# G# A B"),
            (Key::B, Scale::Major, "B C# D# E F# G# A#"),
            (Key::G, Scale::HarmonicMinor, "G A Bb C D Eb F#"),
            (Key::FSharp, Scale::Major, "F# G# A# B C# D# E#"),
            (Key::DSharp, Scale::Minor, "Eb F Gb Ab Bb Cb Db"),
            (Key::C, Scale::Chromatic, "C C# D Eb E F F# G G# A Bb B"),
            (Key::C, Scale::Dorian, "C D Eb F G A Bb"),
            (Key::C, Scale::Mixolydian, "C D E F G A Bb"),
            (Key::A, Scale::Blues, "A C D Eb E G"),
            (Key::DSharp, Scale::MinorPentatonic, "Eb Gb Ab Bb Db"),
        ] {
            let notes = scale
                .degrees()
                .iter()
                .map(|it| spell(key as i32 + it, key, scale));
            assert_eq!(notes.collect::<Vec<_>>().join(" "), spelling);
        }
    }
}

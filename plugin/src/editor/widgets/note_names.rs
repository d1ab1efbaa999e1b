//! Pitches as a tuner names them, spelt as the song's key would have them.

use glottis_dsp::{Choice, Key, Scale, Settings};

const FLATS: [&str; 12] = [
    "C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B",
];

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
    let sharps = (key as i32 + to_major) * 7 % 12;
    let is_flat = match (scale, (note - key as i32).rem_euclid(12)) {
        (Scale::HarmonicMinor, 11) => false,
        (Scale::Blues, 6) => true,
        // Six of either: F# major, but Eb minor.
        _ => sharps > 6 || (sharps == 6 && to_major == 3),
    };
    let class = note.rem_euclid(12) as usize;
    if is_flat {
        FLATS[class]
    } else {
        Key::ALL[class].name()
    }
}

pub fn tonic(key: Key, scale: Scale) -> &'static str {
    spell(key as i32, key, scale)
}

pub fn letter(note: i32, song: &Settings) -> &'static str {
    spell(note, song.key, song.scale)
}

pub fn name(note: i32, song: &Settings) -> String {
    format!("{}{}", letter(note, song), note.div_euclid(12) - 1)
}

/// The nearest note, and the cents from it.
pub fn describe(hertz: f32, song: &Settings) -> String {
    let note = note_of(hertz, song.reference);
    let cents = (100.0 * (note - note.round())).round() as i32;
    format!("{} {cents:+}¢", name(note.round() as i32, song))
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
        assert_eq!(describe(58.5, &song), "A#1 +7¢");
        assert_eq!(describe(440.0, &song.with(Reference, 415.0)), "A#4 +1¢");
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

//! The controls that pick from a list. Their string IDs are stored by users, so they never change.

use super::field::{Entry, Kind, Stepped};
use super::notes::pitch_class;

/// A control that picks from a list. A released list never gains or loses an entry: VST3 hosts
/// store its automation as a fraction of its length, so even one appended would change old songs.
pub trait Choice: Copy + PartialEq + Default + 'static {
    /// Every entry, in the order that menus show.
    const ALL: &'static [Self];

    /// The stable ID used by flags, presets and saved state.
    fn id(self) -> &'static str;

    /// The name that menus show.
    fn name(self) -> &'static str;

    /// The entry with this ID, in any letter case.
    fn from_id(id: &str) -> Option<Self> {
        let mut entries = Self::ALL.iter().copied();
        entries.find(|entry| entry.id().eq_ignore_ascii_case(id))
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $type:ident { $($(#[$meta:meta])* $entry:ident = $id:literal, $name:literal;)+ } $($method:item)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $(#[doc = $name] $(#[$meta])* $entry,)+
        }

        impl Choice for $type {
            const ALL: &'static [Self] = &[$(Self::$entry),+];

            fn id(self) -> &'static str {
                match self { $(Self::$entry => $id,)+ }
            }

            fn name(self) -> &'static str {
                match self { $(Self::$entry => $name,)+ }
            }

            $($method)*
        }

        impl Stepped for $type {
            const KIND: Kind = Kind::Menu(&[$(Entry { id: $id, name: $name }),+]);

            fn number(self) -> f32 {
                f32::from(self as u8)
            }

            fn from_number(number: f32) -> Self {
                Self::ALL.get(number as usize).copied().unwrap_or_default()
            }
        }
    };
}

choice! {
    /// The method that rebuilds each cycle at its new length.
    Engine {
        #[default]
        LpPsola = "lp-psola", "LP-PSOLA";
        Psts = "psts", "PSTS";
        TdPsola = "td-psola", "TD-PSOLA";
        FdPsola = "fd-psola", "FD-PSOLA";
        Dct = "dct", "DCT";
        Glottal = "glottal", "Glottal";
    }
}

choice! {
    /// How the three quotients act: on each cycle's spectrum as the glottal model predicts, or by
    /// warping its phases in time.
    Shaping {
        #[default]
        Model = "model", "Model";
        Warp = "warp", "Warp";
    }
}

choice! {
    /// What a held key does: nothing, set the note, or shift by its distance from middle C.
    MidiMode {
        #[default]
        Off = "off", "Off";
        Note = "note", "Note";
        Transpose = "transpose", "Transpose";
    }
}

choice! {
    /// The root of the scale that pitch correction aims at.
    Key {
        #[default]
        C = "c", "C";
        CSharp = "c#", "C#";
        D = "d", "D";
        DSharp = "d#", "D#";
        E = "e", "E";
        F = "f", "F";
        FSharp = "f#", "F#";
        G = "g", "G";
        GSharp = "g#", "G#";
        A = "a", "A";
        ASharp = "a#", "A#";
        B = "b", "B";
    }

    /// Takes flats and the signs ♭ and ♯ too.
    fn from_id(id: &str) -> Option<Self> {
        pitch_class(id).map(|class| Self::ALL[class as usize])
    }
}

choice! {
    /// The notes that pitch correction aims at.
    Scale {
        #[default]
        Chromatic = "chromatic", "Chromatic";
        Major = "major", "Major";
        Minor = "minor", "Minor";
        HarmonicMinor = "harmonic-minor", "Harmonic minor";
        Dorian = "dorian", "Dorian";
        Mixolydian = "mixolydian", "Mixolydian";
        MajorPentatonic = "major-pentatonic", "Major pentatonic";
        MinorPentatonic = "minor-pentatonic", "Minor pentatonic";
        Blues = "blues", "Blues";
    }
}

choice! {
    /// The wave of an LFO. The last two go to a new random value in each cycle.
    LfoShape {
        #[default]
        Sine = "sine", "Sine";
        Triangle = "triangle", "Triangle";
        Saw = "saw", "Saw";
        Square = "square", "Square";
        Stepped = "stepped", "Stepped random";
        Smooth = "smooth", "Smooth random";
    }
}

choice! {
    /// The note value that an LFO's cycle lasts, in place of its rate in hertz.
    LfoSync {
        #[default]
        Off = "off", "Off";
        FourWholes = "4/1", "4/1";
        TwoWholes = "2/1", "2/1";
        Whole = "1/1", "1/1";
        DottedHalf = "1/2d", "1/2 dotted";
        Half = "1/2", "1/2";
        HalfTriplet = "1/2t", "1/2 triplet";
        DottedQuarter = "1/4d", "1/4 dotted";
        Quarter = "1/4", "1/4";
        QuarterTriplet = "1/4t", "1/4 triplet";
        DottedEighth = "1/8d", "1/8 dotted";
        Eighth = "1/8", "1/8";
        EighthTriplet = "1/8t", "1/8 triplet";
        DottedSixteenth = "1/16d", "1/16 dotted";
        Sixteenth = "1/16", "1/16";
        SixteenthTriplet = "1/16t", "1/16 triplet";
        ThirtySecond = "1/32", "1/32";
    }
}

impl LfoSync {
    /// Its length in quarter notes.
    pub(crate) fn beats(self) -> Option<f64> {
        Some(match self {
            Self::Off => return None,
            Self::FourWholes => 16.0,
            Self::TwoWholes => 8.0,
            Self::Whole => 4.0,
            Self::DottedHalf => 3.0,
            Self::Half => 2.0,
            Self::HalfTriplet => 4.0 / 3.0,
            Self::DottedQuarter => 1.5,
            Self::Quarter => 1.0,
            Self::QuarterTriplet => 2.0 / 3.0,
            Self::DottedEighth => 0.75,
            Self::Eighth => 0.5,
            Self::EighthTriplet => 1.0 / 3.0,
            Self::DottedSixteenth => 0.375,
            Self::Sixteenth => 0.25,
            Self::SixteenthTriplet => 1.0 / 6.0,
            Self::ThirtySecond => 0.125,
        })
    }
}

impl Scale {
    /// Its notes in semitones above the key, rising from 0.
    pub fn degrees(self) -> &'static [i32] {
        match self {
            Self::Chromatic => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
            Self::Major => &[0, 2, 4, 5, 7, 9, 11],
            Self::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Self::HarmonicMinor => &[0, 2, 3, 5, 7, 8, 11],
            Self::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Self::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Self::MajorPentatonic => &[0, 2, 4, 7, 9],
            Self::MinorPentatonic => &[0, 3, 5, 7, 10],
            Self::Blues => &[0, 3, 5, 6, 7, 10],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn released_menus_keep_their_lengths() {
        assert_eq!(Engine::ALL.len(), 6);
        assert_eq!(Shaping::ALL.len(), 2);
        assert_eq!(MidiMode::ALL.len(), 3);
        assert_eq!(Key::ALL.len(), 12);
        assert_eq!(Scale::ALL.len(), 9);
    }

    #[test]
    fn a_key_is_found_by_any_of_its_names() {
        for &key in Key::ALL {
            assert_eq!(Key::from_id(key.id()), Some(key));
            assert_eq!(Key::from_id(key.name()), Some(key));
        }
        for name in ["Bb", "bb", "BB", "B♭", "a♯"] {
            assert_eq!(Key::from_id(name), Some(Key::ASharp), "{name}");
        }
        assert_eq!(["", "h", "Bbb"].map(Key::from_id), [None; 3]);
    }
}

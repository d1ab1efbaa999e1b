//! What the editor says about each control.

use glottis_dsp::Control::{self, *};
use glottis_dsp::{Choice, Engine, Field, MidiMode, Shaping};

pub fn label(control: Control) -> &'static str {
    match control {
        Oq => "Open",
        Sq => "Speed",
        Rq => "Return",
        Follow => "Follow",
        VibratoRate => "Rate",
        LowestKey => "Lowest",
        HighestKey => "Highest",
        // A harmony voice's knobs stand under its number.
        _ => control.name().rsplit(' ').next().unwrap_or_default(),
    }
}

/// How a main knob sounds at its two ends.
pub fn ends(control: Control) -> [&'static str; 2] {
    match control {
        Oq => ["pressed", "breathy"],
        Sq => ["mellow", "brassy"],
        Rq => ["bright", "soft"],
        Formant => ["larger", "smaller"],
        Effort => ["breathy", "belted"],
        _ => ["lower", "higher"],
    }
}

/// What the entry at `place` in a menu is good for, where its name does not say.
pub fn purpose(field: Field, place: usize) -> Option<&'static str> {
    Some(match field {
        Field::Engine => match Engine::ALL[place] {
            Engine::LpPsola => "Natural shifts of any size; start here",
            Engine::Psts => "Lowered voices that keep their open quotient",
            Engine::TdPsola => "Small shifts that touch the voice least",
            Engine::FdPsola => "Large shifts with a smooth sound",
            Engine::Dct => "A softer colour of PSTS",
            Engine::Glottal => "Keeps each closure of the folds as it was sung",
            _ => return None,
        },
        Field::Shaping => match Shaping::ALL[place] {
            Shaping::Model => "Filters the voice as the new pulse would",
            Shaping::Warp => "Mostly the same filters, after time-scaling the lowest harmonics",
            _ => return None,
        },
        Field::Midi => match MidiMode::ALL[place] {
            MidiMode::Off => "Keys leave the lead voice alone",
            MidiMode::Note => "Sings the held key",
            MidiMode::Transpose => "Shifts by the key's distance from middle C",
            _ => return None,
        },
        _ => return None,
    })
}

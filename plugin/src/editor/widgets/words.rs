//! What the editor says about each control.

use crate::model::field::Field;
use glottis_dsp::Control::{self, *};
use glottis_dsp::{Choice, Engine, MidiMode, Shaping};

pub fn label(control: Control) -> &'static str {
    match control {
        Oq => "Open",
        Sq => "Speed",
        Rq => "Return",
        Follow => "Follow",
        VibratoRate => "Rate",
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
        _ => ["lower", "higher"],
    }
}

pub fn tooltip(field: Field) -> &'static str {
    match field {
        Field::Control(control) => match control {
            Pitch => "Moves the note, and leaves the vowels as they are",
            Oq => "Open quotient: how much of each cycle the vocal folds stay apart",
            Sq => "Speed quotient: how much faster the folds close than they open",
            Rq => "Return quotient: how gently the folds seal, which takes the edge off",
            Formant => "Makes the singer larger or smaller, on the same note",
            Sharpness => "Gathers each pulse into a peak, for a crisper, buzzier voice",
            Follow => "Opens the folds as Pitch rises and presses them as it falls",
            Breath => "Adds breath noise that pulses with the voice",
            Tune => "How far the pitch is pulled to the nearest note of the scale",
            Retune => {
                "How long the pull takes: 0 is hard tuning, and longer keeps slides and vibrato"
            }
            Glide => "The time from one MIDI note to the next",
            Mix => "The share of changed voice; the rest is the input, in time with it",
            Output => "The level of everything that comes out",
            Threshold => "Sound under this level, such as hum in a pause, is not taken for a voice",
            Reference => {
                "The pitch of the A above middle C, for Tune, keys, harmony and note names"
            }
            Lead => "The level of the lead voice among the harmony voices",
            Humanize => {
                "Lets each harmony voice drift in pitch and timing, as another singer would"
            }
            V1Level | V2Level | V3Level | V4Level => "This voice's level; at 0 it is off",
            V1Steps | V2Steps | V3Steps | V4Steps => {
                "This voice's distance from the lead, in steps of the scale"
            }
            V1Pan | V2Pan | V3Pan | V4Pan => "This voice's place in a stereo output",
            V1Formant | V2Formant | V3Formant | V4Formant => {
                "Makes this singer larger or smaller than the lead"
            }
            V1Effort | V2Effort | V3Effort | V4Effort => {
                "How hard this voice sings, from breathy to belted"
            }
            Whisper => "Trades the voice's pulses for rushing air, and keeps the words",
            Rough => "Makes each cycle a little uneven, as in a hoarse or old voice",
            Growl => "Adds a rumble under the note, more so when it is sung louder",
            Fry => "Adds creak, first at the low and quiet ends of phrases",
            Vibrato => "The depth of added vibrato, which fades in as each note begins",
            VibratoRate => "The speed of the added vibrato",
            Intonation => "Flattens or widens the melody of speech: 0 is a monotone",
            Raw => "With Shaping on Warp, leaves only its time-scaling: rough, as published",
            _ => control.name(),
        },
        Field::Engine => "The method that rebuilds each cycle at its new pitch",
        Field::Shaping => "Both filter each pulse as a glottis would; Warp adds some time-scaling",
        Field::Midi => "Note sings the held key; Transpose shifts by its distance from middle C",
        Field::Key => "The root of the scale that Tune and the harmony voices use",
        Field::Scale => "The notes that Tune and the harmony voices use",
        Field::Chords => "Held keys choose the notes of the voices that are turned up",
        Field::Note(_) => "Takes this note out of the scale, or puts it back",
        Field::Bypass => "Passes the input unchanged, with the same latency",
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

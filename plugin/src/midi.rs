//! A host's note events as the shifter's. Every MIDI channel is heard.

use glottis_dsp::Midi;
use nice_plug::prelude::NoteEvent;

/// General MIDI's range for the wheel.
const BEND_SEMITONES: f32 = 2.0;
/// The wheel has 14 bits, so its rest position is not quite half of its top.
const BEND_TOP: f32 = 16_383.0;
const BEND_REST: f32 = 8_192.0;

const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The mode messages above this one release every key too.
const ALL_NOTES_OFF: u8 = 123;

pub fn translate(event: NoteEvent<()>) -> Option<Midi> {
    match event {
        NoteEvent::NoteOn { key, velocity, .. } if velocity > 0.0 => key.number().map(Midi::NoteOn),
        // A CLAP host may release every key at once by naming none.
        NoteEvent::NoteOn { key, .. }
        | NoteEvent::NoteOff { key, .. }
        | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(Midi::AllNotesOff, Midi::NoteOff))
        }
        NoteEvent::MidiPitchBend { value, .. } if value.is_finite() => {
            let wheel = (value.clamp(0.0, 1.0) * BEND_TOP).round() / BEND_REST - 1.0;
            Some(Midi::PitchBend(wheel * BEND_SEMITONES))
        }
        NoteEvent::MidiCC { cc, .. } => match cc {
            ALL_SOUND_OFF | ALL_NOTES_OFF..=127 => Some(Midi::AllNotesOff),
            RESET_CONTROLLERS => Some(Midi::PitchBend(0.0)),
            _ => None,
        },
        _ => None,
    }
}

//! nice-plug's note events, which the CLAP and the standalone get, as the shifter's.

use glottis_dsp::{Midi, Note};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

/// A controller's message. Its value runs from 0 to 1.
pub fn controller(channel: u8, number: u8, value: f32) -> Midi {
    let value = (value.clamp(0.0, 1.0) * 127.0).round();
    Midi::Message([0xB0 | channel & 0x0F, number, value as u8])
}

/// The wheel's message. Its position runs from 0 to 1, over 14 bits.
pub fn wheel(channel: u8, position: f32) -> Midi {
    let bits = (position.clamp(0.0, 1.0) * 16_383.0).round() as u16;
    Midi::Message([0xE0 | channel & 0x0F, bits as u8 & 0x7F, (bits >> 7) as u8])
}

pub fn translate(event: NoteEvent<()>) -> Option<Midi> {
    let note = |channel: Channel, key: Key, voice: VoiceID| Note {
        channel: channel.number(),
        key: key.number(),
        id: voice.id(),
    };
    Some(match event {
        NoteEvent::NoteOn {
            channel,
            key,
            voice_id,
            velocity,
            ..
        } if velocity > 0.0 => Midi::Start(note(channel, key, voice_id)),
        NoteEvent::NoteOn {
            channel,
            key,
            voice_id,
            ..
        }
        | NoteEvent::NoteOff {
            channel,
            key,
            voice_id,
            ..
        } => Midi::End(note(channel, key, voice_id)),
        NoteEvent::Choke {
            channel,
            key,
            voice_id,
            ..
        } => Midi::Choke(note(channel, key, voice_id)),
        NoteEvent::PolyTuning {
            channel,
            key,
            voice_id,
            tuning,
            ..
        } => Midi::Tune(note(channel, key, voice_id), tuning),
        NoteEvent::MidiPitchBend { channel, value, .. } => wheel(channel, value),
        NoteEvent::MidiCC {
            channel, cc, value, ..
        } => controller(channel, cc, value),
        _ => return None,
    })
}

//! A host's events as the shifter's.

use glottis_dsp::{Midi, Note};
use glottis_host::{self as host, Event, Expression};

pub fn translate(event: Event, mut play: impl FnMut(Midi)) {
    let note = |host::Note { channel, key, id }: host::Note| Note { channel, key, id };
    match event {
        Event::NoteOn(it, _velocity) => play(Midi::Start(note(it))),
        Event::NoteOff(it) => play(Midi::End(note(it))),
        Event::Choke(it) => play(Midi::Choke(note(it))),
        Event::Expression(it, Expression::Tuning, value) => play(Midi::Tune(note(it), value)),
        Event::Expression(_, Expression::Pressure | Expression::Brightness, _) => {}
        Event::Midi(bytes) => play(Midi::Message(bytes)),
    }
}

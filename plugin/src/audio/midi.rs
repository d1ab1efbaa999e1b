//! A host's events as the shifter's.

use glottis_dsp::Expression::{Pressure, Slide, Velocity};
use glottis_dsp::{Midi, Note};
use glottis_host::{self as host, Event, Expression};

pub fn translate(event: Event, mut play: impl FnMut(Midi)) {
    let note = |host::Note { channel, key, id }: host::Note| Note { channel, key, id };
    match event {
        Event::NoteOn(it, velocity) => {
            play(Midi::Start(note(it)));
            play(Midi::Express(note(it), Velocity, velocity));
        }
        Event::NoteOff(it) => play(Midi::End(note(it))),
        Event::Choke(it) => play(Midi::Choke(note(it))),
        Event::Expression(it, Expression::Tuning, value) => play(Midi::Tune(note(it), value)),
        Event::Expression(it, Expression::Pressure, value) => {
            play(Midi::Express(note(it), Pressure, value))
        }
        Event::Expression(it, Expression::Brightness, value) => {
            play(Midi::Express(note(it), Slide, value))
        }
        Event::Midi(bytes) => play(Midi::Message(bytes)),
    }
}

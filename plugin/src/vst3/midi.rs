//! MIDI in VST3's terms. Notes are events, but a controller arrives as a hidden parameter.

use super::ffi::wide;
use crate::audio::midi;
use glottis_dsp::{Midi, Note};
use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kNoteExpressionValueEvent, kNoteOffEvent, kNoteOnEvent,
};
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::kTuningTypeID;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsHidden, kIsReadOnly};
use vst3::Steinberg::Vst::{Event, ParamID, ParameterInfo, kRootUnitId};

pub const CHANNELS: u8 = 16;
/// Semitones over the whole of a tuning expression, whose middle is the key itself.
pub const TUNING_SPAN: f64 = 240.0;

/// VST3's number for the wheel, which is its last controller.
const WHEEL: u8 = 129;
const NUMBERS: u32 = WHEEL as u32 + 1;
/// The IDs end where the host's own begin.
const FIRST_ID: ParamID = (1 << 31) - NUMBERS * CHANNELS as u32;
/// They choose the parameter that data entry sets, and choose none when at their top.
const SELECTORS: [u8; 4] = [99, 98, 101, 100];
/// The controllers that the keyboard obeys. VST3 keeps no order between those that come at one
/// sample, so they are played in this one: resets, selectors, data entry, the pedal, the wheel.
const OBEYED: [u8; 15] = [
    120, 121, 123, 124, 125, 126, 127, 99, 98, 101, 100, 6, 38, 64, WHEEL,
];

#[derive(Clone, Copy)]
pub struct Controller {
    channel: u8,
    number: u8,
}

impl Controller {
    pub const COUNT: usize = OBEYED.len() * CHANNELS as usize;

    pub fn new(channel: u32, number: u32) -> Option<Self> {
        let (channel, number) = (channel.try_into().ok()?, number.try_into().ok()?);
        (channel < CHANNELS && OBEYED.contains(&number)).then_some(Self { channel, number })
    }

    pub fn at_place(place: usize) -> Option<Self> {
        let channel = (place / OBEYED.len()).try_into().ok()?;
        Self::new(channel, OBEYED[place % OBEYED.len()].into())
    }

    pub fn with_id(id: ParamID) -> Option<Self> {
        let place = id.checked_sub(FIRST_ID)?;
        Self::new(place / NUMBERS, place % NUMBERS)
    }

    pub fn id(self) -> ParamID {
        FIRST_ID + NUMBERS * u32::from(self.channel) + u32::from(self.number)
    }

    /// Where it stands at first. Some hosts send only a value that differs from the last.
    pub fn rest(self) -> f64 {
        match self.number {
            WHEEL => 0.5,
            number => f64::from(SELECTORS.contains(&number)),
        }
    }

    /// Ardour and pedalboard pass over a parameter whose title starts with "MIDI CC ".
    pub fn info(self) -> ParameterInfo {
        let title = wide(&format!("MIDI CC {}|{}", self.channel, self.number));
        ParameterInfo {
            id: self.id(),
            title,
            shortTitle: title,
            units: wide(""),
            stepCount: 0,
            defaultNormalizedValue: self.rest(),
            unitId: kRootUnitId,
            flags: kIsHidden | kIsReadOnly,
        }
    }

    /// The lowest is played first. An MPE zone is made on the first or last channel, before its members
    /// are given their range. A selector that chooses nothing closes a data entry.
    pub fn turn(self, round: u32, value: f32) -> (bool, u32, usize) {
        let is_closing = SELECTORS.contains(&self.number) && value == 1.0;
        let place = OBEYED.iter().position(|&it| it == self.number);
        let place = place.filter(|_| !is_closing).unwrap_or(OBEYED.len());
        (!matches!(self.channel, 0 | 15), round, place)
    }

    pub fn message(self, value: f32) -> Midi {
        match self.number {
            WHEEL => midi::wheel(self.channel, value),
            number => midi::controller(self.channel, number, value),
        }
    }
}

/// Plays what an event means to the keyboard, if anything.
pub fn translate(event: &Event, mut play: impl FnMut(Midi)) {
    // -1 stands for no ID.
    let note = |channel: i16, key: i16, id: i32| Note {
        channel: channel.try_into().ok(),
        key: key.try_into().ok(),
        id: (id != -1).then_some(id),
    };
    let is = |kind: u32| u32::from(event.r#type) == kind;
    if is(kNoteOnEvent as u32) {
        // SAFETY: The event's type names the field that it holds.
        let on = unsafe { event.__field0.noteOn };
        let note = note(on.channel, on.pitch, on.noteId);
        play(if on.velocity > 0.0 {
            Midi::Start(note)
        } else {
            Midi::End(note)
        });
        if on.tuning != 0.0 {
            play(Midi::Tune(note, on.tuning / 100.0));
        }
    } else if is(kNoteOffEvent as u32) {
        // SAFETY: As above.
        let off = unsafe { event.__field0.noteOff };
        play(Midi::End(note(off.channel, off.pitch, off.noteId)));
    } else if is(kNoteExpressionValueEvent as u32) {
        // SAFETY: As above.
        let expression = unsafe { event.__field0.noteExpressionValue };
        if expression.typeId == kTuningTypeID as u32 {
            let semitones = (expression.value - 0.5) * TUNING_SPAN;
            play(Midi::Tune(
                note(-1, -1, expression.noteId),
                semitones as f32,
            ));
        }
    }
}

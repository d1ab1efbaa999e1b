//! MIDI in VST3's terms. Notes are events, but a controller arrives as a hidden parameter,
//! and a program as one parameter for all channels.

use super::ffi::wide;
use crate::{Event, Expression, Note, PROGRAMS};
use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kNoteExpressionValueEvent, kNoteOffEvent, kNoteOnEvent, kPolyPressureEvent,
};
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::{kBrightnessTypeID, kTuningTypeID};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kIsHidden, kIsList, kIsProgramChange, kIsReadOnly,
};
use vst3::Steinberg::Vst::{self, ParamID, ParameterInfo, kRootUnitId};

pub const CHANNELS: u8 = 16;
/// Semitones over the whole of a tuning expression, whose middle is the key itself.
pub const TUNING_SPAN: f64 = 240.0;

/// VST3's numbers for channel pressure and the wheel, which are its last controllers.
const PRESSURE: u8 = 128;
const WHEEL: u8 = 129;
/// Stands for the program, which is no controller.
const PROGRAM: u8 = 130;
const NUMBERS: u32 = WHEEL as u32 + 1;
/// The IDs end where the host's own begin.
const FIRST_ID: ParamID = (1 << 31) - NUMBERS * CHANNELS as u32;
/// They choose the parameter that data entry sets, and choose none when at their top.
const SELECTORS: [u8; 4] = [99, 98, 101, 100];
/// VST3 keeps no order between controllers that come at one sample, so they are played in this one:
/// the program, resets, selectors, data entry, the pedal, the wheel, and then all others.
const ORDER: [u8; 16] = [
    PROGRAM, 120, 121, 123, 124, 125, 126, 127, 99, 98, 101, 100, 6, 38, 64, WHEEL,
];

/// A point's place among those at one sample. The lowest is played first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    /// An MPE zone is made on the first or last channel, before its members are given their range.
    is_member: bool,
    /// How many of the same controller's points come before it.
    pub round: u32,
    place: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Controller {
    channel: u8,
    number: u8,
}

impl Controller {
    pub const COUNT: usize = NUMBERS as usize * CHANNELS as usize + 1;
    /// It is listed last, and its ID comes before the others'.
    pub const PROGRAM: Self = Self {
        channel: 0,
        number: PROGRAM,
    };

    pub fn new(channel: u32, number: u32) -> Option<Self> {
        let (channel, number) = (channel.try_into().ok()?, number.try_into().ok()?);
        (channel < CHANNELS && number <= WHEEL).then_some(Self { channel, number })
    }

    pub fn at_place(place: usize) -> Option<Self> {
        match u32::try_from(place).ok()? {
            _ if place == Self::COUNT - 1 => Some(Self::PROGRAM),
            place => Self::new(place / NUMBERS, place % NUMBERS),
        }
    }

    pub fn with_id(id: ParamID) -> Option<Self> {
        match id.checked_sub(FIRST_ID) {
            Some(place) => Self::new(place / NUMBERS, place % NUMBERS),
            None => (id == Self::PROGRAM.id()).then_some(Self::PROGRAM),
        }
    }

    pub fn id(self) -> ParamID {
        match self.number {
            PROGRAM => FIRST_ID - 1,
            number => FIRST_ID + NUMBERS * u32::from(self.channel) + u32::from(number),
        }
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
        let (title, steps, flags) = match self.number {
            PROGRAM => (
                "Program".to_owned(),
                PROGRAMS - 1,
                kIsProgramChange | kIsList,
            ),
            number => (
                format!("MIDI CC {}|{number}", self.channel),
                0,
                kIsHidden | kIsReadOnly,
            ),
        };
        let title = wide(&title);
        ParameterInfo {
            id: self.id(),
            title,
            shortTitle: title,
            units: wide(""),
            stepCount: steps.into(),
            defaultNormalizedValue: self.rest(),
            unitId: kRootUnitId,
            flags,
        }
    }

    /// A selector that chooses nothing closes a data entry, so it comes after that.
    pub fn turn(self, round: u32, value: f32) -> Turn {
        let is_closing = SELECTORS.contains(&self.number) && value == 1.0;
        let place = ORDER.iter().position(|&it| it == self.number);
        Turn {
            is_member: !matches!(self.channel, 0 | 15),
            round,
            place: place.filter(|_| !is_closing).unwrap_or(ORDER.len()),
        }
    }

    pub fn message(self, value: f32) -> Event {
        let (coarse, fine) = (
            (value * 127.0).round() as u8,
            (value * 16_383.0).round() as u16,
        );
        Event::Midi(match self.number {
            WHEEL => [0xE0 | self.channel, fine as u8 & 0x7F, (fine >> 7) as u8],
            PROGRAM => [0xC0, program_at(value), 0],
            PRESSURE => [0xD0 | self.channel, coarse, 0],
            number => [0xB0 | self.channel, number, coarse],
        })
    }
}

pub fn program_at(fraction: f32) -> u8 {
    (fraction * f32::from(PROGRAMS - 1)).round() as u8
}

pub fn fraction_of(program: u8) -> f32 {
    f32::from(program) / f32::from(PROGRAMS - 1)
}

/// Plays what a host's event means, if anything.
pub fn translate(event: &Vst::Event, mut play: impl FnMut(Event)) {
    let is = |kind: u32| u32::from(event.r#type) == kind;
    if is(kNoteOnEvent as u32) {
        // SAFETY: The event's type names the field that it holds.
        let on = unsafe { event.__field0.noteOn };
        let note = Note::new(on.channel, on.pitch, on.noteId);
        play(note.pressed(on.velocity));
        if on.tuning != 0.0 {
            play(Event::Expression(
                note,
                Expression::Tuning,
                on.tuning / 100.0,
            ));
        }
    } else if is(kNoteOffEvent as u32) {
        // SAFETY: As above.
        let off = unsafe { event.__field0.noteOff };
        play(Event::NoteOff(Note::new(
            off.channel,
            off.pitch,
            off.noteId,
        )));
    } else if is(kPolyPressureEvent as u32) {
        // SAFETY: As above.
        let it = unsafe { event.__field0.polyPressure };
        let note = Note::new(it.channel, it.pitch, it.noteId);
        play(Event::Expression(note, Expression::Pressure, it.pressure));
    } else if is(kNoteExpressionValueEvent as u32) {
        // SAFETY: As above.
        let it = unsafe { event.__field0.noteExpressionValue };
        let note = Note::new(-1, -1, it.noteId);
        if it.typeId == kTuningTypeID as u32 {
            let semitones = (it.value - 0.5) * TUNING_SPAN;
            play(Event::Expression(
                note,
                Expression::Tuning,
                semitones as f32,
            ));
        } else if it.typeId == kBrightnessTypeID as u32 {
            play(Event::Expression(
                note,
                Expression::Brightness,
                it.value as f32,
            ));
        }
    }
}

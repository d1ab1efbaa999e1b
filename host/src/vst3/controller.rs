//! What the host asks about parameters and MIDI, and the making of a view.

use super::Component;
use super::ffi::{answer, attempt, narrow, wide};
use super::midi::{self, Controller, TUNING_SPAN};
use super::parameters::{self, fraction};
use super::view::View;
use crate::panics::contain;
use crate::{PROGRAMS, Parameter};
use std::ffi::CStr;
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar;
use vst3::Steinberg::{Vst::*, *};
use vst3::{ComPtr, ComRef};

const TUNING: NoteExpressionTypeID = NoteExpressionTypeIDs_::kTuningTypeID as NoteExpressionTypeID;

fn is_program(id: ParamID) -> bool {
    id == Controller::PROGRAM.id()
}

impl Component {
    /// A controller's plain value is its fraction.
    fn convert(&self, id: ParamID, value: f64, convert: fn(&Parameter, f32) -> f32) -> f64 {
        let row = self.table.find(id);
        contain(|| row.map_or(value, |it| convert(&it.1.parameter, value as f32).into()))
            .unwrap_or(value)
    }
}

impl IEditControllerTrait for Component {
    /// The component has loaded it into the same parameters.
    unsafe fn setComponentState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        (self.table.rows.len() + Controller::COUNT) as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let (rows, place) = (&self.table.rows, index as usize);
        let find = || match rows.get(place) {
            Some(row) => Some(parameters::info(&row.parameter, &self.groups)),
            None => Controller::at_place(place - rows.len()).map(Controller::info),
        };
        // SAFETY: The host's promise.
        unsafe { answer(info, find) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        let show = || match self.table.find(id) {
            Some((place, _)) => Some(self.plugin.text_of(place, fraction(value)?)),
            None if is_program(id) => Some(self.program_text(midi::program_at(fraction(value)?))),
            None => Controller::with_id(id).map(|_| format!("{value:.3}")),
        };
        // SAFETY: The host's promise.
        unsafe { answer(text, || Some(wide(&show()?))) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        value: *mut f64,
    ) -> tresult {
        let parse = |text: String| match self.table.find(id) {
            Some((place, _)) => self.plugin.fraction_of(place, &text),
            None if is_program(id) => {
                let number = text.split([':', ' ']).next()?.parse().ok();
                number.filter(|&it| it < PROGRAMS).map(midi::fraction_of)
            }
            None => Controller::with_id(id).and(fraction(text.parse().ok()?)),
        };
        // SAFETY: The host's promise.
        unsafe { answer(value, || parse(narrow(text)).map(f64::from)) }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, value: f64) -> f64 {
        match is_program(id) {
            true => midi::program_at(value.min(1.0) as f32).into(),
            false => self.convert(id, value, parameters::plain),
        }
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        match is_program(id) {
            true => midi::fraction_of(plain as u8).min(1.0).into(),
            false => self.convert(id, plain, Parameter::fraction),
        }
    }

    /// A controller always reads as at rest, so that no host saves a pedal that was down.
    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        let read = || match self.table.find(id) {
            Some((_, row)) => Some(row.fraction().into()),
            None if is_program(id) => {
                Some(midi::fraction_of(self.table.program.load(Relaxed)).into())
            }
            None => Controller::with_id(id).map(Controller::rest),
        };
        contain(read).flatten().unwrap_or(0.0)
    }

    /// The audio thread hears of it with a block, and in time.
    unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
        attempt(|| match self.table.find(id).zip(fraction(value)) {
            Some(((_, row), value)) => {
                if !row.is_in_hand() && row.show(row.parameter.plain(value)) {
                    self.table.repaint.request();
                }
                true
            }
            None => Controller::with_id(id).is_some(),
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: The host's promise.
        let handler = unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr());
        contain(|| self.edits.set_handler(handler)).map_or(kInternalError, |()| kResultOk)
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: The host's promise, and the SDK's constant is a C string.
        if !name.is_null() && unsafe { CStr::from_ptr(name) != CStr::from_ptr(ViewType::kEditor) } {
            return ptr::null_mut();
        }
        let is_in_ardour = self.is_in_ardour.load(Relaxed);
        let view = contain(|| View::create(self.window.clone(), self.edits.clone(), is_in_ardour));
        view.flatten().map_or(ptr::null_mut(), ComPtr::into_raw)
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        match Controller::new(channel as u32, number as u32).filter(|_| bus == 0) {
            // SAFETY: The host's promise.
            Some(controller) => unsafe { answer(id, || Some(controller.id())) },
            None => kResultFalse,
        }
    }
}

/// Tuning is the only expression that is listed. Pressure comes as an event of its own.
impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _channel: i16) -> i32 {
        (bus == 0).into()
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _channel: i16,
        index: i32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let tuning = || NoteExpressionTypeInfo {
            typeId: TUNING,
            title: wide("Tuning"),
            shortTitle: wide("Tuning"),
            units: wide("st"),
            unitId: kRootUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: 0.5,
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: kIsBipolar as i32,
        };
        // SAFETY: The host's promise.
        unsafe { answer(info, || ([bus, index] == [0, 0]).then(tuning)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _bus: i32,
        _channel: i16,
        id: NoteExpressionTypeID,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        let show = || wide(&format!("{:+.2}", (value - 0.5) * TUNING_SPAN));
        // SAFETY: The host's promise.
        unsafe { answer(text, || (id == TUNING).then(show)) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _bus: i32,
        _channel: i16,
        id: NoteExpressionTypeID,
        text: *const TChar,
        value: *mut f64,
    ) -> tresult {
        let parse = |text: String| {
            let semitones: f64 = text.trim().parse().ok().filter(|_| id == TUNING)?;
            fraction(0.5 + semitones / TUNING_SPAN).map(f64::from)
        };
        // SAFETY: The host's promise.
        unsafe { answer(value, || parse(narrow(text))) }
    }
}

//! The parameters' groups, as units under the root, and the root's list of programs.

use super::Component;
use super::ffi::{answer, wide};
use super::midi::Controller;
use crate::PROGRAMS;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IBStream, kInvalidArgument, kResultFalse, tresult};

/// By the SDK's custom, a list has the ID of the parameter that chooses from it.
pub fn list_id() -> ProgramListID {
    Controller::PROGRAM.id() as ProgramListID
}

impl Component {
    pub(super) fn program_text(&self, program: u8) -> String {
        let name = self.plugin.program_name(program);
        format!("{program}: {}", name.as_deref().unwrap_or("(empty)"))
    }
}

impl IUnitInfoTrait for Component {
    unsafe fn getUnitCount(&self) -> i32 {
        1 + self.groups.len() as i32
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        let find = || {
            let (name, parent) = match (index as usize).checked_sub(1) {
                Some(place) => (*self.groups.get(place)?, kRootUnitId),
                None => ("Root", kNoParentUnitId),
            };
            Some(UnitInfo {
                id: index,
                parentUnitId: parent,
                name: wide(name),
                programListId: if index == 0 {
                    list_id()
                } else {
                    kNoProgramListId
                },
            })
        };
        // SAFETY: The host's promise.
        unsafe { answer(info, find) }
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getUnitByBus(&self, _: i32, _: i32, _: i32, _: i32, _: *mut UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        1
    }

    unsafe fn getProgramListInfo(&self, index: i32, info: *mut ProgramListInfo) -> tresult {
        let list = || ProgramListInfo {
            id: list_id(),
            name: wide("Programs"),
            programCount: PROGRAMS.into(),
        };
        // SAFETY: The host's promise.
        unsafe { answer(info, || (index == 0).then(list)) }
    }

    unsafe fn getProgramName(&self, list: i32, index: i32, name: *mut String128) -> tresult {
        let program = u8::try_from(index)
            .ok()
            .filter(|&it| it < PROGRAMS && list == list_id());
        // SAFETY: The host's promise.
        unsafe { answer(name, || Some(wide(&self.program_text(program?)))) }
    }

    unsafe fn getProgramInfo(&self, _: i32, _: i32, _: CString, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn hasProgramPitchNames(&self, _: i32, _: i32) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramPitchName(&self, _: i32, _: i32, _: i16, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kInvalidArgument
    }
}

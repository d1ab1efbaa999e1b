//! The parameters' groups, as units under the root. There are no programs.

use super::Component;
use super::ffi::{answer, wide};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IBStream, kInvalidArgument, kResultFalse, tresult};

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
                programListId: kNoProgramListId,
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
        0
    }

    unsafe fn getProgramListInfo(&self, _: i32, _: *mut ProgramListInfo) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramName(&self, _: i32, _: i32, _: *mut String128) -> tresult {
        kInvalidArgument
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

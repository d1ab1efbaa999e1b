//! The factory, which a host finds in the library.

use super::Component;
use super::ffi::answer;
use crate::panics::contain;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use std::ptr;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

/// What `GetPluginFactory` returns. The host owns one reference to it.
pub fn factory(classes: fn() -> Vec<crate::Class>) -> *mut c_void {
    let factory = contain(|| ComWrapper::new(Factory(classes())).to_com_ptr::<IPluginFactory>());
    (factory.flatten()).map_or(ptr::null_mut(), |it| it.into_raw().cast())
}

/// nice-plug describes the classes, and puts their IDs in Windows' byte order there.
struct Factory(Vec<crate::Class>);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    fn class(&self, index: i32) -> Option<&PluginInfo> {
        Some(&self.0.get(index as usize)?.info)
    }

    fn create(&self, id: &[u8; 16]) -> Option<ComPtr<FUnknown>> {
        let class = self.0.iter().find(|it| it.info.cid == id)?;
        ComWrapper::new(Component::new(class)).to_com_ptr()
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: The host's promise.
        unsafe { answer(info, || self.class(0).map(PluginInfo::create_factory_info)) }
    }

    unsafe fn countClasses(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: The host's promise.
        unsafe { answer(info, || Some(self.class(index)?.create_class_info())) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        if class.is_null() || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: The host's promise; both IDs are 16 bytes. The query adds the host's reference.
        let outcome = contain(|| unsafe {
            object.write(ptr::null_mut());
            self.create(&*class.cast()).map_or(kNoInterface, |plugin| {
                let plugin = plugin.as_ptr();
                ((*(*plugin).vtbl).queryInterface)(plugin, interface.cast(), object)
            })
        });
        outcome.unwrap_or(kInternalError)
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: The host's promise.
        unsafe { answer(info, || Some(self.class(index)?.create_class_info_2())) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: The host's promise.
        unsafe {
            answer(info, || {
                Some(self.class(index)?.create_class_info_unicode())
            })
        }
    }

    unsafe fn setHostContext(&self, _context: *mut FUnknown) -> tresult {
        kResultOk
    }
}

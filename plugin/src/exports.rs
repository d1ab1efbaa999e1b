//! What hosts look for in the library.

#![allow(non_snake_case)]

use crate::{Glottis, GlottisLive};
use glottis_host::Class;
use glottis_host::clap::{Library, clack_export_entry};
use glottis_host::panics::contain;
use std::ffi::c_void;

fn classes() -> Vec<Class> {
    nice_plug::wrapper::setup_logger::<Glottis>();
    vec![Glottis::class(), GlottisLive::class()]
}

clack_export_entry!(Library, |_| Library::of(classes()));

/// The host owns one reference to what this returns.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    glottis_host::vst3::factory(classes)
}

/// Each platform has its own names for loading and unloading a VST3.
macro_rules! module {
    ($platform:meta, $enter:ident($($handle:ident)?), $exit:ident) => {
        /// Called once the library is loaded.
        #[cfg($platform)]
        #[unsafe(no_mangle)]
        pub extern "C" fn $enter($($handle: *mut c_void)?) -> bool {
            contain(nice_plug::wrapper::setup_logger::<Glottis>).is_some()
        }

        /// Called before the library is unloaded.
        #[cfg($platform)]
        #[unsafe(no_mangle)]
        pub extern "C" fn $exit() -> bool {
            true
        }
    };
}

module!(target_os = "linux", ModuleEntry(_library), ModuleExit);
module!(target_os = "macos", bundleEntry(_bundle), bundleExit);
module!(windows, InitDll(), ExitDll);

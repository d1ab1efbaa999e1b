//! The real editor of the built CLAP and VST3, on X11 and on Windows. These take over the pointer
//! and the keyboard of a screen of 2000 by 1300 pixels, and must run one at a time. `.ci/run` runs
//! them under `Xvfb -noreset`, with xdotool and with Wine.
#![cfg(any(target_os = "linux", windows))]

macro_rules! in_both_formats {
    ($($test:ident,)+) => {
        in_both_formats!(in_clap: glottis_tests::Host => $($test)+);
        in_both_formats!(in_vst3: crate::vst3_daw::Vst3Daw => $($test)+);
    };
    ($module:ident: $daw:path => $($test:ident)+) => {
        mod $module {$(
            #[test]
            #[ignore = "needs a display"]
            fn $test() {
                super::$test::<$daw>();
            }
        )+}
    };
}

mod daw;
mod desktop;
#[cfg(windows)]
mod on_windows;
#[cfg(target_os = "linux")]
mod on_x11;
mod sizes;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(windows, path = "win32.rs")]
mod system;
mod typing;
mod vst3_daw;

//! Any bytes give a curve that moves only its own controls, within range, or a one-line message.
#![no_main]

use glottis_cli::curve::Curve;
use glottis_dsp::{Control, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Curve::parse(bytes) {
        Ok(curve) => [0.0, 0.001, 1.0, 7.5, 1e9]
            .into_iter()
            .for_each(|seconds| check(&curve, seconds)),
        Err(error) => assert!(!format!("{error:#}").contains(char::is_control)),
    }
});

fn check(curve: &Curve, seconds: f64) {
    let settings = curve.apply(seconds, Settings::default());
    for &control in Control::ALL {
        let value = settings.get(control);
        if curve.controls().any(|moved| moved == control) {
            assert!(control.range().contains(&value));
        } else {
            assert_eq!(value, control.default_value());
        }
    }
}

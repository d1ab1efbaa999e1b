//! Any bytes give a preset that survives saving, or a one-line message. Any name survives too.
#![no_main]

use glottis_presets::Preset;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let named = Preset {
        name: String::from_utf8_lossy(bytes).into_owned(),
        settings: Default::default(),
    };
    assert_survives(named);
    match Preset::parse(bytes) {
        Ok(preset) => assert_survives(preset),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});

fn assert_survives(preset: Preset) {
    assert_eq!(Preset::parse(preset.to_text().as_bytes()), Ok(preset));
}

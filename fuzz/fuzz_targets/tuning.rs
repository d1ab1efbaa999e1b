//! Any bytes give offsets within their range, or a message of one line.
#![no_main]

use glottis_dsp::Settings;
use glottis_presets::Tuning;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Tuning::parse(bytes) {
        Ok(tuning) => {
            let mut settings = Settings::default();
            tuning.apply(&mut settings);
            assert!(settings.offsets.iter().all(|it| it.abs() <= 100.0));
            assert!(settings.notes.contains(0));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});

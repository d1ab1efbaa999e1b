//! Any bytes give events in order of time, or a message. Each message is one line.
#![no_main]

use glottis_cli::midi::{Score, Selection};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (track, channel, tempo) in [(None, None, None), (Some("2"), Some(1), Some(90.0))] {
        let selection = Selection {
            track,
            channel,
            tempo,
            is_for_the_lead: true,
        };
        let messages = match Score::select(bytes, &selection) {
            Ok(score) => {
                assert!(score.events(48_000).map(|(frame, _)| frame).is_sorted());
                score.warnings().concat()
            }
            Err(error) => format!("{error:#}"),
        };
        assert!(!messages.contains(char::is_control));
    }
});

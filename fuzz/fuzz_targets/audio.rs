//! Any bytes give whole frames or an error, and metadata that can be changed and written.
#![no_main]

use glottis_audio::{Change, Reader};
use std::io::Cursor;

/// A few bytes of a lossless codec can stand for hours of silence.
const LIMIT_SAMPLES: usize = 200_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut reader) = Reader::new(Cursor::new(bytes.to_vec())) else {
        return;
    };
    let change = Change {
        is_neutral: false,
        duration: 1.5,
        semitones: Some(-3.5),
        adds_channels: true,
    };
    let mut metadata = reader.metadata().after(change);
    metadata.vorbis_comments();
    metadata.wav_chunks(reader.format().rate);

    let mut block = vec![Vec::new(); reader.format().channels];
    let mut samples = 0;
    while samples < LIMIT_SAMPLES && reader.read(&mut block).unwrap_or(false) {
        assert!(block.iter().all(|channel| channel.len() == block[0].len()));
        samples += block.len() * block[0].len();
    }
});

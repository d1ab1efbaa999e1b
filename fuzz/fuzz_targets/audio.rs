//! A WAV or AIFF header that is accepted leads to whole frames, all of them inside the file.
#![no_main]

use glottis_cli::audio::Reader;
use libfuzzer_sys::Corpus;
use std::io::Cursor;

/// Other formats go to decoders that are not ours.
const OURS: [&[u8]; 5] = [b"RIFF", b"RIFX", b"RF64", b"BW64", b"FORM"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !OURS.iter().any(|magic| bytes.starts_with(magic)) {
        return Corpus::Reject;
    }
    if let Ok(mut reader) = Reader::new(Cursor::new(bytes.to_vec())) {
        let mut block = vec![Vec::new(); reader.format().channels];
        let mut samples = 0;
        while reader.read(&mut block).expect("the header was accepted") {
            assert!(block.iter().all(|channel| channel.len() == block[0].len()));
            samples += block.len() * block[0].len();
        }
        assert!(samples < bytes.len());
    }
    Corpus::Keep
});

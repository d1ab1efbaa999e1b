//! Tells a format by its first bytes.

use super::input::Input;
use super::mpeg;
use std::io;

/// How much rubbish may come before the audio. Some taggers and stream rippers leave a little.
const SEARCH_BYTES: u64 = 1 << 20;
const STEP_BYTES: usize = 4096;
/// Fewer bytes than this after the audio are a writer's slip, and too short to hear.
const SLIP_BYTES: usize = 128;

const MIDI: Kind = Kind::Hopeless("a MIDI file as audio is not supported; give it to --midi-file");
const SILK: Kind = Kind::Hopeless("SILK is not supported; convert the file to WAV");

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Wav,
    Aiff,
    Caf,
    Flac,
    /// MP3 or raw AAC.
    Mpeg,
    Ogg,
    Matroska,
    Mp4,
    /// One that we know, and do not read.
    Other(&'static str),
    /// One that FFmpeg does not read either, and what to say of it.
    Hopeless(&'static str),
}

/// A format, and the bytes that it has at an offset. The first that fits is taken.
const SIGNATURES: &[(Kind, usize, &[u8])] = &[
    (Kind::Other("AVI"), 8, b"AVI LIST"),
    (MIDI, 8, b"RMIDdata"),
    (Kind::Wav, 0, b"RIFF"),
    (Kind::Wav, 0, b"RIFX"),
    (Kind::Wav, 0, b"RF64"),
    (Kind::Wav, 0, b"BW64"),
    (Kind::Aiff, 0, b"FORM"),
    (Kind::Caf, 0, b"caff"),
    (Kind::Flac, 0, b"fLaC"),
    (Kind::Ogg, 0, b"OggS"),
    (Kind::Matroska, 0, b"\x1A\x45\xDF\xA3"),
    (Kind::Mp4, 4, b"ftyp"),
    (MIDI, 0, b"MThd"),
    (Kind::Other("AAC in ADIF"), 0, b"ADIF"),
    (Kind::Other("AC-3"), 0, b"\x0B\x77"),
    (Kind::Other("AMR"), 0, b"#!AMR"),
    (Kind::Other("Creative VOC"), 0, b"Creative Voice"),
    (Kind::Other("DSD"), 0, b"DSD "),
    (Kind::Other("DSD"), 0, b"FRM8"),
    (Kind::Other("DTS"), 0, b"\x7F\xFE\x80\x01"),
    (Kind::Other("Flash Video"), 0, b"FLV\x01"),
    (Kind::Other("Monkey's Audio"), 0, b"MAC "),
    (Kind::Other("MPEG video"), 0, b"\0\0\x01\xBA"),
    (Kind::Other("Musepack"), 0, b"MPCK"),
    (Kind::Other("NIST SPHERE"), 0, b"NIST_1A"),
    (Kind::Other("RealMedia"), 0, b".RMF"),
    (SILK, 0, b"#!SILK"),
    (SILK, 1, b"#!SILK"),
    (Kind::Other("SoX's own format"), 0, b".SoX"),
    (Kind::Other("Sun AU"), 0, b".snd"),
    (Kind::Other("True Audio"), 0, b"TTA1"),
    (Kind::Other("Wave64"), 0, b"riff\x2E\x91"),
    (Kind::Other("WavPack"), 0, b"wvpk"),
    (Kind::Other("Windows Media (WMA)"), 0, b"\x30\x26\xB2\x75"),
];

/// The format whose signature these bytes start with.
pub fn by_signature(bytes: &[u8]) -> Option<Kind> {
    let has = |at: usize, part: &[u8]| bytes.get(at..).is_some_and(|it| it.starts_with(part));
    let known = SIGNATURES.iter().find(|(_, at, part)| has(*at, part));
    // Its packets hold frames of MP3 or AAC, which a search would find in pieces.
    let is_transport = (0..4).all(|packet| has(188 * packet, b"G"));
    let transport = is_transport.then_some(Kind::Other("an MPEG transport stream"));
    known.map(|&(kind, ..)| kind).or(transport)
}

/// The first recording in the input, and the input from there on.
pub fn find(input: &Input) -> io::Result<Option<(Kind, Input)>> {
    if let Some(kind) = by_signature(&input.peek(0, 1024)?) {
        return Ok(Some((kind, input.clone())));
    }
    Ok(search(input)?.map(|(kind, at)| (kind, input.after(at))))
}

/// Looks through rubbish for a format that can start anywhere.
pub fn search(input: &Input) -> io::Result<Option<(Kind, u64)>> {
    for start in (0..SEARCH_BYTES).step_by(STEP_BYTES) {
        let bytes = input.peek(start, STEP_BYTES + 4)?;
        for (at, window) in (start..).zip(bytes.windows(5)) {
            match window {
                b"OggS\0" => return Ok(Some((Kind::Ogg, at))),
                [b'f', b'L', b'a', b'C', 0 | 0x80] => return Ok(Some((Kind::Flac, at))),
                [0xFF, 0xE0..=0xFF, ..] if mpeg::starts_at(input, at)? => {
                    return Ok(Some((Kind::Mpeg, at)));
                }
                _ => {}
            }
        }
        if bytes.len() < STEP_BYTES {
            break;
        }
    }
    Ok(None)
}

/// Passes the zeros that fill out a sector, or space that a recorder set aside.
pub fn skip_padding(mut input: Input) -> io::Result<Input> {
    loop {
        let bytes = input.peek(0, STEP_BYTES)?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        // The last few may be the start of an MP4 file.
        if zeros < STEP_BYTES {
            let mut starts = zeros.saturating_sub(3)..zeros;
            let is_mp4 = |&at: &usize| by_signature(&bytes[at..]) == Some(Kind::Mp4);
            return Ok(input.after(starts.find(is_mp4).unwrap_or(zeros) as u64));
        }
        input = input.after(zeros as u64 / 2);
    }
}

/// Whether enough follows to be heard.
pub fn could_be_sound(input: &Input, at: u64) -> io::Result<bool> {
    let bytes = input.peek(at, STEP_BYTES)?;
    Ok(bytes.len() >= SLIP_BYTES && bytes.iter().any(|&byte| byte != 0))
}

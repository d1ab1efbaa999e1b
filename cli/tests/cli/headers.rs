//! WAV and AIFF files built byte by byte, the odd ones included.

use crate::support::{RATE, Scratch};

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let pad = vec![0; body.len() % 2];
    [id, &(body.len() as u32).to_le_bytes(), body, &pad].concat()
}

fn big_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let mut chunk = chunk(id, body);
    chunk[4..8].reverse();
    chunk
}

pub fn fmt(tag: u16, channels: u16, rate: u32, bits: u16, bytes: u16) -> Vec<u8> {
    let counts = [tag, channels].map(u16::to_le_bytes).concat();
    let rates = [rate, rate * u32::from(channels * bytes)].map(u32::to_le_bytes);
    let sizes = [channels * bytes, bits].map(u16::to_le_bytes).concat();
    chunk(b"fmt ", &[counts, rates.concat(), sizes].concat())
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// Two mono frames at 16 kHz.
pub fn aiff(codec: Option<&[u8; 4]>, bits: u8, audio: &[u8]) -> Vec<u8> {
    let mut common = vec![
        0, 1, 0, 0, 0, 2, 0, bits, 0x40, 0x0C, 0xFA, 0, 0, 0, 0, 0, 0, 0,
    ];
    common.extend(codec.iter().flat_map(|name| [&name[..], &[0, 0]].concat()));
    let offset = [0, 0, 0, 2, 0, 0, 0, 0, 9, 9];
    let sound = big_chunk(b"SSND", &[&offset, audio].concat());
    let form = if codec.is_some() { b"AIFC" } else { b"AIFF" };
    let (name, common) = (big_chunk(b"NAME", b"odd"), big_chunk(b"COMM", &common));
    big_chunk(b"FORM", &[&form[..], &name, &sound, &common].concat())
}

const AUDIO: [u8; 4] = [0, 0x40, 0, 0xE0];

#[track_caller]
fn assert_holds_a_half_and_minus_a_quarter(file: &[u8]) {
    let scratch = Scratch::new();
    scratch.write("in", file);
    scratch.succeeds("render in out.wav");
    let (format, channels) = scratch.decode("out.wav");
    assert_eq!((format.rate, channels), (RATE, vec![vec![0.5, -0.25]]));
    assert_eq!(format.encoding, scratch.decode("in").0.encoding);
}

#[test]
fn wav_of_every_depth() {
    let floats = [0.5_f32, -0.25].map(f32::to_le_bytes).concat();
    let doubles = [0.5_f64, -0.25].map(f64::to_le_bytes).concat();
    let longs = [1_i64 << 62, -1 << 61].map(i64::to_le_bytes).concat();
    for (tag, bits, audio) in [
        (1, 5, &[0xC0, 0x60][..]),
        (1, 8, &[0xC0, 0x60]),
        (1, 12, &AUDIO),
        (1, 16, &AUDIO),
        (1, 20, &[0, 0, 0x40, 0, 0, 0xE0]),
        (1, 24, &[0, 0, 0x40, 0, 0, 0xE0]),
        (1, 24, &[0, 0, 0, 0x40, 0, 0, 0, 0xE0]),
        (1, 32, &[0, 0, 0, 0x40, 0, 0, 0, 0xE0]),
        (1, 64, &longs),
        (3, 32, &floats),
        (3, 64, &doubles),
    ] {
        let format = fmt(tag, 1, RATE, bits, audio.len() as u16 / 2);
        assert_holds_a_half_and_minus_a_quarter(&riff(&[format, chunk(b"data", audio)]));
    }
}

#[test]
fn wav_with_other_chunks_in_any_order() {
    let (format, data) = (fmt(1, 1, RATE, 16, 2), chunk(b"data", &AUDIO));
    let odd = chunk(b"iXML", b"odd");
    let unpadded = odd[..odd.len() - 1].to_vec();
    for chunks in [
        [chunk(b"bext", &[0; 602]), format.clone(), data.clone()],
        [odd.clone(), format.clone(), data.clone()],
        [unpadded.clone(), data.clone(), format.clone()],
        [format.clone(), unpadded, data.clone()],
        [format, data, odd],
    ] {
        assert_holds_a_half_and_minus_a_quarter(&riff(&chunks));
    }
}

#[test]
fn wav_whose_sizes_were_never_filled_in() {
    for size in [0, 0x7FFF_F000, u32::MAX] {
        let header = riff(&[fmt(1, 1, RATE, 16, 2), chunk(b"data", &[])]);
        let file = [&header[..40], &size.to_le_bytes(), &AUDIO].concat();
        assert_holds_a_half_and_minus_a_quarter(&file);
    }
}

#[test]
fn rf64() {
    let sizes = chunk(
        b"ds64",
        &[90_u64, 4, 2, 0].map(u64::to_le_bytes).concat()[..28],
    );
    let (format, after) = (fmt(1, 1, RATE, 16, 2), chunk(b"LIST", b"INFO"));
    let start = b"RF64\xFF\xFF\xFF\xFFWAVE";
    let file = [
        &start[..],
        &sizes,
        &format,
        b"data\xFF\xFF\xFF\xFF",
        &AUDIO,
        &after,
    ]
    .concat();
    assert_holds_a_half_and_minus_a_quarter(&file);
}

#[test]
fn big_endian_wav() {
    let format = big_chunk(
        b"fmt ",
        &[0, 1, 0, 1, 0, 0, 0x3E, 0x80, 0, 0, 0x7D, 0, 0, 2, 0, 16],
    );
    let body = [
        &b"WAVE"[..],
        &format,
        &big_chunk(b"data", &[0x40, 0, 0xE0, 0]),
    ]
    .concat();
    assert_holds_a_half_and_minus_a_quarter(&big_chunk(b"RIFX", &body));
}

#[test]
fn aiff_and_aifc() {
    for file in [
        aiff(None, 8, &[0x40, 0xE0]),
        aiff(None, 16, &[0x40, 0, 0xE0, 0]),
        aiff(Some(b"NONE"), 24, &[0x40, 0, 0, 0xE0, 0, 0]),
        aiff(Some(b"raw "), 8, &[0xC0, 0x60]),
        aiff(Some(b"sowt"), 16, &AUDIO),
        aiff(
            Some(b"FL32"),
            32,
            &[0.5_f32, -0.25].map(f32::to_be_bytes).concat(),
        ),
        aiff(
            Some(b"fl64"),
            64,
            &[0.5_f64, -0.25].map(f64::to_be_bytes).concat(),
        ),
    ] {
        assert_holds_a_half_and_minus_a_quarter(&file);
    }
}

#[test]
fn companded_and_low_aligned_samples_come_back_byte_for_byte() {
    // But for µ-law's negative zero, which may come back as its positive one.
    let codes: Vec<u8> = (0..=255)
        .map(|code| if code == 0x7F { 0xFF } else { code })
        .collect();
    for (format, audio, first) in [
        (fmt(6, 2, RATE, 8, 1), &codes[..], -5504.0 / 32768.0),
        (fmt(7, 2, RATE, 8, 1), &codes, -32124.0 / 32768.0),
        (
            fmt(1, 1, RATE, 24, 4),
            &[0xFF, 0xFF, 0xFF, 0],
            -1.0 / 8_388_608.0,
        ),
    ] {
        let scratch = Scratch::new();
        scratch.write("in.wav", riff(&[format, chunk(b"data", audio)]));
        scratch.succeeds("render in.wav out.wav");
        assert_eq!(scratch.decode("in.wav").1[0][0], first);
        assert!(scratch.bytes("out.wav").ends_with(&chunk(b"data", audio)));
    }
}

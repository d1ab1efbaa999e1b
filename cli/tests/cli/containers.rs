//! What phones and browsers record: it comes out whole, and lined up with what was played.

use crate::support::{RATE, Scratch, fixture};
use glottis_cli::audio::Encoding;
use opus_pure::{Application, OggOpusWriter, OpusEncoder, OpusHead};
use std::f32::consts::TAU;

const OPUS_RATE: u32 = 48_000;

/// The fixtures' two tones from their start, to the nearest frame of the original, and then at
/// most `padding` frames.
#[track_caller]
fn assert_tones(file: &[u8], rate: u32, padding: usize) {
    let scratch = Scratch::new();
    scratch.write("in", file);
    scratch.succeeds("render in out.wav");
    let (format, channels) = scratch.decode("out.wav");
    assert_eq!((format.rate, channels.len()), (rate, 2));
    let frames = rate as usize / 2;
    for (channel, hertz) in channels.iter().zip([220.0, 330.0]) {
        let length = channel.len();
        assert!((frames..=frames + padding).contains(&length), "{length}");
        let error = |lag: f32| -> f32 {
            let tone = |n: usize| 0.5 * (TAU * hertz * (n as f32 + lag) / rate as f32).sin();
            (0..frames)
                .map(|n| (channel[n] - tone(n)).abs())
                .sum::<f32>()
                / frames as f32
        };
        assert!(error(0.0) < 0.03, "{}", error(0.0));
        let frame = (rate / RATE) as f32;
        assert!(error(0.0) < error(-frame).min(error(frame)));
    }
}

fn replace(file: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = position(file, old);
    [&file[..at], new, &file[at + old.len()..]].concat()
}

pub fn position(file: &[u8], part: &[u8]) -> usize {
    file.windows(part.len()).position(|it| it == part).unwrap()
}

#[test]
fn the_encoders_delay_and_padding_are_removed() {
    for name in ["tones.m4a", "alac.m4a", "alac.caf"] {
        assert_tones(&fixture(name), RATE, 0);
    }
    for name in ["tones.opus", "tones.webm"] {
        assert_tones(&fixture(name), OPUS_RATE, 0);
    }
}

#[test]
fn adpcm_opens_and_is_as_long_as_it_states() {
    for name in ["ima.wav", "ms.wav"] {
        let mut file = fixture(name);
        let length = position(&file, b"fact") + 8;
        for (stated, padding) in [(8000_u32, 0), (0, 1024), (100, 1024)] {
            file[length..][..4].copy_from_slice(&stated.to_le_bytes());
            assert_tones(&file, RATE, padding);
        }
    }
}

#[test]
fn aac_that_states_no_delay_lines_up_if_its_encoder_is_known() {
    assert_tones(&fixture("tones.aac"), RATE, 1023);
    assert_tones(&fixture("fragments.m4a"), RATE, 1023);
    let scratch = Scratch::new();
    scratch.write("in", replace(&fixture("tones.aac"), b"Lavc", b"Anon"));
    assert_eq!(scratch.decode("in").1[0].len(), 9 * 1024);
}

#[test]
fn an_edit_list_or_itunes_states_the_delay() {
    let unsigned = |name: &str| replace(&fixture(name), b"Lavc", b"Anon");
    assert_tones(&unsigned("tones.m4a"), RATE, 0);

    let text = b"\0engiTunSMPB\0 00000000 00000400 000000C0 0000000000001F40";
    let frame = [b"COMM\0\0\0", &[text.len() as u8, 0, 0][..], text].concat();
    let tag = [b"ID3\x03\0\0\0\0\0", &[frame.len() as u8][..], &frame].concat();
    assert_tones(&[tag, unsigned("tones.aac")].concat(), RATE, 0);
}

#[test]
fn lossless_codecs_keep_their_depth_and_every_bit() {
    let scratch = Scratch::new();
    scratch.write("in.flac", fixture("tones.flac"));
    for name in ["alac.m4a", "alac.caf"] {
        scratch.write("in", fixture(name));
        scratch.succeeds("render in out.wav");
        assert!(
            scratch.decode("out.wav") == scratch.decode("in.flac"),
            "{name}"
        );
    }
}

pub fn caf_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&id[..], &(body.len() as u64).to_be_bytes(), body].concat()
}

/// The fields are the flags, a packet's bytes and frames, the channels and the bits.
pub fn caf(codec: &[u8; 4], fields: [u32; 5], chunks: &[Vec<u8>], audio: &[u8]) -> Vec<u8> {
    let fields = fields.map(u32::to_be_bytes).concat();
    let description = [&f64::from(RATE).to_be_bytes()[..], codec, &fields].concat();
    let data = caf_chunk(b"data", &[&[0; 4], audio].concat());
    [
        b"caff\0\x01\0\0".to_vec(),
        caf_chunk(b"desc", &description),
        chunks.concat(),
        data,
    ]
    .concat()
}

#[test]
fn caf_of_every_kind_of_sample() {
    let scratch = Scratch::new();
    let floats = [0.5_f32, -0.25].map(f32::to_le_bytes).concat();
    for (flags, bits, audio) in [
        (0, 8, &[0x40, 0xE0][..]),
        (0, 16, &[0x40, 0, 0xE0, 0]),
        (2, 24, &[0, 0, 0x40, 0, 0, 0xE0]),
        (3, 32, &floats),
    ] {
        let closed = caf(b"lpcm", [flags, bits / 8, 1, 1, bits], &[], audio);
        let mut unclosed = closed.clone();
        unclosed[position(&closed, b"data") + 4..][..8].fill(0xFF);
        for file in [closed, unclosed] {
            scratch.write("in", file);
            scratch.succeeds("render in out.wav");
            let (format, channels) = scratch.decode("out.wav");
            assert_eq!(channels, [[0.5, -0.25]]);
            let bytes = bits as usize / 8;
            assert!(flags == 3 || format.encoding == Encoding::Integer { bits, bytes });
        }
    }
}

#[test]
fn aac_in_caf_loses_the_delay_and_padding_that_its_table_states() {
    let raw = replace(&fixture("tones.aac"), b"Lavc", b"Anon");
    let (mut rest, mut sizes, mut audio) = (&raw[..], Vec::new(), Vec::new());
    while let [_, _, _, _, high, low, ..] = *rest {
        let size = usize::from(high) << 3 | usize::from(low) >> 5;
        sizes.extend([0x80 | ((size - 7) >> 7) as u8, (size - 7) as u8 & 0x7F]);
        audio.extend(&rest[7..size]);
        rest = &rest[size..];
    }
    let counts = [9_u64, 8000, 1024 << 32 | 192]
        .map(u64::to_be_bytes)
        .concat();
    let table = caf_chunk(b"pakt", &[counts, sizes].concat());
    assert_tones(&caf(b"aac ", [2, 0, 1024, 2, 0], &[table], &audio), RATE, 0);
}

/// 25 packets of a tone, 20 ms each, and their header.
fn opus_packets(channels: usize) -> (OpusHead, Vec<Vec<u8>>) {
    let mut encoder = OpusEncoder::new(OPUS_RATE as i32, channels, Application::Audio).unwrap();
    let head = OpusHead::for_encoder(&encoder, OPUS_RATE);
    let sample = |n: usize| 0.25 * (TAU * (n / channels) as f32 / 240.0).sin();
    let block: Vec<f32> = (0..960 * channels).map(sample).collect();
    let mut packet = || {
        let mut bytes = [0; 1500];
        let size = encoder.encode(&block, 960, &mut bytes).unwrap();
        bytes[..size].to_vec()
    };
    (head, (0..25).map(|_| packet()).collect())
}

pub fn ogg_opus(channels: usize, gain_db: i16) -> Vec<u8> {
    let (mut head, packets) = opus_packets(channels);
    head.output_gain_q8 = 256 * gain_db;
    let mut writer = OggOpusWriter::new(Vec::new(), head).unwrap();
    packets
        .iter()
        .for_each(|it| writer.write_packet(it).unwrap());
    writer.finish().unwrap()
}

#[test]
fn the_gain_in_an_opus_header_is_applied() {
    let scratch = Scratch::new();
    scratch.write("in", ogg_opus(1, 6));
    let level = glottis_testkit::rms(&scratch.decode("in").1[0]);
    assert!((level - 0.5 * 0.5_f64.sqrt()).abs() < 0.02, "{level}");
}

/// As a browser records it: no element that holds audio knows its size.
pub fn live_webm() -> Vec<u8> {
    stamped_webm(|index| 20 * index)
}

/// `stamp` gives each packet's millisecond.
pub fn stamped_webm(stamp: impl Fn(u32) -> u32) -> Vec<u8> {
    let element =
        |id: &[u8], body: &[u8]| [id, &(0x4000 | body.len() as u16).to_be_bytes(), body].concat();
    let unsized_element = |id: &[u8]| [id, b"\x01\xFF\xFF\xFF\xFF\xFF\xFF\xFF"].concat();
    let audio = [
        element(b"\xB5", &48_000_f32.to_be_bytes()),
        element(b"\x9F", &[1]),
    ];
    let track = [
        element(b"\xD7", &[1]),
        element(b"\x73\xC5", &[1]),
        element(b"\x83", &[2]),
        element(b"\x86", b"A_OPUS"),
        element(b"\x63\xA2", b"OpusHead\x01\x01\0\0\x80\xBB\0\0\0\0\0"),
        element(b"\xE1", &audio.concat()),
    ];
    let programs = [element(b"\x4D\x80", b"test"), element(b"\x57\x41", b"test")];
    let mut file = [
        element(b"\x1A\x45\xDF\xA3", &element(b"\x42\x82", b"webm")),
        unsized_element(b"\x18\x53\x80\x67"),
        element(b"\x15\x49\xA9\x66", &programs.concat()),
        element(b"\x16\x54\xAE\x6B", &element(b"\xAE", &track.concat())),
    ]
    .concat();
    for (index, packet) in (0..).zip(opus_packets(1).1) {
        file.extend(unsized_element(b"\x1F\x43\xB6\x75"));
        file.extend(element(b"\xE7", &stamp(index).to_be_bytes()));
        file.extend(element(b"\xA3", &[b"\x81\0\0\x80", &packet[..]].concat()));
    }
    file
}

#[test]
fn a_browsers_recording_is_read_to_its_end() {
    let scratch = Scratch::new();
    scratch.write("in.webm", live_webm());
    scratch.succeeds("render in.webm out.wav");
    assert_eq!(scratch.read_wav("out.wav").len(), 25 * 960);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let scratch = Scratch::new();
    let mp2 = [&b"\xFF\xFD\x14\xC0"[..], &[0; 92]].concat().repeat(5);
    // The header of AAC-LC at 16 kHz in stereo, and of the same with a band replicated above it.
    let he_aac = replace(
        &fixture("tones.m4a"),
        b"\x14\x10\x56\xE5\0",
        b"\x2C\x12\x88\0\0",
    );
    for (file, name) in [
        (b"#!AMR\n\x3C".to_vec(), "AMR"),
        (b"\x30\x26\xB2\x75\x8E\x66".to_vec(), "Windows Media (WMA)"),
        (b"wvpk\0\0\0\0".to_vec(), "WavPack"),
        (mp2, "MPEG layer 2 (MP2)"),
        (he_aac, "HE-AAC"),
        (replace(&fixture("tones.m4a"), b"mp4a", b"samr"), "AMR"),
        (
            replace(&fixture("tones.webm"), b"A_OPUS", b"A_EAC3"),
            "the Matroska codec EAC3",
        ),
        (
            caf(b"ima4", [0, 34, 64, 1, 0], &[], &[0; 34]),
            "the CAF codec 'ima4'",
        ),
    ] {
        scratch.write("in", file);
        let advice = "pipe it through FFmpeg: ffmpeg -i in -f wav - | glottis render - ";
        scratch.refuses(
            "render in out.wav",
            &format!("{name} is not supported; {advice}"),
        );
    }
}

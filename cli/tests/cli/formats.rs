//! Whole files there and back.

use crate::headers::{chunk, fmt, riff};
use crate::support::{RATE, Scratch, fixture, tone};

fn write_integers(scratch: &Scratch, channels: u16, bits: u16, frames: u32) -> Vec<i32> {
    let spec = hound::WavSpec {
        channels,
        sample_rate: 44_100,
        bits_per_sample: bits,
        sample_format: hound::SampleFormat::Int,
    };
    // Scattered over the whole range, with the 24 bits at most that an `f32` keeps.
    let scatter =
        |n: u32| (n.wrapping_pow(2).wrapping_mul(0x9E37_79B9) as i32 & !0xFF) >> (32 - bits);
    let samples: Vec<i32> = (0..frames * u32::from(channels)).map(scatter).collect();
    let mut writer = hound::WavWriter::create(scratch.path("in.wav"), spec).unwrap();
    samples
        .iter()
        .for_each(|&sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    samples
}

#[test]
fn rate_channels_depth_and_samples_survive_wav_and_flac() {
    let scratch = Scratch::new();
    for (channels, bits) in [(1, 8), (2, 16), (3, 24), (2, 32), (8, 16)] {
        let samples = write_integers(&scratch, channels, bits, 9001);
        scratch.succeeds("render in.wav middle.FLAC");
        scratch.succeeds("render middle.FLAC out.wav");
        let reader = hound::WavReader::open(scratch.path("out.wav")).unwrap();
        let spec = reader.spec();
        assert_eq!(
            (spec.sample_rate, spec.channels, spec.bits_per_sample),
            (44_100, channels, bits)
        );
        let back: Vec<i32> = reader.into_samples().map(Result::unwrap).collect();
        assert!(back == samples, "{channels} channels of {bits} bits");
    }
}

#[test]
fn empty_and_very_short_files_survive_wav_and_flac() {
    let scratch = Scratch::new();
    for frames in 0..20 {
        // A swelling zigzag, which tempts the encoder to a predictor as long as the block.
        let zigzag = (0..2 * frames).map(|n: i16| (n * n + 2) * (1 - n % 2 * 2));
        let audio: Vec<u8> = zigzag.flat_map(i16::to_le_bytes).collect();
        scratch.write(
            "in.wav",
            riff(&[fmt(1, 2, RATE, 16, 2), chunk(b"data", &audio)]),
        );
        scratch.succeeds("render in.wav middle.flac");
        scratch.succeeds("render middle.flac out.wav");
        assert_eq!(scratch.decode("out.wav"), scratch.decode("in.wav"));
    }
}

#[test]
fn float_samples_come_back_exactly_even_above_full_scale() {
    let input: Vec<f32> = tone(220.0, 70_001).iter().map(|x| x * 3.0).collect();
    let scratch = Scratch::with_input(&input);
    assert!(scratch.render("") == input);
    assert!(scratch.render("--live") == input);
}

#[test]
fn compressed_files_keep_their_length_and_timing() {
    let scratch = Scratch::new();
    for (name, tolerance) in [
        ("tones.flac", 0.001),
        ("tones.mp3", 0.03),
        ("tones.ogg", 0.03),
    ] {
        scratch.write("misnamed.wav", fixture(name));
        scratch.succeeds("render misnamed.wav out.wav");
        let (format, channels) = scratch.decode("out.wav");
        assert_eq!((format.rate, channels.len()), (RATE, 2));
        for (channel, hertz) in channels.iter().zip([220.0, 330.0]) {
            assert_eq!(channel.len(), 8000, "{name}");
            let errors = channel
                .iter()
                .zip(tone(hertz, 8000))
                .map(|(a, b)| (a - b).abs());
            let mean = errors.sum::<f32>() / 8000.0;
            assert!(mean < tolerance, "{name}: {mean}");
        }
    }
}

#[test]
fn an_mp3_that_states_no_length_is_read_to_its_end() {
    let scratch = Scratch::new();
    scratch.write("in.mp3", fixture("no-length.mp3"));
    assert!(scratch.decode("in.mp3").1[0].len() >= 4 * RATE as usize);
}

#[test]
fn clipping_is_reported_with_its_amount() {
    let scratch = Scratch::with_input(&[0.5, 1.0, -1.0, 1.5, -1.99]);
    let (is_success, _, messages) = scratch.run("render in.wav out.flac");
    assert!(
        is_success && messages.contains("2 samples clipped, by up to 6.0 dB"),
        "{messages}"
    );
    let top = 1.0 - 1.0 / 8_388_608.0;
    assert_eq!(scratch.decode("out.flac").1, [[0.5, top, -1.0, top, -1.0]]);
}

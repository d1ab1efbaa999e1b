//! Packets to samples: Opus through opus-pure, and the rest through Symphonia.

use super::decoder::{SHORT_HEADER, check_channels, explain, unsupported};
use crate::{Encoding, Format};
use anyhow::{Context, Result, anyhow, ensure};
use opus_pure::{MAX_PACKET_SAMPLES, OpusDecoder};
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

/// Opus counts time at this rate, whatever it was made from.
const OPUS_RATE: u32 = 48_000;
/// Apple's encoder uses 4,096, and the decoder allocates whatever a header asks for.
const LIMIT_ALAC_FRAMES: u32 = 1 << 16;

/// FFmpeg's AAC encoder signs its first packet, and its delay is one packet.
const FFMPEG_SIGNATURE: &[u8] = b"Lavc";
const FFMPEG_DELAY: u64 = 1024;

pub struct Codec {
    pub format: Format,
    /// The frames of delay that the codec's own header states.
    pub delay: u64,
    decoder: Kind,
}

enum Kind {
    Symphonia(Box<dyn AudioDecoder>),
    Opus {
        decoder: Box<OpusDecoder>,
        gain: f32,
    },
}

impl Codec {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self> {
        if parameters.codec == CODEC_ID_OPUS {
            return Self::opus(parameters);
        }
        let encoding = encoding(parameters)?;
        let options = AudioDecoderOptions::default().gapless(true).verify(true);
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &options)
            .map_err(|error| refusal(error, parameters))?;
        // The codec's own header counts for more than the container's.
        let blank = decoder.last_decoded();
        let (rate, channels) = match blank.num_planes() {
            0 => (
                parameters.sample_rate.context(SHORT_HEADER)?,
                channels(parameters),
            ),
            channels => (blank.spec().rate(), channels),
        };
        check_channels(channels)?;
        // Symphonia 0.6 undoes channel coupling in the wrong order, which garbles surround sound.
        if parameters.codec == CODEC_ID_VORBIS && channels > 2 {
            return Err(unsupported("Vorbis with more than 2 channels"));
        }
        let speakers = None;
        Ok(Self {
            format: Format {
                rate,
                channels,
                encoding,
                speakers,
            },
            delay: 0,
            decoder: Kind::Symphonia(decoder),
        })
    }

    fn opus(parameters: &AudioCodecParameters) -> Result<Self> {
        let (mut channels, mut delay, mut gain, mut family) = (channels(parameters), 0, 0, 0);
        // The header of RFC 7845, section 5.1. MP4's version 0 has its numbers the other way round.
        let head = parameters.extra_data.as_deref();
        let head = head.and_then(|head| head.strip_prefix(b"OpusHead"));
        if let Some(&[version, count, a, b, _, _, _, _, c, d, mapping, ..]) = head {
            let number = match version {
                0 => u16::from_be_bytes,
                _ => u16::from_le_bytes,
            };
            (channels, family) = (count.into(), mapping);
            (delay, gain) = (number([a, b]), number([c, d]) as i16);
        }
        check_channels(channels)?;
        // After the family come the counts of streams and of pairs, and the channels' order.
        let table = head.and_then(|head| head.get(11..));
        let is_one_stream = family == 0 || matches!(table, Some([1, 0, 0] | [1, 1, 0, 1]));
        if channels > 2 || !is_one_stream {
            return Err(unsupported(
                "Opus with several streams or more than 2 channels",
            ));
        }
        let decoder = Box::new(OpusDecoder::new(OPUS_RATE as i32, channels)?);
        let gain = 10_f32.powf(f32::from(gain) / 256.0 / 20.0);
        Ok(Self {
            format: Format {
                rate: OPUS_RATE,
                channels,
                encoding: Encoding::Float32,
                speakers: None,
            },
            delay: delay.into(),
            decoder: Kind::Opus { decoder, gain },
        })
    }

    /// The delay of a known encoder, for a file that has no place to state it, as raw AAC has none.
    pub fn usual_delay(&self, first: &Packet) -> u64 {
        let mut starts = first.data.windows(FFMPEG_SIGNATURE.len()).take(8);
        match &self.decoder {
            Kind::Symphonia(decoder)
                if decoder.codec_params().codec == CODEC_ID_AAC
                    && starts.any(|it| it == FFMPEG_SIGNATURE) =>
            {
                FFMPEG_DELAY
            }
            _ => 0,
        }
    }

    /// Replaces `samples` with all of the packet's, interleaved.
    pub fn decode(&mut self, mut packet: Packet, samples: &mut Vec<f32>) -> Result<()> {
        let Format { rate, channels, .. } = self.format;
        match &mut self.decoder {
            Kind::Symphonia(decoder) => {
                (packet.trim_start, packet.trim_end) = Default::default();
                let audio = decoder.decode(&packet).map_err(explain)?;
                ensure!(
                    (audio.spec().rate(), audio.num_planes()) == (rate, channels),
                    "its sample rate or channel count changes part-way; split it first"
                );
                audio.copy_to_vec_interleaved(samples);
            }
            Kind::Opus { decoder, gain } => {
                // An empty packet stands for one that was not sent, as long as the last.
                let room = match packet.data.len() {
                    0 => decoder.last_packet_duration(),
                    _ => MAX_PACKET_SAMPLES,
                };
                samples.resize(room * channels, 0.0);
                let frames = decoder.decode(&packet.data, room, samples);
                let frames = frames.map_err(|cause| anyhow!("damaged: Opus: {cause}"))?;
                samples.truncate(frames * channels);
                samples.iter_mut().for_each(|sample| *sample *= *gain);
            }
        }
        Ok(())
    }

    /// Checks what was decoded against the stream's checksum, if it has one.
    pub fn verify(&mut self) -> Result<()> {
        if let Kind::Symphonia(decoder) = &mut self.decoder {
            let is_intact = decoder.finalize().verify_ok != Some(false);
            ensure!(is_intact, "damaged: the audio does not match its checksum");
        }
        Ok(())
    }
}

fn channels(parameters: &AudioCodecParameters) -> usize {
    parameters.channels.as_ref().map_or(0, |set| set.count())
}

fn encoding(parameters: &AudioCodecParameters) -> Result<Encoding> {
    let bits = match parameters.codec {
        // Lossy codecs have no depth, and can decode to more than full scale.
        CODEC_ID_AAC | CODEC_ID_MP3 | CODEC_ID_VORBIS => None,
        CODEC_ID_PCM_F32LE | CODEC_ID_PCM_F32BE | CODEC_ID_PCM_F64LE | CODEC_ID_PCM_F64BE => None,
        CODEC_ID_PCM_ALAW | CODEC_ID_PCM_MULAW => Some(16),
        CODEC_ID_ALAC => Some(alac_depth(parameters.extra_data.as_deref().unwrap_or(&[]))?),
        _ => parameters.bits_per_sample,
    };
    let Some(bits) = bits else {
        return Ok(Encoding::Float32);
    };
    ensure!(
        (1..=32).contains(&bits),
        "damaged: its samples cannot have {bits} bits"
    );
    Ok(Encoding::packed(bits))
}

/// From the codec's header, which older files wrap in two boxes of 12 bytes.
fn alac_depth(mut cookie: &[u8]) -> Result<u32> {
    for wrapper in [b"frma", b"alac"] {
        if cookie.get(4..8) == Some(wrapper) {
            cookie = cookie.get(12..).unwrap_or(&[]);
        }
    }
    let &[a, b, c, d, _version, bits] = cookie.first_chunk().context(SHORT_HEADER)?;
    let frames = u32::from_be_bytes([a, b, c, d]);
    ensure!(
        frames <= LIMIT_ALAC_FRAMES,
        "damaged: a packet cannot hold {frames} frames"
    );
    Ok(bits.into())
}

/// Names what Symphonia has no decoder for.
fn refusal(error: Error, parameters: &AudioCodecParameters) -> anyhow::Error {
    let object_type = parameters.extra_data.as_deref().and_then(<[u8]>::first);
    let name = match (&error, parameters.codec, object_type.map(|byte| byte >> 3)) {
        (Error::Unsupported(_), CODEC_ID_AAC, _) if channels(parameters) > 2 => {
            "AAC with more than 2 channels"
        }
        (Error::Unsupported(_), CODEC_ID_AAC, Some(2 | 5 | 29)) => "HE-AAC",
        (Error::Unsupported(_), CODEC_ID_AAC, _) => "AAC of a profile other than LC",
        (_, CODEC_ID_MP1 | CODEC_ID_MP2, _) => "MPEG layer 1 or 2 (MP2)",
        _ => return explain(error),
    };
    unsupported(name)
}

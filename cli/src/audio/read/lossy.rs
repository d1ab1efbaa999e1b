//! MP3 and Ogg Vorbis, through Symphonia. FLAC inside Ogg or behind an ID3 tag comes here too.

use super::tally::Tally;
use super::{Decoder, Source, check_channels};
use crate::audio::{Encoding, Format};
use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType, probe::Hint};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};

const NOT_AUDIO: &str = "not a WAV, AIFF, FLAC, MP3 or Ogg Vorbis file";

pub struct Lossy {
    packets: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    format: Format,
    promised_frames: Option<u64>,
    frames_read: u64,
    tally: Tally,
}

impl Lossy {
    pub fn new(source: impl Source, magic: &[u8]) -> Result<Self> {
        let tally = Tally::default();
        // Allowed to seek, Symphonia guesses the length of an MP3 that states none, and cuts the
        // audio to its guess.
        let source = ReadOnlySource::new(tally.count(source));
        let stream = MediaSourceStream::new(Box::new(source), Default::default());
        let packets = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|error| match magic {
                b"OggS" | [b'I', b'D', b'3', _] => explain(error),
                _ => anyhow!(NOT_AUDIO),
            })?;
        let track = packets.default_track(TrackType::Audio).context(NOT_AUDIO)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let codec = codec.context(NOT_AUDIO)?;
        let format = Format {
            rate: codec.sample_rate.context(NOT_AUDIO)?,
            channels: codec.channels.as_ref().map_or(0, |set| set.count()),
            // Lossy codecs have no depth, and can decode to more than full scale.
            encoding: codec
                .bits_per_sample
                .map_or(Encoding::Float32, Encoding::packed),
            speakers: None,
        };
        check_channels(format.channels)?;
        // Symphonia 0.6 undoes channel coupling in the wrong order, which garbles surround sound.
        let is_surround_vorbis = codec.codec == CODEC_ID_VORBIS && format.channels > 2;
        ensure!(
            !is_surround_vorbis,
            "Vorbis with more than 2 channels is not supported; convert the file to WAV"
        );
        let options = AudioDecoderOptions::default().gapless(true).verify(true);
        let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &options);
        Ok(Self {
            decoder: decoder.map_err(explain)?,
            track: track.id,
            promised_frames: track.num_frames,
            packets,
            format,
            frames_read: 0,
            tally,
        })
    }

    fn check_whole(&mut self) -> Result<()> {
        let (present, promised) = (self.frames_read, self.promised_frames.unwrap_or(0));
        ensure!(present >= promised, super::truncated(present, promised));
        let is_intact = self.decoder.finalize().verify_ok != Some(false);
        ensure!(is_intact, "damaged: the audio does not match its checksum");
        Ok(())
    }
}

impl Decoder for Lossy {
    fn format(&self) -> Format {
        self.format
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        samples.clear();
        while samples.is_empty() {
            let Some(packet) = self.packets.next_packet().map_err(explain)? else {
                return self.check_whole();
            };
            if packet.track_id != self.track {
                continue;
            }
            let audio = self.decoder.decode(&packet).map_err(explain)?;
            if (audio.spec().rate(), audio.num_planes()) != (self.format.rate, self.format.channels)
            {
                bail!("its sample rate or channel count changes part-way");
            }
            self.frames_read += audio.frames() as u64;
            audio.copy_to_vec_interleaved(samples);
        }
        Ok(())
    }

    fn bytes_read(&self) -> u64 {
        self.tally.bytes()
    }
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(cause) => super::explain_io(cause),
        Error::Unsupported(_) => anyhow!(NOT_AUDIO),
        Error::ResetRequired => anyhow!("it chains several streams; split it first"),
        other => anyhow!("damaged: {other}"),
    }
}

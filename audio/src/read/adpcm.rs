//! The IMA and Microsoft ADPCM that dictaphones write into WAV files, a block at a time.
//! Symphonia decodes the blocks. This finds them, and cuts the filling off the last one.

use super::codec::Codec;
use super::decoder::{CUT_SHORT, Decoder, Findings, unsupported};
use super::input::Input;
use crate::{Format, tag};
use anyhow::{Result, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};
use symphonia::core::packet::Packet;

/// What the `fmt` chunk says of the blocks.
#[derive(Clone, Copy)]
pub struct Blocks {
    pub code: u16,
    pub bits: u32,
    pub bytes: usize,
}

impl Blocks {
    /// The frames in the first `bytes` of one. It starts with a frame or two in full.
    fn frames(self, bytes: usize, channels: usize) -> usize {
        let (header, first, group) = match self.code {
            tag::MS_ADPCM => (7 * channels, 2, 1),
            _ => (
                4 * channels,
                1,
                if channels == 1 { 1 } else { 4 * channels },
            ),
        };
        let rest = bytes.checked_sub(header);
        rest.map_or(0, |rest| first + rest / group * group * 2 / channels)
    }
}

pub struct Adpcm {
    /// From the next block on.
    input: Input,
    blocks: Blocks,
    codec: Codec,
    /// Both are `None` if the file does not say.
    bytes_left: Option<u64>,
    frames_left: Option<u64>,
    end: u64,
}

impl Adpcm {
    /// `input` starts at the first block, and `end` is where the file's last chunk ends.
    pub fn new(
        input: Input,
        format: Format,
        blocks: Blocks,
        [bytes, frames]: [Option<u64>; 2],
        end: u64,
    ) -> Result<Self> {
        if blocks.bits != 4 || format.channels > 2 {
            return Err(unsupported(
                "ADPCM of other than 4 bits, or with more than 2 channels",
            ));
        }
        let block_frames = blocks.frames(blocks.bytes, format.channels) as u64;
        ensure!(
            block_frames > 0,
            "damaged: a block cannot have {} bytes",
            blocks.bytes
        );
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(match blocks.code {
                tag::MS_ADPCM => CODEC_ID_ADPCM_MS,
                _ => CODEC_ID_ADPCM_IMA_WAV,
            })
            .with_sample_rate(format.rate)
            .with_channels(Channels::Discrete(format.channels as u16))
            .with_bits_per_sample(16)
            .with_frames_per_block(block_frames)
            .with_max_frames_per_packet(block_frames);
        Ok(Self {
            input,
            blocks,
            codec: Codec::new(&parameters)?,
            bytes_left: bytes,
            frames_left: frames,
            end,
        })
    }
}

impl Decoder for Adpcm {
    fn format(&self) -> Format {
        self.codec.format
    }

    fn read(&mut self, samples: &mut Vec<f32>, _: &mut Findings) -> Result<()> {
        let (size, channels) = (self.blocks.bytes, self.codec.format.channels);
        let wanted = self.bytes_left.unwrap_or(u64::MAX).min(size as u64);
        let mut block = self.input.peek(0, wanted as usize)?;
        ensure!(
            self.bytes_left.is_none() || block.len() as u64 == wanted,
            CUT_SHORT
        );
        self.input = self.input.after(wanted);
        self.bytes_left = self.bytes_left.map(|left| left - wanted);

        let mut frames = self.blocks.frames(block.len(), channels) as u64;
        // The stated length is believed only if it ends in the last block, which is filled out.
        if let (Some(0), Some(left @ 1..)) = (self.bytes_left, self.frames_left) {
            frames = frames.min(left);
        }
        self.frames_left = self.frames_left.map(|left| left.saturating_sub(frames));
        samples.clear();
        if frames > 0 {
            block.resize(size, 0);
            let length = self.blocks.frames(size, channels) as u64;
            let packet = Packet::new(0, Default::default(), length.into(), block);
            self.codec.decode(packet, samples)?;
            samples.truncate(frames as usize * channels);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<u64> {
        Ok(self.end)
    }
}

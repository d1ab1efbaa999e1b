//! Audio files and pipes, streamed in blocks of one `f32` vector per channel.
//!
//! A [`Reader`] knows a file by its contents, and a [`Writer`] makes WAV or FLAC. Their errors and
//! warnings are worded for the user of a command. The crate knows nothing of voices.

mod encoding;
mod g711;
pub mod interrupt;
mod metadata;
mod read;
pub mod standard;
mod write;

pub use encoding::Encoding;
pub use metadata::{Change, Metadata};
pub use read::Reader;
pub use write::{Container, Peaks, Writer};

/// Far more than any recorder writes, so a larger count is taken for damage.
const MOST_CHANNELS: usize = 256;

/// What an output keeps of its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    /// In hertz.
    pub rate: u32,
    /// From 1 to 256.
    pub channels: usize,
    /// How a sample is stored.
    pub encoding: Encoding,
    /// The channel mask of an extensible WAV.
    pub speakers: Option<u32>,
}

impl Format {
    /// Of one of its channels.
    pub fn mono(self) -> Self {
        match self.channels {
            1 => self,
            _ => Self {
                channels: 1,
                speakers: None,
                ..self
            },
        }
    }

    fn frame_bytes(&self) -> usize {
        self.channels * self.encoding.bytes()
    }
}

/// WAV's format tags.
mod tag {
    pub const INTEGER: u16 = 1;
    pub const MS_ADPCM: u16 = 2;
    pub const FLOAT: u16 = 3;
    pub const A_LAW: u16 = 6;
    pub const MU_LAW: u16 = 7;
    pub const IMA_ADPCM: u16 = 0x11;
    pub const EXTENSIBLE: u16 = 0xFFFE;
}

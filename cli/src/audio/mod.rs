//! Audio files, streamed in blocks of one `f32` vector per channel.

mod encoding;
mod g711;
mod metadata;
mod read;
mod write;

pub use encoding::Encoding;
pub use metadata::{Change, Metadata};
pub use read::Reader;
pub(crate) use write::{Container, Peaks, Writer};

use glottis_dsp::{Config, Mode};

/// What an output keeps of its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    /// In hertz.
    pub rate: u32,
    /// Within [`Config::CHANNELS`].
    pub channels: usize,
    /// How a sample is stored.
    pub encoding: Encoding,
    /// The channel mask of an extensible WAV.
    pub speakers: Option<u32>,
}

impl Format {
    pub(crate) fn config(&self, mode: Mode) -> Config {
        Config::new(f64::from(self.rate), self.channels, mode)
    }

    /// Of one of its channels.
    pub(crate) fn mono(self) -> Self {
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

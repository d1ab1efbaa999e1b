//! What the readers of all formats share: their interface, and the words for what goes wrong.

use crate::{Format, MOST_CHANNELS, Metadata};
use anyhow::{Error, Result, anyhow, ensure};
use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::io::{self, ErrorKind};

pub const CUT_SHORT: &str = "truncated: it ends part-way through its stream";
const READ_TO_THE_CUT: &str = "it was cut short, and is read up to the cut";
pub const SHORT_HEADER: &str = "truncated or damaged: its header is incomplete";

/// One recording. A file may hold several, end to end.
pub trait Decoder {
    fn format(&self) -> Format;

    /// Replaces `samples` with the next frames, interleaved, or with none at the end.
    fn read(&mut self, samples: &mut Vec<f32>, findings: &mut Findings) -> Result<()>;

    /// Once all is read, the number of bytes that the recording took up.
    fn end(&mut self) -> Result<u64>;
}

/// What a file holds besides its sound, and what the user should hear about it.
#[derive(Default)]
pub struct Findings {
    pub metadata: Metadata,
    pub warnings: BTreeSet<&'static str>,
    /// The silence that has been put into gaps.
    pub filled_seconds: f64,
}

impl Findings {
    /// For a stream whose recorder was stopped short.
    pub fn warn_of_cut(&mut self) {
        self.warnings.insert(READ_TO_THE_CUT);
    }

    pub fn is_cut(&self) -> bool {
        self.warnings.contains(READ_TO_THE_CUT)
    }

    pub fn warn_of_false_length(&mut self) {
        let warning = "it holds more audio than its header states, and all of it is read";
        self.warnings.insert(warning);
    }
}

/// Checked before a header's count is divided by, or allocated for.
pub fn check_channels(count: usize) -> Result<()> {
    ensure!(
        (1..=MOST_CHANNELS).contains(&count),
        "a channel count of {count} is outside 1 to {MOST_CHANNELS}"
    );
    Ok(())
}

pub fn truncated(present: u64, promised: u64) -> String {
    format!("truncated: it holds {present} of the {promised} frames that its header promises")
}

/// Why a file is not read, where FFmpeg may well read it.
#[derive(Debug)]
pub struct Foreign(pub String);

impl Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn unsupported(name: impl Display) -> Error {
    anyhow!(Foreign(format!("{name} is not supported")))
}

pub fn explain_io(cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::UnexpectedEof => anyhow!(CUT_SHORT),
        _ => cause.into(),
    }
}

pub fn explain(error: symphonia::core::errors::Error) -> Error {
    use symphonia::core::errors::Error::{IoError, Unsupported};
    match error {
        // Symphonia's word for a packet that ends too soon.
        IoError(cause) if cause.kind() == ErrorKind::Other => anyhow!("damaged: {cause}"),
        IoError(cause) => explain_io(cause),
        Unsupported(what) => anyhow!(Foreign(format!(
            "damaged, or of a kind that is not supported ({what})"
        ))),
        other => anyhow!("damaged: {other}"),
    }
}

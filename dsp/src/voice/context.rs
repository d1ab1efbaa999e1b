//! What every stage of a voice may read during one hop.

use super::formant::TapeClock;
use crate::Settings;
use crate::analysis::Analysis;
use crate::analysis::aperiodicity::Shares;
use crate::analysis::envelope::InverseFilter;
use crate::clock::{Hop, InputTime, OutputTime};
use crate::melody::Line;
use crate::signal::history::History;
use crate::signal::sinc;
use crate::signal::units::Samples;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub hop: Hop,
    pub analysis: &'a Analysis,
    /// The settings that came with this hop's input.
    pub settings: &'a Settings,
    /// The pitch to sing.
    pub line: Line,
    pub input: Input<'a>,
}

/// The sound that a voice is made from: the [`Analysis`]'s own, or Formant's resampled copy.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub channels: &'a [History],
    pub filter: &'a InverseFilter,
    /// Each channel's residual over the hop, for sound that stays in place.
    pub residual: &'a [Vec<f32>],
    pub noise: &'a Shares,
    /// The clock of `channels`.
    pub clock: TapeClock<'a>,
    /// Whether `residual` is of other sound than came in.
    pub is_changed: bool,
}

impl<'a> Context<'a> {
    pub fn new(hop: Hop, analysis: &'a Analysis, settings: &'a Settings, line: Line) -> Self {
        let input = Input {
            channels: &analysis.channels,
            filter: &analysis.envelope.filter,
            residual: &analysis.residual,
            noise: &analysis.aperiodicity.shares,
            clock: TapeClock::default(),
            is_changed: false,
        };
        Self {
            hop,
            analysis,
            settings,
            line,
            input,
        }
    }

    /// The latest instant of the input that can sound `at` this one, in a piece that plays from now
    /// until `reach` after it. The piece is read as it plays, and must never pass what has arrived.
    pub fn latest_source(&self, at: OutputTime, reach: Samples) -> InputTime {
        let (hop, clock) = (self.hop, self.input.clock);
        let speed = clock.coming_speed(hop.input(at));
        let margin = speed * sinc::REACH as f64 + clock.lag(speed);
        let ahead = |time: Samples| speed * time - (at + time - hop.until) / hop.duration;
        hop.input(hop.until) + self.analysis.lookahead
            - margin
            - ahead(hop.until - at).max(ahead(reach))
    }
}

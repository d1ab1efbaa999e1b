//! All that is measured of the input, once a hop. Voices only read it.

pub mod aperiodicity;
mod channel_selector;
mod closures;
pub mod envelope;
pub mod marks;
pub mod notes;
mod offset;
mod pauses;
mod pitch;
pub mod pulse;
mod register;

use crate::Settings;
use crate::clock::{Hop, InputTime};
use crate::signal::history::History;
use crate::signal::level_meter::LevelMeter;
use crate::signal::resample::Resampler;
use crate::signal::units::Samples;
use crate::timing::Timing;
use aperiodicity::Aperiodicity;
use channel_selector::ChannelSelector;
use closures::Closures;
use envelope::{Detail, Envelope};
use marks::Marks;
use notes::NoteTracker;
use offset::Offset;
use pauses::Pauses;
use pitch::PitchTracker;
use pulse::PulseMeter;
use register::Register;

/// The range of voices, from a bass to the whistle register, with a margin so that vibrato on the outermost notes stays inside.
pub const LOWEST_HZ: f64 = 52.0;
pub const HIGHEST_HZ: f64 = 2400.0;
/// Covers the look-ahead, and behind it a few of the longest cycles and the level's window.
pub const MEMORY_SECONDS: f64 = 0.3;
/// Grains reach this far outside a voiced run.
const VOICE_MARGIN_SECONDS: f64 = 0.015;

/// The measurements that cost time and that only some settings use.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    pub detail: Detail,
    pub pulse: bool,
    pub notes: bool,
}

impl Needs {
    /// What serves two voices.
    pub fn or(self, other: Self) -> Self {
        Self {
            detail: self.detail,
            pulse: self.pulse || other.pulse,
            notes: self.notes || other.notes,
        }
    }
}

/// The input's recent past, and everything known about it.
pub struct Analysis {
    /// The channels as they came.
    pub channels: Vec<History>,
    /// The one signal that stands for all of them.
    pub mix: History,
    /// The mix at the lower rate at which pitch and closures are measured.
    narrow: History,
    /// Of each channel.
    pub levels: Vec<LevelMeter>,
    pub offsets: Vec<Offset>,
    pub marks: Marks,
    /// Whether the hop lies in a voiced run, or within a grain's reach of one.
    pub near_voice: bool,
    pub pauses: Pauses,
    pub envelope: Envelope,
    /// Each channel's LP residual over the hop.
    pub residual: Vec<Vec<f32>>,
    pub aperiodicity: Aperiodicity,
    pub pulse: PulseMeter,
    pub follows_pulse: bool,
    pub notes: NoteTracker,
    pub register: Register,
    /// The least by which the input is ahead of the end of the hop.
    pub lookahead: Samples,
    selector: ChannelSelector,
    decimator: Resampler,
    pitch: PitchTracker,
    closures: Closures,
    margin: Samples,
    scratch: Vec<f32>,
}

impl Analysis {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        let Timing { rate, hop, .. } = *timing;
        let history = History::new(rate.count(MEMORY_SECONDS));
        Self {
            channels: vec![history.clone(); channels],
            mix: history,
            narrow: History::new(timing.narrow().count(MEMORY_SECONDS)),
            levels: vec![LevelMeter::new(hop, timing.hops().count(MEMORY_SECONDS)); channels],
            offsets: vec![Offset::new(timing.hops()); channels],
            marks: Marks::new(),
            near_voice: false,
            pauses: Pauses::new(timing),
            envelope: Envelope::new(timing),
            residual: vec![vec![0.0; hop]; channels],
            aperiodicity: Aperiodicity::new(timing),
            notes: NoteTracker::new(rate),
            register: Register::new(rate, timing.hops()),
            pulse: PulseMeter::new(timing),
            follows_pulse: false,
            lookahead: timing.grain_lookahead() as f64,
            selector: ChannelSelector::new(timing.hops(), channels),
            decimator: Resampler::new(timing.decimation, 6, 0.7),
            pitch: PitchTracker::new(timing.narrow(), timing.live),
            closures: Closures::new(timing),
            margin: rate.samples(VOICE_MARGIN_SECONDS),
            scratch: vec![0.0; hop],
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(History::reset);
        self.mix.reset();
        self.narrow.reset();
        self.levels.iter_mut().for_each(LevelMeter::reset);
        self.offsets.iter_mut().for_each(Offset::reset);
        self.marks.reset();
        self.pauses.reset();
        self.envelope.reset();
        self.aperiodicity.reset();
        self.pulse.reset();
        self.notes.reset();
        self.register.reset();
        self.selector.reset();
        self.pitch.reset();
        self.closures.reset();
    }

    /// Takes the newest hop of every channel, and tracks its pitch and level.
    pub fn listen(&mut self, hop: &[Vec<f32>], settings: &Settings) {
        for (history, channel) in self.channels.iter_mut().zip(hop) {
            history.push(channel);
        }
        for ((level, offset), channel) in self.levels.iter_mut().zip(&mut self.offsets).zip(hop) {
            level.push(channel);
            offset.follow(level);
        }
        self.mix.push(self.selector.run(hop, &mut self.scratch));
        let (mix, first) = (&self.mix, self.narrow.end());
        let fresh = self.decimator.down(mix, first, &mut self.scratch);
        self.narrow.push(fresh);
        self.pitch.listen(fresh, settings);
        self.pauses.listen(
            mix.latest(hop[0].len()),
            &self.pitch,
            self.narrow.end() as f64,
        );
    }

    /// Measures the rest for the hop about to be sung, a look-ahead behind the newest input. This
    /// is left as late as it can be, because the pitch track keeps improving until then.
    pub fn measure(&mut self, hop: Hop, needs: Needs) {
        let (now, marks) = (hop.input(hop.from), &mut self.marks);
        // A few cycles of rumble often look alike, but no run starts in a pause.
        if marks.is_open() || self.pauses.admits_voice() {
            self.closures
                .advance(hop.input(hop.until), &self.narrow, &self.pitch, marks);
        }
        let run = marks.run_near(now, self.margin);
        self.near_voice = run.is_some();

        self.envelope.follow(
            &self.mix,
            marks,
            now,
            self.near_voice.then_some(needs.detail),
        );
        let filter = self.envelope.filter.now();
        for (residual, signal) in self.residual.iter_mut().zip(&self.channels) {
            filter.residual_from(signal, now.0 as i64, residual);
        }
        // Stretched in time, the input has no noise of its own to offer at this instant.
        if !hop.is_stretched() {
            self.aperiodicity.follow(&self.mix, marks, now);
        }
        self.follows_pulse = needs.pulse;
        if let Some(run) = run.filter(|_| needs.pulse) {
            self.pulse.follow(
                &self.mix,
                run.mark(run.cycle(now).ceil()),
                self.envelope.is_new(),
            );
        }
        self.register
            .follow(&self.marks, &self.levels[self.selector.chosen]);
        match needs.notes {
            true => self.notes.follow(&self.marks, now),
            false => self.notes.reset(),
        }
    }

    /// Whole cycles of one of the signals up to `time`, or the newest. Their power does not ripple.
    pub fn cycles_until<'a>(
        &self,
        signal: &'a History,
        time: InputTime,
        period: Samples,
    ) -> &'a [f32] {
        let length = ((self.margin / period).ceil() * period) as i64;
        signal.slice((time.0 as i64).min(signal.end()) - length, length as usize)
    }

    /// The end of the input.
    pub fn end(&self) -> InputTime {
        InputTime(self.mix.end() as f64)
    }

    /// The channel that the mix follows.
    pub fn chosen_channel(&self) -> usize {
        self.selector.chosen
    }

    /// The sign of the residual's pulses in this recording.
    pub fn polarity(&self) -> f32 {
        self.closures.polarity()
    }
}

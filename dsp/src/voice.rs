//! The voice's way through, one hop at a time: `listen` analyses the newest input, and `sing`
//! makes the output a look-ahead behind it.

use crate::analysis::Analysis;
use crate::analysis::envelope::Detail;
use crate::signal::units::Samples;
use crate::signal::vector::{mix_into, ramp};
use crate::stream::control_delay::{ControlDelay, Controls};
use crate::stream::timing::Timing;
use crate::synthesis::breath::Breath;
use crate::synthesis::engines::Traits;
use crate::synthesis::excitation::Excitation;
use crate::synthesis::level::Level;
use crate::synthesis::noise_bands::NoiseBands;
use crate::synthesis::schedule::{Cue, Schedule, Voiced};
use crate::synthesis::shape::Shape;
use crate::synthesis::tract::{Need, Request, Tract};
use crate::{Settings, Shaping};

/// Once no stage has touched the sound for this long, the filters have rung out and the output
/// differs from the input only by rounding, which is then faded out.
const SETTLE_SECONDS: f64 = 0.08;
/// Grains and their ringing reach this far outside a voiced run. Beyond it, stages may rest.
const VOICE_MARGIN_SECONDS: f64 = 0.015;
/// After this long untouched, the ringing is 40 dB down and the level has nothing to correct.
const CALM_SECONDS: f64 = 0.035;

pub struct Voice {
    timing: Timing,
    /// The output's length over the input's.
    duration: f64,
    /// The output time of the next hop.
    now: i64,
    untouched_hops: usize,
    calm_hops: usize,
    settle_hops: usize,
    presence: f32,
    controls: ControlDelay,
    pub analysis: Analysis,
    schedule: Schedule,
    excitation: Excitation,
    noise_bands: NoiseBands,
    breath: Breath,
    tract: Tract,
    shape: Shape,
    level: Level,
}

impl Voice {
    pub fn new(timing: Timing, channels: usize, duration: f64) -> Self {
        crate::signal::sinc::prepare();
        let Timing { rate, hop, .. } = timing;
        let analysis = Analysis::new(rate, channels, hop, timing.hurried);
        let now = -(timing.foresight() as i64);
        Self {
            timing,
            duration,
            now,
            untouched_hops: usize::MAX,
            calm_hops: timing.hops().count(CALM_SECONDS),
            settle_hops: timing.hops().count(SETTLE_SECONDS),
            presence: 0.0,
            controls: ControlDelay::new(4 * timing.lookahead, hop),
            schedule: Schedule::new(&timing, duration, now as f64),
            excitation: Excitation::new(rate, rate.every(analysis.factor), channels, hop),
            noise_bands: NoiseBands::new(&timing, channels),
            breath: Breath::new(rate, channels, hop),
            tract: Tract::new(rate, channels, hop),
            shape: Shape::new(rate, channels, hop),
            level: Level::new(&timing, channels, duration),
            analysis,
        }
    }

    /// Until this is called, the first use of an engine or of Sharpness allocates.
    pub fn prepare(&mut self) {
        self.excitation.rebuilder.prepare();
    }

    pub fn reset(&mut self) {
        self.now = -(self.timing.foresight() as i64);
        (self.untouched_hops, self.presence) = (usize::MAX, 0.0);
        self.controls.reset();
        self.analysis.reset();
        self.schedule = Schedule::new(&self.timing, self.duration, self.now as f64);
        self.excitation.reset();
        self.noise_bands.reset();
        self.breath.reset();
        self.tract.reset();
        self.shape.reset();
        self.level.reset();
    }

    pub fn listen(&mut self, hop: &[Vec<f32>], controls: Controls) {
        self.controls.push(controls);
        self.analysis.listen(hop);
        self.level.input.push(hop);
    }

    /// Whether the input is a whole look-ahead past the next hop of output.
    pub fn can_sing(&self) -> bool {
        let until = (self.now + self.timing.hop as i64) as f64 / self.duration;
        let heard = self.analysis.mix.end();
        heard > 0 && heard as f64 >= until + self.timing.foresight() as f64
    }

    pub fn sing(&mut self, out: &mut [Vec<f32>]) {
        let (from, until) = (self.now as f64, (self.now + self.timing.hop as i64) as f64);
        self.now += self.timing.hop as i64;
        let Controls { settings, held } = *self.controls.at((until / self.duration) as i64 - 1);
        let traits = self.excitation.rebuilder.traits(settings.engine);
        let (late, stretching) = (self.timing.band_delay, self.schedule.is_stretching());

        self.analysis.mark_until(until / self.duration);
        let near_voice = self.is_near_voice(from / self.duration);
        let request = self.tract_request(near_voice, &settings, traits);
        self.tract
            .follow(&self.analysis, from / self.duration, &request);

        let cue = Cue {
            cycles: &self.analysis.closures.cycles,
            settings: &settings,
            held,
            from,
            until,
            fills_gaps: !traits.only_windows,
            heard: self.analysis.mix.end() as f64,
        };
        self.excitation
            .render(&mut self.schedule, &cue, &self.analysis, &self.tract, out);
        // Stretched in time, the input has no noise of its own to offer at this instant.
        if !stretching {
            self.noise_bands.follow(&self.analysis, from);
        }
        self.noise_bands.run(out, self.excitation.dry(), near_voice);
        let breathed = self.breath.add(
            out,
            settings.breath,
            self.schedule.last(),
            from - late as f64,
        );
        self.tract.filter(out, late);
        let shaped = self.shape_pulse(out, &settings);

        let untouched =
            self.excitation.untouched && self.tract.is_untouched() && !breathed && !shaped;
        let periods = self
            .voiced()
            .map(|voiced| (voiced.period, voiced.new_period()));
        let calm = self.is_calm() && untouched && !stretching;
        self.level
            .run(out, (until - late as f64) / self.duration, periods, calm);
        self.untouched_hops = if untouched {
            self.untouched_hops.saturating_add(1)
        } else {
            0
        };
    }

    fn is_near_voice(&self, input_time: Samples) -> bool {
        let margin = self.timing.rate.samples(VOICE_MARGIN_SECONDS);
        let cycles = &self.analysis.closures.cycles;
        self.voiced().is_some() || cycles.period_near(input_time, margin).is_some()
    }

    fn is_calm(&self) -> bool {
        self.untouched_hops >= self.calm_hops
    }

    fn tract_request(&self, near_voice: bool, settings: &Settings, traits: Traits) -> Request {
        let need = match (near_voice, self.is_calm()) {
            (true, _) => Need::Envelope,
            (false, false) => Need::Ringing,
            (false, true) => Need::Nothing,
        };
        let octaves = self
            .voiced()
            .map_or(0.0, |voiced| voiced.ratio.log2().abs());
        // A close envelope can ring out of bounds if it is fitted late, or its formants are moved.
        let detail = match (self.timing.hurried, settings.formant != 0.0) {
            (true, _) => Detail::HURRIED,
            (false, true) => Detail::SMOOTH,
            (false, false) => traits.detail,
        };
        Request {
            need,
            formant: settings.formant,
            widening: traits.widening * octaves,
            detail,
        }
    }

    /// Applies the model shaping, and says whether that changed the sound.
    fn shape_pulse(&mut self, hop: &mut [Vec<f32>], settings: &Settings) -> bool {
        let factors = match settings.shaping {
            Shaping::Model => settings.quotients_at(self.schedule.ratio()),
            Shaping::Warp => [1.0; 3],
        };
        if let Some(voiced) = self.voiced().filter(|_| factors != [1.0; 3])
            && let Some(run) = voiced.run(&self.analysis.closures.cycles)
        {
            let closure = run.time(voiced.source.floor().min(run.last as f64));
            let meter = &mut self.excitation.rebuilder.meter;
            let pulse = meter.measure(&self.analysis, closure, voiced.period);
            self.shape.learn(pulse.phases(), voiced.period);
        }
        let period = self.voiced().map(|voiced| voiced.new_period());
        self.shape.run(hop, factors, period)
    }

    /// Takes the input away from the hop just sung, which leaves exactly zero at neutral.
    pub fn keep_change(&mut self, sung: &mut [Vec<f32>]) {
        let before = self.presence;
        self.presence = f32::from(self.untouched_hops < self.settle_hops);
        for (channel, input) in sung.iter_mut().zip(&self.analysis.channels) {
            mix_into(
                channel,
                input.slice(self.sung_until() - self.timing.hop as i64, self.timing.hop),
                -1.0,
            );
            ramp(channel, before, self.presence);
        }
    }

    /// The output time at which the hop just sung ends.
    pub fn sung_until(&self) -> i64 {
        self.now - (self.timing.band_delay + self.timing.level_delay) as i64
    }

    /// The settings that belong to the hop just sung.
    pub fn settings(&self) -> &Settings {
        &self
            .controls
            .at((self.sung_until() as f64 / self.duration) as i64 - 1)
            .settings
    }

    /// The cycle being sung.
    pub fn voiced(&self) -> Option<Voiced> {
        self.schedule.last().voiced
    }
}

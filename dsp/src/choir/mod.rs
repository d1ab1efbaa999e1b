//! The lead and four harmony voices, all made from one analysis, and their mix:
//!
//! ```text
//!   cues ─┬→ lead voice ─────────────────────────────────────────────┬→ mix
//!         └→ harmony voices → vowels only → pan → delay → less hiss ─┘
//! ```
//!
//! Every voice passes unvoiced sound as it came, so five would make it five times as loud. Only
//! the lead's is heard, at the level of the loudest voice.

mod bus;
mod consonants;
mod hiss;
mod part;
mod vowels;

use crate::analysis::{Analysis, Needs};
use crate::clock::Hop;
use crate::control_stage::{ControlStage, Cue, Singer};
use crate::melody::PARTS;
use crate::signal::smoother::Smoother;
use crate::signal::vector::{mix_ramped, ramp};
use crate::timing::Timing;
use crate::voice::{Context, Voice, Voiced};
use bus::Bus;
pub use bus::WIDEST_SPREAD_SECONDS;
use consonants::Consonants;
use part::Part;
use vowels::{Edges, Vowels};

/// The smoothing of gains and pans. A voice takes about 25 ms to enter or leave.
const FADE_SECONDS: f64 = 0.005;
/// The harmony voices sing vowels only, with edges so sharp that no consonant is heard twice.
const SUNG: Edges = Edges {
    before_seconds: 0.007,
    fade_seconds: 0.0015,
};

/// A gain at the start and at the end of a hop.
type Ramp = (f32, f32);

/// How one hop was mixed.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    /// The gain of the lead and its consonants.
    pub lead: Ramp,
    /// The sum of every voice's gain, and at least 1.
    pub headroom: f32,
    /// The share of the harmony voices' noise that brings the lead's up to the loudest voice.
    noise: f32,
}

pub struct Choir {
    inputs: usize,
    lead: Voice,
    lead_gain: Smoother,
    smoothing: f32,
    parts: [Part; PARTS],
    vowels: Vowels,
    consonants: Consonants,
    bus: Bus,
}

impl Choir {
    pub fn new(timing: &Timing, inputs: usize, outputs: usize) -> Self {
        Self {
            inputs,
            lead: Voice::new(timing, inputs, 0),
            lead_gain: Smoother::default(),
            smoothing: timing.hops().smoothing(FADE_SECONDS),
            parts: std::array::from_fn(|index| Part::new(timing, inputs, index)),
            vowels: Vowels::new(timing, SUNG),
            consonants: Consonants::new(timing),
            bus: Bus::new(timing, inputs, outputs),
        }
    }

    /// Until this is called, the first use of a harmony voice or of an engine allocates.
    pub fn prepare(&mut self) {
        self.lead.prepare();
        self.parts.iter_mut().for_each(Part::prepare);
    }

    pub fn reset(&mut self) {
        self.lead.reset();
        self.lead_gain = Smoother::default();
        self.parts.iter_mut().for_each(Part::reset);
        self.vowels.reset();
        self.consonants.reset();
        self.bus.reset();
    }

    /// What the analysis must measure for the next hop.
    pub fn needs(&self, controls: &ControlStage) -> Needs {
        let parts = self.parts.iter().filter_map(|part| part.needs(controls));
        parts.fold(self.lead.needs(controls.reach()), Needs::or)
    }

    /// Writes the hop [`Timing::finished`].
    pub fn sing(
        &mut self,
        hop: Hop,
        analysis: &Analysis,
        controls: &ControlStage,
        out: &mut [Vec<f32>],
    ) -> Balance {
        let (lead, spare) = out.split_at_mut(self.inputs);
        sing(
            &mut self.lead,
            &controls.cue(Singer::Lead),
            hop,
            analysis,
            lead,
        );

        let vowel = self.vowels.follow(analysis, hop);
        // Starting a voice costs several hops' work, so only one starts in a hop.
        let starting = self.parts.iter().position(|part| part.waits(controls));
        if let Some(index) = starting {
            self.parts[index].start(hop);
        }
        let sing = |part: &mut Part| part.sing(hop, analysis, controls, vowel, &mut self.bus);
        let gains = self.parts.each_mut().map(sing);

        let balance = Balance::of(
            self.lead_gain
                .step(controls.mix().lead / 100.0, self.smoothing),
            gains,
            vowel,
            self.consonants
                .follow(analysis, hop, controls.mix().consonants),
        );
        for channel in &mut *lead {
            ramp(channel, balance.lead.0, balance.lead.1);
        }
        spare
            .iter_mut()
            .for_each(|channel| channel.copy_from_slice(&lead[0]));
        // Voices that are spread apart no longer add their noise in phase, so it can stay.
        let apart = (f64::from(controls.mix().spread) / 1000.0 / bus::LATEST_SECONDS).min(1.0);
        let noise = balance.noise.max(apart as f32);
        self.bus.play(analysis.aperiodicity.shares, noise, out);
        balance
    }

    /// The cycle that the lead is singing.
    pub fn lead(&self) -> Option<Voiced> {
        self.lead.voiced()
    }

    /// The cycles that the harmony voices are singing.
    pub fn harmony(&self) -> [Option<Voiced>; PARTS] {
        self.parts.each_ref().map(Part::voiced)
    }
}

fn sing(voice: &mut Voice, cue: &Cue, hop: Hop, analysis: &Analysis, out: &mut [Vec<f32>]) {
    let context = Context::new(hop, analysis, &cue.settings, cue.line);
    voice.sing(&context, cue.formant, out);
}

impl Balance {
    /// Takes the lead's share of the dry sound out of a channel, for the outlet to put back. So
    /// neutral nulls exactly, and at high rates the band above hearing passes as it came.
    pub fn keep_change(self, sung: &mut [f32], dry: &[f32]) {
        mix_ramped(sung, dry, -self.lead.0, -self.lead.1);
    }

    fn of(lead: Ramp, parts: [Ramp; PARTS], vowel: Ramp, consonants: consonants::Gains) -> Self {
        let (before, after) = (parts.map(|it| it.0), parts.map(|it| it.1));
        // What the lead's consonants lack of the loudest voice's level.
        let lacking =
            |lead: f32, parts: [f32; PARTS]| parts.into_iter().fold(lead, f32::max) - lead;
        let added = (
            consonants.level.0 * lacking(lead.0, before),
            consonants.level.1 * lacking(lead.1, after),
        );
        let harmony: f32 = after.iter().sum();
        Self {
            noise: (added.1 / harmony.max(f32::MIN_POSITIVE)).min(1.0),
            lead: (
                lead.0 * consonants.lead.0 + added.0 * (1.0 - vowel.0),
                lead.1 * consonants.lead.1 + added.1 * (1.0 - vowel.1),
            ),
            headroom: (lead.1 + harmony).max(1.0) * consonants.lead.1.max(1.0),
        }
    }
}

//! One voice, made from the shared analysis a hop at a time:
//!
//! ```text
//! formant → schedule → grains → air → glottis → tract ─┬→ pulse filter → level → rest
//!                                                      └─── measured for ──┘
//! ```

mod air;
mod bands;
mod context;
mod engines;
mod formant;
mod glottis;
mod grains;
mod level;
mod mark;
mod pulse_filter;
mod rest;
mod schedule;
#[cfg(test)]
mod tests;
mod tract;
mod window;

pub use context::Context;
pub use mark::Voiced;

use crate::Settings;
use crate::analysis::Needs;
use crate::analysis::envelope::Detail;
use crate::clock::OutputTime;
use crate::melody::Melody;
use crate::signal::{sinc, varispeed};
use crate::timing::Timing;
use air::{Added, Air};
use engines::Method;
use formant::Formant;
use glottis::Glottis;
use glottis::quotients::Quotients;
use grains::Grains;
use level::Level;
use pulse_filter::{Plan, PulseFilter};
use rest::Rest;
use schedule::Schedule;
use tract::Tract;

pub struct Voice {
    timing: Timing,
    seed: u64,
    formant: Formant,
    schedule: Schedule,
    grains: Grains,
    quotients: Quotients,
    plan: Plan,
    air: Air,
    added: Added,
    glottis: Glottis,
    tract: Tract,
    pulse_filter: PulseFilter,
    level: Level,
    rest: Rest,
}

impl Voice {
    /// Voices with different seeds have unrelated noise and irregularity, and take turns at the work
    /// that is done only now and then. The lead's is 0.
    pub fn new(timing: &Timing, channels: usize, seed: u64) -> Self {
        Self {
            timing: *timing,
            seed,
            formant: Formant::new(timing, channels, seed as usize),
            schedule: Schedule::new(timing, timing.first_hop(1.0).from, seed),
            grains: Grains::new(timing, channels),
            quotients: Quotients::new(timing),
            plan: Plan::new(timing, seed as usize),
            air: Air::new(timing, channels),
            added: Added::new(timing.hop, channels),
            glottis: Glottis::new(timing, channels, seed),
            tract: Tract::new(timing, channels),
            pulse_filter: PulseFilter::new(timing, channels),
            level: Level::new(timing, channels),
            rest: Rest::new(timing),
        }
    }

    /// Until this is called, the first use of an engine, of Formant or of Sharpness allocates.
    pub fn prepare(&mut self) {
        sinc::prepare();
        varispeed::prepare();
        self.grains.prepare();
    }

    pub fn reset(&mut self) {
        self.restart(self.timing.first_hop(1.0).from);
    }

    /// Starts afresh, with a hop that begins `at` this time.
    pub fn restart(&mut self, at: OutputTime) {
        self.formant.reset();
        self.schedule = Schedule::new(&self.timing, at, self.seed);
        self.grains.reset();
        self.quotients = Quotients::new(&self.timing);
        self.plan.reset();
        self.air.reset();
        self.glottis.reset();
        self.tract.reset();
        self.pulse_filter.reset();
        self.level.reset();
        self.rest = Rest::new(&self.timing);
    }

    /// What the analysis must measure for the next hop.
    pub fn needs(&self, settings: &Settings) -> Needs {
        let detail = match Method::of(settings.engine).detail {
            Detail::SMOOTH if self.timing.live => Detail::LIVE,
            detail => detail,
        };
        Needs {
            detail,
            notes: Melody::needs_notes(settings),
            pulse: [settings.oq, settings.sq, settings.rq] != [1.0; 3]
                || [settings.follow, settings.effort] != [0.0; 2],
        }
    }

    /// Writes the hop [`Timing::finished`]. `formant` is the knob as it came with the newest input.
    pub fn sing(&mut self, context: &Context, formant: f32, out: &mut [Vec<f32>]) {
        let context = &self.formant.shift(context, formant);
        while let Some(event) = self.schedule.next_event(context) {
            self.grains.follow(event, context);
        }
        let mark = self.schedule.newest();
        let voiced = mark.voiced;
        let edit = self.quotients.follow(context, self.schedule.ratio());
        let offset = self.plan.next(
            context.hop,
            edit.as_ref(),
            self.glottis.warped(),
            voiced,
            self.pulse_filter.gain,
        );
        let mut changed = self.grains.overlap_add(context, out);
        let added = &mut self.added;
        self.air.run(context, voiced, offset, out, added);
        changed |= self
            .glottis
            .run(context, mark, (edit.as_ref(), offset), out, added);
        changed |= self.tract.run(context, voiced, out, added.get());
        self.rest
            .update(changed || added.get().is_some() || self.plan.is_on());
        self.level.measure(context, voiced, self.rest.rests(), out);
        self.pulse_filter.run(context, &self.plan, out, added);
        self.level.apply(out);
        self.rest.pass_input(context, out);
    }

    /// The cycle being sung.
    pub fn voiced(&self) -> Option<Voiced> {
        self.schedule.newest().voiced
    }
}

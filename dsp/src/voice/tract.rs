//! The vocal tract: the LP synthesis filter, which puts the envelope back on the excitation.

use super::context::Context;
use super::engines::Method;
use super::mark::Voiced;
use crate::signal::all_pole::{AllPole, AllPoleState};
use crate::signal::lpc::Predictor;
use crate::signal::smoother::Smoother;
use crate::timing::Timing;

/// The widening's smoothing.
const WIDENING_SECONDS: f64 = 0.008;

pub struct Tract {
    timing: Timing,
    smoothing: f32,
    /// Hertz added to each bandwidth.
    widening: Smoother,
    last_filter: AllPole,
    /// For each channel of the voice, and of the air that is added to it.
    states: [Vec<AllPoleState>; 2],
    has_air: bool,
}

impl Tract {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        Self {
            timing: *timing,
            smoothing: timing.hops().smoothing(WIDENING_SECONDS),
            widening: Smoother::default(),
            last_filter: AllPole::new(&Predictor::flat(0)),
            states: [(); 2].map(|_| vec![AllPoleState::new(timing.hop); channels]),
            has_air: false,
        }
    }

    pub fn reset(&mut self) {
        (self.widening, self.last_filter) =
            (Smoother::default(), AllPole::new(&Predictor::flat(0)));
        self.states[0].iter_mut().for_each(AllPoleState::reset);
        self.has_air = false;
    }

    /// Filters the excitation, and says whether that does more than undo the inverse filter.
    pub fn run(
        &mut self,
        context: &Context,
        voiced: Option<Voiced>,
        hop: &mut [Vec<f32>],
        air: Option<&mut [Vec<f32>]>,
    ) -> bool {
        let (inverse, method) = (
            context.input.filter.now(),
            Method::of(context.settings.engine),
        );
        let widened = voiced.filter(|_| method.widening > 0.0);
        let hertz = widened.map_or(0.0, |cycle| method.widening * cycle.ratio.log2().abs());
        let hertz = f64::from(self.widening.step(hertz as f32, self.smoothing).1);
        let filter = match hertz {
            0.0 => AllPole::new(inverse),
            _ => AllPole::new(&inverse.damped(self.timing.rate.pole(hertz / 2.0) as f32)),
        };
        let [states, air_states] = &mut self.states;
        if !std::mem::replace(&mut self.has_air, air.is_some()) && self.has_air {
            air_states.iter_mut().for_each(AllPoleState::reset);
        }
        let air = air_states.iter_mut().zip(air.unwrap_or_default());
        // The excitation is late by the bands' delay, so it starts under the last hop's filter.
        for (state, channel) in states.iter_mut().zip(hop).chain(air) {
            state.run(
                [&self.last_filter, &filter],
                self.timing.band_delay,
                channel,
            );
        }
        self.last_filter = filter;
        hertz > 0.0 && inverse.order() > 0
    }
}

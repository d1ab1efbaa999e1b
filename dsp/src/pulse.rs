//! The shape of one glottal cycle, and what the quotient controls do to it.

use crate::Settings;
use crate::signal::units::Semitones;

/// The phases of a glottal cycle as fractions of its period, in the order that they happen. The
/// rest of the period is the closed phase. Terms follow Cabral and Oliveira, section 3.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phases {
    /// From the glottal opening to the peak of the flow.
    pub opening: f32,
    /// From the peak of the flow to the closure instant.
    pub closing: f32,
    /// From the closure instant until the folds have sealed.
    pub returning: f32,
}

impl Phases {
    /// A modal voice.
    pub const MODAL: Self = Self {
        opening: 0.40,
        closing: 0.16,
        returning: 0.03,
    };

    /// The share of the cycle for which the folds are apart.
    pub fn open_quotient(&self) -> f32 {
        self.opening + self.closing + self.returning
    }

    /// Opening time over closing time.
    pub fn speed_quotient(&self) -> f32 {
        self.opening / self.closing
    }

    /// The share of the cycle that the folds take to seal.
    pub fn return_quotient(&self) -> f32 {
        self.returning
    }

    /// The phases with each quotient multiplied by its factor. What no glottis could reach
    /// saturates smoothly, and factors of 1 change nothing.
    #[must_use]
    pub fn scaled(&self, oq: f32, sq: f32, rq: f32) -> Self {
        let open = saturate(self.open_quotient(), oq, 0.99);
        let returning = open * saturate(self.returning / self.open_quotient(), rq, 0.5);
        let closing = (open - returning) / (1.0 + sq * self.speed_quotient());
        Self {
            opening: open - returning - closing,
            closing,
            returning,
        }
    }

    /// Where each phase starts, and where the last ends.
    fn edges(&self) -> [f32; 5] {
        [
            0.0,
            self.opening,
            self.opening + self.closing,
            self.open_quotient(),
            1.0,
        ]
    }
}

/// `value * factor`, bending toward `limit` over the last part of the way there.
fn saturate(value: f32, factor: f32, limit: f32) -> f32 {
    let knee = (0.85 * limit).max(value);
    let (wanted, room) = (value * factor, limit - knee);
    if wanted <= knee {
        wanted
    } else if room <= 0.0 {
        knee
    } else {
        knee + room * ((wanted - knee) / room).tanh()
    }
}

/// One cycle of glottal flow, from one opening to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub(crate) flow: [f32; Self::POINTS],
    pub(crate) phases: Phases,
}

impl Pulse {
    pub(crate) const POINTS: usize = 64;

    /// A textbook pulse with these phases, for when there is no voice to measure.
    pub fn model(phases: Phases) -> Self {
        use std::f32::consts::{FRAC_PI_2, PI};
        let [_, peak, closure, sealed, _] = phases.edges();
        // The flow left at the closure, such that its slope carries on into the return phase.
        let slope = FRAC_PI_2 / phases.closing * phases.returning / 3.0;
        let left = slope / (1.0 + slope);
        let flow = std::array::from_fn(|point| match point as f32 / Self::POINTS as f32 {
            t if t < peak => 0.5 - 0.5 * (PI * t / peak).cos(),
            t if t < closure => {
                left + (1.0 - left) * (FRAC_PI_2 * (t - peak) / phases.closing).cos()
            }
            t if t < sealed => left * ((sealed - t) / phases.returning).powi(3),
            _ => 0.0,
        });
        Self { flow, phases }
    }

    pub(crate) fn move_toward(&mut self, other: &Self, share: f32) {
        let (own, new) = (&mut self.phases, other.phases);
        let phases = [
            (&mut own.opening, &new.opening),
            (&mut own.closing, &new.closing),
            (&mut own.returning, &new.returning),
        ];
        for (value, target) in self.flow.iter_mut().zip(&other.flow).chain(phases) {
            *value += (target - *value) * share;
        }
    }

    /// The flow at even steps through the period, from 0 to 1.
    pub fn flow(&self) -> &[f32] {
        &self.flow
    }

    /// The phases of the flow.
    pub fn phases(&self) -> Phases {
        self.phases
    }

    /// The pulse that the quotient controls ask for.
    #[must_use]
    pub fn reshaped(&self, settings: &Settings) -> Self {
        let shift = Semitones(f64::from(settings.pitch));
        let [oq, sq, rq] = settings.quotients_at(shift.ratio());
        let phases = self.phases.scaled(oq, sq, rq);
        let (from, to) = (self.phases.edges(), phases.edges());
        let flow = std::array::from_fn(|point| {
            let t = point as f32 / Self::POINTS as f32;
            let phase = to[1..4].iter().filter(|&&edge| edge <= t).count();
            let along = (t - to[phase]) / (to[phase + 1] - to[phase]);
            let at = (from[phase] + along * (from[phase + 1] - from[phase])) * Self::POINTS as f32;
            let [a, b] = [0, 1].map(|step| self.flow[(at as usize + step) % Self::POINTS]);
            a + (b - a) * at.fract()
        });
        Self { flow, phases }
    }
}

//! The shape of one glottal cycle, and what the quotient controls do to it.

pub(crate) mod lf;

use crate::Settings;
use crate::signal::units::Semitones;
use lf::Lf;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// The harmonics that draw a pulse. Above them its spectrum is a plain slope.
pub(crate) const HARMONICS: usize = 16;
/// One value for each, from the first.
pub(crate) type Harmonics = [Complex64; HARMONICS];

/// The phases of a glottal cycle as fractions of its period, in the order that they happen. The
/// rest of the period is the closed phase. Terms follow Cabral and Oliveira, section 3.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phases {
    /// From the glottal opening to the peak of the flow.
    pub opening: f32,
    /// From the peak of the flow to the closure instant.
    pub closing: f32,
    /// The time constant with which the flow dies away after the closure instant.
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

/// The phases that were fitted to a voice, and how unsure they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub phases: Phases,
    /// The share by which the open phase may be wrong.
    pub open_error: f64,
    /// The share of the return that the harmonics did not pin down. A real closure is rounded on
    /// both sides, and the model has only the return to stand for that, so half counts as closing.
    pub unsure_return: f32,
}

impl Estimate {
    /// The phases that these factors on the open, speed and return quotients lead to.
    pub fn edited(&self, [oq, sq, rq]: [f32; 3]) -> Phases {
        let speed = self.phases.speed_quotient();
        let closing = (1.0 + speed) / (1.0 + sq * speed);
        self.phases
            .scaled(oq, sq, rq * closing.powf(0.5 * self.unsure_return))
    }
}

/// One cycle of glottal flow, from one opening to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    flow: [f32; Self::POINTS],
    estimate: Estimate,
    /// The measured derivative less the model's, with time 0 at the closure.
    detail: Option<Harmonics>,
}

impl Pulse {
    const POINTS: usize = 64;

    /// The Liljencrants-Fant pulse with these phases, for when there is no voice to measure.
    pub fn model(phases: Phases) -> Self {
        Self::fitted(Estimate {
            phases,
            open_error: 0.0,
            unsure_return: 0.0,
        })
    }

    pub(crate) fn fitted(estimate: Estimate) -> Self {
        Self::draw(estimate, None)
    }

    /// This fit, drawn from the measured harmonics of the flow's derivative at any scale.
    pub(crate) fn with_source(&self, source: &Harmonics) -> Self {
        let model = Lf::new(self.phases()).spectrum(0.0);
        let flows = |other: &Harmonics| {
            let product = |n: usize| (other[n] * model[n].conj()).re / ((n + 1) * (n + 1)) as f64;
            (0..HARMONICS).map(product).sum::<f64>()
        };
        let scale = flows(&model) / flows(source);
        let detail = std::array::from_fn(|n| source[n] * scale - model[n]);
        Self::draw(self.estimate, scale.is_finite().then_some(detail))
    }

    fn draw(estimate: Estimate, detail: Option<Harmonics>) -> Self {
        let model = Lf::new(estimate.phases);
        let integral =
            |n: usize, value: Complex64| value / Complex64::new(0.0, TAU * (n + 1) as f64);
        let added: Harmonics = std::array::from_fn(|n| integral(n, detail.unwrap_or_default()[n]));
        let flow: [f64; Self::POINTS] = std::array::from_fn(|point| {
            let time = point as f64 / Self::POINTS as f64;
            model.flow(time) + wave(&added, time - model.closure())
        });
        let height = flow.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        Self {
            flow: flow.map(|value| (value / height).max(0.0) as f32),
            estimate,
            detail,
        }
    }

    /// The flow at even steps through the period, from 0 to 1.
    pub fn flow(&self) -> &[f32] {
        &self.flow
    }

    /// The phases of the flow.
    pub fn phases(&self) -> Phases {
        self.estimate.phases
    }

    /// Whether the flow is estimated from the sound, with a fitted vocal tract taken off. If not, it is a model
    /// pulse: on a high note or in a poor recording, the one that fits the voice best.
    pub fn is_measured(&self) -> bool {
        self.detail.is_some()
    }

    /// The pulse that comes out with these settings. Glottis Live gives its spectrum, but not its
    /// outline.
    #[must_use]
    pub fn reshaped(&self, settings: &Settings) -> Self {
        let shift = Semitones(f64::from(settings.pitch));
        let factors = settings
            .with_effort(settings.effort)
            .quotients_at(shift.ratio());
        if factors == [1.0; 3] {
            return *self;
        }
        let phases = self.estimate.edited(factors);
        let filter = |detail: Harmonics| {
            let [old, new]: [Harmonics; 2] =
                [self.phases(), phases].map(|it| Lf::new(it).spectrum(self.estimate.open_error));
            std::array::from_fn(|n| detail[n] * new[n] / old[n])
        };
        Self::draw(
            Estimate {
                phases,
                ..self.estimate
            },
            self.detail.map(filter),
        )
    }
}

/// The periodic wave with these Fourier coefficients, at a time in cycles.
fn wave(harmonics: &Harmonics, time: f64) -> f64 {
    let turn = Complex64::cis(TAU * time);
    2.0 * harmonics
        .iter()
        .rfold(Complex64::ZERO, |sum, value| (sum + value) * turn)
        .re
}

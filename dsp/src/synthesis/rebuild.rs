//! Makes a whole grain ahead of time: warp, engine, window, sharpen, and its exact place.

use super::cycle::Cycle;
use super::engines::{Limits, Methods, Span, Traits};
use super::schedule::{Grain, OUTPUT_HZ, Voiced};
use super::sharpen::Sharpener;
use super::source::{Reader, Source};
use super::warp::{Warp, Warper};
use crate::analysis::glottal_phases::PulseMeter;
use crate::analysis::{Analysis, LOWEST_HZ};
use crate::signal::correlation::correlate;
use crate::signal::history::History;
use crate::signal::lpc::Predictor;
use crate::signal::sinc::{self, REACH};
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::padded;
use crate::{Choice, Engine, Settings, Shaping};

/// Marks may be pulled, so a gap can be this much longer than the longest period.
const SLACK: f64 = 1.3;

/// A voiced grain, and what is needed to make it.
pub struct Order<'a> {
    pub grain: &'a Grain,
    pub voiced: Voiced,
    pub engine: Engine,
    pub settings: &'a Settings,
    pub analysis: &'a Analysis,
    pub filter: &'a Predictor,
}

impl Order<'_> {
    fn warps(&self) -> Option<[f32; 3]> {
        let factors = self.settings.quotients_at(self.voiced.ratio);
        (self.settings.shaping == Shaping::Warp && factors != [1.0; 3]).then_some(factors)
    }

    /// Whether anything but the engine works on the grain.
    pub fn is_treated(&self) -> bool {
        self.warps().is_some() || self.settings.sharpness > 0.0
    }

    fn span(&self) -> Span {
        Span {
            period: self.voiced.period,
            ratio: self.voiced.ratio,
        }
    }

    /// The nearest source whose closure has arrived.
    fn source(&self) -> Source {
        let latest = (self.analysis.mix.end() - REACH as i64) as f64;
        Source::choose(self.grain, &self.analysis.closures.cycles, latest)
    }
}

pub struct Rebuilder {
    limits: Limits,
    methods: Methods,
    reader: Reader,
    warper: Warper,
    pub meter: PulseMeter,
    /// Built when first needed, as the engines are.
    sharpener: Option<Sharpener>,
    grain: Vec<f32>,
    placed: Vec<f32>,
}

impl Rebuilder {
    pub fn new(rate: Rate, narrow: Rate) -> Self {
        let grain = 2 * (SLACK * rate.period(OUTPUT_HZ.0)) as usize + 1;
        let limits = Limits {
            rate,
            period: rate.period(LOWEST_HZ) as usize + 2,
            grain,
        };
        Self {
            limits,
            methods: Methods::new(limits),
            reader: Reader::new(2 * limits.read()),
            warper: Warper::new(limits.read(), limits.period),
            meter: PulseMeter::new(narrow),
            sharpener: None,
            grain: vec![0.0; padded(grain + 3 * sinc::TAPS)],
            placed: vec![0.0; padded(grain + sinc::TAPS)],
        }
    }

    /// Builds all that would otherwise wait until it is needed. After this, nothing allocates.
    pub fn prepare(&mut self) {
        for &engine in Engine::ALL {
            self.methods.get(engine);
        }
        self.sharpening(0);
    }

    /// The sharpener, and the grain that reaches `half` to each side.
    fn sharpening(&mut self, half: usize) -> (&mut Sharpener, &mut [f32]) {
        let sharpener = self
            .sharpener
            .get_or_insert_with(|| Sharpener::new(self.limits.grain));
        (sharpener, &mut self.grain[sinc::TAPS..][..=2 * half])
    }

    pub fn reset(&mut self) {
        self.meter.reset();
    }

    /// The most samples that one grain adds to.
    pub fn longest(&self) -> usize {
        self.placed.len()
    }

    pub fn traits(&mut self, engine: Engine) -> Traits {
        self.methods.get(engine).traits()
    }

    pub fn gain(&mut self, order: &Order) -> f32 {
        let Self {
            reader,
            warper,
            methods,
            ..
        } = self;
        let method = methods.get(order.engine);
        let filter = method.traits().on_residual.then_some(order.filter);
        let mut mix = Cycle {
            signal: &order.analysis.mix,
            source: order.source(),
            filter,
            warp: None,
            reader,
            warper,
        };
        method.gain(&mut mix, &order.span())
    }

    /// Calls `add` with each channel's number, the time of its grain's first sample, and the grain.
    pub fn render(&mut self, order: &Order, mut add: impl FnMut(usize, Samples, &[f32])) {
        let traits = self.traits(order.engine);
        let source = order.source();
        let filter = traits.on_residual.then_some(order.filter);
        let (warp, gain) = (self.warp(order, source, filter), self.gain(order));
        let window = order.grain.window;
        let half =
            (window.end().max(-window.start()).ceil() as usize + 1).min(self.limits.grain / 2);
        let sharpness = order.settings.sharpness / 100.0;

        let make = |this: &mut Self, signal: &History| {
            let Self {
                reader,
                warper,
                methods,
                grain,
                ..
            } = this;
            let grain = &mut grain[sinc::TAPS..][..=2 * half];
            let mut cycle = Cycle {
                signal,
                source,
                filter,
                warp: warp.as_ref(),
                reader,
                warper,
            };
            methods
                .get(order.engine)
                .render(&mut cycle, &order.span(), grain);
            window.apply(grain, -(half as f64));
        };
        if sharpness > 0.0 {
            make(self, &order.analysis.mix);
            let (period, sign) = (
                order.span().new_period(),
                order.analysis.closures.pulse_sign(),
            );
            let (sharpener, grain) = self.sharpening(half);
            sharpener.aim(grain, sharpness, period, sign);
        }
        for (channel, signal) in order.analysis.channels.iter().enumerate() {
            make(self, signal);
            if sharpness > 0.0 {
                let (sharpener, grain) = self.sharpening(half);
                sharpener.apply(grain);
                // The turned grain reaches past its window, and must still start and end at zero.
                for (n, sample) in grain.iter_mut().enumerate() {
                    *sample *= window.outline(n as f64 - half as f64);
                }
            }
            let first = (order.grain.centre - half as f64).ceil();
            add(
                channel,
                first,
                self.place(first - (order.grain.centre - half as f64), 2 * half, gain),
            );
        }
    }

    fn warp(&mut self, order: &Order, source: Source, filter: Option<&Predictor>) -> Option<Warp> {
        let ([oq, sq, rq], period) = (order.warps()?, order.voiced.period);
        let phases = self
            .meter
            .measure(order.analysis, source.at, period)
            .phases();
        let mut warp = Warp::new(self.limits.rate, period, phases, phases.scaled(oq, sq, rq));
        let (reader, mix) = (&mut self.reader, &order.analysis.mix);
        warp.balance(&mut self.warper, filter.is_some(), |from, out| {
            reader.read_ahead(mix, &source, filter, from, out);
        });
        Some(warp)
    }

    /// The grain from `fraction` of a sample into it.
    fn place(&mut self, fraction: Samples, length: usize, gain: f32) -> &[f32] {
        self.grain[sinc::TAPS + length + 1..][..2 * sinc::TAPS].fill(0.0);
        let (first, kernel) = sinc::kernel(sinc::TAPS as f64 + fraction);
        correlate(
            &self.grain[first as usize..],
            &kernel.map(|tap| tap * gain),
            &mut self.placed[..padded(length)],
        );
        &self.placed[..length]
    }
}

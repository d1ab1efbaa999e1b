//! Takes one grain through its engine, its window and Sharpness.

use super::grain::Grain;
use super::sharpen::Sharpener;
use crate::signal::lpc::Predictor;
use crate::signal::vector::mix_into;
use crate::voice::context::Context;
use crate::voice::engines::source::Reader;
use crate::voice::engines::{Engines, Limits};

pub struct Shaper {
    engines: Engines,
    reader: Reader,
    /// Built when first needed, as the engines are.
    sharpener: Option<Sharpener>,
    scratch: Vec<f32>,
}

impl Shaper {
    pub fn new(limits: Limits) -> Self {
        Self {
            engines: Engines::new(limits),
            reader: Reader::new(2 * limits.read()),
            sharpener: None,
            scratch: vec![0.0; limits.grain],
        }
    }

    /// Builds all that would otherwise wait until it is needed. After this, nothing allocates.
    pub fn prepare(&mut self) {
        self.engines.prepare();
        self.sharpener = Some(Sharpener::new(self.scratch.len()));
    }

    /// The gain that keeps the level.
    pub fn gain(&mut self, grain: &Grain, context: &Context) -> f32 {
        grain.moved.map_or(1.0, |cycle| {
            let mut mix = grain.segment(context, &mut self.reader);
            self.engines.get(grain.engine).gain(&mut mix, &cycle)
        })
    }

    /// Fills `out`, with the closure on its middle sample. Channels must come in order, from 0. Of a
    /// grain that is streamed, it gives only what Sharpness adds.
    pub fn shape(
        &mut self,
        grain: &Grain,
        context: &Context,
        (channel, filter): (usize, Option<&Predictor>),
        out: &mut [f32],
    ) {
        let (window, length) = (grain.mark.window, out.len());
        let Some(cycle) = grain.moved.or(grain.mark.voiced) else {
            return out.fill(0.0);
        };
        let (engine, mut segment) = (
            self.engines.get(grain.engine),
            grain.segment(context, &mut self.reader),
        );
        let mut resize = |channel: usize, out: &mut [f32]| {
            (segment.signal, segment.filter) = (grain.source.signal(context, channel), filter);
            engine.resize(&mut segment, &cycle, out);
            window.apply(out, -((length / 2) as f64));
        };
        resize(channel, out);
        if grain.sharpness == 0.0 {
            return;
        }
        let longest = self.scratch.len();
        let sharpener = self
            .sharpener
            .get_or_insert_with(|| Sharpener::new(longest));
        let scratch = &mut self.scratch[..length];
        if channel == 0 {
            match context.analysis.chosen_channel() {
                0 => scratch.copy_from_slice(out),
                chosen => resize(chosen, scratch),
            }
            let polarity = context.analysis.polarity();
            sharpener.aim(scratch, grain.sharpness, cycle.new_period(), polarity);
        }
        sharpener.change(out, window, scratch);
        match grain.method().resizes {
            true => mix_into(out, scratch, 1.0),
            false => out.copy_from_slice(scratch),
        }
    }
}

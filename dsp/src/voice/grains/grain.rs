//! What the settings ask of one grain.

use crate::Engine;
use crate::voice::context::Context;
use crate::voice::engines::Method;
use crate::voice::engines::segment::Segment;
use crate::voice::engines::source::{Reader, Source};
use crate::voice::mark::{SynthesisMark, Voiced};

#[derive(Clone, Copy)]
pub struct Grain {
    pub mark: SynthesisMark,
    /// Its cycle as the engine meets it, if that is moved or resampled.
    pub moved: Option<Voiced>,
    pub engine: Engine,
    pub source: Source,
    /// Whether it is the input's own residual at its own time, which is known already.
    pub is_in_place: bool,
    /// From 0 to 1.
    pub sharpness: f32,
}

impl Grain {
    pub fn new(mark: SynthesisMark, context: &Context) -> Self {
        let (hop, clock) = (context.hop, context.input.clock);
        let moved = mark
            .voiced
            .filter(|cycle| cycle.is_moved(context) || clock.is_running());
        let latest = context.latest_source(mark.at, mark.window.end());
        let source = Source::choose(&mark, &context.analysis.marks, latest);
        let is_on_time = hop.output(source.closure) == mark.at && source.blend == 0.0;
        let engine = mark
            .voiced
            .map_or(Engine::LpPsola, |cycle| cycle.engine(context));
        Self {
            mark,
            moved: moved.map(Voiced::resampled),
            engine,
            source: source.on(clock),
            is_in_place: !hop.is_stretched()
                && moved.is_none()
                && (is_on_time || clock.is_running()),
            sharpness: mark
                .voiced
                .map_or(0.0, |_| context.settings.sharpness / 100.0),
        }
    }

    pub fn method(&self) -> &'static Method {
        Method::of(self.engine)
    }

    /// The analysed channel's waveform around its source.
    pub fn segment<'a>(&self, context: &Context<'a>, reader: &'a mut Reader) -> Segment<'a> {
        Segment {
            signal: self
                .source
                .signal(context, context.analysis.chosen_channel()),
            source: self.source,
            filter: None,
            reader,
        }
    }
}

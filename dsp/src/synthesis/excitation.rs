//! Overlaps and adds the grains into the signal that drives the vocal tract.

use super::rebuild::{Order, Rebuilder};
use super::schedule::{Cue, Grain, Schedule, Step};
use super::source::{Bookmark, Reader, Source};
use super::tract::Tract;
use crate::Engine;
use crate::analysis::Analysis;
use crate::signal::history::History;
use crate::signal::lpc::MAX_TAPS;
use crate::signal::overlap::Overlap;
use crate::signal::sinc::REACH;
use crate::signal::units::{Rate, Samples};
use crate::signal::vector::mix_into;
use crate::synthesis::grain_window::GrainWindow;

/// A grain that is only a window on the input. It is read as it plays, so it can start before its
/// source cycle has ended.
struct Streamed {
    centre: Samples,
    /// Its end is open until the next grain is planned.
    window: GrainWindow,
    source: Source,
    gain: f32,
    on_residual: bool,
    /// Counts the grains.
    number: u64,
}

/// One channel's grains. Those cut from the waveform are summed apart and inverse filtered
/// afterwards, so that the vocal tract's filter gives them back unchanged.
#[derive(Clone)]
struct Channel {
    residual: Overlap,
    waveform: Overlap,
    waveform_past: History,
    /// The hop of the input's own residual.
    dry: Vec<f32>,
    /// For the newest grains: each one's number, the output time that it is read up to, and its
    /// bookmark there. Any other grain starts afresh in each hop.
    bookmarks: [(Option<(u64, Samples)>, Bookmark); BOOKMARKS],
}

/// Two grains overlap, and a third may be starting.
const BOOKMARKS: usize = 4;

pub struct Excitation {
    pub rebuilder: Rebuilder,
    streamed: Vec<Streamed>,
    started: u64,
    channels: Vec<Channel>,
    reader: Reader,
    scratch: Vec<f32>,
    /// After this, no waveform grain sounds or rings in the inverse filter.
    waveform_until: Samples,
    /// Whether the newest grain is the input's own sound at its own time.
    pub untouched: bool,
}

impl Excitation {
    pub fn new(rate: Rate, narrow: Rate, channels: usize, hop: usize) -> Self {
        let rebuilder = Rebuilder::new(rate, narrow);
        // Grains start a sample apart at the least.
        let most_grains = hop + 4;
        let future = Overlap::new(rebuilder.longest() + hop);
        let channel = Channel {
            residual: future.clone(),
            waveform: future,
            waveform_past: History::new(hop + MAX_TAPS),
            dry: vec![0.0; hop],
            bookmarks: [(None, [0.0; MAX_TAPS]); BOOKMARKS],
        };
        Self {
            rebuilder,
            streamed: Vec::with_capacity(most_grains),
            started: 0,
            channels: vec![channel; channels],
            reader: Reader::new(hop + MAX_TAPS),
            scratch: vec![0.0; hop],
            waveform_until: f64::NEG_INFINITY,
            untouched: true,
        }
    }

    pub fn reset(&mut self) {
        self.rebuilder.reset();
        self.streamed.clear();
        self.started = 0;
        for channel in &mut self.channels {
            channel.residual.reset();
            channel.waveform.reset();
            channel.waveform_past.reset();
            channel
                .bookmarks
                .iter_mut()
                .for_each(|(place, _)| *place = None);
        }
        (self.waveform_until, self.untouched) = (f64::NEG_INFINITY, true);
    }

    pub fn render(
        &mut self,
        schedule: &mut Schedule,
        cue: &Cue,
        analysis: &Analysis,
        tract: &Tract,
        out: &mut [Vec<f32>],
    ) {
        while let Some(step) = schedule.step(cue) {
            match step {
                Step::Start(grain) => {
                    self.start(&grain, schedule.is_stretching(), cue, analysis, tract)
                }
                Step::Fade(fade) => {
                    if let Some(grain) = self
                        .streamed
                        .last_mut()
                        .filter(|grain| grain.window.after.gap.is_infinite())
                    {
                        grain.window.after = fade;
                    }
                }
            }
        }
        let filter = tract.inverse();
        for ((out, channel), signal) in out
            .iter_mut()
            .zip(&mut self.channels)
            .zip(&analysis.channels)
        {
            let (order, now) = (filter.order(), (cue.from / schedule.duration()) as i64);
            filter.residual(
                signal.slice(now - order as i64, out.len() + order),
                &mut channel.dry,
            );
            for grain in &self.streamed {
                let first = (grain.centre + grain.window.start()).ceil().max(cue.from);
                let end = (grain.centre + grain.window.end()).ceil().min(cue.until);
                if first < end {
                    let (from, length) = (first - grain.centre, (end - first) as usize);
                    let piece = if grain.is_in_place() && !schedule.is_stretching() {
                        self.scratch[..length]
                            .copy_from_slice(&channel.dry[(first - cue.from) as usize..][..length]);
                        &mut self.scratch[..length]
                    } else if grain.on_residual {
                        let (place, bookmark) =
                            &mut channel.bookmarks[grain.number as usize % BOOKMARKS];
                        if place.replace((grain.number, end)) != Some((grain.number, first)) {
                            self.reader.bookmark(signal, &grain.source, from, bookmark);
                        }
                        self.reader
                            .read_on(signal, &grain.source, (filter, bookmark), from, length)
                    } else {
                        self.reader.read(signal, &grain.source, None, from, length)
                    };
                    grain.window.apply(piece, from);
                    channel
                        .bus(grain.on_residual)
                        .add(first as i64, piece, grain.gain);
                }
            }
            channel.residual.take(cue.from as i64, out);
            if cue.from < self.waveform_until {
                channel.waveform.take(cue.from as i64, &mut self.scratch);
                channel.waveform_past.push(&self.scratch);
                filter.residual(
                    channel.waveform_past.latest(out.len() + filter.order()),
                    &mut self.scratch,
                );
                mix_into(out, &self.scratch, 1.0);
            }
        }
        self.streamed
            .retain(|grain| grain.centre + grain.window.end() > cue.until);
    }

    /// Each channel's residual in the hop just rendered, had nothing been moved.
    pub fn dry(&self) -> impl Iterator<Item = &[f32]> {
        self.channels.iter().map(|channel| &channel.dry[..])
    }

    fn start(
        &mut self,
        grain: &Grain,
        stretching: bool,
        cue: &Cue,
        analysis: &Analysis,
        tract: &Tract,
    ) {
        let (mut gain, mut on_residual) = (1.0, true);
        self.untouched = true;
        if let Some(voiced) = grain.voiced {
            // A cycle that stays where it was needs no engine, so all of them null alike.
            let home = voiced.is_home() && !stretching;
            let engine = if home {
                Engine::LpPsola
            } else {
                cue.settings.engine
            };
            let order = Order {
                grain,
                voiced,
                engine,
                settings: cue.settings,
                analysis,
                filter: &tract.inverse_after(grain.centre - cue.from),
            };
            let traits = self.rebuilder.traits(engine);
            self.untouched = home && !order.is_treated();
            on_residual = traits.on_residual;
            if !on_residual {
                self.waveform_until = cue.until + (self.rebuilder.longest() + MAX_TAPS) as f64;
            }
            if order.is_treated() || !traits.only_windows {
                return self.rebuilder.render(&order, |channel, first, grain| {
                    let late = ((cue.from - first).max(0.0) as usize).min(grain.len());
                    self.channels[channel].bus(on_residual).add(
                        first as i64 + late as i64,
                        &grain[late..],
                        1.0,
                    );
                });
            }
            gain = self.rebuilder.gain(&order);
        }
        // The read runs level with the output, and must never pass the input. While time is
        // stretched the input can fall behind, so all of the grain must be there already.
        let read_ahead = if stretching {
            2.0 * grain.window.after.gap
        } else {
            cue.until - grain.centre
        };
        let source = Source::choose(
            grain,
            cue.cycles,
            (analysis.mix.end() - REACH as i64) as f64 - read_ahead,
        );
        let window = GrainWindow {
            after: grain.window.after.over(f64::INFINITY),
            ..grain.window
        };
        self.streamed.push(Streamed {
            centre: grain.centre,
            window,
            source,
            gain,
            on_residual,
            number: self.started,
        });
        self.started += 1;
    }
}

impl Streamed {
    fn is_in_place(&self) -> bool {
        self.on_residual && self.source.at == self.centre && self.source.blend == 0.0
    }
}

impl Channel {
    fn bus(&mut self, on_residual: bool) -> &mut Overlap {
        if on_residual {
            &mut self.residual
        } else {
            &mut self.waveform
        }
    }
}

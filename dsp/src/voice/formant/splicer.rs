//! Keeps the tape in time with the input where there are no cycles to cut it by.
//!
//! Short pieces of it are cross-faded, each placed so that its largest sample keeps its instant. A
//! burst therefore sounds once and on time, and in noise the splices fall at random and do not buzz.

use super::tape::Tape;
use crate::clock::InputTime;
use crate::signal::fir::cross_fade;
use crate::signal::history::History;
use crate::signal::lpc::MAX_TAPS;
use crate::signal::noise::Noise;
use crate::signal::sinc;
use crate::signal::units::Samples;
use crate::signal::vector::{LANES, energy, peak};
use crate::timing::Timing;
use crate::voice::context::Context;

/// The mean time from one splice to the next, and the share by which that varies either way.
const SPLICE_SECONDS: f64 = 0.004;
const SCATTER: f64 = 0.4;
/// A piece of noise that must wait for its input waits longer at random: up to this, an octave up.
const LATE_SECONDS: f64 = 0.0015;
/// The peak of a burst has more than this times the mean power.
const NOISE_CREST: f32 = 16.0;

pub struct Splicer {
    /// Each channel as spliced, up to the end of the hop.
    pub channels: Vec<History>,
    timing: Timing,
    /// How far the tape is ahead of the input for the piece that fades out, and for the one that
    /// fades in. In a pause there is none, and the input passes as it came.
    pieces: [Option<Samples>; 2],
    /// The hops that this fade takes and that the next will, and those of this one that are gone.
    fades: [usize; 2],
    age: usize,
    scatter: Noise,
    scratch: [Vec<f32>; 2],
}

impl Splicer {
    pub fn new(timing: &Timing, channels: usize) -> Self {
        Self {
            channels: vec![History::new(timing.hop + MAX_TAPS); channels],
            timing: *timing,
            pieces: [None; 2],
            fades: [1; 2],
            age: 1,
            scatter: Noise::default(),
            scratch: [vec![0.0; timing.hop], vec![0.0; timing.hop]],
        }
    }

    /// Takes over from the input at the start of the hop.
    pub fn start(&mut self, context: &Context) {
        (self.pieces, self.fades, self.age) = ([None; 2], [1; 2], 1);
        self.scatter = Noise::default();
        let first = context.hop.from.0 as i64 - MAX_TAPS as i64;
        for (spliced, input) in self.channels.iter_mut().zip(&context.analysis.channels) {
            spliced.push(input.slice(first, MAX_TAPS));
        }
    }

    /// Whether the hop is other than the input.
    pub fn changes_sound(&self) -> bool {
        self.pieces != [None; 2]
    }

    pub fn run(&mut self, context: &Context, tape: &Tape) {
        if self.age == self.fades[0] {
            let seconds = SPLICE_SECONDS * (1.0 + SCATTER * f64::from(self.scatter.sample()));
            (self.fades, self.age) = ([self.fades[1], self.timing.hops().count(seconds)], 0);
            let piece = (!context.analysis.pauses.is_pause()).then(|| self.place(context));
            self.pieces = [self.pieces[1], piece];
        }
        let shares = [self.age, self.age + 1].map(|age| age as f32 / self.fades[0] as f32);
        let now = context.hop.from.0;
        self.age += 1;
        let sources = tape.channels.iter().zip(&context.analysis.channels);
        for (spliced, (tape, input)) in self.channels.iter_mut().zip(sources) {
            // A piece runs off the tape only if that speeds up sharply under it.
            let latest = (tape.end() - (self.timing.hop + sinc::REACH) as i64) as f64;
            for (piece, out) in self.pieces.iter().zip(&mut self.scratch) {
                match piece {
                    Some(ahead) => sinc::read(tape, latest.min(now + ahead), 1.0, out),
                    None => out.copy_from_slice(input.slice(now as i64, self.timing.hop)),
                }
            }
            let [old, new] = &mut self.scratch;
            cross_fade(old, shares, new);
            spliced.push(new);
        }
    }

    fn place(&mut self, context: &Context) -> Samples {
        let (hop, mix) = (context.hop, &context.analysis.mix);
        let length = (self.fades[0] + self.fades[1]) * self.timing.hop;
        let first = hop.from.0 as i64;
        let sound = mix.slice(first, length.min((mix.end() - first) as usize));
        let top = peak(sound);
        // A vector at a time, until it is near.
        let near = LANES
            * sound
                .chunks(LANES)
                .position(|chunk| chunk.iter().fold(false, |any, it| any | (it.abs() == top)))
                .unwrap_or(0);
        let largest = (near
            + sound[near..]
                .iter()
                .position(|it| it.abs() == top)
                .unwrap_or(0)) as f64;
        let anchor = InputTime(hop.from.0 + largest);
        let latest = context.latest_source(hop.from + largest, length as f64 - largest);
        // In noise, pieces that all came as early as they could would overlap by the same few lags,
        // as in a comb.
        let is_noise = top * top * (sound.len() as f32) < NOISE_CREST * energy(sound);
        let source = match anchor > latest && is_noise {
            true => {
                let most = (context.input.clock.speed(anchor) - 1.0).max(0.0) * LATE_SECONDS;
                latest - self.timing.rate.samples(self.scatter.between((0.0, most)))
            }
            false => anchor.min(latest),
        };
        context.input.clock.position(source).0 - anchor.0
    }
}

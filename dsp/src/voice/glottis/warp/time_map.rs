//! Where each instant of a warped cycle comes from: Cabral and Oliveira, section 3.2. Time is
//! counted in cycles from a closure.

use crate::Phases;
use crate::signal::window::rise;

/// The return is an exponential, which is over after this many of its time constants.
const RETURN_SPAN: f32 = 3.0;
/// From the closure to the opening is squeezed no more than this, without Raw and with all of it.
const MOST_SQUEEZE: (f32, f32) = (2.0, 8.0);
/// Each half of a closed phase that is padded repeats at most this share of the old one.
const MOST_REPEATED: f32 = 0.75;
/// The opening phase's gain eases in and out over this share of it, since a real phase does not end
/// on a zero.
const EASE: f32 = 0.125;

#[derive(Clone, Copy, Debug)]
pub struct TimeMap {
    raw: f32,
    /// The stretch of each half of the closed phase. With Raw they are spliced, not stretched.
    halves: f32,
    returning: Span,
    closed: Span,
    opening: Span,
    closing: Span,
}

/// One phase: where it starts in the old cycle and in the new, and its new length over its old.
#[derive(Clone, Copy, Debug)]
struct Span {
    old: f32,
    new: f32,
    stretch: f32,
}

impl TimeMap {
    pub fn new(old: Phases, mut new: Phases, raw: f32) -> Self {
        let shut = |phases: Phases| 1.0 - phases.opening - phases.closing;
        let squeeze = MOST_SQUEEZE.0 + (MOST_SQUEEZE.1 - MOST_SQUEEZE.0) * raw;
        let fits = ((1.0 - shut(old) / squeeze) / (1.0 - shut(new))).min(1.0);
        (new.opening, new.closing) = (new.opening * fits, new.closing * fits);
        // The return leaves at least as long again for the closed phase.
        let room = |phases: Phases| 0.5 * shut(phases) / phases.returning;
        let span = RETURN_SPAN.min(room(old)).min(room(new));
        let [old, new] =
            [old, new].map(|it| [0.0, span * it.returning, shut(it), 1.0 - it.closing, 1.0]);
        let [returning, closed, opening, closing] = std::array::from_fn(|n| Span {
            old: old[n],
            new: new[n],
            stretch: (new[n + 1] - new[n]) / (old[n + 1] - old[n]),
        });
        Self {
            raw,
            halves: closed
                .stretch
                .powf(1.0 - raw)
                .max(closed.stretch / (2.0 * MOST_REPEATED)),
            returning,
            closed,
            opening,
            closing,
        }
    }

    /// The warped cycle's share at `time`. The formants ring on after a closure and must keep their
    /// pitch, so without Raw it fades in over the return and the closed phase.
    pub fn depth(&self, time: f32) -> f32 {
        self.raw + (1.0 - self.raw) * rise(time / self.opening.old.min(self.opening.new))
    }

    /// The two instants of the old cycle that are heard at `time` in the new, and their gains.
    pub fn origins(&self, time: f32) -> [(f32, f32); 2] {
        let (closed, opening, closing) = (self.closed, self.opening, self.closing);
        if (closed.new..opening.new).contains(&time) {
            // The closed phase is padded or trimmed at its middle third, under a cross-fade.
            let late = rise(3.0 * (time - closed.new) / (opening.new - closed.new) - 1.0);
            let from = |span: Span| span.old + (time - span.new) / self.halves;
            return [(from(closed), 1.0 - late), (from(opening), late)]
                .map(|(origin, gain)| (origin.clamp(0.0, 1.0), gain));
        }
        let later = [closing, opening].into_iter().find(|span| time >= span.new);
        let span = later.unwrap_or(self.returning);
        // As much air must come in while the folds open as their closing takes back.
        let balance = closing.stretch / opening.stretch;
        let along = (time - opening.new) / (closing.new - opening.new);
        let gain = 1.0 + (balance - 1.0) * rise(along.min(1.0 - along) / EASE);
        let origin = span.old + (time - span.new) / span.stretch;
        [(origin, gain), (origin, 0.0)]
    }
}

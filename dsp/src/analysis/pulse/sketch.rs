//! The pulse as an observer is shown it: the measured flow if that can be believed, and the fitted
//! pulse if not.

use super::PulseMeter;
use super::track::Track;
use crate::Pulse;

/// The flow counts as measured while this many harmonics draw it, and while it stays this near to
/// the fitted pulse, as an RMS share of its height. Each pair is a hysteresis: to begin, to go on.
const LEAST_HARMONICS: [usize; 2] = [13, 12];
const MOST_DEPARTURE: [f32; 2] = [0.08, 0.11];
/// That distance is averaged over this many fits, so that it does not follow single vowels.
const SLOW_FITS: usize = 10;

pub struct Sketch {
    pub pulse: Pulse,
    /// The meter's count of fits when it was last drawn, and the count of drawings.
    fits: usize,
    drawings: usize,
    departure: f32,
}

impl Sketch {
    pub fn new() -> Self {
        Self {
            pulse: Pulse::fitted(Track::new().steady()),
            fits: 0,
            drawings: 0,
            departure: 0.0,
        }
    }

    /// Draws the pulse again if there has been a new fit.
    pub fn follow(&mut self, PulseMeter { track, .. }: &PulseMeter) {
        if track.fits == std::mem::replace(&mut self.fits, track.fits) || track.fits == 0 {
            return;
        }
        let model = Pulse::fitted(track.steady());
        let measured = model.with_source(&track.source);
        let gaps = measured.flow().iter().zip(model.flow());
        let squares: f32 = gaps.map(|(a, b)| (a - b).powi(2)).sum();
        let departure = (squares / model.flow().len() as f32).sqrt();
        self.drawings += 1;
        self.departure += (departure - self.departure) / self.drawings.min(SLOW_FITS) as f32;
        let state = usize::from(self.pulse.is_measured());
        let believable =
            track.harmonics >= LEAST_HARMONICS[state] && self.departure < MOST_DEPARTURE[state];
        self.pulse = if believable { measured } else { model };
    }
}

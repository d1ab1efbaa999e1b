//! Follows the singer's glottal pulse: an LF pulse is fitted to the harmonics now and then, and the
//! fits are averaged, each by how sure it is. One fit takes many hops, so that none of them is slow.

mod fit;
mod observation;
mod shape;
mod sketch;
mod track;
mod tube;

use super::marks::AnalysisMark;
use crate::clock::InputTime;
use crate::pulse::Estimate;
use crate::signal::harmonics::HarmonicMeter;
use crate::signal::history::History;
use crate::signal::units::Rate;
use crate::timing::Timing;
use fit::{Fitter, Guess, Search, Solution};
use observation::Observation;
pub use sketch::Sketch;
use track::Track;

/// Cycles closer together than this share one fit. The first fits come sooner, until each rival has
/// had its turn.
const INTERVAL_SECONDS: f64 = 0.096;
const FIRST_INTERVAL_SECONDS: f64 = 0.016;
/// A pause counts for no longer than this, since the same singer comes back after it.
const PAUSE_SECONDS: f64 = 0.12;
/// The ripple of the spectrum fits several open phases nearly alike. So the last fit is refined,
/// and a rival sets out from each of these in turn, in standard deviations.
const RIVALS: [f64; 5] = [-0.2, -1.8, 0.5, -1.0, 1.3];
/// After the first fits, only one in this many has a rival.
const RIVAL_EVERY: usize = 3;
const REFINING_STEPS: usize = 2;
const RIVAL_STEPS: usize = 4;

pub struct PulseMeter {
    rate: Rate,
    hop_seconds: f64,
    harmonics: HarmonicMeter,
    /// The mark that was last fitted.
    at: InputTime,
    job: Option<Job>,
    track: Track,
}

/// A fit that is under way.
struct Job {
    fitter: Fitter,
    search: Search,
    rival: Option<Guess>,
    best: Option<Solution>,
    /// The seconds of voice since the fit before.
    elapsed: f64,
}

impl PulseMeter {
    pub fn new(timing: &Timing) -> Self {
        Self {
            rate: timing.rate,
            hop_seconds: timing.rate.seconds(timing.hop as f64),
            harmonics: Observation::meter(timing.rate),
            at: InputTime(f64::NEG_INFINITY),
            job: None,
            track: Track::new(),
        }
    }

    pub fn reset(&mut self) {
        (self.at, self.job) = (InputTime(f64::NEG_INFINITY), None);
        self.track = Track::new();
    }

    /// The pulse that the quotients start from. It moves too slowly to be heard.
    pub fn settled(&self) -> &Estimate {
        &self.track.settled
    }

    /// Does a hop's share of the work, in a voiced run whose present cycle ends at `mark`. The fit
    /// sits out a hop that `is_busy` already.
    pub fn follow(&mut self, signal: &History, mark: AnalysisMark, is_busy: bool) {
        self.track.settle(self.hop_seconds);
        match self.job {
            _ if is_busy => {}
            Some(_) => self.work(),
            None => self.start_if_due(signal, mark),
        }
    }

    fn start_if_due(&mut self, signal: &History, mark: AnalysisMark) {
        let (elapsed, fits) = (self.rate.seconds(mark.at - self.at), self.track.fits);
        let is_first = fits < 2 * RIVALS.len();
        if elapsed < FIRST_INTERVAL_SECONDS || (elapsed < INTERVAL_SECONDS && !is_first) {
            return;
        }
        self.at = mark.at;
        let Some(observed) = Observation::at(mark, signal, self.rate, &mut self.harmonics) else {
            return;
        };
        let mut last = self.track.last;
        last.delay = last.delay.filter(|_| elapsed <= PAUSE_SECONDS);
        self.job = Some(Job {
            fitter: Fitter::new(observed),
            search: Search::new(last, REFINING_STEPS),
            rival: (is_first || fits.is_multiple_of(RIVAL_EVERY)).then(|| Guess {
                shape: [RIVALS[fits % RIVALS.len()], 0.0, 0.0],
                ..Guess::default()
            }),
            best: None,
            elapsed: elapsed.min(PAUSE_SECONDS),
        });
    }

    fn work(&mut self) {
        let Some(job) = &mut self.job else { return };
        let Some(found) = job.fitter.advance(&mut job.search) else {
            return;
        };
        if found.cost < job.best.as_ref().map_or(f64::INFINITY, |best| best.cost) {
            job.best = Some(found);
        }
        if let Some(rival) = job.rival.take() {
            job.search = Search::new(rival, RIVAL_STEPS);
            return;
        }
        if let Some(best) = &job.best {
            self.track.add(best, job.elapsed);
        }
        self.job = None;
    }
}

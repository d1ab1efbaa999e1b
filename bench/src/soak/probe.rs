//! How exact a running shifter's timing is, from notes with known answers. It is never reset, so
//! its clocks keep whatever error they have gathered.

use crate::RATE;
use anyhow::{Context, Result, ensure};
use glottis_dsp::{Control, Cycle, Observer, Settings, Shifter};
use glottis_testkit::{Singer, cents, error_db, pitch};
use std::fmt;

/// Its period is not a whole number of samples.
const HERTZ: f64 = 217.0;
const SHIFT: f32 = 5.0;
/// Notes before the one whose closures count, in which the shifter forgets the level, the pitch
/// and the polarity of what it heard last.
const WARM_UPS: usize = 6;
/// The promises that hold at any time.
const NULL_DB: f64 = -90.0;
const PITCH_CENTS: f64 = 5.0;
/// How far a figure may be from the first probe's. The closures get about one sample.
const DRIFT_CENTS: f64 = 0.5;
const DRIFT_MICROSECONDS: f64 = 25.0;
/// A clock that lost precision would space the closures unevenly.
const JITTER_MICROSECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Timing {
    latency: usize,
    /// At neutral, against the input delayed by the latency.
    null_db: f64,
    pitch_error_cents: f64,
    /// The median distance of the reported closures from the glottis's, which includes the half
    /// millisecond that sound takes to reach the lips.
    closure_error_microseconds: f64,
    /// The median change in that distance from one closure to the next.
    jitter_microseconds: f64,
}

struct Closures(Vec<f64>);

impl Observer for Closures {
    fn cycle(&mut self, cycle: &Cycle) {
        self.0.push(cycle.closure);
    }
}

impl Timing {
    /// `frames` counts all that the shifter has been given.
    pub fn probe(shifter: &mut Shifter, frames: &mut u64) -> Result<Self> {
        let note = Singer::new(RATE).hold(HERTZ, 1.0);
        // A second of silence on each side lets controls settle, and the note come out.
        let (second, latency) = (note.len(), shifter.latency());
        // Marks rest near the pulse on the side from which they came, which depends on how the onset
        // meets the analysis grid. So every probe starts on a whole second, where that grid repeats.
        let mut rest = vec![0.0; (frames.next_multiple_of(second as u64) - *frames) as usize];
        shifter.process(&mut [&mut rest], &Settings::default());
        *frames += rest.len() as u64;
        let input = [vec![0.0; second], note.clone(), vec![0.0; second]].concat();
        let note_start = (*frames + (WARM_UPS * input.len() + second) as u64) as f64 / RATE;
        let mut play = |settings: Settings| {
            let (mut left, mut right, mut closures) =
                (input.clone(), input.clone(), Closures(Vec::new()));
            shifter.process_observed(&mut [&mut left, &mut right], &settings, &mut closures);
            *frames += input.len() as u64;
            (left[second + latency..][..second].to_vec(), closures.0)
        };
        for _ in 1..WARM_UPS {
            play(Settings::default());
        }
        let (shifted, _) = play(Settings::default().with(Control::Pitch, SHIFT));
        let (neutral, closures) = play(Settings::default());

        let hertz =
            pitch(&shifted[second / 4..][..second / 2], RATE).context("the note lost its pitch")?;
        let periods = closures
            .iter()
            .map(|closure| (closure - note_start) * HERTZ);
        let inside = periods.filter(|periods| (0.0..HERTZ).contains(periods));
        let errors: Vec<f64> = inside
            .map(|periods| (periods - periods.round()) / HERTZ)
            .collect();
        ensure!(
            errors.len() as f64 > 0.9 * HERTZ,
            "only {} closures lie in the note",
            errors.len()
        );
        let steps = errors.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        Ok(Self {
            latency,
            null_db: error_db(&neutral, &note),
            pitch_error_cents: cents(hertz, HERTZ) - 100.0 * f64::from(SHIFT),
            jitter_microseconds: 1e6 * median(steps.collect()),
            closure_error_microseconds: 1e6 * median(errors),
        })
    }

    pub fn check(&self, first: &Self) -> Result<()> {
        let pitch_drift = self.pitch_error_cents - first.pitch_error_cents;
        let closure_drift = self.closure_error_microseconds - first.closure_error_microseconds;
        ensure!(self.latency == first.latency, "the latency has changed");
        ensure!(
            self.null_db < NULL_DB,
            "neutral does not null against the delayed input"
        );
        ensure!(
            self.pitch_error_cents.abs() < PITCH_CENTS,
            "the shifted note is out of tune"
        );
        ensure!(pitch_drift.abs() < DRIFT_CENTS, "the pitch has drifted");
        ensure!(
            closure_drift.abs() < DRIFT_MICROSECONDS,
            "the closures have drifted"
        );
        ensure!(
            self.jitter_microseconds < JITTER_MICROSECONDS,
            "the closures are unevenly spaced"
        );
        Ok(())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "latency {} samples, null {:.0} dB, pitch {:+.3} cents, closures {:+.1} µs, jitter {:.2} µs",
            self.latency,
            self.null_db,
            self.pitch_error_cents,
            self.closure_error_microseconds,
            self.jitter_microseconds
        )
    }
}

//! Tells an observer what the voice has done. It measures apart from the sound, so that being
//! watched changes nothing.

use crate::analysis::glottal_phases::PulseMeter;
use crate::signal::units::{Rate, Samples};
use crate::stream::timing::Timing;
use crate::voice::Voice;
use crate::{Cycle, Observer, Reading};

pub struct Reporter {
    rate: Rate,
    /// How late the rate converter makes the voice's clock.
    late: Samples,
    meter: PulseMeter,
    cycles_told: i64,
    readings_told: i64,
}

impl Reporter {
    pub fn new(timing: &Timing, voice: &Voice) -> Self {
        let meter = PulseMeter::new(timing.rate.every(voice.analysis.factor));
        Self {
            rate: timing.rate,
            late: (timing.conversion / 2) as f64,
            meter,
            cycles_told: 0,
            readings_told: 0,
        }
    }

    pub fn reset(&mut self) {
        self.meter.reset();
        (self.cycles_told, self.readings_told) = (0, 0);
    }

    /// Call after every hop, watched or not, so that an observer who comes late hears no old news.
    pub fn report(&mut self, voice: &Voice, observer: Option<&mut (dyn Observer + '_)>) {
        let (analysis, cycles) = (&voice.analysis, &voice.analysis.closures.cycles);
        let readings = (self.rate.seconds(analysis.mix.end() as f64) / Reading::INTERVAL) as i64;
        if let Some(observer) = observer {
            for mark in (self.cycles_told..cycles.count()).map(|index| cycles.mark(index)) {
                observer.cycle(&Cycle {
                    closure: self.rate.seconds(mark.at - self.late).max(0.0),
                    pitch: self.rate.hertz(mark.period) as f32,
                    pulse: *self.meter.measure(analysis, mark.at, mark.period),
                });
            }
            if readings > self.readings_told {
                let pitch = |ratio: fn(f64) -> f64| {
                    voice
                        .voiced()
                        .map(|voiced| (self.rate.hertz(voiced.period) * ratio(voiced.ratio)) as f32)
                };
                observer.reading(&Reading {
                    input_pitch: pitch(|_| 1.0),
                    output_pitch: pitch(|ratio| ratio),
                });
            }
        }
        (self.cycles_told, self.readings_told) = (cycles.count(), readings);
    }
}

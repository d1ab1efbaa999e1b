//! Tells an observer what the voice has done. It has a note tracker of its own, and a pulse meter for
//! when the analysis's is idle, so that being watched cannot change the sound.

use super::pipeline::Pipeline;
use crate::analysis::notes::NoteTracker;
use crate::analysis::pulse::{PulseMeter, Sketch};
use crate::signal::units::{Rate, Samples};
use crate::timing::Timing;
use crate::voice::Voiced;
use crate::{Cycle, Observer, Reading};

pub struct Reporter {
    rate: Rate,
    /// How late the rate converter makes the voice's clock.
    late: Samples,
    meter: PulseMeter,
    sketch: Sketch,
    notes: NoteTracker,
    cycles_told: i64,
    readings_told: i64,
}

impl Reporter {
    pub fn new(timing: &Timing) -> Self {
        Self {
            rate: timing.rate,
            late: (timing.conversion / 2) as f64,
            notes: NoteTracker::new(timing.rate),
            meter: PulseMeter::new(timing),
            sketch: Sketch::new(),
            cycles_told: 0,
            readings_told: 0,
        }
    }

    pub fn reset(&mut self) {
        self.meter.reset();
        self.sketch = Sketch::new();
        self.notes.reset();
        (self.cycles_told, self.readings_told) = (0, 0);
    }

    /// Call after every hop, watched or not, so that an observer who comes late hears no old news.
    pub fn report(&mut self, pipeline: &Pipeline, observer: Option<&mut (dyn Observer + '_)>) {
        let (analysis, marks) = (&pipeline.analysis, &pipeline.analysis.marks);
        let readings = (self.rate.seconds(analysis.end().0) / Reading::INTERVAL) as i64;
        if let Some(observer) = observer {
            if let Some(mark) = marks
                .last()
                .filter(|_| analysis.near_voice && !analysis.follows_pulse)
            {
                self.meter
                    .follow(&analysis.mix, mark, analysis.envelope.is_new());
            }
            self.sketch.follow(match analysis.follows_pulse {
                true => &analysis.pulse,
                false => &self.meter,
            });
            for mark in (self.cycles_told..marks.count()).map(|index| marks.get(index)) {
                observer.cycle(&Cycle {
                    closure: self.rate.seconds(mark.at.0 - self.late).max(0.0),
                    pitch: self.rate.hertz(mark.period) as f32,
                    pulse: self.sketch.pulse,
                });
            }
            self.notes.follow(marks, analysis.end());
            if readings > self.readings_told {
                observer.reading(&self.reading(pipeline));
            }
        } else {
            self.notes.reset();
        }
        (self.cycles_told, self.readings_told) = (marks.count(), readings);
    }

    fn reading(&self, pipeline: &Pipeline) -> Reading {
        let (choir, melody) = (&pipeline.choir, &pipeline.controls.melody);
        let output = |cycle: Voiced| self.rate.hertz(cycle.new_period()) as f32;
        let note = choir.lead().and(melody.note(self.notes.note()));
        Reading {
            input_pitch: choir
                .lead()
                .map(|cycle| self.rate.hertz(cycle.period) as f32),
            output_pitch: choir.lead().map(output),
            harmony: choir.harmony().map(|cycle| cycle.map(output)),
            note: note.map(|note| note.clamp(0, 127) as u8),
            sources: *pipeline.controls.motion.values(),
        }
    }
}

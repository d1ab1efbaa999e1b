//! The audio thread in any format: it keeps the processor and the table in step.

use crate::{Event, Plugin, Processor, Table};
use std::mem;
use std::sync::Arc;

/// A VST3 host tells the table of automation too, late and out of step. If its last word is not what
/// is heard, the heard value takes its place after this long.
const SETTLING_SECONDS: f32 = 0.5;

#[derive(Clone, Copy, Default)]
struct Status {
    /// A CLAP host's, as a fraction.
    modulation: f32,
    /// An event has moved it, and the host has not been told.
    is_moved: bool,
    /// The samples for which the table has held another value than the one that is heard.
    astray: usize,
}

pub struct Player {
    pub table: Arc<Table>,
    pub processor: Box<dyn Processor>,
    /// The plain values that are heard, without modulation.
    values: Vec<f32>,
    /// A copy of them for an event to move.
    proposed: Vec<f32>,
    statuses: Vec<Status>,
    settling: usize,
    /// Whether the host stopped processing when there was only silence to process.
    is_asleep: bool,
}

impl Player {
    pub fn new(plugin: &dyn Plugin) -> Self {
        Self::with(plugin.table().clone(), plugin.processor())
    }

    fn with(table: Arc<Table>, processor: Box<dyn Processor>) -> Self {
        let values: Vec<f32> = table.values().collect();
        Self {
            table,
            processor,
            proposed: values.clone(),
            statuses: vec![Status::default(); values.len()],
            values,
            settling: 0,
            is_asleep: false,
        }
    }

    pub fn start(&mut self, rate: f32, channels: [usize; 2]) {
        self.is_asleep = false;
        self.settling = (SETTLING_SECONDS * rate) as usize;
        self.processor.start(rate, channels);
    }

    /// Forgets all sound and keys, and takes up what the table was told meanwhile.
    pub fn reset(&mut self) {
        self.processor.reset();
        self.table.rows.iter().for_each(|row| row.mark_fresh());
    }

    pub fn stop_processing(&mut self) {
        self.is_asleep = self.processor.has_rung_out();
    }

    /// On waking from sleep, the held keys and the bend range must stay.
    pub fn start_processing(&mut self) {
        if !mem::take(&mut self.is_asleep) {
            self.reset();
        }
    }

    /// Takes up the editor's changes and loaded state, before a block of `length` samples.
    pub fn begin(&mut self, length: usize) {
        for place in 0..self.values.len() {
            if let Some(plain) = self.table.rows[place].take_fresh() {
                self.statuses[place].is_moved = false;
                self.hear(place, plain);
            }
            let (row, status) = (&self.table.rows[place], &mut self.statuses[place]);
            if row.value() == self.values[place] {
                status.astray = 0;
            } else if status.astray > self.settling {
                self.publish(place);
            } else {
                status.astray += length;
            }
        }
    }

    pub fn fraction(&self, place: usize) -> f32 {
        (self.table.rows[place].parameter).fraction(self.values[place])
    }

    /// The host's automation, which gives way to a hand in the editor.
    pub fn automate(&mut self, place: usize, fraction: f32) {
        let row = &self.table.rows[place];
        if !row.is_in_hand() {
            self.hear(place, row.parameter.plain(fraction));
            self.publish(place);
        }
    }

    pub fn modulate(&mut self, place: usize, offset: f32) {
        self.statuses[place].modulation = offset;
        self.hear(place, self.values[place]);
    }

    pub fn play(&mut self, event: Event) {
        self.proposed.copy_from_slice(&self.values);
        if !self.processor.play(event, &mut self.proposed) {
            return;
        }
        for place in 0..self.values.len() {
            if self.proposed[place] != self.values[place] {
                self.statuses[place].is_moved = true;
                self.hear(place, self.proposed[place]);
                self.publish(place);
            }
        }
    }

    /// Processes a block of `length` samples, cut at each of these events. They come in order.
    pub fn run(
        &mut self,
        channels: &mut [&mut [f32]],
        length: usize,
        events: impl Iterator<Item = (usize, Event)>,
    ) {
        let mut done = 0;
        for (time, event) in events {
            let time = time.clamp(done, length);
            self.processor.run(channels, done..time);
            self.play(event);
            done = time;
        }
        self.processor.run(channels, done..length);
    }

    /// Gives the place and fraction of each parameter that events have moved since the last call.
    pub fn report(&mut self, mut tell: impl FnMut(usize, f32)) {
        for place in 0..self.values.len() {
            if mem::take(&mut self.statuses[place].is_moved) {
                tell(place, self.fraction(place));
            }
        }
    }

    fn hear(&mut self, place: usize, plain: f32) {
        self.values[place] = plain;
        let parameter = &self.table.rows[place].parameter;
        let heard = match self.statuses[place].modulation {
            0.0 => plain,
            offset => parameter.plain(parameter.fraction(plain) + offset),
        };
        self.processor.set(place, heard);
    }

    fn publish(&mut self, place: usize) {
        self.statuses[place].astray = 0;
        if self.table.rows[place].publish(self.values[place]) {
            self.table.repaint.request();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edit, Kind, Parameter, Transport};
    use atomic_float::AtomicF32;
    use std::ops::Range;
    use std::sync::atomic::Ordering::Relaxed;

    /// Shows what it was last told, and lets a controller move its one parameter.
    struct Listener(Arc<AtomicF32>);

    impl Processor for Listener {
        fn set(&mut self, _: usize, plain: f32) {
            self.0.store(plain, Relaxed);
        }
        fn play(&mut self, _: Event, values: &mut [f32]) -> bool {
            values[0] = 0.125;
            true
        }
        fn latency(&self) -> usize {
            0
        }
        fn tail(&self) -> usize {
            0
        }
        fn has_rung_out(&self) -> bool {
            true
        }
        fn start(&mut self, _: f32, _: [usize; 2]) {}
        fn reset(&mut self) {}
        fn set_transport(&mut self, _: Transport) {}
        fn run(&mut self, _: &mut [&mut [f32]], _: Range<usize>) {}
    }

    /// Each run of five of these steps is a race that the threads could run.
    #[test]
    fn however_the_editor_the_host_and_a_pedal_race_the_heard_value_is_the_saved_one() {
        let steps: [fn(&mut Player); 7] = [
            |it| it.begin(64),
            |it| it.automate(0, 0.25),
            |it| it.play(Event::Midi([0xB0, 11, 16])),
            |it| it.table.apply(Edit::Begin(0)),
            |it| it.table.apply(Edit::Set(0, 0.75)),
            |it| it.table.rows[0].set(1.0),
            |it| _ = it.table.rows[0].show(0.375),
        ];
        for race in 0..steps.len().pow(5) {
            let (range, skew) = (0.0..=1.0, 1.0);
            let table = Arc::new(Table::new(std::iter::once(Parameter {
                id: "gain",
                name: "Gain",
                group: "",
                kind: Kind::Continuous { range, skew },
                default: 0.5,
            })));
            let heard = Arc::new(AtomicF32::new(f32::NAN));
            let mut player = Player::with(table.clone(), Box::new(Listener(heard.clone())));
            player.start(100.0, [1, 1]);
            let order = [0, 1, 2, 3, 4].map(|it| race / steps.len().pow(it) % steps.len());
            order.iter().for_each(|&it| steps[it](&mut player));
            // Only a host's late word needs time to settle.
            for _ in 0..if order.contains(&6) { 2 } else { 1 } {
                player.begin(64);
            }
            assert_eq!(heard.load(Relaxed), table.rows[0].value(), "{order:?}");
        }
    }
}

//! Turns what a host sends, and the saved state, into settings and keys for the processor.

use super::midi;
use super::processor::Processor;
use super::shared::Shared;
use crate::model::params::{Parameters, rounded};
use crate::model::snapshot::Snapshot;
use glottis_dsp::{Mode, Settings};
use glottis_host::{Event, Transport};
use glottis_presets::stage::{self, Outcome};
use std::ops::Range;
use std::sync::Arc;

pub struct Driver {
    parameters: Arc<Parameters>,
    mode: Mode,
    processor: Processor,
    settings: Settings,
    snapshot: Box<Snapshot>,
    stage: stage::Player,
    entries_loaded: u16,
}

impl Driver {
    pub fn new(shared: Shared, mode: Mode) -> Self {
        Self {
            parameters: shared.parameters.clone(),
            mode,
            processor: Processor::new(shared),
            settings: Settings::default(),
            snapshot: Box::default(),
            stage: stage::Player::new(&Default::default(), &Settings::default()),
            entries_loaded: 0,
        }
    }

    /// Takes up the saved state that is no parameter.
    fn receive(&mut self) {
        if !self.parameters.snapshots.receive(&mut self.snapshot) {
            return;
        }
        self.stage.follow(&self.snapshot.setup, &self.settings);
        self.processor.other = self.snapshot.other;
        if self.snapshot.entries_loaded == self.entries_loaded {
            self.settings.routes = self.snapshot.routes;
            self.stage.position = self.snapshot.position;
        }
    }

    /// Offers a message to the pedals and the set list, which work on the parameters' `values`.
    fn offer(&mut self, message: [u8; 3], values: &mut [f32]) -> Outcome {
        if !self.snapshot.setup.listens_to(message) {
            return Outcome::Unused;
        }
        let (fields, mut before) = (&self.parameters.fields, self.settings);
        for (field, &plain) in fields.iter().zip(&*values) {
            field.set(&mut before, rounded(plain));
        }
        let mut after = before;
        let outcome = self.stage.play(&self.snapshot.setup, message, &mut after);
        for (field, plain) in fields.iter().zip(values) {
            if field.get(&after) != field.get(&before) {
                *plain = field.get(&after);
            }
        }
        if outcome == Outcome::Loaded {
            self.settings.routes = after.routes;
            self.entries_loaded = self.entries_loaded.wrapping_add(1);
            self.parameters
                .announce_entry(self.stage.position, self.entries_loaded);
        }
        outcome
    }
}

impl glottis_host::Processor for Driver {
    fn start(&mut self, rate: f32, channels: [usize; 2]) {
        self.processor.start(rate, channels, self.mode);
    }

    fn latency(&self) -> usize {
        self.processor.latency()
    }

    fn tail(&self) -> usize {
        self.processor.tail()
    }

    fn has_rung_out(&self) -> bool {
        self.processor.has_rung_out()
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn set(&mut self, place: usize, plain: f32) {
        self.parameters.fields[place].set(&mut self.settings, rounded(plain));
    }

    fn set_transport(&mut self, transport: Transport) {
        self.processor.transport = transport;
    }

    fn play(&mut self, event: Event, values: &mut [f32]) -> bool {
        self.receive();
        let Event::Midi(message) = event else {
            midi::translate(event, |it| self.processor.midi(it));
            return false;
        };
        let outcome = self.offer(message, values);
        self.processor.report_controller(message);
        if outcome.reaches_the_keys(message) {
            midi::translate(event, |it| self.processor.midi(it));
        }
        outcome != Outcome::Unused
    }

    fn run(&mut self, channels: &mut [&mut [f32]], span: Range<usize>) {
        self.receive();
        self.processor.run(channels, span, &self.settings);
    }
}

//! Turns what a host sends, and the saved state, into settings and keys for the processor.

use super::midi;
use super::processor::Processor;
use super::shared::Shared;
use crate::model::params::{Parameters, rounded};
use crate::model::snapshot::Snapshot;
use glottis_dsp::{Mode, Settings};
use glottis_host::{Event, Transport};
use std::ops::Range;
use std::sync::Arc;

pub struct Driver {
    parameters: Arc<Parameters>,
    mode: Mode,
    processor: Processor,
    settings: Settings,
    snapshot: Box<Snapshot>,
}

impl Driver {
    pub fn new(shared: Shared, mode: Mode) -> Self {
        Self {
            parameters: shared.parameters.clone(),
            mode,
            processor: Processor::new(shared),
            settings: Settings::default(),
            snapshot: Box::default(),
        }
    }

    /// Takes up the saved state that is no parameter.
    fn receive(&mut self) {
        self.parameters.snapshots.receive(&mut self.snapshot);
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

    fn play(&mut self, event: Event, _values: &mut [f32]) -> bool {
        midi::translate(event, |it| self.processor.midi(it));
        false
    }

    fn run(&mut self, channels: &mut [&mut [f32]], span: Range<usize>) {
        self.receive();
        self.processor.run(channels, span, &self.settings);
    }
}

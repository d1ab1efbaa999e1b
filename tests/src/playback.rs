//! Playing sound and events through the plugin, in blocks of any sizes.

use crate::Host;
use clack_host::events::Match;
use clack_host::events::event_types::{MidiEvent, NoteOffEvent, NoteOnEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use std::ops::Range;

#[derive(Clone, Debug)]
pub enum Event {
    /// A parameter's name, and its value as it would be typed.
    Set(&'static str, String),
    /// A parameter's ID, and its value as automation holds it.
    Automate(ClapId, f64),
    NoteOn(u16),
    /// `None` is CLAP's way to say every key.
    NoteOff(Option<u16>),
    Midi([u8; 3]),
}

/// What the plugin's editor tells the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin(ClapId),
    Value(ClapId, f64),
    End(ClapId),
}

/// Sound, with events at their samples.
#[derive(Clone, Debug)]
pub struct Take {
    channels: Vec<Vec<f32>>,
    events: Vec<(usize, Event)>,
    blocks: Vec<usize>,
}

impl Take {
    pub fn new(channels: Vec<Vec<f32>>) -> Self {
        Self {
            channels,
            events: Vec::new(),
            blocks: vec![256],
        }
    }

    pub fn mono(samples: &[f32]) -> Self {
        Self::new(vec![samples.to_vec()])
    }

    #[must_use]
    pub fn at(mut self, sample: usize, event: Event) -> Self {
        let place = self.events.partition_point(|(time, _)| *time <= sample);
        self.events.insert(place, (sample, event));
        self
    }

    /// Sets a parameter from the start.
    #[must_use]
    pub fn with(self, name: &'static str, value: impl ToString) -> Self {
        self.at(0, Event::Set(name, value.to_string()))
    }

    /// The block sizes, which repeat.
    #[must_use]
    pub fn in_blocks(mut self, blocks: &[usize]) -> Self {
        self.blocks = blocks.to_vec();
        self
    }

    #[must_use]
    pub fn then_silence(mut self, samples: usize) -> Self {
        for channel in &mut self.channels {
            channel.resize(channel.len() + samples, 0.0);
        }
        self
    }
}

impl Host {
    /// The output as it comes, as long as the input.
    pub fn play(&mut self, take: &Take) -> Vec<Vec<f32>> {
        assert_eq!(take.channels.len(), self.layout.0);
        let length = take.channels[0].len();
        let mut input = take.channels.clone();
        // Samples that the plugin fails to write show up in any comparison.
        let mut output = vec![vec![f32::NAN; length]; self.layout.1];
        let mut waiting = take.events.iter().peekable();
        let (mut sizes, mut start) = (take.blocks.iter().cycle(), 0);
        while let Some(size) = sizes.next().filter(|_| start < length) {
            let end = length.min(start + size);
            let mut events = EventBuffer::new();
            while let Some((time, event)) = waiting.next_if(|(time, _)| *time < end) {
                self.encode(event, (time - start) as u32, &mut events);
            }
            self.process(&mut input, &mut output, start..end, &events);
            self.attend();
            start = end;
        }
        output
    }

    /// The output lined up with the input, as a DAW would export it.
    pub fn bounce(&mut self, take: &Take) -> Vec<Vec<f32>> {
        let latency = self.latency();
        let output = self.play(&take.clone().then_silence(latency));
        output.iter().map(|it| it[latency..].to_vec()).collect()
    }

    fn encode(&mut self, event: &Event, time: u32, events: &mut EventBuffer) {
        let target = |key: Option<u16>| {
            Pckn::new(
                0_u16,
                0_u16,
                key.map_or(Match::All, Match::Specific),
                Match::All,
            )
        };
        match *event {
            Event::Set(name, ref text) => {
                let id = self.id_of(name);
                let value = self.to_value(id, text);
                self.encode(&Event::Automate(id, value), time, events);
            }
            Event::Automate(id, value) => {
                events.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value));
            }
            Event::NoteOn(key) => events.push(&NoteOnEvent::new(time, target(Some(key)), 0.8)),
            Event::NoteOff(key) => events.push(&NoteOffEvent::new(time, target(key), 0.0)),
            Event::Midi(bytes) => events.push(&MidiEvent::new(time, 0, bytes)),
        }
    }

    fn process(
        &mut self,
        input: &mut [Vec<f32>],
        output: &mut [Vec<f32>],
        span: Range<usize>,
        events: &EventBuffer,
    ) {
        let [mut input_ports, mut output_ports] = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        let input = input.iter_mut().map(|it| &mut it[span.clone()]);
        let input = input_ports.with_input_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(input.map(InputChannel::variable)),
        }]);
        let output = output.iter_mut().map(|it| &mut it[span.clone()]);
        let mut output = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(output),
        }]);
        let mut replies = EventBuffer::new();
        let processor = self.processor.as_mut().expect("it is started");
        let (events, mut outgoing) = (events.as_input(), replies.as_output());
        let status = processor.process(&input, &mut output, &events, &mut outgoing, None, None);
        status.expect("processing works");
        self.gestures.extend(replies.iter().filter_map(gesture));
    }
}

fn gesture(event: &UnknownEvent) -> Option<Gesture> {
    Some(match event.as_core_event()? {
        CoreEventSpace::ParamGestureBegin(it) => Gesture::Begin(it.param_id()?),
        CoreEventSpace::ParamValue(it) => Gesture::Value(it.param_id()?, it.value()),
        CoreEventSpace::ParamGestureEnd(it) => Gesture::End(it.param_id()?),
        _ => return None,
    })
}

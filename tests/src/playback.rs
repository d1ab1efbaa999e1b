//! Playing sound and events through the plugin, in blocks of any sizes.

use crate::Host;
use crate::automation::{self, BLOCK};
use crate::callbacks::Handlers;
use clack_host::events::event_types::{
    MidiEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent, NoteOnEvent, ParamValueEvent,
    TransportEvent, TransportFlags,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};
use glottis_dsp::{Midi, Note};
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

#[derive(Clone, Debug)]
pub(crate) enum Timed {
    Event(Event),
    Note(Midi),
}

/// A block's samples, and the events in it.
type Block<'a> = (Range<usize>, &'a [(usize, Timed)]);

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
    pub(crate) channels: Vec<Vec<f32>>,
    pub(crate) events: Vec<(usize, Timed)>,
    blocks: Vec<usize>,
    /// The tempo, the position in beats at the start, and the sample rate.
    song: Option<[f64; 3]>,
}

impl Take {
    pub fn new(channels: Vec<Vec<f32>>) -> Self {
        Self {
            channels,
            events: Vec::new(),
            blocks: vec![256],
            song: None,
        }
    }

    pub fn mono(samples: &[f32]) -> Self {
        Self::new(vec![samples.to_vec()])
    }

    #[must_use]
    pub fn at(self, sample: usize, event: Event) -> Self {
        self.insert(sample, Timed::Event(event))
    }

    /// The start, end or tuning of a note, as the format's own event.
    #[must_use]
    pub fn note(self, sample: usize, event: Midi) -> Self {
        self.insert(sample, Timed::Note(event))
    }

    fn insert(mut self, sample: usize, event: Timed) -> Self {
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

    /// Has the host playing a song, from a position in beats.
    #[must_use]
    pub fn in_song(mut self, tempo: f64, beats: f64, rate: f64) -> Self {
        self.song = Some([tempo, beats, rate]);
        self
    }

    /// The tempo, and the position in beats.
    pub(crate) fn song_at(&self, sample: usize) -> Option<[f64; 2]> {
        let [tempo, beats, rate] = self.song?;
        Some([tempo, beats + sample as f64 / rate * tempo / 60.0])
    }

    pub(crate) fn cut(&self) -> Vec<Block<'_>> {
        let (length, mut blocks) = (self.channels[0].len(), Vec::new());
        let (mut sizes, mut start, mut waiting) = (self.blocks.iter().cycle(), 0, &self.events[..]);
        while let Some(size) = sizes.next().filter(|_| start < length) {
            let end = length.min(start + size);
            let (due, later) = waiting.split_at(waiting.partition_point(|(time, _)| *time < end));
            blocks.push((start..end, due));
            (start, waiting) = (end, later);
        }
        blocks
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
        for (span, due) in take.cut() {
            let song = take.song_at(span.start);
            self.play_block(&mut input, &mut output, span, due, song);
        }
        output
    }

    /// Sends a take's events in a call with no samples.
    pub fn flush(&mut self, take: &Take) {
        let [mut input, mut output] = [self.layout.0, self.layout.1].map(|it| vec![vec![]; it]);
        self.play_block(&mut input, &mut output, 0..0, &take.events, None);
    }

    fn play_block(
        &mut self,
        input: &mut [Vec<f32>],
        output: &mut [Vec<f32>],
        span: Range<usize>,
        due: &[(usize, Timed)],
        song: Option<[f64; 2]>,
    ) {
        let mut events = EventBuffer::new();
        for (time, event) in due {
            let time = (time - span.start) as u32;
            match event {
                Timed::Event(event) => self.encode(event, time, &mut events),
                Timed::Note(event) => encode_note(*event, time, &mut events),
            }
        }
        let processor = self.processor.as_mut().expect("it is started");
        let (status, replies) = process(processor, input, output, span, &events, song);
        self.wants_sleep = status == ProcessStatus::Sleep;
        for reply in &replies {
            let is_report = reply.header().flags().contains(EventFlags::DONT_RECORD);
            match gesture(reply) {
                Some(Gesture::Value(id, value)) if is_report => {
                    self.reports.push((id.get(), value))
                }
                other => self.gestures.extend(other),
            }
        }
        self.attend();
    }

    /// Does `work` while an audio thread plays automation of a parameter, in mono.
    pub fn while_automated(&mut self, name: &str, work: impl FnOnce(&mut Self)) {
        let id = self.id_of(name);
        let mut processor = self.processor.take().expect("it is started");
        let block = |value: f64| {
            let mut events = EventBuffer::new();
            events.push(&ParamValueEvent::new(0, id, Pckn::match_all(), value));
            let [mut input, mut output] = [[vec![0.1; BLOCK]], [vec![0.0; BLOCK]]];
            process(
                &mut processor,
                &mut input,
                &mut output,
                0..BLOCK,
                &events,
                None,
            );
        };
        automation::beside(block, || work(self));
        self.processor = Some(processor);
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
}

fn encode_note(event: Midi, time: u32, events: &mut EventBuffer) {
    let part = |it: Option<u8>| it.map_or(Match::All, |it| Match::Specific(u16::from(it)));
    let target = |note: Note| {
        let id = note.id.map_or(Match::All, |id| Match::Specific(id as u32));
        Pckn::new(0_u16, part(note.channel), part(note.key), id)
    };
    match event {
        Midi::Start(note) => events.push(&NoteOnEvent::new(time, target(note), 0.8)),
        Midi::End(note) => events.push(&NoteOffEvent::new(time, target(note), 0.0)),
        Midi::Tune(note, semitones) => {
            let kind = NoteExpressionType::Tuning;
            events.push(&NoteExpressionEvent::new(
                time,
                target(note),
                kind,
                semitones.into(),
            ));
        }
        _ => panic!("{event:?} is not about a note"),
    }
}

fn process(
    processor: &mut StartedPluginAudioProcessor<Handlers>,
    input: &mut [Vec<f32>],
    output: &mut [Vec<f32>],
    span: Range<usize>,
    events: &EventBuffer,
    song: Option<[f64; 2]>,
) -> (ProcessStatus, EventBuffer) {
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
    let (events, mut outgoing) = (events.as_input(), replies.as_output());
    let song = song.map(playing);
    let status = processor.process(
        &input,
        &mut output,
        &events,
        &mut outgoing,
        None,
        song.as_ref(),
    );
    (status.expect("processing works"), replies)
}

fn playing([tempo, beats]: [f64; 2]) -> TransportEvent {
    let (start, zero) = (BeatTime::from_int(0), SecondsTime::from_int(0));
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::IS_PLAYING
            | TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE,
        song_pos_beats: BeatTime::from_float(beats),
        song_pos_seconds: zero,
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: start,
        loop_end_beats: start,
        loop_start_seconds: zero,
        loop_end_seconds: zero,
        bar_start: start,
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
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

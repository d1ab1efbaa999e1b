//! Playing sound and events through the plugin, in blocks of any sizes.

use super::Vst3Host;
use super::lent::{Changes, Events, Queue, pointer};
use crate::automation::{self, BLOCK};
use crate::playback::Timed;
use crate::{Event, Take};
use glottis_dsp::{Midi, Note};
use std::collections::BTreeMap;
use std::ops::Range;
use std::{mem, ptr};
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::{Vst, Vst::*, kResultOk};
use vst3::{ComPtr, ComWrapper};

const AFTERTOUCH: u8 = ControllerNumbers_::kAfterTouch as u8;
const WHEEL: u8 = ControllerNumbers_::kPitchBend as u8;

/// What comes with a block besides sound.
#[derive(Default)]
struct Extras {
    points: BTreeMap<ParamID, Vec<(i32, f64)>>,
    events: Vec<Vst::Event>,
    /// The tempo, and the position in beats.
    song: Option<[f64; 2]>,
}

impl Extras {
    fn point(&mut self, id: ParamID, time: i32, value: f64) {
        self.points.entry(id).or_default().push((time, value));
    }

    fn note(&mut self, time: i32, event: Midi) {
        let parts = |note: Note| {
            let [channel, key] = [note.channel, note.key].map(|it| it.map_or(-1, i16::from));
            (channel, key, note.id.unwrap_or(-1))
        };
        // SAFETY: Zeros are a valid event of any type.
        let mut it: Vst::Event = unsafe { mem::zeroed() };
        it.sampleOffset = time;
        it.r#type = match event {
            Midi::Start(note) => {
                let (channel, pitch, id) = parts(note);
                it.__field0.noteOn = NoteOnEvent {
                    channel,
                    pitch,
                    tuning: 0.0,
                    velocity: 0.8,
                    length: 0,
                    noteId: id,
                };
                kNoteOnEvent
            }
            Midi::End(note) => {
                let (channel, pitch, id) = parts(note);
                it.__field0.noteOff = NoteOffEvent {
                    channel,
                    pitch,
                    velocity: 0.0,
                    noteId: id,
                    tuning: 0.0,
                };
                kNoteOffEvent
            }
            Midi::Tune(note, semitones) => {
                it.__field0.noteExpressionValue = NoteExpressionValueEvent {
                    typeId: NoteExpressionTypeIDs_::kTuningTypeID as u32,
                    noteId: parts(note).2,
                    value: 0.5 + f64::from(semitones) / 240.0,
                };
                kNoteExpressionValueEvent
            }
            _ => panic!("{event:?} is not about a note"),
        } as u16;
        self.events.push(it);
    }
}

impl Vst3Host {
    /// The output as it comes, as long as the input. Automation jumps, as in a CLAP.
    pub fn play(&mut self, take: &Take) -> Vec<Vec<f32>> {
        self.play_with(take, true)
    }

    /// The same, but with nothing to hold a value level up to its next point in the block.
    pub fn play_ramps(&mut self, take: &Take) -> Vec<Vec<f32>> {
        self.play_with(take, false)
    }

    /// The output lined up with the input, as a DAW would export it.
    pub fn bounce(&mut self, take: &Take) -> Vec<Vec<f32>> {
        let latency = self.latency();
        let output = self.play(&take.clone().then_silence(latency));
        output.iter().map(|it| it[latency..].to_vec()).collect()
    }

    /// Sends a take's events in a call with no samples and no buses.
    pub fn flush(&mut self, take: &Take) {
        process(
            &self.processor,
            &[],
            &[],
            0,
            self.encode(&take.events, 0, true),
        );
    }

    /// With one buffer for both input and output, in one block.
    pub fn play_in_place(&mut self, take: &Take) -> Vec<Vec<f32>> {
        let mut sound = take.channels.clone();
        let length = sound[0].len();
        let channels = pointers(&mut sound, 0..length);
        process(
            &self.processor,
            &channels,
            &channels,
            length,
            self.encode(&take.events, 0, true),
        );
        sound
    }

    fn play_with(&mut self, take: &Take, jumps: bool) -> Vec<Vec<f32>> {
        assert_eq!(take.channels.len(), self.layout.0);
        let mut input = take.channels.clone();
        // Samples that the plugin fails to write show up in any comparison.
        let mut output = vec![vec![f32::NAN; input[0].len()]; self.layout.1];
        for (span, due) in take.cut() {
            let [input, output] = [&mut input, &mut output].map(|it| pointers(it, span.clone()));
            let mut extras = self.encode(due, span.start, jumps);
            extras.song = take.song_at(span.start);
            let reports = process(&self.processor, &input, &output, span.len(), extras);
            self.reports.extend(reports);
        }
        output
    }

    pub fn automation(&self, name: &str) -> Automation {
        Automation(self.processor.clone(), self.id_of(name))
    }

    fn encode(&self, due: &[(usize, Timed)], start: usize, jumps: bool) -> Extras {
        let mut extras = Extras::default();
        for (time, event) in due {
            let time = (time - start) as i32;
            let (id, value) = match *event {
                Timed::Event(Event::Set(name, ref text)) => {
                    let id = self.id_of(name);
                    (id, self.to_value(id, text))
                }
                // A CLAP counts a menu's steps.
                Timed::Event(Event::Automate(id, value)) => {
                    let info = self.parameters().find(|it| it.id == id.get());
                    (
                        id.get(),
                        value / f64::from(info.expect("it exists").stepCount.max(1)),
                    )
                }
                _ => {
                    self.encode_midi(event, time, &mut extras);
                    continue;
                }
            };
            let last = extras.points.get(&id).and_then(|it| it.last().copied());
            let (last_time, level) = last.unwrap_or((-1, self.value(id)));
            if jumps && last_time < time - 1 {
                extras.point(id, time - 1, level);
            }
            extras.point(id, time, value);
        }
        extras
    }

    fn encode_midi(&self, event: &Timed, time: i32, extras: &mut Extras) {
        let note = |channel: u8, key: Option<u8>| Note {
            channel: Some(channel),
            key,
            id: None,
        };
        let event = match *event {
            Timed::Note(event) => event,
            Timed::Event(Event::NoteOn(key)) => Midi::Start(note(0, Some(key as u8))),
            Timed::Event(Event::NoteOff(key)) => Midi::End(note(0, key.map(|it| it as u8))),
            Timed::Event(Event::Midi([status, first, second])) => {
                let (channel, coarse) = (status & 0x0F, f64::from(second));
                let mut control = |number: u8, value: f64| {
                    self.controller_id(channel, number)
                        .inspect(|&id| extras.point(id, time, value));
                };
                match (status >> 4, second) {
                    (0x8, _) | (0x9, 0) => Midi::End(note(channel, Some(first))),
                    (0x9, _) => Midi::Start(note(channel, Some(first))),
                    (0xB, _) => return control(first, coarse / 127.0),
                    (0xC, _) => {
                        return extras.point(self.id_of("Program"), time, f64::from(first) / 127.0);
                    }
                    (0xD, _) => return control(AFTERTOUCH, f64::from(first) / 127.0),
                    (0xE, _) => {
                        return control(WHEEL, (128.0 * coarse + f64::from(first)) / 16_383.0);
                    }
                    _ => return,
                }
            }
            Timed::Event(_) => return,
        };
        extras.note(time, event);
    }
}

/// An audio thread's worth of automation of one parameter, in mono.
pub struct Automation(ComPtr<IAudioProcessor>, ParamID);

impl Automation {
    /// Plays for as long as `work` takes.
    pub fn beside(self, work: impl FnOnce()) {
        let block = |value: f64| {
            let (mut sound, mut extras) = ([0.1; BLOCK], Extras::default());
            extras.point(self.1, 0, value);
            let channels = [sound.as_mut_ptr()];
            process(&self.0, &channels, &channels, BLOCK, extras);
        };
        automation::beside(block, work);
    }
}

fn pointers(channels: &mut [Vec<f32>], span: Range<usize>) -> Vec<*mut f32> {
    channels
        .iter_mut()
        .map(|it| it[span.clone()].as_mut_ptr())
        .collect()
}

fn playing([tempo, beats]: [f64; 2]) -> Vst::ProcessContext {
    use Vst::ProcessContext_::StatesAndFlags_::{kPlaying, kProjectTimeMusicValid, kTempoValid};
    Vst::ProcessContext {
        state: (kPlaying | kTempoValid | kProjectTimeMusicValid) as _,
        tempo,
        projectTimeMusic: beats,
        // SAFETY: It holds only numbers, for which zero is valid.
        ..unsafe { std::mem::zeroed() }
    }
}

/// Each channel has `length` samples. Returns the values that the plugin sends out.
fn process(
    processor: &ComPtr<IAudioProcessor>,
    input: &[*mut f32],
    output: &[*mut f32],
    length: usize,
    extras: Extras,
) -> Vec<(ParamID, f64)> {
    let [mut input, mut output] = [input, output].map(|channels| AudioBusBuffers {
        numChannels: channels.len() as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 {
            channelBuffers32: channels.as_ptr().cast_mut(),
        },
    });
    let queues = extras
        .points
        .into_iter()
        .map(|(id, points)| ComWrapper::new(Queue(id, points.into())));
    let changes = ComWrapper::new(Changes(queues.collect::<Vec<_>>().into()));
    let reports = ComWrapper::new(Changes::default());
    let events = ComWrapper::new(Events(extras.events));
    let mut context = extras.song.map(playing);
    let mut data = ProcessData {
        processMode: ProcessModes_::kRealtime as i32,
        symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
        numSamples: length as i32,
        numInputs: input.numChannels.min(1),
        numOutputs: output.numChannels.min(1),
        inputs: &raw mut input,
        outputs: &raw mut output,
        inputParameterChanges: pointer(&changes),
        outputParameterChanges: pointer(&reports),
        inputEvents: pointer(&events),
        outputEvents: ptr::null_mut(),
        processContext: context.as_mut().map_or(ptr::null_mut(), ptr::from_mut),
    };
    // SAFETY: All that `data` points to outlives the call.
    assert_eq!(unsafe { processor.process(&mut data) }, kResultOk);
    let last = |it: &ComWrapper<Queue>| Some((it.0, it.1.borrow().last()?.1));
    reports.0.take().iter().filter_map(last).collect()
}

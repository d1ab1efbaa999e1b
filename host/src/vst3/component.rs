//! Buses, activation, saved state, and the way in for each block.

use super::block::Blocks;
use super::ffi::{answer, attempt, narrow, wide};
use super::timeline::Inputs;
use super::{Component, midi, state};
use crate::panics::{contain, lock};
use crate::{Transport, buffers};
use atomic_float::AtomicF32;
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{MutexGuard, TryLockError};
use vst3::ComRef;
use vst3::Steinberg::{Vst::*, *};

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const EVENT: MediaType = MediaTypes_::kEvent as MediaType;
const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;
const SAMPLE_32: i32 = SymbolicSampleSizes_::kSample32 as i32;
const UNREAD: u32 = u32::MAX;

/// What the host has agreed to.
pub struct Setup {
    /// The input's and the output's.
    speakers: [AtomicU64; 2],
    /// 0 until the host has said.
    rate: AtomicF32,
    /// The latency that the host last read, or [`UNREAD`].
    latency_read: AtomicU32,
    /// Whether the processor was started with this rate and these speakers.
    is_started: AtomicBool,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            speakers: [SpeakerArr::kStereo; 2].map(AtomicU64::new),
            rate: AtomicF32::new(0.0),
            latency_read: AtomicU32::new(UNREAD),
            is_started: AtomicBool::new(false),
        }
    }
}

impl Component {
    fn speakers(&self, direction: BusDirection) -> Option<SpeakerArrangement> {
        Some(self.setup.speakers.get(direction as usize)?.load(Relaxed))
    }

    fn bus(&self, kind: MediaType, direction: BusDirection, index: i32) -> Option<BusInfo> {
        let (name, channels) = match (kind, direction, index) {
            (AUDIO, INPUT, 0) => ("Input", self.speakers(INPUT)?.count_ones()),
            (AUDIO, OUTPUT, 0) => ("Output", self.speakers(OUTPUT)?.count_ones()),
            (EVENT, INPUT, 0) => ("Note Input", midi::CHANNELS.into()),
            _ => return None,
        };
        Some(BusInfo {
            mediaType: kind,
            direction,
            channelCount: channels as i32,
            name: wide(name),
            busType: BusTypes_::kMain as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        })
    }

    /// False if the rate is not known yet.
    fn prepare(&self) -> bool {
        let rate = self.setup.rate.load(Relaxed);
        if rate > 0.0 && !self.setup.is_started.swap(true, Relaxed) {
            let channels =
                [INPUT, OUTPUT].map(|it| self.speakers(it).map_or(0, u64::count_ones) as usize);
            let mut blocks = lock(&self.blocks);
            blocks.start(rate, channels);
            let processor = &blocks.player.processor;
            self.latency.store(processor.latency() as u32, Relaxed);
            self.tail.store(processor.tail() as u32, Relaxed);
        }
        rate > 0.0
    }

    fn activate(&self) -> bool {
        if !self.prepare() {
            return false;
        }
        lock(&self.blocks).player.reset();
        let latency = self.latency.load(Relaxed);
        if ![UNREAD, latency].contains(&self.setup.latency_read.load(Relaxed)) {
            // First, since the host answers by activating again.
            self.setup.latency_read.store(latency, Relaxed);
            self.edits.restart_now(RestartFlags_::kLatencyChanged);
        }
        true
    }

    fn try_blocks(&self) -> Option<MutexGuard<'_, Blocks>> {
        match self.blocks.try_lock() {
            Ok(blocks) => Some(blocks),
            Err(TryLockError::Poisoned(blocks)) => Some(blocks.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        attempt(|| {
            let mut name = wide("");
            // SAFETY: The host's promise, and `name` is as long as it expects.
            let name = unsafe {
                let host = ComRef::from_raw(context).and_then(|it| it.cast::<IHostApplication>());
                host.map(|host| host.getName(&mut name));
                narrow(name.as_ptr())
            };
            let is_in_ardour = ["Ardour", "Mixbus"].iter().any(|it| name.contains(it));
            self.is_in_ardour.store(is_in_ardour, Relaxed);
            true
        })
    }

    unsafe fn terminate(&self) -> tresult {
        contain(|| self.edits.set_handler(None)).map_or(kInternalError, |()| kResultOk)
    }
}

impl IComponentTrait for Component {
    /// There is no separate controller.
    unsafe fn getControllerClassId(&self, _id: *mut TUID) -> tresult {
        kNotImplemented
    }

    unsafe fn setIoMode(&self, _mode: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, kind: MediaType, direction: BusDirection) -> i32 {
        contain(|| self.bus(kind, direction, 0))
            .flatten()
            .is_some()
            .into()
    }

    unsafe fn getBusInfo(
        &self,
        kind: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: The host's promise.
        unsafe { answer(info, || self.bus(kind, direction, index)) }
    }

    /// It matters only to a plugin with several buses.
    unsafe fn getRoutingInfo(&self, _from: *mut RoutingInfo, _to: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(
        &self,
        kind: MediaType,
        direction: BusDirection,
        index: i32,
        _on: TBool,
    ) -> tresult {
        attempt(|| self.bus(kind, direction, index).is_some())
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        attempt(|| on == 0 || self.activate())
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: The host's promise.
        let stream = unsafe { ComRef::from_raw(stream) };
        attempt(|| {
            let is_loaded = stream.is_some_and(|it| state::load(&*self.plugin, it));
            self.edits.announce_programs();
            is_loaded
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: The host's promise.
        let stream = unsafe { ComRef::from_raw(stream) };
        attempt(|| stream.is_some_and(|it| state::save(&*self.plugin, it)))
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        if [input_count, output_count] != [1, 1] || inputs.is_null() || outputs.is_null() {
            return kResultFalse;
        }
        // SAFETY: The host's promise.
        let wanted = unsafe { [*inputs, *outputs] };
        attempt(|| {
            let counts = wanted.map(|it| it.count_ones() as usize);
            let is_offered = self.layouts.contains(&counts);
            for (speakers, wanted) in self.setup.speakers.iter().zip(wanted) {
                if is_offered && speakers.swap(wanted, Relaxed) != wanted {
                    self.setup.is_started.store(false, Relaxed);
                }
            }
            is_offered
        })
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: The host's promise.
        unsafe { answer(speakers, || self.speakers(direction).filter(|_| index == 0)) }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        attempt(|| size == SAMPLE_32)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        let latency = self.latency.load(Relaxed);
        self.setup.latency_read.store(latency, Relaxed);
        latency
    }

    /// Some hosts read the latency straight after this, before they activate.
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: The host's promise.
        let setup = unsafe { setup.as_ref() };
        let Some(setup) = setup.filter(|it| it.symbolicSampleSize == SAMPLE_32) else {
            return kResultFalse;
        };
        let rate = setup.sampleRate as f32;
        if self.setup.rate.swap(rate, Relaxed) != rate {
            self.setup.is_started.store(false, Relaxed);
        }
        attempt(|| self.prepare())
    }

    /// This may come on the audio thread.
    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        attempt(|| on == 0 || self.try_blocks().map(|mut it| it.player.reset()).is_some())
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: The host's promise.
        let data = unsafe { data.as_ref() };
        let Some(data) = data.filter(|it| it.symbolicSampleSize == SAMPLE_32 || it.numSamples == 0)
        else {
            return kInvalidArgument;
        };
        let play = |channels: &mut [&mut [f32]]| {
            // SAFETY: The host's promise.
            let (inputs, context) = unsafe {
                let changes = ComRef::from_raw(data.inputParameterChanges);
                let events = ComRef::from_raw(data.inputEvents);
                (Inputs { changes, events }, data.processContext.as_ref())
            };
            let Some(mut blocks) = self.try_blocks() else {
                return false;
            };
            let transport = context.map(transport).unwrap_or_default();
            blocks.player.processor.set_transport(transport);
            blocks.play(channels, data.numSamples, inputs);
            // SAFETY: The host's promise, and the other pointers are to live values.
            blocks.report(|id, value| unsafe {
                let changes = ComRef::from_raw(data.outputParameterChanges);
                let queue =
                    changes.and_then(|it| ComRef::from_raw(it.addParameterData(&id, &mut 0)));
                queue.map(|it| it.addPoint((data.numSamples - 1).max(0), value.into(), &mut 0));
            });
            true
        };
        // SAFETY: The host's promise.
        let block = || unsafe {
            let input = first_bus(data.inputs, data.numInputs);
            let output = first_bus(data.outputs, data.numOutputs);
            if let Some(bus) = data.outputs.as_mut().filter(|_| data.numOutputs > 0) {
                bus.silenceFlags = 0;
            }
            buffers::in_place(input, output, data.numSamples.max(0) as usize, play)
        };
        // A debug build aborts if this allocates.
        attempt(|| nice_assert_no_alloc::assert_no_alloc(block))
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.tail.load(Relaxed)
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        use IProcessContextRequirements_::Flags_::*;
        let position = kNeedProjectTimeMusic | kNeedBarPositionMusic;
        (position | kNeedTempo | kNeedTimeSignature | kNeedTransportState) as u32
    }
}

/// # Safety
/// `buses` is null or points to `count` of them, which hold 32-bit samples.
unsafe fn first_bus(buses: *mut AudioBusBuffers, count: i32) -> buffers::Bus {
    // SAFETY: By the caller's promise.
    unsafe {
        match buses.as_ref().filter(|_| count > 0) {
            Some(it) => buffers::bus(it.__field0.channelBuffers32, it.numChannels.max(0) as usize),
            None => [ptr::null_mut(); 2],
        }
    }
}

fn transport(it: &ProcessContext) -> Transport {
    use ProcessContext_::StatesAndFlags_::*;
    let has = |flag: ProcessContext_::StatesAndFlags| it.state & flag as u32 != 0;
    let transport = Transport {
        is_playing: has(kPlaying),
        tempo: has(kTempoValid).then_some(it.tempo),
        beats: has(kProjectTimeMusicValid).then_some(it.projectTimeMusic),
        bar_start: has(kBarPositionValid).then_some(it.barPositionMusic),
        meter: has(kTimeSigValid).then_some([it.timeSigNumerator, it.timeSigDenominator]),
    };
    transport.checked()
}

//! A small VST3 host, for Linux, macOS and Windows. It plays the same [`Take`](crate::Take)s as
//! the CLAP host.

// The SDK's enums are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod lent;
mod module;
mod parameters;
mod playback;

pub use module::factory;
pub use parameters::text;
pub use playback::Automation;

use crate::{Gesture, Layout};
use glottis_dsp::Mode;
use lent::{Handler, Stream, pointer};
use std::ptr;
use vst3::Steinberg::{Vst::*, *};
use vst3::{ComPtr, ComWrapper};

/// The largest block that the host announces.
const ANNOUNCED_BLOCK: i32 = 512;

pub struct Vst3Host {
    pub component: ComPtr<IComponent>,
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    handler: ComWrapper<Handler>,
    layout: Layout,
    /// The IDs and values that the processor has sent out with its blocks, oldest first.
    pub reports: Vec<(u32, f64)>,
}

impl Vst3Host {
    /// The plugin under test, not yet active.
    pub fn new(mode: Mode) -> Self {
        // "GlottisVoiceMain" and "GlottisVoiceLive", in the byte order of this platform's SDK.
        let last = if mode == Mode::Live {
            0x4C69_7665
        } else {
            0x4D61_696E
        };
        let class = vst3::uid(0x476C_6F74, 0x7469_7356, 0x6F69_6365, last);
        let handler = ComWrapper::new(Handler::new());
        let mut object = ptr::null_mut();
        // SAFETY: The pointers are to live values, and the object is of the interface asked for.
        unsafe {
            factory().createInstance(class.as_ptr(), IComponent_iid.as_ptr(), &mut object);
            let component: ComPtr<IComponent> =
                ComPtr::from_raw(object.cast()).expect("the class exists");
            assert_eq!(component.initialize(ptr::null_mut()), kResultOk);
            let controller: ComPtr<IEditController> = component.cast().expect("it is one object");
            controller.setComponentHandler(pointer(&handler));
            Self {
                processor: component.cast().expect("it processes audio"),
                component,
                controller,
                handler,
                layout: Layout(2, 2),
                reports: Vec::new(),
            }
        }
    }

    pub fn started(mode: Mode, rate: f64, layout: Layout) -> Self {
        let mut host = Self::new(mode);
        assert!(host.start(rate, layout), "{layout:?} was refused");
        host
    }

    /// Stops the plugin first. False if it refuses the layout.
    pub fn start(&mut self, rate: f64, layout: Layout) -> bool {
        self.stop();
        let [mut input, mut output] = [layout.0, layout.1].map(|count| match count {
            1 => SpeakerArr::kMono,
            _ => (1 << count) - 1,
        });
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: ANNOUNCED_BLOCK,
            sampleRate: rate,
        };
        // SAFETY: The pointers are to live values.
        unsafe {
            if self
                .processor
                .setBusArrangements(&mut input, 1, &mut output, 1)
                != kResultOk
            {
                return false;
            }
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
            assert_eq!(self.processor.setProcessing(1), kResultOk);
        }
        self.layout = layout;
        true
    }

    pub fn stop(&mut self) {
        // SAFETY: The calls take no pointers.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
        }
    }

    /// What a DAW does when the transport jumps.
    pub fn reset(&mut self) {
        for is_on in [0, 1] {
            // SAFETY: The call takes no pointers.
            unsafe { self.processor.setProcessing(is_on) };
        }
    }

    pub fn latency(&self) -> usize {
        // SAFETY: The call takes no pointers.
        unsafe { self.processor.getLatencySamples() as usize }
    }

    pub fn tail(&self) -> usize {
        // SAFETY: The call takes no pointers.
        unsafe { self.processor.getTailSamples() as usize }
    }

    /// The flags of each `restartComponent`.
    pub fn restarts(&self) -> Vec<i32> {
        self.handler.heard().restarts.clone()
    }

    /// What the editor has done to parameters, oldest first. Each came on the host's own thread.
    pub fn gestures(&self) -> Vec<Gesture> {
        let heard = self.handler.heard();
        assert_eq!(heard.on_other_threads, 0, "edits came on another thread");
        heard.gestures.clone()
    }

    pub fn save_state(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: The stream outlives the call.
        let result = unsafe { self.component.getState(pointer(&stream)) };
        assert_eq!(result, kResultOk);
        stream.0.take().into()
    }

    /// False if the plugin refuses it.
    pub fn load_state(&self, bytes: &[u8]) -> bool {
        let stream = || ComWrapper::new(Stream(std::cell::RefCell::new(bytes.to_vec().into())));
        // SAFETY: Each stream outlives its call.
        unsafe {
            self.component.setState(pointer(&stream())) == kResultOk
                && self.controller.setComponentState(pointer(&stream())) == kResultOk
        }
    }
}

impl Drop for Vst3Host {
    fn drop(&mut self) {
        self.stop();
        // SAFETY: The call takes no pointers.
        unsafe { self.component.terminate() };
    }
}

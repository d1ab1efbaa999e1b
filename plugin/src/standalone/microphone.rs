//! The plugin on one channel of a device that has many. nice-plug opens a device only with as many
//! channels as a layout has, so this has a layout for every number.

use crate::identity::{Instance, layout};
use glottis_host::nice::AdaptedEditor as Window;
use nice_plug::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// As many as a MADI interface has.
pub const MOST_CHANNELS: usize = 64;
/// -70 dBFS: over a converter's own noise, and under a live microphone's room.
const SOUND_LEVEL: f32 = 0.0003;

// nice-plug makes the plugin itself, and a process has only the one.
static PICKED: OnceLock<usize> = OnceLock::new();
static HAS_PLAYED: AtomicBool = AtomicBool::new(false);
static CHANNELS_HEARD: AtomicU64 = AtomicU64::new(0);

/// The plugin's own three, and then from three channels up.
const LAYOUTS: [AudioIOLayout; MOST_CHANNELS + 1] = {
    let own = Instance::<false>::AUDIO_IO_LAYOUTS;
    let (mut layouts, mut place) = ([own[0]; MOST_CHANNELS + 1], 0);
    while place < layouts.len() {
        layouts[place] = match place {
            0..3 => own[place],
            _ => layout("One of many channels", place as u32, place as u32),
        };
        place += 1;
    }
    layouts
};

/// The place, counted from 1, of the layout for this many inputs and at least two outputs.
pub fn layout_number(inputs: usize) -> usize {
    match inputs {
        1 => 3,
        2 => 1,
        _ => inputs + 1,
    }
}

/// Before the audio starts.
pub fn pick(channel: Option<usize>) {
    channel.map(|channel| PICKED.set(channel));
}

pub enum Heard {
    NoBlocks,
    /// A bit for each channel that had sound.
    Channels(u64),
}

/// Since the last call.
pub fn take_heard() -> Heard {
    if HAS_PLAYED.swap(false, Relaxed) {
        Heard::Channels(CHANNELS_HEARD.swap(0, Relaxed))
    } else {
        Heard::NoBlocks
    }
}

#[derive(Default)]
pub struct Microphone<const LIVE: bool>(Instance<LIVE>);

impl<const LIVE: bool> Plugin for Microphone<LIVE> {
    const NAME: &'static str = Instance::<LIVE>::NAME;
    const VENDOR: &'static str = Instance::<LIVE>::VENDOR;
    const URL: &'static str = Instance::<LIVE>::URL;
    const EMAIL: &'static str = Instance::<LIVE>::EMAIL;
    const VERSION: &'static str = Instance::<LIVE>::VERSION;
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &LAYOUTS;
    const MIDI_INPUT: MidiConfig = Instance::<LIVE>::MIDI_INPUT;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.0.params()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Window> {
        Some(self.0.0.editor(Self::NAME))
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffer: &BufferConfig,
        _context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let is_stereo = layout.main_input_channels == NonZeroU32::new(2) && PICKED.get().is_none();
        self.0
            .0
            .start(buffer.sample_rate, [1 + usize::from(is_stereo), 2]);
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let channels = buffer.as_slice();
        let has_sound = |channel: &[f32]| channel.iter().any(|it| it.abs() > SOUND_LEVEL);
        let bits = channels
            .iter()
            .rev()
            .fold(0, |bits, it| bits << 1 | u64::from(has_sound(it)));
        CHANNELS_HEARD.fetch_or(bits, Relaxed);
        HAS_PLAYED.store(true, Relaxed);

        if let Some(Ok([first, picked])) =
            PICKED.get().map(|&it| channels.get_disjoint_mut([0, it]))
        {
            first.copy_from_slice(picked);
        }
        channels.iter_mut().skip(2).for_each(|it| it.fill(0.0));
        self.0.0.process(buffer, context)
    }
}

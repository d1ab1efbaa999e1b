//! What JACK's or a sound card's audio thread runs, and what it tells the supervisor.

use super::Options;
use crate::panics::{contain, lock};
use crate::player::Player;
use crate::{Event, Plugin, Transport};
use nice_assert_no_alloc::assert_no_alloc;
use rtrb::Consumer;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// -70 dBFS: over a converter's own noise, and under a live microphone's room.
const SOUND_LEVEL: f32 = 0.0003;
/// Beats a minute.
const USUAL_TEMPO: f64 = 120.0;

pub struct Engine {
    /// The audio thread only tries this lock, which is otherwise taken only between two devices.
    playing: Mutex<Playing>,
    /// The supervisor clears these two as it reads them.
    pub has_played: AtomicBool,
    /// A bit for each of the device's input channels that has had sound.
    pub channels_heard: AtomicU64,
    /// The device has said that it is gone.
    pub is_lost: AtomicBool,
}

struct Playing {
    player: Player,
    /// From a MIDI device that is not JACK's.
    midi: Consumer<[u8; 3]>,
    /// With no DAW, the clock runs for as long as the sound does.
    clock: Transport,
    rate: f64,
}

impl Engine {
    pub fn new(plugin: &dyn Plugin, midi: Consumer<[u8; 3]>, options: &Options) -> Self {
        let clock = Transport {
            // With no tempo given, bars would mean nothing.
            is_playing: options.tempo.is_some(),
            tempo: options.tempo.or(Some(USUAL_TEMPO)),
            beats: Some(0.0),
            bar_start: Some(0.0),
            meter: Some([options.timesig_num, options.timesig_denom]),
        };
        Self {
            playing: Mutex::new(Playing {
                player: Player::new(plugin),
                midi,
                clock: clock.checked(),
                rate: 1.0,
            }),
            has_played: AtomicBool::new(false),
            channels_heard: AtomicU64::new(0),
            is_lost: AtomicBool::new(false),
        }
    }

    /// Before a device starts.
    pub fn start(&self, rate: u32, channels: [usize; 2]) {
        let mut playing = lock(&self.playing);
        playing.rate = rate.into();
        playing.player.start(rate as f32, channels);
        self.is_lost.store(false, Relaxed);
    }

    pub fn hear(&self, channel: usize, mut samples: impl Iterator<Item = f32>) {
        if channel < 64 && samples.any(|it| it.abs() > SOUND_LEVEL) {
            self.channels_heard.fetch_or(1 << channel, Relaxed);
        }
    }

    /// Processes a block in place. `messages` come with their samples, in order.
    pub fn play(
        &self,
        channels: &mut [&mut [f32]],
        messages: impl Iterator<Item = (usize, [u8; 3])>,
    ) {
        if let Ok(mut playing) = self.playing.try_lock() {
            contain(|| assert_no_alloc(|| playing.play(channels, messages)));
        }
    }
}

impl Playing {
    fn play(
        &mut self,
        channels: &mut [&mut [f32]],
        messages: impl Iterator<Item = (usize, [u8; 3])>,
    ) {
        let Self {
            player,
            midi,
            clock,
            rate,
        } = self;
        let length = channels[0].len();
        player.begin(length);
        player.processor.set_transport(*clock);
        let waiting = (0..midi.slots()).map_while(|_| Some((0, midi.pop().ok()?)));
        let events = waiting
            .chain(messages)
            .map(|(time, it)| (time, Event::Midi(it)));
        player.run(channels, length, events);
        if let (Some(beats), Some(tempo)) = (&mut clock.beats, clock.tempo) {
            *beats += tempo / 60.0 * length as f64 / *rate;
        }
    }
}

/// `None` for what is not a channel message.
pub fn message(bytes: &[u8]) -> Option<[u8; 3]> {
    match *bytes {
        [status @ 0x80..=0xEF, first] => Some([status, first, 0]),
        [status @ 0x80..=0xEF, first, second] => Some([status, first, second]),
        _ => None,
    }
}

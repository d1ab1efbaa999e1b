//! Activation, and a block, cut wherever an event changes something.

use super::{MainThread, Shared};
use crate::player::Player;
use crate::{Event, Expression, Note, Transport, buffers};
use clack_extensions::latency::{HostLatency, PluginLatencyImpl};
use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::render::{PluginRenderImpl, RenderMode};
use clack_extensions::tail::{PluginTailImpl, TailLength};
use clack_plugin::events::event_types::{NoteExpressionType, TransportEvent, TransportFlags};
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use nice_assert_no_alloc::assert_no_alloc;
use std::ptr;

pub struct AudioThread<'a> {
    shared: &'a Shared,
    player: Player,
    tail: u32,
}

impl<'a> PluginAudioProcessor<'a, Shared, MainThread<'a>> for AudioThread<'a> {
    fn activate(
        _: HostAudioProcessorHandle<'a>,
        main: &MainThread<'a>,
        shared: &'a Shared,
        config: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let player = main.player.take();
        let mut player = player.ok_or(PluginError::Message("it is active already"))?;
        player.start(config.sample_rate as f32, main.channels());
        // The specification allows a change of latency now, and at no other time.
        let latency = player.processor.latency() as u32;
        if main.latency.replace(latency) != latency
            && let Some(host) = main.host.get_extension::<HostLatency>()
        {
            host.changed(&main.host);
        }
        Ok(Self {
            shared,
            tail: player.processor.tail() as u32,
            player,
        })
    }

    fn deactivate(self, main: &MainThread<'a>) {
        main.player.replace(Some(self.player));
    }

    fn stop_processing(&mut self) {
        self.player.stop_processing();
    }

    fn start_processing(&mut self) -> Result<(), PluginError> {
        assert_no_alloc(|| self.player.start_processing());
        Ok(())
    }

    fn reset(&mut self) {
        assert_no_alloc(|| self.player.reset());
    }

    fn process(
        &mut self,
        process: Process,
        mut audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let length = audio.frames_count() as usize;
        let (inputs, outputs) = audio.raw_buffers();
        outputs.iter_mut().for_each(|it| it.constant_mask = 0);
        // SAFETY: The host's buffers have as many channels as they say.
        let [input, output] = [inputs.first(), outputs.first()].map(|port| unsafe {
            port.map_or([ptr::null_mut(); 2], |it| {
                buffers::bus(it.data32, it.channel_count as usize)
            })
        });
        let (player, edits) = (&mut self.player, &self.shared.edits);
        edits.deliver(events.output);
        let transport = process.transport.map(transport).unwrap_or_default();
        let block = |channels: &mut [&mut [f32]]| {
            player.processor.set_transport(transport);
            play(player, channels, length, events.input);
        };
        // SAFETY: The host's channels have the block's length, and are the plugin's for the call.
        assert_no_alloc(|| unsafe { buffers::in_place(input, output, length, block) });
        edits.report(player, length.saturating_sub(1) as u32, events.output);
        Ok(match player.processor.has_rung_out() {
            true => ProcessStatus::Sleep,
            false => ProcessStatus::Continue,
        })
    }
}

impl PluginAudioProcessorParams for AudioThread<'_> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        flush(&mut self.player, self.shared, input, output);
    }
}

/// A call with no samples, which may hold notes as well as values.
pub fn flush(player: &mut Player, shared: &Shared, input: &InputEvents, output: &mut OutputEvents) {
    shared.edits.deliver(output);
    assert_no_alloc(|| play(player, &mut [], 0, input));
    shared.edits.report(player, 0, output);
}

fn play(player: &mut Player, channels: &mut [&mut [f32]], length: usize, events: &InputEvents) {
    player.begin(length);
    let mut done = 0;
    for event in events {
        let time = (event.header().time() as usize).clamp(done, length);
        player.processor.run(channels, done..time);
        done = time;
        event.as_core_event().and_then(|it| obey(player, it));
    }
    player.processor.run(channels, done..length);
}

/// `None` for an event that means nothing here.
fn obey(player: &mut Player, event: CoreEventSpace) -> Option<()> {
    let note = |it: Pckn| Note::new(it.raw_channel(), it.raw_key(), it.raw_note_id());
    // A stepped parameter's value counts its steps.
    let fraction = |id: Option<ClapId>, value: f64| {
        let (place, row) = player.table.find(id?.get())?;
        let steps = row.parameter.steps().max(1) as f32;
        value.is_finite().then_some((place, value as f32 / steps))
    };
    match event {
        CoreEventSpace::ParamValue(it) => {
            let (place, fraction) = fraction(it.param_id(), it.value())?;
            player.automate(place, fraction);
        }
        CoreEventSpace::ParamMod(it) => {
            let (place, offset) = fraction(it.param_id(), it.amount())?;
            player.modulate(place, offset);
        }
        CoreEventSpace::Transport(it) => player.processor.set_transport(transport(it)),
        CoreEventSpace::NoteOn(it) => player.play(note(it.pckn()).pressed(it.velocity() as f32)),
        CoreEventSpace::NoteOff(it) => player.play(Event::NoteOff(note(it.pckn()))),
        CoreEventSpace::NoteChoke(it) => player.play(Event::Choke(note(it.pckn()))),
        CoreEventSpace::NoteExpression(it) => {
            let kind = match it.expression_type()? {
                NoteExpressionType::Tuning => Expression::Tuning,
                NoteExpressionType::Pressure => Expression::Pressure,
                NoteExpressionType::Brightness => Expression::Brightness,
                _ => return None,
            };
            player.play(Event::Expression(note(it.pckn()), kind, it.value() as f32));
        }
        CoreEventSpace::Midi(it) => player.play(Event::Midi(it.data())),
        _ => return None,
    }
    Some(())
}

fn transport(it: &TransportEvent) -> Transport {
    let has = |flag: TransportFlags| it.flags.contains(flag);
    let has_beats = has(TransportFlags::HAS_BEATS_TIMELINE);
    let meter = [it.time_signature_numerator, it.time_signature_denominator];
    let transport = Transport {
        is_playing: has(TransportFlags::IS_PLAYING),
        tempo: has(TransportFlags::HAS_TEMPO).then_some(it.tempo),
        beats: has_beats.then(|| it.song_pos_beats.to_float()),
        bar_start: has_beats.then(|| it.bar_start.to_float()),
        meter: has(TransportFlags::HAS_TIME_SIGNATURE).then(|| meter.map(i32::from)),
    };
    transport.checked()
}

impl PluginTailImpl for AudioThread<'_> {
    fn get(&self) -> TailLength {
        TailLength::Finite(self.tail)
    }
}

impl PluginLatencyImpl for MainThread<'_> {
    fn get(&self) -> u32 {
        self.latency.get()
    }
}

/// An offline render is the same as one in real time.
impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, _: RenderMode) -> Result<(), PluginError> {
        Ok(())
    }
}

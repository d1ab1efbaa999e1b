//! An effect behind nice-plug's own traits, for a program that wraps it with that framework.
//!
//! nice-plug's wrapper alone sets nice-plug's parameters. What it sets is played as automation.

use crate::player::Player;
use crate::window::{OpenWindow, Window};
use crate::{Edit, Event, Expression, Host, Kind, Note, Plugin, Table, Transport, state};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{
    BoolParam, Buffer, FloatParam, IntParam, IntRange, NoteEvent, Param, ParamPtr, Params,
    ProcessContext, ProcessStatus, RemoteControlsContext, RemoteControlsPage,
    RemoteControlsSection,
};
use std::collections::BTreeMap;
use std::error::Error;
use std::io;
use std::sync::Arc;

pub struct Adapter {
    mirror: Arc<Mirror>,
    player: Player,
    /// The fraction that each of nice-plug's parameters had in the last block.
    seen: Vec<f32>,
}

/// nice-plug's parameters, with what keeps each alive.
struct Mirror(Arc<dyn Plugin>, Vec<(ParamPtr, Arc<dyn Send + Sync>)>);

fn mirror(plugin: &Arc<dyn Plugin>, place: usize) -> (ParamPtr, Arc<dyn Send + Sync>) {
    fn keep(it: impl Param + Send + Sync + 'static) -> (ParamPtr, Arc<dyn Send + Sync>) {
        let it = Arc::new(it);
        (it.as_ptr(), it)
    }
    let it = &plugin.table().rows[place].parameter;
    let (shower, parser, curve) = (plugin.clone(), plugin.clone(), it.curve());
    let show = move |plain: f32| shower.text_of(place, curve.normalize(plain));
    let parse = move |text: &str| Some(curve.unnormalize(parser.fraction_of(place, text)?));
    let (min, max) = (it.ends().0 as i32, it.ends().1 as i32);
    match it.kind {
        Kind::Continuous { .. } => keep(
            FloatParam::new(it.name, it.default, curve)
                .with_value_to_string(Arc::new(show))
                .with_string_to_value(Arc::new(parse)),
        ),
        Kind::Whole(_) | Kind::Menu(_) => keep(
            IntParam::new(it.name, it.default as i32, IntRange::Linear { min, max })
                .with_value_to_string(Arc::new(move |it| show(it as f32)))
                .with_string_to_value(Arc::new(move |it| Some(parse(it)?.round() as i32))),
        ),
        Kind::Switch => keep(BoolParam::new(it.name, it.default != 0.0)),
        Kind::Bypass => keep(BoolParam::new(it.name, false).make_bypass()),
    }
}

// SAFETY: Each pointer is into an `Arc` that `self` holds for as long as it lives.
unsafe impl Params for Mirror {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let parameters = self.0.table().rows.iter().map(|it| &it.parameter);
        let rows = parameters.zip(&self.1);
        rows.map(|(it, own)| (it.id.to_owned(), own.0, it.group.to_owned()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.0.fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.0.load_fields(fields);
    }
}

/// nice-plug trusts saved state, so this leaves one safe value for each of its parameters.
pub fn repair(table: &Table, state: &mut PluginState) {
    let repaired = table.rows.iter().map(|row| {
        let (it, plain) = (&row.parameter, state::read(&row.parameter, state));
        let value = match (&it.kind, state.params.get(it.id)) {
            // nice-plug's wrapper saves a menu's place.
            (Kind::Menu(_), Some(&ParamValue::I32(place))) => {
                ParamValue::I32(place.clamp(0, it.steps() as i32))
            }
            (Kind::Menu(_), _) => ParamValue::I32(plain as i32),
            _ => state::write(it, plain),
        };
        (it.id.to_owned(), value)
    });
    state.params = repaired.collect();
}

impl Adapter {
    pub fn new(plugin: Arc<dyn Plugin>) -> Self {
        let rows = &plugin.table().rows;
        let parameters = (0..rows.len()).map(|it| mirror(&plugin, it)).collect();
        Self {
            player: Player::new(&*plugin),
            seen: vec![f32::NAN; rows.len()],
            mirror: Arc::new(Mirror(plugin, parameters)),
        }
    }

    pub fn params(&self) -> Arc<dyn Params> {
        self.mirror.clone()
    }

    pub fn editor(&self, title: &'static str) -> AdaptedEditor {
        let window = Window::new(title, self.mirror.0.clone());
        AdaptedEditor(window, self.mirror.clone())
    }

    /// Returns the latency.
    pub fn start(&mut self, rate: f32, channels: [usize; 2]) -> u32 {
        self.player.start(rate, channels);
        self.player.processor.latency() as u32
    }

    pub fn stop_processing(&mut self) {
        self.player.stop_processing();
    }

    /// nice-plug also calls this on waking.
    pub fn reset(&mut self) {
        self.player.start_processing();
    }

    pub fn remote_controls(&self, name: &str, context: &mut impl RemoteControlsContext) {
        context.add_section(name, |section| {
            for (name, places) in self.mirror.0.pages() {
                section.add_page(name, |page| {
                    for place in places {
                        // SAFETY: The mirror keeps it alive.
                        unsafe {
                            match self.mirror.1[place].0 {
                                ParamPtr::FloatParam(it) => page.add_param(&*it),
                                ParamPtr::IntParam(it) => page.add_param(&*it),
                                ParamPtr::BoolParam(it) => page.add_param(&*it),
                                ParamPtr::EnumParam(it) => page.add_param(&*it),
                            }
                        }
                    }
                });
            }
        });
    }

    pub fn process<P: nice_plug::prelude::Plugin<SysExMessage = ()>>(
        &mut self,
        buffer: &mut Buffer,
        context: &mut impl ProcessContext<P>,
    ) -> ProcessStatus {
        let (player, length, channels) = (&mut self.player, buffer.samples(), buffer.as_slice());
        player.begin(length);
        for (place, (pointer, _)) in self.mirror.1.iter().enumerate() {
            // SAFETY: The mirror keeps it alive.
            let fraction = unsafe { pointer.modulated_normalized_value() };
            if std::mem::replace(&mut self.seen[place], fraction) != fraction {
                player.automate(place, fraction);
            }
        }
        let clock = context.transport();
        player.processor.set_transport(Transport {
            is_playing: clock.playing,
            tempo: clock.tempo,
            beats: clock.pos_beats(),
            ..Transport::default()
        });
        let events = std::iter::from_fn(|| context.next_event());
        let events = events.filter_map(|it| Some((it.timing() as usize, translate(it)?)));
        player.run(channels, length, events);
        match player.processor.has_rung_out() {
            true => ProcessStatus::Normal,
            false => ProcessStatus::Tail(player.processor.tail() as u32),
        }
    }
}

#[rustfmt::skip]
fn translate(event: NoteEvent<()>) -> Option<Event> {
    use NoteEvent::{Choke, NoteOff, NoteOn, PolyTuning};
    let note = |channel: Channel, key: Key, voice: VoiceID| {
        Note { channel: channel.number(), key: key.number(), id: voice.id() }
    };
    Some(match event {
        NoteOn { channel, key, voice_id, velocity, .. } => note(channel, key, voice_id).pressed(velocity),
        NoteOff { channel, key, voice_id, .. } => Event::NoteOff(note(channel, key, voice_id)),
        Choke { channel, key, voice_id, .. } => Event::Choke(note(channel, key, voice_id)),
        PolyTuning { channel, key, voice_id, tuning, .. } => {
            Event::Expression(note(channel, key, voice_id), Expression::Tuning, tuning)
        }
        _ => match event.as_midi()? {
            MidiResult::Basic(bytes) => Event::Midi(bytes),
            _ => return None,
        },
    })
}

pub struct AdaptedEditor(Window, Arc<Mirror>);

struct Setter(GuiContext, Arc<Mirror>);

impl Host for Setter {
    fn send(&self, edit: Edit) {
        let Self(context, mirror) = self;
        let (table, pointer) = (mirror.0.table(), |place: usize| mirror.1[place].0);
        // SAFETY: The mirror keeps the parameters alive.
        unsafe {
            match edit {
                Edit::Begin(place) => context.raw_begin_set_parameter(pointer(place)),
                Edit::Set(place, plain) => {
                    let fraction = table.rows[place].parameter.fraction(plain);
                    context.raw_set_parameter_normalized(pointer(place), fraction);
                }
                Edit::End(place) => context.raw_end_set_parameter(pointer(place)),
                Edit::Fields => {}
            }
        }
        table.finish(edit);
    }
}

impl Editor for AdaptedEditor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        frame: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        scale.map(|it| self.0.sizing().suggest_scale(it));
        let host = Arc::new(Setter(context, self.1.clone()));
        let window = self.0.open(parent, wait_for_parent, host, frame)?;
        let handle = Handle(self.1.clone());
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.sizing().size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.0.sizing().hint()
    }
}

pub struct Handle(Arc<Mirror>);

fn outcome(is_done: bool) -> io::Result<()> {
    (is_done.then_some(())).ok_or_else(|| io::Error::other("the editor cannot do that"))
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = io::Error;

    fn run_until_closed(open: OpenWindow) -> io::Result<()> {
        outcome(open.run_until_closed())
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> io::Result<()> {
        outcome(open.set_parent(parent))
    }

    fn show(&self, open: &OpenWindow) -> io::Result<()> {
        outcome(open.show())
    }

    fn hide(&self, open: &OpenWindow) -> io::Result<()> {
        outcome(open.hide())
    }

    fn set_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> io::Result<()> {
        outcome(open.set_size(size))
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Option<NativeSize<u32>> {
        Some(open.nearest(size))
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &OpenWindow) -> io::Result<()> {
        outcome(open.set_scale(scale))
    }

    fn host_main_thread_callback(&self, open: &OpenWindow) {
        open.attend();
    }

    /// While no audio runs, this is how the editor learns of the wrapper's values.
    fn state_changed(&self) {
        let table = self.0.0.table();
        for (row, (pointer, _)) in table.rows.iter().zip(&self.0.1) {
            // SAFETY: The mirror keeps it alive.
            row.set(unsafe { pointer.unmodulated_plain_value() });
        }
        table.repaint.request();
    }

    fn param_value_changed(&self, _id: &str, _value: f32) {}

    fn param_modulation_changed(&self, _id: &str, _offset: f32) {}
}

//! What an effect gives the formats, and what its editor tells the host.

use crate::devices::Devices;
use crate::{Edit, Event, Kind, Table, Transport};
use nice_plug::prelude::{ClapPlugin, NonZeroU32, Vst3Plugin};
use nice_plug::wrapper::vst3::PluginInfo;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// One for each MIDI program, which Studio One assumes.
pub const PROGRAMS: u8 = 128;
/// The knobs on a page of remote controls.
const KNOBS: usize = 8;

/// One instance of an effect. A parameter is known by its place in the [`Table`].
pub trait Plugin: Send + Sync + 'static {
    fn table(&self) -> &Arc<Table>;
    /// Asked for once.
    fn processor(&self) -> Box<dyn Processor>;

    /// The text of a value that is a number. Menus and switches have their own.
    fn show(&self, place: usize, plain: f32) -> String;
    fn parse(&self, place: usize, text: &str) -> Option<f32>;
    /// The parameters for a hardware controller's first eight knobs.
    fn main_parameters(&self) -> Vec<usize>;
    /// `None` for a program that does nothing.
    fn program_name(&self, program: u8) -> Option<String>;

    /// The saved state that is not a parameter.
    fn fields(&self) -> BTreeMap<String, String>;
    fn load_fields(&self, fields: &BTreeMap<String, String>);

    /// The size of the editor at 100%, in points.
    fn canvas(&self) -> egui::Vec2;
    fn zoom(&self) -> f32;
    fn set_zoom(&self, zoom: f32);
    /// The inside of a window that is about to open.
    fn view(&self, host: Arc<dyn Host>) -> Box<dyn View>;
}

impl dyn Plugin {
    /// The text that a host shows for any kind of parameter.
    pub(crate) fn text_of(&self, place: usize, fraction: f32) -> String {
        let parameter = &self.table().rows[place].parameter;
        let plain = parameter.plain(fraction);
        match &parameter.kind {
            Kind::Menu(entries) => entries[plain as usize][1].to_owned(),
            Kind::Switch | Kind::Bypass => ["Off", "On"][plain as usize].to_owned(),
            _ => self.show(place, plain),
        }
    }

    pub(crate) fn fraction_of(&self, place: usize, text: &str) -> Option<f32> {
        let (parameter, text) = (&self.table().rows[place].parameter, text.trim());
        let is = |word: &str| word.eq_ignore_ascii_case(text);
        let plain = match &parameter.kind {
            Kind::Menu(entries) => entries.iter().position(|it| is(it[1]))? as f32,
            Kind::Switch | Kind::Bypass => f32::from(is("on") || is("true")),
            Kind::Whole(_) => self.parse(place, text)?.round(),
            Kind::Continuous { .. } => self.parse(place, text)?,
        };
        Some(parameter.fraction(plain))
    }

    /// For a hardware controller: the main knobs, and then each group, on as many pages as it needs.
    pub(crate) fn pages(&self) -> Vec<(String, Vec<usize>)> {
        let mut pages = vec![("Main".to_owned(), self.main_parameters())];
        let rows = &self.table().rows;
        for group in self.table().groups() {
            let places = (0..rows.len()).filter(|&it| rows[it].parameter.group == group);
            let places: Vec<usize> = places.collect();
            for (number, part) in (1..).zip(places.chunks(KNOBS)) {
                let name = match places.len() > KNOBS {
                    true => format!("{group} {number}"),
                    false => group.to_owned(),
                };
                pages.push((name, part.to_vec()));
            }
        }
        pages
    }
}

/// The audio thread's side of an effect. Only `start` may allocate or wait.
pub trait Processor: Send {
    /// `channels` counts the input's and the output's.
    fn start(&mut self, rate: f32, channels: [usize; 2]);
    fn latency(&self) -> usize;
    fn tail(&self) -> usize;
    /// Whether the output is silent, and will be until the input is not.
    fn has_rung_out(&self) -> bool;
    /// Forgets all sound and all keys.
    fn reset(&mut self);

    /// The plain value to be heard, a CLAP host's modulation included.
    fn set(&mut self, place: usize, plain: f32);
    /// Holds from the next sample that is run. It comes at the start of each block.
    fn set_transport(&mut self, transport: Transport);
    /// `values` are the parameters' plain values. Returns whether the event has moved any, in which
    /// case they come back through `set`, and the host and the editor are told.
    fn play(&mut self, event: Event, values: &mut [f32]) -> bool;
    /// Processes a span of one or two channels in place. A mono input is in both.
    fn run(&mut self, channels: &mut [&mut [f32]], span: Range<usize>);
}

/// The inside of an open window.
pub trait View: Send {
    /// Comes once, before the first frame.
    fn install(&self, context: &egui::Context);
    fn show(&mut self, ui: &mut egui::Ui);
}

/// Whoever takes the editor's edits.
pub trait Host: Send + Sync {
    fn send(&self, edit: Edit);

    /// Only the standalone has any to choose from.
    fn devices(&self) -> Option<Arc<Devices>> {
        None
    }
}

/// An effect as hosts list it.
pub struct Class {
    pub(crate) info: PluginInfo,
    pub(crate) clap_id: &'static str,
    pub(crate) description: &'static str,
    pub(crate) features: Vec<&'static str>,
    /// Each has a name, and counts the input's channels and the output's.
    pub(crate) layouts: Vec<(String, [usize; 2])>,
    pub(crate) create: fn() -> Arc<dyn Plugin>,
}

impl Class {
    /// Takes the names, IDs and layouts from the constants of nice-plug's traits.
    pub fn of<P: ClapPlugin + Vst3Plugin>(create: fn() -> Arc<dyn Plugin>) -> Self {
        let layouts = P::AUDIO_IO_LAYOUTS.iter().map(|it| {
            let counts = [it.main_input_channels, it.main_output_channels];
            let counts = counts.map(|it| it.map_or(0, NonZeroU32::get) as usize);
            (it.name(), counts)
        });
        Self {
            info: PluginInfo::for_plugin::<P>(),
            clap_id: P::CLAP_ID,
            description: P::CLAP_DESCRIPTION.unwrap_or_default(),
            features: P::CLAP_FEATURES.iter().map(|it| it.as_str()).collect(),
            layouts: layouts.collect(),
            create,
        }
    }
}

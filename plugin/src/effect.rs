//! One instance, as every format sees it: the model, the audio side and the editor, tied together.

use crate::audio::driver::Driver;
use crate::audio::shared::Shared;
use crate::editor::{Canvas, View};
use crate::model::value_text;
use glottis_dsp::Control::{self, Breath, Formant, Mix, Oq, Pitch, Rq, Sq, Tune};
use glottis_dsp::{Field, Mode};
use glottis_host::{Host, Plugin, Processor, Table};
use glottis_presets::Folder;
use std::collections::BTreeMap;
use std::sync::Arc;

const MAIN_KNOBS: [Control; 8] = [Pitch, Formant, Oq, Sq, Rq, Breath, Tune, Mix];

pub struct Effect {
    pub title: &'static str,
    pub mode: Mode,
    pub shared: Shared,
}

impl Effect {
    fn control(&self, place: usize) -> Option<Control> {
        match self.shared.parameters.fields[place] {
            Field::Control(control) => Some(control),
            _ => None,
        }
    }
}

impl Plugin for Effect {
    fn table(&self) -> &Arc<Table> {
        &self.shared.parameters.table
    }

    fn processor(&self) -> Box<dyn Processor> {
        Box::new(Driver::new(self.shared.clone(), self.mode))
    }

    fn show(&self, place: usize, plain: f32) -> String {
        let text = self.control(place).map(|it| value_text::show(it, plain));
        text.unwrap_or_default()
    }

    fn parse(&self, place: usize, text: &str) -> Option<f32> {
        value_text::parse(self.control(place)?, text)
    }

    fn main_parameters(&self) -> Vec<usize> {
        let places = MAIN_KNOBS.map(|it| self.shared.parameters.place_of(it.into()));
        places.into()
    }

    fn program_name(&self, program: u8) -> Option<String> {
        let extras = self.shared.parameters.extras();
        Some(extras.setup.set_list.get(program)?.preset.name.clone())
    }

    fn fields(&self) -> BTreeMap<String, String> {
        self.shared.parameters.extras().to_fields()
    }

    fn load_fields(&self, fields: &BTreeMap<String, String>) {
        self.shared.parameters.load_fields(fields);
    }

    fn canvas(&self) -> egui::Vec2 {
        Canvas::SIZE
    }

    fn zoom(&self) -> f32 {
        self.shared.parameters.extras().zoom
    }

    fn set_zoom(&self, zoom: f32) {
        self.shared.parameters.extras().zoom = zoom;
    }

    fn view(&self, host: Arc<dyn Host>) -> Box<dyn glottis_host::View> {
        let shared = self.shared.clone();
        Box::new(View::new(self.title, shared, host, Folder::user()))
    }
}

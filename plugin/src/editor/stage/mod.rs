//! The two screens for singing live, which take the place of the knobs: the stage, and its setup.

mod devices;
mod pedals;
mod readout;
mod rows;
mod set_list;

pub use devices::warn;
pub use readout::show as show_readout;

use super::edits::Edits;
use super::presets::library::Library;
use super::widgets::canvas::{Canvas, area};
use super::widgets::knob::Knob;
use super::widgets::{self, theme};
use egui::{Rect, vec2};
use glottis_dsp::Control::{HighestKey, KeyChannel, LowestKey};
use glottis_dsp::Field;
use glottis_host::devices::Devices;
use set_list::SetListPanel;

#[derive(Default)]
pub struct StageSetup {
    set_list: SetListPanel,
}

impl StageSetup {
    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        edits: &mut Edits,
        library: &mut Library,
        devices: Option<&Devices>,
    ) {
        let list = area(12.0, 60.0, 368.0, 500.0);
        self.set_list.show(canvas, list, edits, library);
        pedals::show(canvas, area(388.0, 60.0, 560.0, 336.0), edits);
        keys(canvas, area(388.0, 404.0, 208.0, 156.0), edits);
        devices::show(canvas, area(604.0, 404.0, 344.0, 156.0), devices);
    }
}

/// Which MIDI notes are sung.
fn keys(canvas: &mut Canvas, panel: Rect, edits: &mut Edits) {
    canvas.panel(panel, theme::PANEL);
    canvas.heading(panel, "KEYS TO SING");
    let switch = area(panel.right() - 62.0, panel.top() + 8.0, 52.0, 24.0);
    widgets::switch(canvas, switch, Field::Mpe, theme::SECONDARY, edits);
    for (control, across) in [(KeyChannel, 39.0), (LowestKey, 104.0), (HighestKey, 169.0)] {
        Knob::upright(canvas, control, panel.min + vec2(across, 91.0), 62.0).show(canvas, edits);
    }
}

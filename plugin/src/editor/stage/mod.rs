//! The two screens for singing live, which take the place of the knobs: the stage, and its setup.

mod pedals;
mod readout;
mod rows;
mod set_list;

pub use readout::show as show_readout;

use super::edits::Edits;
use super::presets::library::Library;
use super::widgets::canvas::{Canvas, area};
use set_list::SetListPanel;

#[derive(Default)]
pub struct StageSetup {
    set_list: SetListPanel,
}

impl StageSetup {
    pub fn show(&mut self, canvas: &mut Canvas, edits: &mut Edits, library: &mut Library) {
        let list = area(12.0, 60.0, 368.0, 500.0);
        self.set_list.show(canvas, list, edits, library);
        pedals::show(canvas, area(388.0, 60.0, 560.0, 336.0), edits);
    }
}

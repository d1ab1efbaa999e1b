//! Remote-control pages, which put parameters on a controller's eight knobs with no mapping.

use crate::model::params::Parameters;
use glottis_dsp::Control::{self, Breath, Formant, Mix, Oq, Pitch, Rq, Sq, Tune};
use glottis_dsp::Field;
use nice_plug::prelude::*;

const MAIN: [Control; 8] = [Pitch, Formant, Oq, Sq, Rq, Breath, Tune, Mix];

/// The main knobs, and then each group.
pub fn declare(parameters: &Parameters, context: &mut impl RemoteControlsContext) {
    let mut pages = vec![("Main", MAIN.map(Field::Control).to_vec())];
    for field in Field::all() {
        match pages.iter_mut().find(|(name, _)| *name == field.group()) {
            Some((_, fields)) => fields.push(field),
            None => pages.push((field.group(), vec![field])),
        }
    }
    context.add_section("Glottis", |section| {
        for (name, fields) in pages {
            section.add_page(name, |page| {
                for field in fields {
                    // SAFETY: `parameters` owns what the pointer points to.
                    unsafe {
                        match parameters.get(field).pointer() {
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

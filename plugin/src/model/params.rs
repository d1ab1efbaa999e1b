//! The parameters that hosts see, built from the DSP crate's table of controls.

use super::history::History;
use super::state::Extras;
use super::value_text;
use crate::panics::contain;
use glottis_dsp::{Control, Field, Settings, Unit};
use nice_plug::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

pub struct Parameters {
    all: Vec<(Field, Box<dyn Parameter>)>,
    /// Only the editor and the host's saving and loading lock this, never the audio thread.
    extras: Mutex<Extras>,
    /// Kept here so that it outlives the window, and is forgotten when other state is loaded.
    history: Mutex<History>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            all: Field::all().map(|field| (field, build(field))).collect(),
            extras: Mutex::default(),
            history: Mutex::default(),
        }
    }
}

impl Parameters {
    /// What should be heard, a CLAP host's modulation included.
    pub fn modulated(&self) -> Settings {
        self.settings(|parameter| parameter.modulated())
    }

    /// Where the knobs stand.
    pub fn unmodulated(&self) -> Settings {
        self.settings(|parameter| parameter.unmodulated())
    }

    fn settings(&self, read: impl Fn(&dyn Parameter) -> f32) -> Settings {
        let mut settings = Settings::default();
        for (field, parameter) in &self.all {
            field.set(&mut settings, rounded(read(parameter.as_ref())));
        }
        settings
    }

    pub fn get(&self, field: Field) -> &dyn Parameter {
        let found = self.all.iter().find(|(it, _)| *it == field);
        found.expect("every field has a parameter").1.as_ref()
    }

    pub fn extras(&self) -> MutexGuard<'_, Extras> {
        self.extras.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Values pass through a host as fractions of their range, and come back a little off. Rounding to
/// a thousandth (a tenth of a cent) makes ×1 exactly neutral and 1.4 the command line's 1.4.
pub fn rounded(number: f32) -> f32 {
    ((f64::from(number) * 1000.0).round() / 1000.0) as f32
}

// SAFETY: Each pointer is into a box that `self` owns and never moves, replaces or frees before it
// is dropped, and the wrappers keep `self` alive for as long as they use the pointers.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let rows = self.all.iter();
        rows.map(|(field, it)| {
            (
                field.id().to_owned(),
                it.pointer(),
                field.group().to_owned(),
            )
        })
        .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        contain(|| self.extras().to_fields()).unwrap_or_default()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        *self.extras() = contain(|| Extras::from_fields(fields)).unwrap_or_default();
        *self.history() = History::default();
    }
}

fn build(field: Field) -> Box<dyn Parameter> {
    // nice-plug wants a type for each menu, with its IDs and names in statics.
    macro_rules! menu {
        ($field:expr) => {{
            static IDS: LazyLock<Vec<&str>> =
                LazyLock::new(|| $field.entries().iter().map(|it| it.id).collect());
            static NAMES: LazyLock<Vec<&str>> =
                LazyLock::new(|| $field.entries().iter().map(|it| it.name).collect());
            #[derive(PartialEq)]
            struct Place(usize);
            impl Enum for Place {
                fn variants() -> &'static [&'static str] {
                    &NAMES
                }
                fn ids() -> Option<&'static [&'static str]> {
                    Some(&IDS)
                }
                fn to_index(self) -> usize {
                    self.0
                }
                fn from_index(index: usize) -> Self {
                    Self(index)
                }
            }
            impl Number for Place {
                fn to_number(self) -> f32 {
                    self.0 as f32
                }
                fn from_number(number: f32) -> Self {
                    Self(number as usize)
                }
            }
            let default = Place::from_number(field.get(&Settings::default()));
            Box::new(EnumParam::new(field.name(), default))
        }};
    }
    match field {
        Field::Control(control) if control.unit() == Unit::Steps => Box::new(whole(control)),
        Field::Control(control) => Box::new(continuous(control)),
        Field::Engine => menu!(Field::Engine),
        Field::Shaping => menu!(Field::Shaping),
        Field::Midi => menu!(Field::Midi),
        Field::Key => menu!(Field::Key),
        Field::Scale => menu!(Field::Scale),
        Field::Bypass => Box::new(BoolParam::new(field.name(), false).make_bypass()),
        _ => {
            let default = bool::from_number(field.get(&Settings::default()));
            Box::new(BoolParam::new(field.name(), default))
        }
    }
}

/// Hosts draw its automation as steps.
fn whole(control: Control) -> IntParam {
    let (low, high) = control.range().into_inner();
    let [min, max, default] = [low, high, control.default_value()].map(i32::from_number);
    let parse_whole = move |text: &str| parse(control, text).map(i32::from_number);
    IntParam::new(control.name(), default, IntRange::Linear { min, max })
        .with_value_to_string(Arc::new(move |it| show(control, it as f32)))
        .with_string_to_value(Arc::new(parse_whole))
}

/// Hosts store automation as fractions of these curves, so they never change.
fn continuous(control: Control) -> FloatParam {
    let (min, max) = control.range().into_inner();
    let skewed = |factor: f32| FloatRange::Skewed { min, max, factor };
    let range = match control.unit() {
        // ×1 in the middle.
        Unit::Ratio => skewed(0.5_f32.log((1.0 - min) / (max - min))),
        // Short times get most of the travel.
        Unit::Milliseconds => skewed(0.5),
        _ => FloatRange::Linear { min, max },
    };
    FloatParam::new(control.name(), control.default_value(), range)
        .with_value_to_string(Arc::new(move |value| show(control, value)))
        .with_string_to_value(Arc::new(move |text| parse(control, text)))
}

/// A CLAP host calls this and [`parse`] with nothing between to stop a panic.
fn show(control: Control, value: f32) -> String {
    contain(|| value_text::show(control, value)).unwrap_or_default()
}

fn parse(control: Control, text: &str) -> Option<f32> {
    contain(|| value_text::parse(control, text)).flatten()
}

/// A nice-plug parameter of any kind, in a [`Field`]'s numbers.
pub trait Parameter: Send + Sync {
    fn pointer(&self) -> ParamPtr;
    fn modulated(&self) -> f32;
    fn unmodulated(&self) -> f32;
    fn begin(&self, host: &ParamSetter);
    fn set(&self, host: &ParamSetter, number: f32);
    fn end(&self, host: &ParamSetter);
}

impl<P: Param<Plain: Number> + Send + Sync> Parameter for P {
    fn pointer(&self) -> ParamPtr {
        self.as_ptr()
    }

    fn modulated(&self) -> f32 {
        self.modulated_plain_value().to_number()
    }

    fn unmodulated(&self) -> f32 {
        self.unmodulated_plain_value().to_number()
    }

    fn begin(&self, host: &ParamSetter) {
        host.begin_set_parameter(self);
    }

    fn set(&self, host: &ParamSetter, number: f32) {
        host.set_parameter(self, Number::from_number(number));
    }

    fn end(&self, host: &ParamSetter) {
        host.end_set_parameter(self);
    }
}

trait Number {
    fn to_number(self) -> f32;
    fn from_number(number: f32) -> Self;
}

impl Number for f32 {
    fn to_number(self) -> f32 {
        self
    }

    fn from_number(number: f32) -> Self {
        number
    }
}

impl Number for i32 {
    fn to_number(self) -> f32 {
        self as f32
    }

    fn from_number(number: f32) -> Self {
        number.round() as Self
    }
}

impl Number for bool {
    fn to_number(self) -> f32 {
        f32::from(self)
    }

    fn from_number(number: f32) -> Self {
        number >= 0.5
    }
}

//! A MIDI controller's hold on one control, and its text: `NUMBER,CONTROL,FROM,TO`.

use crate::text;
use glottis_dsp::{Field, Kind, Settings};
use std::fmt;
use std::str::FromStr;

/// The controllers above it are channel mode messages, such as All Notes Off.
const LAST_CONTROLLER: u8 = 119;
const FORM: &str = "NUMBER,CONTROL,FROM,TO";

/// What a pedal works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A knob, menu or switch.
    Field(Field),
    /// Each press loads the set list's next entry.
    Next,
    /// Each press loads the entry before.
    Previous,
}

/// How a controller's values move a control. From 64 up, a switch is down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// From one end to the other, along the knob's travel.
    Sweep,
    /// At its second end while the switch is down, and at its first once it is up.
    Momentary,
    /// Each press takes it to the other end.
    Latching,
}

/// One controller on one target. Several may share a controller.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pedal {
    /// Its CC number.
    pub controller: u8,
    /// What it works.
    pub target: Target,
    /// The field's numbers at 0 and at 127. The first may be the higher.
    pub ends: [f32; 2],
    /// How it moves between them.
    pub action: Action,
}

impl Target {
    /// The name that the editor shows.
    pub fn name(self) -> &'static str {
        match self {
            Self::Field(field) => field.name(),
            Self::Next => "Next",
            Self::Previous => "Previous",
        }
    }
}

impl Action {
    /// In menu order.
    pub const ALL: &[Self] = &[Self::Sweep, Self::Momentary, Self::Latching];

    /// The name that the editor shows. Text has it in any letter case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sweep => "Sweep",
            Self::Momentary => "Momentary",
            Self::Latching => "Latching",
        }
    }
}

impl Pedal {
    /// Several for each switch of the largest foot controller.
    pub const MOST: usize = 64;

    /// Over the target's whole range.
    pub fn new(controller: u8, target: Target) -> Self {
        let kind = match target {
            Target::Field(field) => field.kind(),
            _ => Kind::Switch,
        };
        let (ends, action) = match kind {
            Kind::Continuous(control) => (control.range().into_inner().into(), Action::Sweep),
            Kind::Menu(entries) => ([0.0, entries.len() as f32 - 1.0], Action::Sweep),
            _ => ([0.0, 1.0], Action::Momentary),
        };
        Self {
            controller,
            target,
            ends,
            action,
        }
    }

    /// Whether a controller is likely to be a pedal or a switch. A foot controller sends Bank Select
    /// with a program, and a keyboard sends data entry to set itself up.
    pub fn can_learn(controller: u8) -> bool {
        controller <= LAST_CONTROLLER && !matches!(controller, 0 | 32 | 6 | 38 | 96..=101)
    }
}

fn field_named(name: &str) -> Result<Field, String> {
    let note = || Field::all().find(|it| text::is_same_name(it.id(), name));
    match text::field(name).or_else(note) {
        Some(Field::Notes) => Err("name one note, such as note-c#".to_owned()),
        Some(field) => Ok(field),
        None => Err(format!(
            "there is no control {}; the nearest is {}",
            text::quote(name),
            text::quote(text::nearest_field(name).0)
        )),
    }
}

/// An action's name may follow. `NUMBER,next` and `NUMBER,previous` step through the set list.
impl FromStr for Pedal {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let parts: Vec<&str> = line.split(',').map(str::trim).collect();
        let controller = parts[0].parse().ok().filter(|&it| it <= LAST_CONTROLLER);
        let controller = controller.ok_or_else(|| {
            let number = text::quote(parts[0]);
            format!("the controller must be a number from 0 to {LAST_CONTROLLER}, not {number}")
        });
        let is = |word: &str, name: &str| word.eq_ignore_ascii_case(name);
        let (name, ends, action) = match parts[1..] {
            [word] if is(word, "next") => return Ok(Self::new(controller?, Target::Next)),
            [word] if is(word, "previous") => return Ok(Self::new(controller?, Target::Previous)),
            [name, from, to] => (name, [from, to], None),
            [name, from, to, action] => (name, [from, to], Some(action)),
            _ => return Err(format!("{} is not {FORM}", text::quote(line))),
        };
        let field = field_named(name)?;
        let mut pedal = Self::new(controller?, Target::Field(field));
        for (end, value) in pedal.ends.iter_mut().zip(ends) {
            let mut settings = Settings::default();
            text::set_field(&mut settings, field, value)?;
            *end = field.get(&settings);
        }
        if let Some(word) = action {
            let action = Action::ALL.iter().find(|it| is(word, it.name()));
            pedal.action = *action.ok_or_else(|| {
                let word = text::quote(word);
                format!("after {FORM} comes sweep, momentary or latching, not {word}")
            })?;
        }
        Ok(pedal)
    }
}

impl fmt::Display for Pedal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Target::Field(field) = self.target else {
            let step = self.target.name().to_lowercase();
            return write!(f, "{},{step}", self.controller);
        };
        let [from, to] = self.ends.map(|end| {
            let mut settings = Settings::default();
            field.set(&mut settings, end);
            text::field_value(&settings, field)
        });
        let (id, action) = (field.id(), self.action.name().to_lowercase());
        write!(f, "{},{id},{from},{to},{action}", self.controller)
    }
}

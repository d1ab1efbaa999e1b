//! The parameters that hosts see, which follow from the table of controls, and the rest of the state.

use super::history::History;
use super::snapshot::Snapshot;
use super::stage;
use super::state::Extras;
use glottis_dsp::{Field, Kind, Settings};
use glottis_host::panics::lock;
use glottis_host::{self as host, Handoff, Parameter, Table};
use glottis_presets::stage::Position;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

pub struct Parameters {
    pub table: Arc<Table>,
    /// The field at each of the table's places.
    pub fields: Vec<Field>,
    pub snapshots: Handoff<Snapshot>,
    /// What the audio thread last loaded from the set list, [packed](stage::pack).
    loaded: AtomicU64,
    /// Only the editor and the host's saving and loading lock this, never the audio thread.
    extras: Mutex<Extras>,
    /// Kept here so that it outlives the window, and is forgotten when other state is loaded.
    history: Mutex<History>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            table: Arc::new(Table::new(Field::all().map(describe))),
            fields: Field::all().collect(),
            snapshots: Handoff::default(),
            loaded: AtomicU64::new(0),
            extras: Mutex::default(),
            history: Mutex::default(),
        }
    }
}

impl Parameters {
    /// Where the knobs stand, with the routes. It locks the extras.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.routes = self.extras().selection.routes;
        for (field, plain) in self.fields.iter().zip(self.table.values()) {
            field.set(&mut settings, rounded(plain));
        }
        settings
    }

    pub fn place_of(&self, field: Field) -> usize {
        let place = self.fields.iter().position(|&it| it == field);
        place.expect("every field has a parameter")
    }

    /// For reading, and for changes that only the editor needs to know of.
    pub fn extras(&self) -> MutexGuard<'_, Extras> {
        let mut extras = lock(&self.extras);
        let (position, count) = stage::unpack(self.loaded.load(Relaxed));
        if std::mem::replace(&mut extras.entries_loaded, count) != count {
            extras.selection.position = position;
            let entry = position
                .program
                .and_then(|it| extras.setup.set_list.get(it));
            if let Some(preset) = entry.map(|it| it.preset.clone()) {
                extras.selection.preset = preset.name;
                extras.selection.routes = preset.settings.routes;
            }
        }
        extras
    }

    /// The audio thread's word that it has loaded an entry of the set list, and how many so far.
    pub fn announce_entry(&self, position: Position, count: u16) {
        self.loaded.store(stage::pack(position, count), Relaxed);
        self.show_program(position);
        self.table.repaint.request();
    }

    fn show_program(&self, position: Position) {
        self.table
            .program
            .store(position.program.unwrap_or(0), Relaxed);
    }

    /// For a change that the audio thread must hear of.
    pub fn change_extras(&self, change: impl FnOnce(&mut Extras)) {
        let mut extras = self.extras();
        change(&mut extras);
        self.show_program(extras.selection.position);
        self.snapshots.send(Snapshot::of(&extras));
    }

    pub fn load_fields(&self, fields: &BTreeMap<String, String>) {
        self.change_extras(|it| {
            *it = Extras {
                entries_loaded: it.entries_loaded,
                ..Extras::from_fields(fields)
            }
        });
        *self.history() = History::default();
    }

    pub fn history(&self) -> MutexGuard<'_, History> {
        lock(&self.history)
    }
}

/// Values pass through a host as fractions of their range, and come back a little off. Rounding to
/// a thousandth (a tenth of a cent) makes ×1 exactly neutral and 1.4 the command line's 1.4.
pub fn rounded(number: f32) -> f32 {
    ((f64::from(number) * 1000.0).round() / 1000.0) as f32
}

fn describe(field: Field) -> Parameter {
    let kind = match field.kind() {
        Kind::Continuous(control) if control.is_whole() => host::Kind::Whole(control.range()),
        Kind::Continuous(control) => host::Kind::Continuous {
            range: control.range(),
            skew: control.skew(),
        },
        Kind::Menu(entries) => {
            host::Kind::Menu(entries.iter().map(|it| [it.id, it.name]).collect())
        }
        _ if field == Field::Bypass => host::Kind::Bypass,
        _ => host::Kind::Switch,
    };
    Parameter {
        id: field.id(),
        name: field.name(),
        group: field.group(),
        kind,
        default: field.default_value(),
    }
}

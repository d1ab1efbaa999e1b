//! The whole editor under egui_kittest, against a host that records gestures.

mod controls;
mod displays;
mod footer;
mod history;
mod layout;
mod motion;
mod pages;
mod presets;
mod screenshot;
mod song;
mod stage;

use super::View;
use super::widgets::canvas::Canvas;
use super::widgets::theme;
use super::widgets::voices::Voice;
use crate::audio::shared::Shared;
use crate::audio::telemetry::Telemetry;
use crate::model::params::Parameters;
use crate::model::state::Screen;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use glottis_dsp::{Control, Field, Reading, Settings, Unit};
use glottis_host::devices::Devices;
use glottis_host::{Edit, View as _};
use glottis_presets::Folder;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use tempfile::TempDir;

/// Every tab, in an order in which each is in sight when its turn comes.
const TABS: &[&str] = &[
    "Voice",
    "Tuning",
    "Offsets",
    "Notes",
    "Harmony",
    "Voice 1",
    "Voice 2",
    "Voice 3",
    "Voice 4",
    "Setup",
    "Motion",
    "Level source",
    "Pitch source",
    "Note source",
    "LFO 1 source",
    "LFO 2 source",
    "Random source",
    "Velocity source",
    "Pressure source",
    "Wheel source",
    "Slide source",
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gesture {
    Begin(Field),
    Set(Field),
    End(Field),
}

#[derive(Default)]
struct Host {
    parameters: Arc<Parameters>,
    gestures: Mutex<Vec<Gesture>>,
    is_dirty: AtomicBool,
    devices: Arc<Devices>,
}

impl Host {
    /// Moves a parameter from outside the editor.
    fn automate(&self, field: Field, number: f32) {
        let place = self.parameters.place_of(field);
        self.parameters.table.apply(Edit::Set(place, number));
    }
}

impl glottis_host::Host for Host {
    fn devices(&self) -> Option<Arc<Devices>> {
        Some(self.devices.clone())
    }

    fn send(&self, edit: Edit) {
        self.parameters.table.apply(edit);
        let fields = &self.parameters.fields;
        self.gestures.lock().unwrap().push(match edit {
            Edit::Begin(place) => Gesture::Begin(fields[place]),
            Edit::Set(place, _) => Gesture::Set(fields[place]),
            Edit::End(place) => Gesture::End(fields[place]),
            Edit::Fields => return self.is_dirty.store(true, Relaxed),
        });
    }
}

struct Rig {
    harness: Harness<'static, View>,
    host: Arc<Host>,
    telemetry: Arc<Telemetry>,
    folder: Arc<TempDir>,
}

impl Rig {
    fn new() -> Self {
        Self::with_folder(Arc::new(tempfile::tempdir().unwrap()))
    }

    fn with_folder(folder: Arc<TempDir>) -> Self {
        Self::open(Arc::default(), folder)
    }

    /// The window of the same instance, closed and opened again.
    fn reopened(self) -> Self {
        drop(self.harness);
        Self::open(self.host, self.folder)
    }

    /// A new instance with this one's saved state.
    fn restored(&self) -> Self {
        let host = Arc::new(Host::default());
        for field in Field::all() {
            host.automate(field, field.get(&self.settings()));
        }
        let fields = self.host.parameters.extras().to_fields();
        host.parameters.load_fields(&fields);
        Self::open(host, self.folder.clone())
    }

    fn open(host: Arc<Host>, folder: Arc<TempDir>) -> Self {
        let telemetry = Arc::new(Telemetry::default());
        let shared = Shared {
            parameters: host.parameters.clone(),
            telemetry: telemetry.clone(),
        };
        let presets = Some(Folder::new(folder.path()));
        let view = View::new("Glottis Live", shared, host.clone(), presets);
        let harness = Harness::builder()
            .with_size(Canvas::SIZE)
            .with_step_dt(1.0 / 60.0)
            .with_context_setup(theme::install)
            .build_ui_state(|ui, view: &mut View| view.show(ui), view);
        Self {
            harness,
            host,
            telemetry,
            folder,
        }
    }

    /// What the audio thread would get.
    fn settings(&self) -> Settings {
        self.host.parameters.settings()
    }

    /// Those since the last call, with a run of values counted as one.
    fn gestures(&self) -> Vec<Gesture> {
        let mut gestures = std::mem::take(&mut *self.host.gestures.lock().unwrap());
        gestures.dedup_by(|a, b| a == b && matches!(a, Gesture::Set(_)));
        gestures
    }

    fn settle(&mut self) {
        self.harness.run_steps(3);
    }

    fn slider<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.harness.get_by_role_and_label(Role::Slider, name)
    }

    fn shown(&self, name: &str) -> f32 {
        self.slider(name).accesskit_node().numeric_value().unwrap() as f32
    }

    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.settle();
    }

    fn right_click(&mut self, label: &str) {
        self.reveal(label);
        self.harness.get_by_label(label).click_secondary();
        self.settle();
    }

    fn has(&self, label: &str) -> bool {
        self.harness.query_all_by_label(label).next().is_some()
    }

    fn open_tab(&mut self, name: &str) {
        self.harness.get_by_role_and_label(Role::Tab, name).click();
        self.settle();
    }

    /// Clicks through the tabs, as a user would, until something of this name is in sight.
    fn reveal(&mut self, name: &str) {
        if self.host.parameters.extras().screen != Screen::Knobs && !self.has(name) {
            self.click("Stage setup");
        }
        for tab in TABS {
            let mut named = self.harness.query_all_by_label(name);
            if !named.any(|it| it.accesskit_node().role() != Role::Tab) {
                drop(named);
                self.open_tab(tab);
            }
        }
        if !self.has(name) {
            self.click("Stage setup");
        }
        assert!(self.has(name), "{name} is on no page");
    }

    fn hear(&mut self, reading: Reading) {
        self.telemetry.readings.push((reading, None)).unwrap();
        self.harness.step();
    }

    fn preset_shown(&self) -> String {
        let menu = self.harness.get_by_role_and_label(Role::ComboBox, "Preset");
        menu.value().unwrap()
    }

    fn save_as(&mut self, name: &str) {
        self.click("Save");
        self.type_then(name, Key::Enter);
    }

    fn choose(&mut self, menu: &str, entry: &str) {
        self.reveal(menu);
        self.harness
            .get_by_role_and_label(Role::ComboBox, menu)
            .click();
        self.settle();
        // The menu is drawn last, so its "A" comes after the A/B button.
        let lines = self.harness.get_all_by_role_and_label(Role::Button, entry);
        lines.last().unwrap().click();
        self.settle();
    }

    fn button(&self, pos: Pos2, pressed: bool, modifiers: Modifiers) {
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        });
    }

    /// Presses and moves in ten steps. Returns where the pointer is, with its button still down.
    fn start_drag(&mut self, name: &str, by: Vec2, modifiers: Modifiers) -> Pos2 {
        let from = self.slider(name).rect().center();
        self.harness.event(Event::ModifiersChanged(modifiers));
        self.harness.hover_at(from);
        self.button(from, true, modifiers);
        for step in 1..=10 {
            self.harness.hover_at(from + by * step as f32 / 10.0);
        }
        self.settle();
        from + by
    }

    fn drag(&mut self, name: &str, by: Vec2, modifiers: Modifiers) {
        let end = self.start_drag(name, by, modifiers);
        self.button(end, false, modifiers);
        self.harness.event(Event::ModifiersChanged(Modifiers::NONE));
        self.settle();
    }

    fn double_click(&mut self, name: &str) {
        let at = self.slider(name).rect().center();
        self.harness.hover_at(at);
        for pressed in [true, false, true, false] {
            self.button(at, pressed, Modifiers::NONE);
        }
        self.settle();
    }

    fn type_then(&mut self, text: &str, key: Key) {
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.settle();
    }

    fn enter(&mut self, control: Control, text: &str) {
        self.reveal(control.name());
        self.click(&format!("{} value", control.name()));
        self.type_then(text, Key::Enter);
    }
}

fn one_gesture(field: Field) -> [Gesture; 3] {
    [
        Gesture::Begin(field),
        Gesture::Set(field),
        Gesture::End(field),
    ]
}

fn singing(hertz: f32) -> Reading {
    let mut reading = Reading::default();
    (reading.input_pitch, reading.output_pitch) = (Some(hertz), Some(hertz));
    reading
}

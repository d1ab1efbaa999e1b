//! The saved state that is no parameter, as fields of text.

use super::stage;
use glottis_dsp::Routes;
use glottis_host::window::ZOOMS;
use glottis_presets::stage::{LentScale, Position, Setup};
use glottis_presets::{Preset, text};
use std::collections::BTreeMap;

/// Raised when a saved value changes its meaning. Older formats must then be converted.
const FORMAT: u32 = 1;
/// In percent: a little under the lead, where a backing voice usually sits.
const FIRST_LEVELS: [f32; 4] = [70.0; 4];

/// What is saved beside the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Extras {
    /// The editor's size over its smallest, within [`ZOOMS`].
    pub zoom: f32,
    pub page: Page,
    pub screen: Screen,
    pub selection: Selection,
    /// The pedals and the set list.
    pub setup: Setup,
    /// How many entries of the set list the audio thread had loaded when this was last brought up
    /// to date. It is not saved.
    pub entries_loaded: u16,
    /// Whether choosing a preset leaves the tuning and the harmony alone.
    pub is_locked: bool,
    /// The level that each harmony voice had when it was last on.
    pub levels: [f32; 4],
}

/// What fills the window between its top line and its bottom one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Screen {
    #[default]
    Knobs,
    StageSetup,
    Stage,
}

/// A page of the editor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Voice,
    Tuning,
    Harmony,
    Motion,
    Setup,
}

/// What is being heard, beyond the parameters: which preset, which side of A and B, and its routes.
/// Undo covers all of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// The name of the preset that was last loaded or saved; empty if there is none.
    pub preset: String,
    pub is_on_b: bool,
    pub routes: Routes,
    /// The side that is not being heard; `None` until the first switch, which copies.
    pub other: Option<Preset>,
    pub position: Position,
    /// The scale that the other side's preset brought. It is not saved.
    pub others_lent: Option<LentScale>,
}

impl Default for Extras {
    fn default() -> Self {
        Self::from_fields(&BTreeMap::new())
    }
}

impl Extras {
    /// Most are left out until they have been used.
    pub fn to_fields(&self) -> BTreeMap<String, String> {
        let Selection {
            preset,
            is_on_b,
            routes,
            other,
            position,
            ..
        } = &self.selection;
        let lines: Vec<String> = routes.iter().map(text::route_text).collect();
        let fields = [
            ("format", Some(FORMAT.to_string())),
            ("zoom", Some(self.zoom.to_string())),
            ("preset", Some(preset.clone())),
            (
                "page",
                (self.page != Page::default()).then(|| self.page.id().to_owned()),
            ),
            ("routes", (!lines.is_empty()).then(|| lines.join("\n"))),
            ("side", is_on_b.then(|| "b".to_owned())),
            ("other", other.as_ref().map(Preset::to_text)),
            ("screen", self.screen.id().map(str::to_owned)),
            ("lock", self.is_locked.then(|| "on".to_owned())),
            (
                "levels",
                (self.levels != FIRST_LEVELS)
                    .then(|| self.levels.map(|it| it.to_string()).join(" ")),
            ),
        ];
        let fields = fields.into_iter();
        let mut fields = fields
            .filter_map(|(name, text)| Some((name.to_owned(), text?)))
            .collect();
        stage::write(&self.setup, *position, &mut fields);
        fields
    }

    pub fn from_fields(fields: &BTreeMap<String, String>) -> Self {
        let text = |name: &str| fields.get(name).map_or("", String::as_str);
        let zoom = text("zoom").parse().ok();
        let page = Page::ALL.into_iter().find(|it| it.id() == text("page"));
        let other = Preset::parse(text("other").as_bytes()).ok();
        let mut screens = [Screen::StageSetup, Screen::Stage].into_iter();
        let (setup, position) = stage::read(fields, shortened);
        let mut levels = text("levels").split(' ').map(|it| it.parse().ok());
        let mut level = || levels.next()?.filter(|&it: &f32| it > 0.0 && it <= 100.0);
        Self {
            screen: screens
                .find(|it| it.id() == Some(text("screen")))
                .unwrap_or_default(),
            setup,
            entries_loaded: 0,
            is_locked: text("lock") == "on",
            levels: FIRST_LEVELS.map(|first| level().unwrap_or(first)),
            zoom: zoom.filter(|it| ZOOMS.contains(it)).unwrap_or(1.0),
            page: page.unwrap_or_default(),
            selection: Selection {
                preset: shortened(text("preset")),
                position,
                others_lent: None,
                is_on_b: text("side") == "b",
                routes: text("routes").lines().flat_map(text::route).collect(),
                other: other.map(|it| Preset {
                    name: shortened(&it.name),
                    ..it
                }),
            },
        }
    }
}

/// A name is laid out on every frame, so a damaged one must not be huge.
fn shortened(name: &str) -> String {
    name.chars().take(1000).collect()
}

impl Page {
    pub const ALL: [Self; 5] = [
        Self::Voice,
        Self::Tuning,
        Self::Harmony,
        Self::Motion,
        Self::Setup,
    ];

    fn id(self) -> &'static str {
        match self {
            Self::Voice => "voice",
            Self::Tuning => "tuning",
            Self::Harmony => "harmony",
            Self::Motion => "motion",
            Self::Setup => "setup",
        }
    }
}

impl Screen {
    fn id(self) -> Option<&'static str> {
        match self {
            Self::Knobs => None,
            Self::StageSetup => Some("stage-setup"),
            Self::Stage => Some("stage"),
        }
    }
}

impl Selection {
    pub fn rename(&mut self, name: &str, new_name: &str) {
        let other = self.other.as_mut().map(|it| &mut it.name);
        for held in other.into_iter().chain([&mut self.preset]) {
            if held == name {
                new_name.clone_into(held);
            }
        }
    }
}

//! The saved state that is no parameter, as fields of text.

use glottis_host::window::ZOOMS;
use glottis_presets::Preset;
use std::collections::BTreeMap;

/// Raised when a saved value changes its meaning. Older formats must then be converted.
const FORMAT: u32 = 1;

/// What is saved beside the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Extras {
    /// The editor's size over its smallest, within [`ZOOMS`].
    pub zoom: f32,
    pub page: Page,
    pub selection: Selection,
}

/// A page of the editor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Voice,
    Tuning,
    Harmony,
    Setup,
}

/// Which preset, and which side of the A/B comparison, is being heard.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// The name of the preset that was last loaded or saved; empty if there is none.
    pub preset: String,
    pub is_on_b: bool,
    /// The side that is not being heard; `None` until the first switch, which copies.
    pub other: Option<Preset>,
}

impl Default for Extras {
    fn default() -> Self {
        Self::from_fields(&BTreeMap::new())
    }
}

impl Extras {
    /// The page and the comparison are left out until they have been used.
    pub fn to_fields(&self) -> BTreeMap<String, String> {
        let Selection {
            preset,
            is_on_b,
            other,
        } = &self.selection;
        let fields = [
            ("format", Some(FORMAT.to_string())),
            ("zoom", Some(self.zoom.to_string())),
            ("preset", Some(preset.clone())),
            (
                "page",
                (self.page != Page::default()).then(|| self.page.id().to_owned()),
            ),
            ("side", is_on_b.then(|| "b".to_owned())),
            ("other", other.as_ref().map(Preset::to_text)),
        ];
        let fields = fields.into_iter();
        fields
            .filter_map(|(name, text)| Some((name.to_owned(), text?)))
            .collect()
    }

    pub fn from_fields(fields: &BTreeMap<String, String>) -> Self {
        let text = |name: &str| fields.get(name).map_or("", String::as_str);
        let zoom = text("zoom").parse().ok();
        let page = Page::ALL.into_iter().find(|it| it.id() == text("page"));
        let other = Preset::parse(text("other").as_bytes()).ok();
        Self {
            zoom: zoom.filter(|it| ZOOMS.contains(it)).unwrap_or(1.0),
            page: page.unwrap_or_default(),
            selection: Selection {
                preset: shortened(text("preset")),
                is_on_b: text("side") == "b",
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
    pub const ALL: [Self; 4] = [Self::Voice, Self::Tuning, Self::Harmony, Self::Setup];

    fn id(self) -> &'static str {
        match self {
            Self::Voice => "voice",
            Self::Tuning => "tuning",
            Self::Harmony => "harmony",
            Self::Setup => "setup",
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

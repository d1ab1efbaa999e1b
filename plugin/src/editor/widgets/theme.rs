//! Colours and type. Each main control and each harmony voice has one colour wherever it appears.

use super::voices::Voice;
use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId};
use egui::{Margin, Shadow, Stroke, Style, TextStyle, Visuals, vec2};
use glottis_dsp::Control;

pub const BACKDROP: Color32 = Color32::from_rgb(13, 16, 22);
pub const PANEL: Color32 = Color32::from_rgb(24, 29, 39);
/// Behind the pulse and the trace.
pub const SCREEN: Color32 = Color32::from_rgb(17, 21, 29);
pub const RAISED: Color32 = Color32::from_rgb(37, 44, 58);
pub const HOVERED: Color32 = Color32::from_rgb(50, 59, 77);
pub const EDGE: Color32 = Color32::from_rgb(38, 45, 60);

pub const TEXT: Color32 = Color32::from_rgb(236, 239, 245);
pub const MUTED: Color32 = Color32::from_rgb(156, 167, 187);
/// The voice as it comes in.
pub const INPUT: Color32 = Color32::from_rgb(126, 146, 180);
pub const ALERT: Color32 = Color32::from_rgb(255, 112, 102);

pub const PITCH: Color32 = Color32::from_rgb(255, 194, 92);
pub const OPEN: Color32 = Color32::from_rgb(72, 218, 190);
pub const SPEED: Color32 = Color32::from_rgb(168, 152, 255);
pub const RETURN: Color32 = Color32::from_rgb(255, 134, 160);
const FORMANT: Color32 = Color32::from_rgb(244, 168, 128);
const EFFORT: Color32 = Color32::from_rgb(214, 226, 120);
/// Sources, routes, and the rings that they draw on knobs.
pub const MOTION: Color32 = Color32::from_rgb(240, 150, 226);
pub const SECONDARY: Color32 = Color32::from_rgb(150, 184, 230);
/// A MIDI key that is down.
pub const HELD: Color32 = OPEN;
pub const HARMONY: [Color32; 4] = [
    Color32::from_rgb(104, 182, 255),
    Color32::from_rgb(160, 216, 112),
    Color32::from_rgb(226, 146, 240),
    Color32::from_rgb(255, 136, 124),
];

pub fn colour_of(control: Control) -> Color32 {
    match control {
        Control::Pitch | Control::Lead => PITCH,
        Control::Formant => FORMANT,
        Control::Effort => EFFORT,
        Control::Oq => OPEN,
        Control::Sq => SPEED,
        Control::Rq => RETURN,
        _ => Voice::of(control).map_or(SECONDARY, Voice::colour),
    }
}

impl Voice {
    pub fn colour(self) -> Color32 {
        HARMONY[self.0]
    }
}

/// A size in canvas units, and a weight.
#[derive(Clone, Copy)]
pub enum Font {
    Regular(f32),
    Bold(f32),
}

pub const TINY: Font = Font::Regular(10.0);
pub const SMALL: Font = Font::Regular(11.0);
pub const BODY: Font = Font::Regular(12.5);
pub const HEADING: Font = Font::Bold(11.0);

const BOLD: &str = "bold";

impl Font {
    pub fn at(self, zoom: f32) -> FontId {
        match self {
            Self::Regular(size) => FontId::proportional(size * zoom),
            Self::Bold(size) => FontId::new(size * zoom, FontFamily::Name(BOLD.into())),
        }
    }
}

pub fn install(context: &Context) {
    let regular: &[u8] = include_bytes!("../../../fonts/Inter-Medium.otf");
    let bold: &[u8] = include_bytes!("../../../fonts/Inter-SemiBold.otf");
    let mut fonts = FontDefinitions::empty();
    for (family, file) in [
        (FontFamily::Proportional, regular),
        (FontFamily::Monospace, regular),
        (FontFamily::Name(BOLD.into()), bold),
    ] {
        let (name, data) = (family.to_string(), FontData::from_static(file));
        fonts.font_data.insert(name.clone(), data.into());
        fonts.families.insert(family, vec![name]);
    }
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        // The canvas does the scaling; egui's own zoom would resize the window behind the host's back.
        options.zoom_with_keyboard = false;
        // egui times a click by frames, so on a busy machine even a quick one could seem too long.
        options.input_options.max_click_duration = f64::INFINITY;
    });
}

/// For what egui draws itself: menus, tooltips and text fields.
pub fn apply(style: &mut Style, zoom: f32) {
    let corner = CornerRadius::from(5.0 * zoom);
    let mut visuals = Visuals::dark();
    visuals.override_text_color = Some(TEXT);
    visuals.weak_text_color = Some(MUTED);
    visuals.window_fill = RAISED;
    visuals.window_stroke = Stroke::new(zoom, HOVERED);
    visuals.menu_corner_radius = corner;
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 18,
        spread: 0,
        color: Color32::from_black_alpha(150),
    };
    visuals.extreme_bg_color = BACKDROP;
    visuals.selection.bg_fill = Color32::from_rgb(58, 86, 130);
    visuals.selection.stroke = Stroke::new(zoom, TEXT);
    visuals.widgets.noninteractive.bg_stroke = Stroke::new(zoom, HOVERED);
    let widgets = &mut visuals.widgets;
    for state in [&mut widgets.hovered, &mut widgets.active] {
        state.weak_bg_fill = HOVERED;
        state.bg_stroke.color = HOVERED;
        state.corner_radius = corner;
    }
    style.visuals = visuals;

    for kind in [TextStyle::Body, TextStyle::Button] {
        style.text_styles.insert(kind, BODY.at(zoom));
    }
    style.spacing.menu_margin = Margin::from(6.0 * zoom);
    style.spacing.button_padding = vec2(8.0, 3.0) * zoom;
    style.spacing.item_spacing = vec2(6.0, 1.0) * zoom;
    style.spacing.interact_size.y = 21.0 * zoom;
    style.spacing.tooltip_width = 640.0 * zoom;
    style.interaction.selectable_labels = false;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_has_the_contrast_that_wcag_aa_asks_for() {
        let luminance = |colour: Color32| {
            let linear = egui::Rgba::from(colour);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
        };
        for ink in [
            TEXT, MUTED, ALERT, PITCH, FORMANT, EFFORT, MOTION, OPEN, SPEED, RETURN,
        ]
        .into_iter()
        .chain(HARMONY)
        {
            for paper in [BACKDROP, PANEL, SCREEN, RAISED] {
                let ratio = (luminance(ink) + 0.05) / (luminance(paper) + 0.05);
                assert!(ratio >= 4.5, "{ink:?} on {paper:?}: {ratio}");
            }
        }
    }
}

//! The tabs, and the page that one of them opens. A page fills the strip under the tabs, and chooses
//! what the display between the main knobs shows.

mod first_voice;
mod harmony;
mod key_bar;
mod keyboard;
mod motion;
pub mod panels;
mod route_list;
mod setup;
mod temperament;
mod tuning;
mod voice;
mod voice_map;

use super::displays::monitor::Monitor;
use super::displays::trace_range::TraceRange;
use super::displays::{pulse, trace};
use super::edits::Edits;
use super::widgets::canvas::{Canvas, area};
use super::widgets::knob::Knob;
use super::widgets::theme::{self, Font};
use super::widgets::voices::Voice;
use crate::model::params::Parameters;
use crate::model::state::Page;
use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, pos2, vec2};
use first_voice::FirstVoice;
use glottis_dsp::{Control, Settings, Source};
use std::sync::Arc;

const DISPLAY: Rect = area(208.0, 60.0, 544.0, 308.0);
const TOP: f32 = 404.0;
const HEIGHT: f32 = 156.0;
const LEFT: f32 = 12.0;
const RIGHT: f32 = 820.0;

pub struct Pages {
    parameters: Arc<Parameters>,
    /// The harmony voice whose knobs are shown.
    voice: Voice,
    first_voice: FirstVoice,
    /// The source whose controls are shown.
    source: Source,
    trace_range: TraceRange,
}

impl Pages {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self {
            parameters,
            voice: Voice::default(),
            first_voice: FirstVoice::default(),
            source: Source::Level,
            trace_range: TraceRange::default(),
        }
    }

    fn open(&self) -> Page {
        self.parameters.extras().page
    }

    pub fn show(&mut self, canvas: &mut Canvas, edits: &mut Edits, monitor: &mut Monitor) {
        let (open, before) = (self.open(), edits.settings());
        self.display(canvas, edits, monitor);
        self.tabs(canvas, &before, monitor);
        canvas.panel(span(LEFT, RIGHT), theme::PANEL);
        match open {
            Page::Voice => voice::show(canvas, edits),
            Page::Tuning => tuning::show(canvas, edits, monitor),
            Page::Harmony => {
                harmony::show(canvas, &mut self.voice, edits, monitor);
                self.first_voice.follow(canvas, &before, edits);
            }
            Page::Motion => motion::show(canvas, &mut self.source, edits, monitor),
            Page::Setup => setup::show(canvas, edits),
        }
    }

    fn display(&mut self, canvas: &mut Canvas, edits: &mut Edits, monitor: &mut Monitor) {
        let split = |y: f32| (DISPLAY.with_max_y(y), DISPLAY.with_min_y(y + 8.0));
        let trace = match self.open() {
            Page::Voice => {
                let (above, below) = split(230.0);
                pulse::show(canvas, above, edits, monitor);
                below
            }
            Page::Tuning | Page::Harmony => {
                let (above, below) =
                    split(DISPLAY.bottom() - 8.0 - key_bar::height(&monitor.listening));
                key_bar::show(canvas, below, edits, &mut monitor.listening);
                above
            }
            Page::Motion => {
                let now = &monitor.latest().sources;
                return route_list::show(canvas, DISPLAY, self.source, now, edits);
            }
            Page::Setup => DISPLAY,
        };
        trace::show(
            canvas,
            trace,
            &edits.settings(),
            monitor,
            &mut self.trace_range,
        );
    }

    fn tabs(&self, canvas: &Canvas, settings: &Settings, monitor: &Monitor) {
        let open = self.open();
        let slot = |place: usize| area(LEFT + 96.0 * place as f32, TOP - 28.0, 92.0, 24.0);
        for (place, page) in Page::ALL.into_iter().enumerate() {
            if tab(canvas, slot(place), page, page == open, settings) {
                self.parameters.extras().page = page;
                canvas.ui.ctx().request_repaint();
            }
        }
        // From another page, nothing else would say why the lead is silent.
        if let Some(voice) = monitor.telemetry.solo.voice().map(Voice) {
            let (at, text) = (pos2(RIGHT, TOP - 16.0), format!("solo {}", voice.number()));
            canvas.text(
                at,
                Align2::RIGHT_CENTER,
                &text,
                theme::SMALL,
                voice.colour(),
            );
        }
    }
}

/// Returns whether it was clicked.
fn tab(canvas: &Canvas, rect: Rect, page: Page, is_open: bool, settings: &Settings) -> bool {
    let (name, is_active) = match page {
        Page::Voice => ("Voice", voice::is_active(settings)),
        Page::Tuning => ("Tuning", tuning::is_active(settings)),
        Page::Harmony => ("Harmony", harmony::is_active(settings)),
        Page::Motion => ("Motion", motion::is_active(settings)),
        Page::Setup => ("Setup", setup::is_active(settings)),
    };
    let response = canvas.interact(rect, Id::unique(("tab", name)), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, name));
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_description(if is_active { "In use" } else { "Not in use" });
    });
    let (face, font, ink) = match is_open {
        true => (theme::HOVERED, Font::Bold(12.5), theme::TEXT),
        false if response.hovered() => (theme::RAISED, theme::BODY, theme::TEXT),
        false => (theme::PANEL, theme::BODY, theme::MUTED),
    };
    canvas.fill(rect, 6.0, face);
    if response.has_focus() {
        canvas.outline(rect, 6.0, theme::MUTED);
    }
    canvas.text(
        rect.left_center() + vec2(11.0, 0.0),
        Align2::LEFT_CENTER,
        name,
        font,
        ink,
    );
    if is_active {
        canvas.light(rect.right_center() - vec2(13.0, 0.0), true, theme::OPEN);
    }
    response.clicked()
}

/// A stretch of the strip, at its full height.
pub fn span(left: f32, right: f32) -> Rect {
    area(left, TOP, right - left, HEIGHT)
}

/// A titled part of a page, ruled off from the one on its left.
fn section(canvas: &Canvas, title: &str, left: f32, right: f32) -> Rect {
    if left > LEFT {
        let ends = [TOP + 12.0, TOP + HEIGHT - 12.0].map(|y| pos2(left, y));
        canvas.line(ends, 1.0, theme::EDGE);
    }
    canvas.heading(span(left, right), title);
    span(left, right)
}

/// Knobs side by side across a section.
fn row(canvas: &mut Canvas, section: Rect, controls: &[Control], edits: &mut Edits) {
    let width = (section.width() - 12.0) / controls.len() as f32;
    for (place, &control) in controls.iter().enumerate() {
        let centre = section.min + vec2(6.0 + width * (place as f32 + 0.5), 91.0);
        Knob::upright(canvas, control, centre, width).show(canvas, edits);
    }
}

/// Up to three small knobs down a section.
pub fn column(canvas: &mut Canvas, section: Rect, controls: &[Control], edits: &mut Edits) {
    for (place, &control) in controls.iter().enumerate() {
        let centre = section.min + vec2(29.0, 52.0 + 39.0 * place as f32);
        Knob::compact(canvas, control, centre).show(canvas, edits);
    }
}

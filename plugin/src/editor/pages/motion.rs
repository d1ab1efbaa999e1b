//! The Motion page: every source as it moves, and the controls of the one that is chosen.

use super::{LEFT, RIGHT, TOP, row, section, span};
use crate::editor::displays::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, theme};
use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, pos2, remap, vec2};
use glottis_dsp::Control::{self, *};
use glottis_dsp::{Field, Settings, Source};
use std::time::Duration;

const SPLIT: f32 = 476.0;
/// An LFO moves in silence too, when nothing else would ask for a frame.
const FRAME: Duration = Duration::from_millis(33);

pub fn is_active(settings: &Settings) -> bool {
    !settings.routes.is_empty() || settings.seed != 0.0
}

pub fn show(canvas: &mut Canvas, chosen: &mut Source, edits: &mut Edits, monitor: &Monitor) {
    let routes = edits.settings().routes;
    for (place, &source) in Source::ALL.iter().enumerate() {
        let (column, line) = ((place % 5) as f32, (place / 5) as f32);
        let rect = area(
            LEFT + 8.0 + 90.0 * column,
            TOP + 8.0 + 72.0 * line,
            86.0,
            68.0,
        );
        let is_routed = routes.iter().any(|it| it.source() == source);
        if tile(
            canvas,
            rect,
            source,
            [source == *chosen, is_routed],
            monitor,
        ) {
            *chosen = source;
        }
    }
    if monitor.is_playing() {
        canvas.ui.ctx().request_repaint_after(FRAME);
    }

    let panel = section(canvas, &chosen.name().to_uppercase(), SPLIT, RIGHT);
    let (what, knobs, menus) = describe(*chosen);
    canvas.label(
        panel.right_top() + vec2(-14.0, 18.0),
        Align2::RIGHT_CENTER,
        what,
    );
    let knobs = [knobs, &[chosen.depth()]].concat();
    let left = RIGHT - 12.0 - 66.0 * knobs.len() as f32;
    row(canvas, span(left, RIGHT), &knobs, edits);
    for (place, &(label, field)) in menus.iter().enumerate() {
        let menu = area(SPLIT + 56.0, TOP + 62.0 + 34.0 * place as f32, 132.0, 24.0);
        canvas.label(
            menu.left_center() - vec2(8.0, 0.0),
            Align2::RIGHT_CENTER,
            label,
        );
        widgets::choice(canvas, menu, field, edits);
    }
}

type Menus = &'static [(&'static str, Field)];

/// What a source is, with its knobs but for Depth, and its menus.
fn describe(source: Source) -> (&'static str, &'static [Control], Menus) {
    const LFO: &str = "a wave, free or in time with the song";
    match source {
        Source::Level => (
            "how loud the singer is",
            &[LevelLow, LevelHigh, LevelAttack, LevelRelease],
            &[],
        ),
        Source::Pitch => ("how high, around the singer's centre", &[], &[]),
        Source::Note => ("the time into each syllable or note", &[NoteLength], &[]),
        Source::Lfo1 => (
            LFO,
            &[Lfo1Rate],
            &[("Shape", Field::Lfo1Shape), ("Sync", Field::Lfo1Sync)],
        ),
        Source::Lfo2 => (
            LFO,
            &[Lfo2Rate],
            &[("Shape", Field::Lfo2Shape), ("Sync", Field::Lfo2Sync)],
        ),
        Source::Random => ("a new number for each syllable", &[Seed], &[]),
        Source::Velocity => ("how hard the newest key was struck", &[], &[]),
        Source::Pressure => ("the newest key's aftertouch", &[], &[]),
        Source::Wheel => ("the modulation wheel, CC 1", &[], &[]),
        _ => ("MPE's slide along the key, CC 74", &[], &[]),
    }
}

/// A source's name over its last two seconds. Returns whether it was clicked.
fn tile(
    canvas: &Canvas,
    rect: Rect,
    source: Source,
    [is_chosen, is_routed]: [bool; 2],
    monitor: &Monitor,
) -> bool {
    let name = format!("{} source", source.name());
    let response = canvas.interact(rect, Id::unique(&name), Sense::click());
    response.widget_info(|| WidgetInfo {
        value: Some(monitor.latest().sources[source].into()),
        ..WidgetInfo::selected(Role::Tab, true, is_chosen, &name)
    });
    canvas.fill(
        rect,
        6.0,
        if response.hovered() {
            theme::RAISED
        } else {
            theme::SCREEN
        },
    );
    if is_chosen || response.has_focus() {
        canvas.outline(
            rect,
            6.0,
            if is_chosen { theme::TEXT } else { theme::MUTED },
        );
    }
    let (ink, line) = match is_routed {
        true => (theme::MOTION, theme::MOTION),
        false => (theme::MUTED, theme::INPUT.gamma_multiply(0.7)),
    };
    canvas.text(
        rect.min + vec2(8.0, 12.0),
        Align2::LEFT_CENTER,
        source.name(),
        theme::SMALL,
        ink,
    );

    let plot = Rect::from_min_max(rect.min + vec2(8.0, 26.0), rect.max - vec2(8.0, 8.0));
    let last = monitor.sources.len() as f32 - 1.0;
    let points = monitor.sources.iter().enumerate().map(|(age, sources)| {
        let y = remap(
            sources[source],
            source.lowest()..=1.0,
            plot.bottom()..=plot.top(),
        );
        pos2(plot.left() + plot.width() * age as f32 / last, y)
    });
    // Points that lie closer than the line is wide would give it spikes.
    canvas.line(points.step_by(3), 1.2, line);
    response.clicked()
}

//! The scrolling trace of the pitch going in and of every voice coming out, over the scale's notes.

use super::monitor::{Monitor, TRACE_READINGS, as_heard};
use super::time_axis;
use super::trace_range::TraceRange;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::voices::Voice;
use crate::editor::widgets::{self, note_names, theme};
use egui::{Align2, Color32, Id, Pos2, Rangef, Rect, Role, Sense, WidgetInfo, pos2, remap, vec2};
use glottis_dsp::{Notes, Reading, Scale, Settings};

/// Semitones from one reading to the next beyond which the line is broken, not joined.
const LEAP: f32 = 5.0;
/// Readings. A shorter run, such as a moment of creak, does not get to squash the melody.
const BLIP: usize = 15;
const RESCALE_SECONDS: f32 = 0.4;
/// Canvas units between two notes' names, and between two notes' lines, at the closest.
const NAME_SPACING: f32 = 10.0;
const LINE_SPACING: f32 = 4.0;
/// Semitones above the key, in the order that notes get a name: root, fifth, thirds, and the rest.
const IMPORTANCE: [i32; 12] = [0, 7, 4, 3, 9, 2, 5, 11, 10, 8, 6, 1];

/// A reading's place in the trace, and its MIDI note.
type Point = (usize, f32);

pub fn show(
    canvas: &Canvas,
    panel: Rect,
    settings: &Settings,
    monitor: &Monitor,
    range: &mut TraceRange,
) {
    canvas.panel(panel, theme::SCREEN);
    legends(
        canvas,
        panel,
        settings,
        as_heard(monitor.latest(), settings),
    );

    let points = |pitch: &dyn Fn(Reading) -> Option<f32>| -> Vec<Point> {
        let readings = monitor.readings.iter().enumerate();
        let note = |hertz: f32| note_names::note_of(hertz, settings.reference);
        readings
            .filter_map(|(place, &it)| Some((place, note(pitch(as_heard(it, settings))?))))
            .collect()
    };
    let solo = monitor.telemetry.solo.voice().map(Voice);
    let dimmed = |colour: Color32, voice: Option<Voice>| match solo.is_none() || solo == voice {
        true => colour,
        false => colour.gamma_multiply(0.3),
    };
    let mut lines = vec![(points(&|it| it.input_pitch), 1.5, theme::INPUT)];
    for voice in Voice::ALL {
        let colour = dimmed(voice.colour(), Some(voice));
        lines.push((points(&|it| it.harmony[voice.0]), 1.4, colour));
    }
    lines.push((
        points(&|it| it.output_pitch),
        2.0,
        dimmed(theme::PITCH, None),
    ));

    let area = Rect::from_min_max(panel.min + vec2(44.0, 36.0), panel.max - vec2(16.0, 22.0));
    let response = canvas.interact(area, Id::unique("trace"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Fit the trace"));
    let heard = range_of(lines.iter().flat_map(|it| runs(&it.0)));
    if response.clicked() {
        range.zoom_to(heard);
    }
    if response.hovered() {
        let at = area.right_bottom() - vec2(0.0, 2.0);
        canvas.label(at, Align2::RIGHT_BOTTOM, "click to fit");
    }
    let notes = eased(canvas, range.fit(heard));
    let plot = Plot { area, notes };
    time_axis::show(canvas, area, &monitor.times);
    plot.scale(canvas, settings);
    for (points, width, colour) in lines {
        plot.line(canvas, &points, width, colour);
    }
    for key in monitor.telemetry.keys.held() {
        if notes.contains(key as f32) {
            canvas.disc(
                pos2(area.right() + 7.0, plot.y(settings.tempered(key) as f32)),
                3.0,
                theme::HELD,
            );
        }
    }
}

fn legends(canvas: &Canvas, panel: Rect, settings: &Settings, latest: Reading) {
    let start = canvas.heading(panel, "PITCH");
    for (offset, side, pitch, colour) in [
        (0.0, "in", latest.input_pitch, theme::INPUT),
        (100.0, "out", latest.output_pitch, theme::PITCH),
    ] {
        let note = pitch.map(|hertz| note_names::describe(hertz, settings));
        let text = format!("{side}  {}", note.unwrap_or_default());
        let at = start + vec2(offset, 0.0);
        let bounds = Rect::from_two_pos(
            at - vec2(0.0, 7.0),
            canvas.legend(at, &text, colour) + vec2(-14.0, 7.0),
        );
        let response = canvas.interact(bounds, Id::unique(("pitch", side)), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &text));
    }
    let mut at = start + vec2(212.0, 0.0);
    for voice in Voice::ALL.into_iter().filter(|it| it.is_on(settings)) {
        at = canvas.legend(at, &voice.number(), voice.colour());
    }
    let (at, is_voiced) = (
        panel.right_top() + vec2(-20.0, 18.0),
        latest.input_pitch.is_some(),
    );
    widgets::lamp(canvas, at, is_voiced, ["Not voiced", "Voiced"], "Voiced");
}

struct Plot {
    area: Rect,
    notes: Rangef,
}

impl Plot {
    fn y(&self, note: f32) -> f32 {
        remap(
            self.notes.clamp(note),
            self.notes,
            self.area.bottom()..=self.area.top(),
        )
    }

    /// A line for each note of the scale, and a name for as many as fit.
    fn scale(&self, canvas: &Canvas, settings: &Settings) {
        let semitone = self.area.height() / self.notes.span();
        let mut named = spread(settings, self.notes, NAME_SPACING / semitone);
        if settings.scale_notes() == Notes::ALL {
            named.retain(|&note| note_names::letter(note, settings).len() == 1);
        }
        let mut lines = spread(settings, self.notes, LINE_SPACING / semitone);
        lines.retain(|note| !named.contains(note));
        for &note in lines.iter().chain(&named) {
            let is_root = (note - root(settings)).rem_euclid(12) == 0;
            let colour = match named.contains(&note) {
                true if is_root => theme::HOVERED,
                true => theme::EDGE,
                false => theme::EDGE.gamma_multiply(0.75),
            };
            let ends = [self.area.left(), self.area.right()]
                .map(|x| pos2(x, self.y(settings.tempered(note) as f32)));
            canvas.line(ends, 1.0, colour);
            if named.contains(&note) {
                let (at, name) = (ends[0] - vec2(30.0, 0.0), note_names::name(note, settings));
                canvas.text(at, Align2::LEFT_CENTER, &name, theme::TINY, theme::MUTED);
            }
        }
    }

    fn line(&self, canvas: &Canvas, points: &[Point], width: f32, colour: Color32) {
        let spacing = self.area.width() / (TRACE_READINGS - 1) as f32;
        let point = |&(place, note): &Point| -> Pos2 {
            pos2(self.area.left() + spacing * place as f32, self.y(note))
        };
        let fits =
            |run: &&[Point]| run.len() >= BLIP || run.iter().all(|it| self.notes.contains(it.1));
        for run in runs(points).filter(fits) {
            canvas.line(run.iter().map(point), width, colour);
        }
    }
}

/// Key means nothing to the chromatic scale, so that is counted from C.
fn root(settings: &Settings) -> i32 {
    match settings.scale {
        Scale::Chromatic => 0,
        _ => settings.key as i32,
    }
}

/// The scale's notes within `range`, without the lesser of any two that are under `gap` apart.
fn spread(settings: &Settings, range: Rangef, gap: f32) -> Vec<i32> {
    // With no note left nothing is corrected, but the trace still needs its bearings.
    let scale = Some(settings.scale_notes()).filter(|it| !it.is_empty());
    let scale = scale.unwrap_or_else(|| [root(settings)].into_iter().collect());
    let mut kept: Vec<i32> = Vec::new();
    for degree in IMPORTANCE.map(|it| it + root(settings)) {
        for note in range.min.ceil() as i32..=range.max as i32 {
            let pitch = |note: i32| settings.tempered(note) as f32;
            let is_clear = |&other: &i32| (pitch(other) - pitch(note)).abs() >= gap;
            let has_room = range.contains(pitch(note)) && kept.iter().all(is_clear);
            if (note - degree) % 12 == 0 && scale.contains(note) && has_room {
                kept.push(note);
            }
        }
    }
    kept
}

/// The stretches that are drawn as one line.
fn runs(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.chunk_by(|a, b| a.0 + 1 == b.0 && (a.1 - b.1).abs() < LEAP)
}

/// From the lowest note to the highest, without the scoop into each run and the fall from it.
fn range_of<'a>(runs: impl Iterator<Item = &'a [Point]>) -> Rangef {
    let runs = runs.filter(|run| run.len() >= BLIP);
    let points = runs.flat_map(|run| &run[BLIP / 3..run.len() - BLIP / 3]);
    points.fold(Rangef::NOTHING, |range, &(_, note)| {
        Rangef::new(range.min.min(note), range.max.max(note))
    })
}

fn eased(canvas: &Canvas, range: Rangef) -> Rangef {
    let ease = |name: &str, note: f32| {
        let context = canvas.ui.ctx();
        context.animate_value_with_time(Id::unique(name), note, RESCALE_SECONDS)
    };
    Rangef::new(
        ease("lowest note", range.min),
        ease("highest note", range.max),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use glottis_dsp::Key;

    #[test]
    fn the_lines_are_the_scales_notes_and_the_lesser_ones_give_way() {
        let mut settings = Settings::default();
        (settings.key, settings.scale) = (Key::D, Scale::Major);
        settings.notes = settings.notes.with(11, false);
        let names = |gap: f32| {
            let mut notes = spread(&settings, Rangef::new(61.5, 74.5), gap);
            notes.sort_unstable();
            notes
                .into_iter()
                .map(|note| note_names::name(note, &settings))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(names(0.5), "D4 E4 F#4 G4 A4 C#5 D5");
        assert_eq!(names(3.0), "D4 F#4 A4 D5");
        assert_eq!(names(6.0), "D4 D5");
    }
}

//! The scrolling trace of pitch going in and coming out, and the voicing light.

use super::canvas::Canvas;
use super::monitor::{Monitor, TRACE_READINGS};
use super::theme;
use egui::{Align2, Id, Pos2, Rangef, Rect, Role, Sense, WidgetInfo, pos2, remap, vec2};
use glottis_dsp::{Choice, Key, Reading};

/// In MIDI notes: C3 to C5, until a voice is heard.
const RESTING_RANGE: Rangef = Rangef {
    min: 46.0,
    max: 74.0,
};
/// Semitones. Narrower, and a steady note's small wobble would look like a fault.
const NARROWEST: f32 = 12.0;
/// Semitones from one reading to the next beyond which the line is broken, not joined.
const LEAP: f32 = 5.0;
/// Readings. A shorter run, such as a moment of creak, does not get to squash the melody.
const BLIP: usize = 10;
const RESCALE_SECONDS: f32 = 0.4;

/// A reading's place in the trace, and its MIDI note.
type Point = (usize, f32);

pub fn show(canvas: &Canvas, panel: Rect, monitor: &Monitor) {
    canvas.panel(panel, theme::SCREEN);
    let latest = monitor.latest();
    let at = canvas.heading(panel, "PITCH");
    for (offset, side, pitch, colour) in [
        (0.0, "in", latest.input_pitch, theme::INPUT),
        (104.0, "out", latest.output_pitch, theme::PITCH),
    ] {
        let note = pitch.map(|hertz| describe(note_of(hertz)));
        let text = format!("{side}  {}", note.unwrap_or_default());
        canvas.legend(at + vec2(offset, 0.0), &text, colour);
    }
    voicing_light(canvas, panel.right_top() + vec2(-20.0, 18.0), latest);

    let plot = Rect::from_min_max(panel.min + vec2(42.0, 34.0), panel.max - vec2(16.0, 10.0));
    let input = points(monitor, |reading| reading.input_pitch);
    let output = points(monitor, |reading| reading.output_pitch);
    let notes = eased(canvas, range_of(runs(&input).chain(runs(&output))));
    let y = |note: f32| remap(notes.clamp(note), notes, plot.bottom()..=plot.top());
    // As many names as fit: white keys, then a triad, then fifths, then octaves.
    let named: &[i32] = match plot.height() / notes.span() {
        6.5.. => &[0, 2, 4, 7, 9],
        4.0.. => &[0, 4, 7],
        2.4.. => &[0, 7],
        _ => &[0],
    };
    for note in notes.min.ceil() as i32..=notes.max as i32 {
        if named.contains(&note.rem_euclid(12)) {
            let ends = [plot.left(), plot.right()].map(|x| pos2(x, y(note as f32)));
            let strength = if note % 12 == 0 { 1.0 } else { 0.55 };
            canvas.line(ends, 1.0, theme::EDGE.gamma_multiply(strength));
            let (at, font) = (ends[0] - vec2(28.0, 0.0), theme::Font::Regular(10.0));
            canvas.text(at, Align2::LEFT_CENTER, &name(note), font, theme::MUTED);
        }
    }

    let spacing = plot.width() / (TRACE_READINGS - 1) as f32;
    for (points, width, colour) in [(input, 1.5, theme::INPUT), (output, 2.0, theme::PITCH)] {
        for run in runs(&points)
            .filter(|run| run.len() >= BLIP || run.iter().all(|it| notes.contains(it.1)))
        {
            let point =
                |&(place, note): &Point| pos2(plot.left() + spacing * place as f32, y(note));
            canvas.line(run.iter().map(point), width, colour);
        }
    }
}

fn points(monitor: &Monitor, pitch: fn(&Reading) -> Option<f32>) -> Vec<Point> {
    let readings = monitor.readings.iter().enumerate();
    readings
        .filter_map(|(place, it)| Some((place, note_of(pitch(it)?))))
        .collect()
}

/// The stretches that are drawn as one line.
fn runs(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.chunk_by(|a, b| a.0 + 1 == b.0 && (a.1 - b.1).abs() < LEAP)
}

fn voicing_light(canvas: &Canvas, at: Pos2, reading: Reading) {
    let is_voiced = reading.input_pitch.is_some();
    if is_voiced {
        canvas.disc(at, 7.5, theme::OPEN.gamma_multiply(0.25));
    }
    canvas.disc(
        at,
        4.0,
        if is_voiced {
            theme::OPEN
        } else {
            theme::HOVERED
        },
    );
    let label = at - vec2(12.0, 0.0);
    canvas.text(
        label,
        Align2::RIGHT_CENTER,
        "Voiced",
        theme::SMALL,
        theme::MUTED,
    );
    let bounds = Rect::from_center_size(at, vec2(16.0, 16.0));
    let state = if is_voiced { "Voiced" } else { "Not voiced" };
    let response = canvas.interact(bounds, Id::unique("voicing"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, state));
}

/// The notes that hold the whole trace, in whole semitones so that the grid is mostly still.
fn range_of<'a>(runs: impl Iterator<Item = &'a [Point]>) -> Rangef {
    let notes = runs
        .filter(|run| run.len() >= BLIP)
        .flatten()
        .map(|it| it.1);
    let heard = notes.fold(Rangef::NOTHING, |range, note| {
        Rangef::new(range.min.min(note.floor()), range.max.max(note.ceil()))
    });
    if !heard.span().is_finite() {
        return RESTING_RANGE;
    }
    heard.expand(((NARROWEST - heard.span()) / 2.0).max(1.0))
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

fn note_of(hertz: f32) -> f32 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}

fn name(note: i32) -> String {
    let letter = Key::ALL[note.rem_euclid(12) as usize].name();
    format!("{letter}{}", note.div_euclid(12) - 1)
}

/// The nearest note, and the cents from it.
fn describe(note: f32) -> String {
    let cents = (100.0 * (note - note.round())).round() as i32;
    format!("{} {cents:+}¢", name(note.round() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pitches_are_named_as_on_a_tuner() {
        assert_eq!(describe(note_of(440.0)), "A4 +0¢");
        assert_eq!(describe(note_of(259.0)), "C4 -17¢");
        assert_eq!(describe(note_of(58.5)), "A#1 +7¢");
    }
}

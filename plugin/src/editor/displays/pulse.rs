//! The glottal pulse: the singer's cycle, and the reshaped one over it.
//!
//! Time is in periods from the closure instant. With the closure pinned, the opening, the peak and
//! the return's time constant each move with one quotient, and can carry its handle.

use super::mean_pulse::{MeanPulse, mean_phases, tail};
use super::monitor::{Monitor, Origin};
use super::pulse_handle::Handle;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, theme};
use egui::{Align2, Color32, Id, Pos2, Rect, Role, Sense, WidgetInfo, pos2, remap, vec2};
use glottis_dsp::{Control, Field, Phases};
use std::ops::RangeInclusive;

/// Room for a glottis that never closes, and for the longest return that a voice is likely to have.
const TIMES: RangeInclusive<f32> = -1.0..=0.32;
/// The share of a cycle under which the closed phase is too short to see, and goes unnamed.
const SHORTEST_CLOSED: f32 = 0.04;
/// Canvas units between the points of a curve.
const STEP: f32 = 2.0;

pub fn show(canvas: &mut Canvas, panel: Rect, edits: &mut Edits, monitor: &Monitor) {
    canvas.panel(panel, theme::SCREEN);
    legends(canvas, panel, monitor.origin);
    let menu = area(panel.right() - 88.0, panel.top() + 7.0, 80.0, 22.0);
    let label = menu.left_center() - vec2(8.0, 0.0);
    canvas.label(label, Align2::RIGHT_CENTER, "Shaping");
    widgets::choice(canvas, menu, Field::Shaping, edits);

    let plot = Plot(Rect::from_min_max(
        panel.min + vec2(16.0, 44.0),
        panel.max - vec2(16.0, 37.0),
    ));
    let sung = Vec::from(monitor.pulses.clone());
    let heard = monitor.reshaped(&edits.settings());
    let (before, after) = (mean_phases(&sung), mean_phases(&heard));
    let measured = MeanPulse::of(sung.into_iter(), before);
    let reshaped = MeanPulse::of(heard.into_iter(), after);
    let [opening, peak, returning] =
        [Control::Oq, Control::Sq, Control::Rq].map(|it| Handle(it).time(after));
    let sealed = tail(after);

    plot.grid(canvas);
    let phases = [
        (opening..=peak, theme::OPEN),
        (peak..=0.0, theme::SPEED),
        (0.0..=sealed, theme::RETURN),
    ];
    for (times, colour) in phases {
        let curve = plot.curve(&reshaped, times.clone());
        let shade = colour.gamma_multiply(0.34);
        canvas.shade(&curve, plot.0.top(), plot.0.bottom(), shade);
        plot.band(canvas, times, colour);
    }
    canvas.line(plot.curve(&measured, TIMES), 1.5, theme::INPUT);
    // The neighbouring cycles are faint, so that one cycle reads as the subject.
    let faint = theme::TEXT.gamma_multiply(0.22);
    canvas.line(plot.curve(&reshaped, TIMES), 1.5, faint);
    canvas.line(plot.curve(&reshaped, opening..=sealed), 2.2, theme::TEXT);
    plot.name_phases(canvas, [opening, peak, sealed]);
    show_quotients(canvas, plot.0.right_top(), after);

    let units_per_period = plot.x(1.0) - plot.x(0.0);
    for (control, time) in [
        (Control::Oq, opening),
        (Control::Sq, peak),
        (Control::Rq, returning),
    ] {
        let at = plot.point(&reshaped, time);
        Handle(control).show(canvas, at, units_per_period, monitor, edits);
    }
}

fn legends(canvas: &Canvas, panel: Rect, origin: Origin) {
    let (name, meaning) = match origin {
        Origin::Measured => (
            "estimate",
            "An estimate, from the sound, of the flow through the vocal folds",
        ),
        Origin::Fitted => (
            "fitted model",
            "This note shows too little of its flow, so this is the model that fits it best",
        ),
        Origin::Model => ("model voice", "A textbook pulse, until somebody sings"),
    };
    let at = canvas.heading(panel, "GLOTTAL PULSE");
    canvas.legend(at, name, theme::INPUT);
    // In a place of its own, so that it keeps still when the first name changes.
    canvas.legend(at + vec2(98.0, 0.0), "reshaped", theme::TEXT);
    let response = canvas.interact(
        area(at.x, at.y - 8.0, 90.0, 16.0),
        Id::unique("origin"),
        Sense::hover(),
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, name));
    response.on_hover_text(meaning);
}

/// Estimates of the reshaped pulse's own quotients, as opposed to the knobs' factors.
fn show_quotients(canvas: &Canvas, corner: Pos2, phases: Phases) {
    let rows = [
        ("estimated".to_owned(), theme::MUTED),
        (
            format!("open {:.0}%", 100.0 * phases.open_quotient()),
            theme::OPEN,
        ),
        (
            format!("speed {:.1} : 1", phases.speed_quotient()),
            theme::SPEED,
        ),
        (
            format!("return {:.1}%", 100.0 * phases.return_quotient()),
            theme::RETURN,
        ),
    ];
    for (row, (text, colour)) in rows.iter().enumerate() {
        let at = corner + vec2(-72.0, 10.0 + 16.0 * row as f32);
        canvas.text(at, Align2::LEFT_CENTER, text, theme::SMALL, *colour);
    }
}

struct Plot(Rect);

impl Plot {
    fn x(&self, time: f32) -> f32 {
        remap(time, TIMES, self.0.left()..=self.0.right())
    }

    fn point(&self, pulse: &MeanPulse, time: f32) -> Pos2 {
        let time = time.min(*TIMES.end());
        let height = pulse.at(time) * self.0.height();
        pos2(self.x(time), self.0.bottom() - height)
    }

    fn curve(&self, pulse: &MeanPulse, times: RangeInclusive<f32>) -> Vec<Pos2> {
        let (from, to) = (*times.start(), times.end().min(*TIMES.end()));
        let pieces = ((self.x(to) - self.x(from)) / STEP).ceil().max(1.0);
        let time = |piece: usize| from + (to - from) * piece as f32 / pieces;
        let pieces = 0..=pieces as usize;
        pieces.map(|it| self.point(pulse, time(it))).collect()
    }

    fn grid(&self, canvas: &Canvas) {
        let Self(plot) = self;
        let colour = theme::EDGE.gamma_multiply(0.6);
        for line in 0..=2 {
            let y = plot.bottom() - plot.height() * line as f32 / 2.0;
            canvas.line([pos2(plot.left(), y), pos2(plot.right(), y)], 1.0, colour);
        }
        let closure = [plot.top(), plot.bottom()].map(|y| pos2(self.x(0.0), y));
        canvas.line(closure, 1.0, theme::EDGE);
        self.band(canvas, TIMES, theme::EDGE);
    }

    /// A phase's stretch of the ruler under the plot.
    fn band(&self, canvas: &Canvas, times: RangeInclusive<f32>, colour: Color32) {
        let (left, right) = (
            self.x(*times.start()),
            self.x(*times.end()).min(self.0.right()),
        );
        canvas.fill(
            area(left, self.0.bottom() + 11.0, right - left, 3.0),
            1.0,
            colour,
        );
    }

    /// Each name sits under its phase, unless a short phase needs it to make room.
    fn name_phases(&self, canvas: &Canvas, times: [f32; 3]) {
        const WORD: f32 = 50.0;
        let [opening, peak, sealed] = times.map(|time| self.x(time));
        let closure = self.x(0.0);
        let closing_at = ((peak + closure) / 2.0).min(closure - WORD / 2.0);
        let opening_at = ((opening + peak) / 2.0).min(closing_at - WORD);
        let return_at = ((closure + sealed) / 2.0).max(closure + 0.4 * WORD);
        let return_at = return_at.min(self.0.right() - 0.4 * WORD);
        let name = |name: &str, x: f32, colour: Color32| {
            let at = pos2(x, self.0.bottom() + 24.0);
            canvas.text(at, Align2::CENTER_CENTER, name, theme::SMALL, colour);
            let bounds = Rect::from_center_size(at, vec2(0.7 * WORD, 12.0));
            let response = canvas.interact(bounds, Id::unique(("phase", name)), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Label, true, name));
        };
        name("opening", opening_at, theme::OPEN);
        name("closing", closing_at, theme::SPEED);
        name("return", return_at, theme::RETURN);

        // The closed phase shows on both sides of the pulse, and is named where there is room.
        let closed = 1.0 - (times[2] - times[0]);
        let before = self.x(times[2] - 1.0).max(self.0.left()).midpoint(opening);
        let after = sealed.midpoint(self.x(times[0] + 1.0).min(self.0.right()));
        let room = self.0.left() + 0.35 * WORD..=self.0.right() - 0.35 * WORD;
        let places = [
            before.min(opening_at - WORD),
            after.max(return_at + 0.85 * WORD),
        ];
        let place = places.into_iter().find(|x| room.contains(x));
        if let Some(x) = place.filter(|_| closed >= SHORTEST_CLOSED) {
            name("closed", x, theme::MUTED);
        }
    }
}

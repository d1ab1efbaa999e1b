//! The handles on the pulse. Each drags one instant of the cycle by turning its quotient.

use super::mean_pulse::mean_phases;
use super::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::{self, theme, travel, words};
use egui::{CursorIcon, Id, Pos2, Rect, Sense, Vec2, WidgetInfo};
use glottis_dsp::{Control, Field, Phases};

/// Halvings of a knob's travel, to far below a pixel.
const SEARCH_STEPS: usize = 20;

#[derive(Clone, Copy, Debug, Hash)]
pub struct Handle(pub Control);

/// Whether the pointer is on a handle, which must then keep still.
pub fn is_in_hand(canvas: &Canvas) -> bool {
    let ids = [Control::Oq, Control::Sq, Control::Rq].map(|it| Handle(it).id());
    let mut responses = ids
        .into_iter()
        .filter_map(|id| canvas.ui.ctx().read_response(id));
    responses.any(|it| it.hovered() || it.dragged())
}

impl Handle {
    fn id(self) -> Id {
        Id::unique(("handle", self.0))
    }

    /// Its instant, in periods from the closure.
    pub fn time(self, phases: Phases) -> f32 {
        match self.0 {
            Control::Oq => -phases.opening - phases.closing,
            Control::Sq => -phases.closing,
            _ => phases.returning,
        }
    }

    pub fn show(
        self,
        canvas: &Canvas,
        at: Pos2,
        units_per_period: f32,
        monitor: &Monitor,
        edits: &mut Edits,
    ) {
        let (control, field) = (self.0, Field::Control(self.0));
        let bounds = Rect::from_center_size(at, Vec2::splat(22.0));
        // Not a stop for Tab: the keyboard has the knob.
        let response = canvas.interact(bounds, self.id(), Sense::CLICK | Sense::DRAG);
        if control == Control::Rq {
            // The return lasts only a few pixels, so following the pointer would cross its range at a touch.
            let start = control.position(edits.get(field));
            let along = |drag: Vec2| drag.x / travel::DRAG_LENGTH;
            if let Some(position) = widgets::dragged_to(canvas, &response, start, 0.0..=1.0, along)
            {
                edits.drag(field, control.value_at(position));
            }
        } else if response.dragged() {
            let settings = edits.settings();
            let time_with = |value: f32| {
                self.time(mean_phases(
                    &monitor.reshaped(&settings.with(control, value)),
                ))
            };
            let (low, high) = control.range().into_inner();
            let [first, last, start] = [low, high, edits.get(field)].map(time_with);
            let limits = first.min(last)..=first.max(last);
            let along = |drag: Vec2| drag.x / units_per_period;
            if let Some(time) = widgets::dragged_to(canvas, &response, start, limits, along) {
                let falls_short = |value: f32| (time_with(value) < time) == (first < last);
                edits.drag(field, search(control, falls_short));
            }
        }
        if response.double_clicked() || response.triple_clicked() {
            edits.set(field, control.default_value());
        }

        let name = format!("{} handle", words::label(control));
        response.widget_info(|| WidgetInfo::slider(true, edits.get(field).into(), &name));
        let colour = theme::colour_of(control);
        let is_lit = response.hovered() || response.dragged();
        canvas.disc(
            at,
            if is_lit { 13.0 } else { 10.0 },
            colour.gamma_multiply(0.22),
        );
        canvas.disc(at, 6.5, colour);
        canvas.disc(at, 2.5, theme::SCREEN);
        response
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
            .on_hover_text(format!("Drag sideways to turn {}", words::label(control)));
    }
}

/// The value at which `falls_short` stops being true. Saturation leaves no formula for it.
fn search(control: Control, falls_short: impl Fn(f32) -> bool) -> f32 {
    let (mut below, mut above) = (0.0_f32, 1.0);
    for _ in 0..SEARCH_STEPS {
        let middle = below.midpoint(above);
        if falls_short(control.value_at(middle)) {
            below = middle;
        } else {
            above = middle;
        }
    }
    control.value_at(above)
}

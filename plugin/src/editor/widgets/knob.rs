//! A knob with its value beneath: how it answers to hands, and how it looks.

use super::canvas::Canvas;
use super::notice::Notice;
use super::theme::{self, Font};
use super::{context_menu, intervals, routes, travel, words};
use crate::editor::edits::Edits;
use crate::editor::widgets;
use crate::model::value_text;
use egui::{Align2, Color32, CursorIcon, Event, EventFilter, Id, Key, MouseWheelUnit, Pos2, Rect};
use egui::{Label, Response, Role, Sense, Tooltip, Vec2, WidgetInfo, vec2};
use glottis_dsp::{Control, Field, Settings, Shaping};
use glottis_presets::text::quote;
use std::f32::consts::PI;

/// A trackpad scrolls by points, and this many count as a notch of a wheel.
const POINTS_PER_NOTCH: f32 = 30.0;
const SWEEP: f32 = 1.5 * PI;

pub struct Knob {
    pub control: Control,
    pub centre: Pos2,
    pub radius: f32,
    /// Where the value is shown and typed.
    pub readout: Rect,
    pub font: Font,
}

impl Knob {
    /// A knob under its label, in a cell of this width.
    pub fn upright(canvas: &Canvas, control: Control, centre: Pos2, width: f32) -> Self {
        let label = centre - vec2(0.0, 38.0);
        canvas.label(label, Align2::CENTER_CENTER, words::label(control));
        Self {
            control,
            centre,
            radius: 21.0,
            readout: Rect::from_center_size(centre + vec2(0.0, 36.0), vec2(width, 18.0)),
            font: Font::Regular(12.0),
        }
    }

    /// A small knob with its label and value on its right.
    pub fn compact(canvas: &Canvas, control: Control, centre: Pos2) -> Self {
        let label = centre + vec2(50.0, -9.0);
        canvas.label(label, Align2::CENTER_CENTER, words::label(control));
        Self {
            control,
            centre,
            radius: 14.0,
            readout: Rect::from_center_size(centre + vec2(50.0, 7.0), vec2(60.0, 16.0)),
            font: Font::Regular(12.0),
        }
    }

    pub fn show(&self, canvas: &mut Canvas, edits: &mut Edits) {
        let (control, field) = (self.control, Field::Control(self.control));
        let id = Id::unique(field);
        let bounds = Rect::from_center_size(self.centre, Vec2::splat(2.0 * self.radius + 8.0));
        let response = canvas.interact(bounds, id, Sense::click_and_drag());
        self.follow_pointer(canvas, &response, edits);
        let (steps, fine) = steps_asked(&response);
        if steps != 0.0 {
            let value = travel::stepped(control, edits.get(field), steps, fine);
            edits.nudge(field, value, response.ctx.input(|it| it.time));
        }

        let (value, heard) = (edits.get(field), edits.heard().get(control));
        response.widget_info(|| WidgetInfo::slider(true, value.into(), control.name()));
        response.ctx.accesskit_node_builder(id, |node| {
            node.set_min_numeric_value((*control.range().start()).into());
            node.set_max_numeric_value((*control.range().end()).into());
            node.set_description(match heard == value {
                true => field.help().to_owned(),
                false => format!(
                    "{}. Heard at {}",
                    field.help(),
                    value_text::show(control, heard)
                ),
            });
        });
        let settings = edits.settings();
        self.paint(canvas, &response, value);
        self.paint_ring(canvas, &settings, heard);
        if control == Control::Raw && settings.shaping != Shaping::Warp {
            canvas.disc(
                self.centre,
                self.radius + 5.0,
                theme::PANEL.gamma_multiply(0.65),
            );
        }
        context_menu::show(canvas, &response, field, edits);
        let enter = response.has_focus() && response.ctx.input(|it| it.key_pressed(Key::Enter));
        self.show_readout(canvas, edits, enter);
        // The tooltip hangs below the value, so as not to hide it.
        let mut tooltip = Tooltip::for_enabled(&response);
        tooltip.popup = tooltip
            .popup
            .anchor(canvas.on_screen(bounds.union(self.readout)));
        tooltip.show(|ui| ui.add(Label::new(field.help()).extend()));
        response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    }

    fn follow_pointer(&self, canvas: &Canvas, response: &Response, edits: &mut Edits) {
        let (control, field) = (self.control, Field::Control(self.control));
        if response.clicked() || response.drag_started() {
            response.request_focus();
        }
        if response.double_clicked() || response.triple_clicked() {
            edits.set(field, control.default_value());
        }
        let start = control.position(edits.get(field));
        let along = |drag: Vec2| (drag.x - drag.y) / travel::DRAG_LENGTH;
        if let Some(position) = widgets::dragged_to(canvas, response, start, 0.0..=1.0, along) {
            let value = control.value_at(position);
            let snap = response.ctx.input(|it| it.modifiers.command);
            let round = travel::stepped(control, value, 0.0, false);
            edits.drag(field, if snap { round } else { value });
        }
    }

    fn show_readout(&self, canvas: &mut Canvas, edits: &mut Edits, start_typing: bool) {
        let (control, field) = (self.control, Field::Control(self.control));
        let name = format!("{} value", control.name());
        let text = intervals::show(control, &edits.settings());
        let entry = widgets::TextEntry::new(&name);
        if entry.is_open(canvas) {
            if let Some(typed) = entry.show(canvas, self.readout, self.font) {
                canvas.notice = take_typed(control, &typed, edits).map(Notice::advice);
            }
            if !entry.is_open(canvas) {
                // The arrow keys and Tab carry on from this knob.
                let knob = Id::unique(field);
                canvas.ui.memory_mut(|memory| memory.request_focus(knob));
            }
            return;
        }
        // Not a stop for Tab: Enter on the knob does the same.
        let response = canvas.interact(self.readout, Id::unique(&name), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        if response.hovered() {
            canvas.fill(self.readout, 4.0, theme::RAISED);
        }
        canvas.text_within(self.readout, &text, self.font, theme::TEXT);
        if response.on_hover_cursor(CursorIcon::Text).clicked() || start_typing {
            entry.open(canvas, text);
        }
    }

    fn at(&self, position: f32, distance: f32) -> Pos2 {
        self.centre + Vec2::angled((position - 0.5) * SWEEP - PI / 2.0) * distance
    }

    fn arc(&self, from: f32, to: f32, distance: f32) -> impl Iterator<Item = Pos2> {
        let pieces = (64.0 * (to - from).abs()).ceil().max(1.0);
        let along = (0..=pieces as usize).map(move |it| from + (to - from) * it as f32 / pieces);
        along.map(move |it| self.at(it, distance))
    }

    /// An outer ring shows how far the routes can take it, and a dot where Motion and Effort have it now.
    fn paint_ring(&self, canvas: &Canvas, settings: &Settings, heard: f32) {
        let (value, swing) = (
            settings.get(self.control),
            routes::swing(settings, self.control),
        );
        if swing.is_none() && heard == value {
            return;
        }
        let colour = match swing.is_some() || settings.morph > 0.0 {
            true => theme::MOTION,
            false => theme::colour_of(Control::Effort),
        };
        let [from, to] = swing
            .unwrap_or([value, heard])
            .map(|it| self.control.position(it));
        let distance = 1.1 * self.radius + 3.0;
        canvas.line(self.arc(from, to, distance), 1.5, colour);
        canvas.disc(self.at(self.control.position(heard), distance), 2.6, colour);
    }

    fn paint(&self, canvas: &Canvas, response: &Response, value: f32) {
        let Self { centre, radius, .. } = *self;
        let colour = theme::colour_of(self.control);
        let at = |position: f32, distance: f32| self.at(position, distance);
        let width = 1.6 + radius / 14.0;
        let arc = |from: f32, to: f32, width: f32, colour: Color32| {
            canvas.line(self.arc(from, to, radius), width, colour);
        };
        let (rest, position) = (travel::rest(self.control), self.control.position(value));
        for (from, to, colour) in [(0.0, 1.0, theme::HOVERED), (rest, position, colour)] {
            arc(from, to, width, colour);
            canvas.disc(at(from, radius), width / 2.0, colour);
            canvas.disc(at(to, radius), width / 2.0, colour);
        }
        arc(rest, position, 2.6 * width, colour.gamma_multiply(0.1));

        let cap = radius - 1.5 - 1.4 * width;
        let is_lit = response.hovered() || response.dragged();
        let face = if is_lit {
            theme::HOVERED
        } else {
            theme::RAISED
        };
        let rim = if response.has_focus() {
            colour.gamma_multiply(0.7)
        } else {
            face.lerp_to_gamma(theme::TEXT, 0.14)
        };
        for blur in [0.0, 1.0, 2.0] {
            let shadow = Color32::from_black_alpha(50);
            canvas.disc(centre + vec2(0.0, 0.07 * cap), cap + blur, shadow);
        }
        canvas.disc(centre, cap, rim);
        canvas.dome(centre, cap - 1.0, face);
        let pointer = [at(position, 0.42 * cap), at(position, 0.84 * cap)];
        canvas.line(pointer, 0.7 * width, theme::TEXT);
        for end in pointer {
            canvas.disc(end, 0.35 * width, theme::TEXT);
        }
    }
}

/// Returns why, if the control did not take the value as it was typed.
fn take_typed(control: Control, typed: &str, edits: &mut Edits) -> Option<String> {
    let (name, range) = (control.name(), control.least_on()..=*control.range().end());
    let [low, high] = [range.start(), range.end()].map(|&it| value_text::show(control, it));
    let Some(value) = intervals::read(control, typed, &edits.settings()) else {
        let typed = quote(typed);
        return Some(format!(
            "{name} takes a value from {low} to {high}, not {typed}"
        ));
    };
    edits.set(Field::Control(control), value);
    (!range.contains(&value) && value != *control.range().start())
        .then(|| format!("{name} only goes from {low} to {high}"))
}

/// Whole steps from the wheel and the arrow keys, and whether Shift makes them fine.
pub fn steps_asked(response: &Response) -> (f32, bool) {
    let (context, has_focus) = (&response.ctx, response.has_focus());
    if has_focus {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        context.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    let is_hovered = response.hovered();
    let steps_in = |event: &Event| match *event {
        // With Shift held, some systems turn the wheel sideways.
        Event::MouseWheel { unit, delta, .. } if is_hovered => match unit {
            MouseWheelUnit::Point => (delta.x + delta.y) / POINTS_PER_NOTCH,
            _ => delta.x + delta.y,
        },
        Event::Key { key, pressed, .. } if pressed && has_focus => match key {
            Key::ArrowUp | Key::ArrowRight => 1.0,
            Key::ArrowDown | Key::ArrowLeft => -1.0,
            _ => 0.0,
        },
        _ => 0.0,
    };
    let (steps, fine): (f32, bool) =
        context.input(|it| (it.events.iter().map(steps_in).sum(), it.modifiers.shift));
    context.data_mut(|data| {
        let unspent: &mut f32 = data.get_temp_mut_or_default(response.id.with("steps"));
        let total = *unspent + steps;
        *unspent = total.fract();
        (total.trunc(), fine)
    })
}

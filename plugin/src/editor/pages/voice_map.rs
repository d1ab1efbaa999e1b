//! The harmony voices around the lead: across is pan, and up is the interval.

use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme::{self, Font};
use crate::editor::widgets::voices::Voice;
use crate::editor::widgets::{self};
use egui::{Align2, CursorIcon, Id, Pos2, Rect, Sense, Vec2, WidgetInfo, pos2, vec2};
use glottis_dsp::{Field, Reading, Settings};

const RADIUS: f32 = 9.0;

/// How many steps make an octave.
pub fn octave(settings: &Settings) -> i32 {
    settings.step_notes().len() as i32
}

pub fn show(canvas: &Canvas, rect: Rect, chosen: &mut Voice, edits: &mut Edits, latest: Reading) {
    canvas.fill(rect, 5.0, theme::SCREEN);
    let settings = edits.settings();
    let map = Map {
        floor: Rect::from_min_max(rect.min + vec2(38.0, 14.0), rect.max - vec2(16.0, 14.0)),
        reach: reach(canvas, &settings),
    };
    map.grid(canvas, rect, &settings);
    map.captions(canvas, &settings);
    let lead = theme::PITCH.gamma_multiply(0.3 + 0.007 * settings.lead);
    canvas.disc(map.place(0.0, 0.0), 5.0, lead);

    // The chosen voice is drawn last, so that it can be picked up from on top of another.
    let mut order = Voice::ALL;
    order.sort_by_key(|&it| it == *chosen);
    for voice in order {
        if map.follow_pointer(canvas, voice, edits) {
            *chosen = voice;
        }
        let is_singing = latest.harmony[voice.0].is_some();
        map.paint(
            canvas,
            voice,
            &edits.settings(),
            voice == *chosen,
            is_singing,
        );
    }
}

/// The steps from the middle to the top: an octave, or more if a voice stands further out. It does
/// not shrink during a drag, which would pull the voice from under the pointer.
fn reach(canvas: &Canvas, settings: &Settings) -> f32 {
    let distances = settings.voices.iter().map(|it| it.steps.abs());
    let needed = distances.fold(octave(settings).max(7) as f32, f32::max);
    let is_held = canvas.ui.input(|it| it.pointer.any_down());
    canvas.ui.data_mut(|data| {
        let reach = data.get_temp_mut_or(Id::unique("map reach"), needed);
        *reach = if is_held { reach.max(needed) } else { needed };
        *reach
    })
}

struct Map {
    floor: Rect,
    reach: f32,
}

impl Map {
    /// Canvas units for one unit of pan, and for one step.
    fn scale(&self) -> Vec2 {
        self.floor.size() / vec2(200.0, -2.0 * self.reach)
    }

    fn place(&self, pan: f32, steps: f32) -> Pos2 {
        self.floor.center() + self.scale() * vec2(pan, steps.clamp(-self.reach, self.reach))
    }

    fn grid(&self, canvas: &Canvas, rect: Rect, settings: &Settings) {
        let (reach, unit) = (self.reach as i32, -self.scale().y);
        // Octaves are numbered, or every few of them in a scale of very few notes.
        let octave = octave(settings);
        let numbered = octave * (14.0 / (unit * octave as f32)).ceil() as i32;
        for steps in -reach..=reach {
            let ends = [-100.0, 100.0].map(|pan| self.place(pan, steps as f32));
            if steps % numbered == 0 {
                canvas.line(ends, 1.0, theme::HOVERED);
                let text = if steps == 0 {
                    "0".to_owned()
                } else {
                    format!("{steps:+}")
                };
                let at = pos2(rect.left() + 24.0, ends[0].y);
                canvas.text(at, Align2::RIGHT_CENTER, &text, theme::TINY, theme::MUTED);
            } else if unit >= 4.0 {
                canvas.line(ends, 1.0, theme::EDGE.gamma_multiply(0.45));
            }
        }
        canvas.line(
            [self.floor.center_top(), self.floor.center_bottom()],
            1.0,
            theme::EDGE,
        );
    }

    /// The sides are named wherever no voice stands.
    fn captions(&self, canvas: &Canvas, settings: &Settings) {
        for (text, side, anchor) in [
            ("L", self.floor.left_center(), Align2::LEFT_BOTTOM),
            ("R", self.floor.right_center(), Align2::RIGHT_BOTTOM),
        ] {
            let (at, size) = (side - vec2(0.0, 3.0), canvas.size_of(text, theme::TINY));
            let room = anchor.anchor_size(at, size).expand(RADIUS + 1.0);
            let mut voices = settings.voices.iter();
            if !voices.any(|it| room.contains(self.place(it.pan, it.steps))) {
                canvas.text(at, anchor, text, theme::TINY, theme::MUTED);
            }
        }
    }

    /// Returns whether the voice is in hand.
    fn follow_pointer(&self, canvas: &Canvas, voice: Voice, edits: &mut Edits) -> bool {
        let [level, steps, pan, ..] = voice.controls();
        let settings = edits.settings();
        let at = self.place(settings.get(pan), settings.get(steps));
        let bounds = Rect::from_center_size(at, Vec2::splat(2.0 * RADIUS + 4.0));
        // Not a stop for Tab: the keyboard has the knobs.
        let response = canvas.interact(bounds, Id::unique(voice), Sense::CLICK | Sense::DRAG);
        for (axis, control) in [pan, steps].into_iter().enumerate() {
            let along = |drag: Vec2| drag[axis] / self.scale()[axis];
            let (start, limits) = (settings.get(control), control.range());
            if let Some(value) =
                widgets::dragged_on_axis(canvas, &response, axis, start, limits, along)
            {
                edits.drag(Field::Control(control), value.round());
            }
        }
        // Not in mid-drag, or a knob that is turned right down would leave a trace of a level.
        if voice.is_on(&settings) && !canvas.ui.input(|it| it.pointer.any_down()) {
            edits.extras().levels[voice.0] = settings.get(level);
        }
        if response.double_clicked() || response.triple_clicked() {
            let value = if voice.is_on(&settings) {
                0.0
            } else {
                edits.extras().levels[voice.0]
            };
            edits.set(Field::Control(level), value);
        }
        let name = format!("Voice {} on the map", voice.number());
        response.widget_info(|| WidgetInfo::slider(true, settings.get(steps).into(), &name));
        let is_in_hand = response.clicked() || response.dragged();
        response
            .on_hover_and_drag_cursor(CursorIcon::Move)
            .on_hover_text("Drag for interval and pan. Double-click to turn it on or off");
        is_in_hand
    }

    fn paint(
        &self,
        canvas: &Canvas,
        voice: Voice,
        settings: &Settings,
        is_chosen: bool,
        is_singing: bool,
    ) {
        let (own, colour) = (settings.voices[voice.0], voice.colour());
        let at = self.place(own.pan, own.steps);
        if is_singing {
            canvas.disc(
                at,
                RADIUS + 2.0 + 0.03 * own.level,
                colour.gamma_multiply(0.22),
            );
        }
        let ink = if voice.is_on(settings) {
            canvas.disc(at, RADIUS, colour);
            theme::BACKDROP
        } else {
            canvas.disc(at, RADIUS, theme::SCREEN);
            canvas.ring(at, RADIUS - 1.0, colour.gamma_multiply(0.5));
            colour
        };
        if is_chosen {
            canvas.ring(at, RADIUS + 1.5, theme::TEXT);
        }
        canvas.text(
            at,
            Align2::CENTER_CENTER,
            &voice.number(),
            Font::Bold(11.0),
            ink,
        );
    }
}

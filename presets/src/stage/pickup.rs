//! One pedal in play. If something else has moved its control, it waits until it gets there.

use super::{Action, Pedal, Target};
use glottis_dsp::{Field, Kind, Settings};

/// A control within this share of the sweep is where the pedal is: one and a half of MIDI's steps.
const NEAR: f32 = 1.5 / 127.0;

#[derive(Clone, Copy, Debug)]
pub struct Pickup {
    pub pedal: Pedal,
    /// The controller's previous value.
    last: Option<u8>,
    /// The control's value when the pedal last had it.
    held: f32,
    /// The control was put outside the sweep, where the pedal can never meet it. So it is drawn in,
    /// and the two meet at an end.
    is_drawing_in: bool,
}

impl Pickup {
    pub fn new(pedal: Pedal, settings: &Settings) -> Self {
        let held = match pedal.target {
            Target::Field(field) => field.get(settings),
            _ => 0.0,
        };
        Self {
            pedal,
            last: None,
            held,
            is_drawing_in: false,
        }
    }

    /// Returns whether it is a press. Some switches send 127 for each, and nothing in between.
    pub fn play(&mut self, value: u8, settings: &mut Settings) -> bool {
        let last = self.last.replace(value);
        let is_down = value >= 64;
        let is_press = is_down && last.is_none_or(|it| it < 64 || [it, value] == [127; 2]);
        let Target::Field(field) = self.pedal.target else {
            return is_press;
        };
        let present = field.get(settings);
        let share = match self.pedal.action {
            Action::Latching => is_press.then(|| f32::from(self.share_of(field, present) < 0.5)),
            Action::Sweep if !field.is_switch() => self.sweep(field, present, last, value),
            _ => Some(f32::from(is_down)),
        };
        if let Some(share) = share {
            field.set(settings, self.value_at(field, share));
            self.held = field.get(settings);
        }
        is_press
    }

    /// Where in the sweep the control goes, if it moves.
    fn sweep(&mut self, field: Field, present: f32, last: Option<u8>, value: u8) -> Option<f32> {
        let [from, to] = [last.unwrap_or(value), value].map(|it| f32::from(it) / 127.0);
        let share = self.share_of(field, present);
        if present != self.held {
            self.held = f32::NAN;
            self.is_drawing_in = !(0.0..=1.0).contains(&share);
        }
        let has_met = (from.min(to) - NEAR..=from.max(to) + NEAR).contains(&share);
        if has_met || !share.is_finite() || (present == self.held && !self.is_drawing_in) {
            self.is_drawing_in = false;
            return Some(to);
        }
        // It covers as much of its way to the end as the pedal does of its own.
        let end = f32::from(to > from);
        (self.is_drawing_in && to != from).then(|| end + (share - end) * (to - end) / (from - end))
    }

    fn share_of(&self, field: Field, number: f32) -> f32 {
        let [from, to] = self.pedal.ends.map(|it| position(field, it));
        (position(field, number) - from) / (to - from)
    }

    fn value_at(&self, field: Field, share: f32) -> f32 {
        let [from, to] = self.pedal.ends.map(|it| position(field, it));
        let position = from + (to - from) * share;
        match (share, field.kind()) {
            (0.0, _) => self.pedal.ends[0],
            (1.0, _) => self.pedal.ends[1],
            // To a thousandth, as a plugin's parameters are.
            (_, Kind::Continuous(it)) => (1000.0 * it.value_at(position)).round() / 1000.0,
            _ => position.round(),
        }
    }
}

/// Along a knob's travel, or among a menu's entries.
fn position(field: Field, number: f32) -> f32 {
    match field.kind() {
        Kind::Continuous(control) => control.position(number),
        _ => number,
    }
}

//! Hands egui the pointer's events so that no part of a drag is lost.
//!
//! egui sees only where the pointer is at the end of a frame. On a busy machine, a press, the moves
//! and the release can fall into one, so they are spread over the next few. And beyond the window's
//! edge the system may say after each move that the pointer has left, which would leave egui no
//! place to measure the next move from.

use egui::{Context, Event, RawInput, Ui};
use std::collections::VecDeque;

#[derive(Default)]
pub struct DragKeeper {
    waiting: VecDeque<Event>,
    is_held: bool,
}

impl egui::Plugin for DragKeeper {
    fn debug_name(&self) -> &'static str {
        "DragKeeper"
    }

    fn input_hook(&mut self, _context: &Context, input: &mut RawInput) {
        let is_pointers = |it: &mut Event| {
            is_move(it) || matches!(it, Event::PointerButton { .. } | Event::MouseWheel { .. })
        };
        self.waiting
            .extend(input.events.extract_if(.., is_pointers));

        let (mut has_clicked, mut has_dragged) = (false, false);
        while let Some(event) = self.waiting.pop_front() {
            let is_button = matches!(event, Event::PointerButton { .. });
            if (has_clicked && is_move(&event)) || (has_dragged && is_button) {
                return self.waiting.push_front(event);
            }
            has_clicked |= is_button;
            has_dragged |= self.is_held && is_move(&event);
            match event {
                Event::PointerButton { pressed, .. } => self.is_held = pressed,
                Event::PointerGone if self.is_held => continue,
                _ => {}
            }
            input.events.push(event);
        }
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}

fn is_move(event: &Event) -> bool {
    matches!(event, Event::PointerMoved(_) | Event::PointerGone)
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{Modifiers, PointerButton, Sense, pos2, vec2};

    #[test]
    fn a_whole_drag_counts_though_it_comes_in_one_frame_and_leaves_the_window() {
        let show = |ui: &mut Ui, (distance, is_ended): &mut (f32, bool)| {
            let response = ui.allocate_response(vec2(50.0, 50.0), Sense::DRAG);
            *distance += response.drag_delta().x;
            *is_ended |= response.drag_stopped();
        };
        let mut harness = crate::window::harness()
            .with_accessibility_check(false)
            .build_ui_state(show, (0.0, false));
        harness.ctx.add_plugin(DragKeeper::default());
        let to = |x: f32| Event::PointerMoved(pos2(x, 20.0));
        let button = |x: f32, pressed: bool| Event::PointerButton {
            pos: pos2(x, 20.0),
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        harness.input_mut().events.push(to(20.0));
        harness.run();
        let (press, release) = (button(20.0, true), button(920.0, false));
        let events = [press, to(920.0), Event::PointerGone, release, to(30.0)];
        harness.input_mut().events.extend(events);
        harness.run_steps(4);
        assert_eq!(*harness.state(), (900.0, true));
    }
}

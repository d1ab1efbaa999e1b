//! MIDI Learn: a control waits for the next controller that moves.

use super::canvas::{Canvas, area};
use super::notice::Notice;
use super::theme;
use crate::audio::telemetry::Telemetry;
use crate::editor::edits::Edits;
use egui::{Button, Context, Id, Key, Ui};
use glottis_presets::stage::{Action, Pedal, Target};

fn waiting(context: &Context) -> Option<Target> {
    context.data(|data| data.get_temp(Id::unique("learning")))?
}

fn wait_for(context: &Context, target: Option<Target>) {
    context.data_mut(|data| data.insert_temp(Id::unique("learning"), target));
    context.request_repaint();
}

/// The lines of a right-click menu.
pub fn menu(ui: &mut Ui, target: Target, edits: &Edits) {
    let pedals = edits.extras().setup.pedals.clone();
    let has_room = pedals.len() < Pedal::MOST;
    if ui.add_enabled(has_room, Button::new("Learn")).clicked() {
        wait_for(ui.ctx(), Some(target));
    }
    let own = pedals.iter().filter(|it| it.target == target);
    let numbers: Vec<String> = own.map(|it| format!("CC {}", it.controller)).collect();
    let forget = Button::new("Forget").shortcut_text(numbers.join(", "));
    let forget = ui.add_enabled(!numbers.is_empty(), forget);
    if forget.accessible_name("Forget").clicked() {
        edits.change_extras(|it| it.setup.pedals.retain(|it| it.target != target));
    }
}

/// Call once a frame, after all that the banner covers.
pub fn follow(canvas: &mut Canvas, edits: &Edits, telemetry: &Telemetry) {
    let (context, moved) = (canvas.ui.ctx().clone(), telemetry.controller.take());
    let Some(target) = waiting(&context) else {
        return;
    };
    if let Some((controller, value)) = moved {
        let mut pedal = Pedal::new(controller, target);
        // A pedal's first move is a small one, and a switch goes straight to an end.
        if matches!(value, 0 | 127) {
            pedal.action = Action::Momentary;
        }
        edits.change_extras(|it| {
            let is_same = |it: &Pedal| (it.controller, it.target) == (controller, target);
            it.setup.pedals.retain(|it| !is_same(it));
            it.setup.pedals.push(pedal);
        });
        let news = format!("CC {controller} now works {}", target.name());
        canvas.notice = Some(Notice::news(news));
        return wait_for(&context, None);
    }
    let banner = area(224.0, 300.0, 512.0, 40.0);
    let text = format!(
        "Move a pedal or press a switch for {}. Click here to give up",
        target.name()
    );
    let response = super::button(canvas, banner, "Stop learning", &text);
    canvas.outline(banner, 5.0, theme::PITCH);
    if response.clicked() || context.input(|it| it.key_pressed(Key::Escape)) {
        wait_for(&context, None);
    }
}

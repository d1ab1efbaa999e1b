//! The song's Key and Scale, and Listen, which finds them. Tuning and Harmony both need them.

use crate::editor::displays::listening::Listening;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, note_names, theme};
use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, vec2};
use glottis_dsp::{Choice, Control, Field, FoundKey, Key};

const LISTEN_HELP: &str =
    "Finds the key, major or minor, and Reference. Turn it on, and play or sing a verse";
const UNSURE: &str = "Not sure yet: sing a few lines";

pub fn show(canvas: &Canvas, panel: Rect, edits: &mut Edits, listening: &mut Option<Listening>) {
    canvas.panel(panel, theme::PANEL);
    let slot =
        |left: f32, width: f32| area(panel.left() + left, panel.center().y - 12.0, width, 24.0);
    let label = |menu: Rect, text: &str| {
        canvas.label(
            menu.left_center() - vec2(7.0, 0.0),
            Align2::RIGHT_CENTER,
            text,
        );
        menu
    };
    let scale = edits.settings().scale;
    let tonic = |place: usize| note_names::tonic(Key::ALL[place], scale);
    widgets::choice_named(
        canvas,
        label(slot(40.0, 56.0), "Key"),
        Field::Key,
        edits,
        tonic,
    );
    widgets::choice(
        canvas,
        label(slot(142.0, 132.0), "Scale"),
        Field::Scale,
        edits,
    );

    let listen = widgets::toggle(
        canvas,
        slot(284.0, 62.0),
        "Listen",
        listening.is_some(),
        theme::OPEN,
    );
    if listen.on_hover_text(LISTEN_HELP).clicked() {
        *listening = listening.is_none().then(Listening::default);
    }
    let rect = slot(354.0, 182.0);
    match listening.as_ref().map(|it| it.found) {
        None => {
            _ = canvas.label(
                rect.left_center(),
                Align2::LEFT_CENTER,
                "finds the key as you sing",
            )
        }
        Some(None) => {
            canvas.label(rect.left_center(), Align2::LEFT_CENTER, UNSURE);
            let response = canvas.interact(rect, Id::unique(UNSURE), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Status, true, UNSURE));
        }
        Some(Some(found)) if offer(canvas, rect, found) => {
            let mut settings = edits.settings().with(Control::Reference, found.reference);
            (settings.key, settings.scale) = (found.key, found.scale);
            edits.set_sound(&settings);
            *listening = None;
        }
        Some(Some(_)) => {}
    }
}

/// Returns whether it was accepted.
fn offer(canvas: &Canvas, rect: Rect, found: FoundKey) -> bool {
    let (tonic, scale) = (
        note_names::tonic(found.key, found.scale),
        found.scale.name(),
    );
    let text = format!(
        "Use {tonic} {}, {:.1} Hz",
        scale.to_lowercase(),
        found.reference
    );
    // Its ID stays while its words change, or a new verdict would swallow a click.
    let response = widgets::button(canvas, rect, "Use the key", &text);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &text));
    canvas.outline(rect, 5.0, theme::OPEN);
    let help = "The best fit so far. Click to set Key, Scale and Reference";
    response.on_hover_text(help).clicked()
}

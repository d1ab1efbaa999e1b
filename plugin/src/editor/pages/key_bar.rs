//! The song's Key and Scale, and Listen, which finds them. Tuning and Harmony both need them.

use super::temperament;
use crate::editor::displays::listening::Listening;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::{self, note_names, theme};
use egui::{Align2, Id, Rect, Response, Role, Sense, WidgetInfo, vec2};
use glottis_dsp::{Choice, Control, Field, Key, KeyGuess, Scale};

const LISTEN_HELP: &str = "Finds the key, major or minor. Turn it on, and play or sing a verse";
const KEY_HELP: &str = "Sets Key and Scale, and leaves Reference alone";
const REFERENCE_HELP: &str = "Takes the singer's pitch for the song's. Over a band, leave Reference \
    at 440: a voice alone cannot tell a flat singer from a flat band";
/// A singer who is nearer to Reference than this is in tune with it.
const IN_TUNE_CENTS: f32 = 8.0;
/// With less of a chance than this that the best guess has the right notes, it asks for more.
const SURE: f32 = 0.6;
const ROW: f32 = 32.0;

/// It grows a second row for what Listen offers.
pub fn height(listening: &Option<Listening>) -> f32 {
    8.0 + ROW * if listening.is_some() { 2.0 } else { 1.0 }
}

pub fn show(canvas: &Canvas, panel: Rect, edits: &mut Edits, listening: &mut Option<Listening>) {
    canvas.panel(panel, theme::PANEL);
    // The first row is the lower one, so that Listen stays under the pointer as the bar grows.
    let slot = |left: f32, width: f32| area(panel.left() + left, panel.bottom() - ROW, width, 24.0);
    let label = |menu: Rect, text: &str| {
        canvas.label(
            menu.left_center() - vec2(7.0, 0.0),
            Align2::RIGHT_CENTER,
            text,
        );
        menu
    };
    let before = edits.settings();
    let tonic = |place: usize| note_names::tonic(Key::ALL[place], before.scale);
    widgets::choice_named(
        canvas,
        label(slot(40.0, 56.0), "Key"),
        Field::Key,
        edits,
        tonic,
    );
    if edits.settings().key != before.key {
        edits.set_sound(&temperament::in_key(before, edits.settings().key));
    }
    widgets::choice(
        canvas,
        label(slot(142.0, 132.0), "Scale"),
        Field::Scale,
        edits,
    );

    let (is_on, guesses) = (
        listening.is_some(),
        listening.as_ref().and_then(|it| it.guesses),
    );
    let listen = widgets::toggle(canvas, slot(284.0, 62.0), "Listen", is_on, theme::OPEN);
    if listen.on_hover_text(LISTEN_HELP).clicked() {
        *listening = listening.is_none().then(Listening::default);
        canvas.ui.ctx().request_repaint();
    }
    let above = |left: f32, width: f32| slot(left, width).translate(vec2(0.0, -ROW));
    let Some(guesses) = guesses else {
        return match is_on {
            true => status(canvas, above(14.0, 332.0), "Play or sing a few lines"),
            false => status(canvas, slot(354.0, 182.0), "finds the key as you sing"),
        };
    };
    for (place, guess) in guesses.iter().enumerate() {
        if offer_key(
            canvas,
            above(8.0 + 114.0 * place as f32, 110.0),
            place,
            guess,
            edits,
        ) {
            *listening = None;
        }
    }
    status(canvas, above(354.0, 182.0), &remark(&guesses));
    offer_reference(canvas, slot(354.0, 182.0), guesses[0].reference, edits);
}

fn status(canvas: &Canvas, rect: Rect, text: &str) {
    canvas.label(rect.left_center(), Align2::LEFT_CENTER, text);
    let response = canvas.interact(rect, Id::unique(("status", text)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, text));
}

/// Its ID stays while its words change, or a new verdict would swallow a click.
fn offer(canvas: &Canvas, rect: Rect, id: &str, text: &str) -> Response {
    let response = widgets::button(canvas, rect, id, text);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, text));
    response
}

/// Returns whether it was accepted.
fn offer_key(
    canvas: &Canvas,
    rect: Rect,
    place: usize,
    guess: &KeyGuess,
    edits: &mut Edits,
) -> bool {
    let (tonic, scale) = (note_names::tonic(guess.key, guess.scale), guess.scale.id());
    // No melody is proof of its key.
    let percent = (100.0 * guess.probability).min(99.0);
    let text = format!("{tonic} {scale}, {percent:.0}%");
    let response = offer(canvas, rect, &format!("Guess {place}"), &text);
    if place == 0 {
        canvas.outline(rect, 5.0, theme::OPEN);
    }
    let is_accepted = response.on_hover_text(KEY_HELP).clicked();
    if is_accepted {
        let mut settings = temperament::in_key(edits.settings(), guess.key);
        // A tuning of under twelve notes is a scale of its own.
        let is_own_scale = settings.offsets != [0.0; 12] && settings.notes.len() < 12;
        if !is_own_scale {
            settings.scale = guess.scale;
        }
        edits.set_sound(&settings);
        edits.adopt_scale();
    }
    is_accepted
}

fn offer_reference(canvas: &Canvas, rect: Rect, sung: f32, edits: &mut Edits) {
    let cents = 1200.0 * (sung / edits.settings().reference).log2();
    if cents.abs() < IN_TUNE_CENTS {
        return status(canvas, rect, "In tune with Reference");
    }
    let side = if cents < 0.0 { "flat" } else { "sharp" };
    let text = format!("{:.0}¢ {side}: use {sung:.1} Hz?", cents.abs());
    if offer(canvas, rect, "Use the reference", &text)
        .on_hover_text(REFERENCE_HELP)
        .clicked()
    {
        edits.set(Control::Reference.into(), sung);
    }
}

fn remark(guesses: &[KeyGuess; 3]) -> String {
    let alike = guesses
        .iter()
        .filter(|it| it.shares_notes_with(&guesses[0]));
    let is_sure = alike.map(|it| it.probability).sum::<f32>() >= SURE;
    let mut pairs = [[0, 1], [0, 2], [1, 2]]
        .into_iter()
        .map(|pair| pair.map(|it| guesses[it]));
    let name = |it: KeyGuess| {
        let mark = if it.scale == Scale::Minor { "m" } else { "" };
        format!("{}{mark}", note_names::tonic(it.key, it.scale))
    };
    match pairs.find(|[a, b]| a.shares_notes_with(b)) {
        Some([a, b]) => format!("{} and {} share their notes", name(a), name(b)),
        None if is_sure => String::new(),
        None => "Not sure yet: sing on".to_owned(),
    }
}

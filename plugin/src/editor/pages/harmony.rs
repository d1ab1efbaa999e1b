//! The Harmony page: the map of the voices, the knobs of one voice, and what all the voices share.

use super::{LEFT, RIGHT, TOP, column, row, section, span, voice_map};
use crate::editor::displays::monitor::Monitor;
use crate::editor::edits::Edits;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::voices::Voice;
use crate::editor::widgets::{self, theme};
use egui::{Align2, Role, WidgetInfo, pos2};
use glottis_dsp::Control::{Harmony, Humanize, Lead, Spread};
use glottis_dsp::{Field, Settings};

/// Humanize does nothing by itself.
pub fn is_active(settings: &Settings) -> bool {
    let has_voice = settings.harmony > 0.0 && Voice::ALL.iter().any(|it| it.is_on(settings));
    has_voice || settings.chords || settings.lead != Lead.default_value()
}

pub fn show(canvas: &mut Canvas, chosen: &mut Voice, edits: &mut Edits, monitor: &Monitor) {
    voice_map::show(
        canvas,
        span(LEFT, 288.0).shrink(8.0),
        chosen,
        edits,
        monitor.latest(),
    );

    let settings = edits.settings();
    for voice in Voice::ALL {
        if voice_button(canvas, voice, voice == *chosen, voice.is_on(&settings)) {
            *chosen = voice;
        }
    }
    let solo = &monitor.telemetry.solo;
    let (rect, is_solo) = (area(410.0, TOP + 10.0, 44.0, 22.0), solo.voice().is_some());
    let button = widgets::toggle(canvas, rect, "Solo", is_solo, chosen.colour());
    let help = "Plays the chosen voice alone, until you press this again or close the editor";
    solo.set((is_solo != button.on_hover_text(help).clicked()).then_some(chosen.0));
    let caption = caption(*chosen, &settings);
    canvas.label(pos2(582.0, TOP + 21.0), Align2::RIGHT_CENTER, &caption);
    row(canvas, span(282.0, 596.0), &chosen.controls(), edits);

    let shared = section(canvas, "ALL VOICES", 596.0, RIGHT);
    column(canvas, shared, &[Harmony, Lead], edits);
    column(canvas, span(704.0, RIGHT), &[Humanize, Spread], edits);
    let chords = area(610.0, TOP + 118.0, 92.0, 24.0);
    widgets::switch(canvas, chords, Field::Chords, theme::SECONDARY, edits);
}

/// Returns whether it was clicked.
fn voice_button(canvas: &Canvas, voice: Voice, is_chosen: bool, is_on: bool) -> bool {
    let rect = area(294.0 + 28.0 * voice.0 as f32, TOP + 10.0, 25.0, 22.0);
    let name = format!("Voice {}", voice.number());
    let response = widgets::blank_button(canvas, rect, &name);
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_chosen, &name));
    let ink = match is_chosen {
        true => theme::BACKDROP,
        false if is_on => voice.colour(),
        false => theme::MUTED,
    };
    if is_chosen {
        canvas.fill(rect, 5.0, voice.colour());
    }
    canvas.text_within(rect, &voice.number(), theme::Font::Bold(12.5), ink);
    response
        .on_hover_text(format!("The knobs of voice {}", voice.number()))
        .clicked()
}

fn caption(voice: Voice, settings: &Settings) -> String {
    match voice.is_on(settings) {
        false => "off until turned up".to_owned(),
        true if settings.chords => "sings a held key".to_owned(),
        true => interval(
            settings.voices[voice.0].steps as i32,
            voice_map::octave(settings),
        ),
    }
}

/// A musician's words for so many steps of a scale with `octave` notes.
fn interval(steps: i32, octave: i32) -> String {
    const NAMES: [&str; 12] = [
        "a second",
        "a third",
        "a fourth",
        "a fifth",
        "a sixth",
        "a seventh",
        "an octave",
        "a ninth",
        "a tenth",
        "an eleventh",
        "a twelfth",
        "a thirteenth",
    ];
    let count = |number: i32, thing: &str| match number {
        1 => format!("one {thing}"),
        _ => format!("{number} {thing}s"),
    };
    let distance = match steps.abs() {
        0 => return "doubles the lead".to_owned(),
        size if size % octave == 0 => count(size / octave, "octave"),
        size if octave == 12 => count(size, "semitone"),
        size @ ..=12 if octave == 7 => NAMES[size as usize - 1].to_owned(),
        size => count(size, "step"),
    };
    format!("{distance} {}", if steps > 0 { "above" } else { "below" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_named_by_the_scale_that_they_count() {
        for (steps, octave, words) in [
            (2, 7, "a third above"),
            (-3, 7, "a fourth below"),
            (9, 7, "a tenth above"),
            (-14, 7, "2 octaves below"),
            (2, 12, "2 semitones above"),
            (5, 5, "one octave above"),
            (-1, 5, "one step below"),
            (0, 7, "doubles the lead"),
        ] {
            assert_eq!(interval(steps, octave), words);
        }
    }
}

//! Routes as the editor shows and changes them.

use super::theme;
use crate::editor::edits::Edits;
use crate::model::value_text;
use egui::{Button, Slider, Ui};
use glottis_dsp::{Control, Route, Routes, Settings, Source, Unit};
use glottis_presets::text;

pub const FULL: &str = "All 16 routes are in use";

pub fn name(route: Route) -> String {
    format!("{} → {}", route.source().name(), route.control().name())
}

pub fn amount_text(route: Route) -> String {
    let (amount, unit) = (route.amount(), route.control().unit());
    match unit {
        Unit::Ratio => format!("×{amount:.2}"),
        Unit::Percent | Unit::Pan => format!("{}%", value_text::signed(amount, 0)),
        Unit::Cents => format!("{} ct", value_text::signed(amount, 0)),
        _ => {
            let decimals = match amount.abs() {
                ..10.0 if unit == Unit::Semitones || unit == Unit::Hertz => 2,
                ..100.0 => 1,
                _ => 0,
            };
            format!(
                "{} {}",
                value_text::signed(amount, decimals),
                text::symbol(unit)
            )
        }
    }
}

/// Where the amount lies between its limits, from -1 to 1. Small amounts get most of the way.
pub fn position(route: Route) -> f32 {
    let most = *Route::amounts(route.control()).end();
    let share = match route.control().unit() {
        Unit::Ratio => route.amount().log(most),
        _ => route.amount() / most,
    };
    share.abs().sqrt().copysign(share)
}

pub fn amount_at(control: Control, position: f32) -> f32 {
    let (most, share) = (*Route::amounts(control).end(), position * position.abs());
    match control.unit() {
        Unit::Ratio => most.powf(share),
        _ => most * share,
    }
}

pub fn set_amount(place: usize, route: Route, amount: f32, edits: &mut Edits) {
    let amount = crate::model::params::rounded(amount);
    let route = Route::new(route.source(), route.control(), amount);
    edits.set_routes(edits.settings().routes.with(place, route));
}

/// Its amount is plain to hear, and leads away from an end at which the knob stands.
pub fn add(source: Source, control: Control, edits: &mut Edits) {
    let (mut routes, (low, high)) = (edits.settings().routes, control.range().into_inner());
    let way = if edits.get(control.into()) == high {
        -1.0
    } else {
        1.0
    };
    let amount = match control.unit() {
        Unit::Ratio => 1.5f32.powf(way),
        Unit::Semitones | Unit::Steps => 2.0 * way,
        Unit::Decibels => 6.0 * way,
        Unit::Percent | Unit::Pan | Unit::Cents => 50.0 * way,
        _ => ((high - low) / 8.0).ceil() * way,
    };
    if Route::new(source, control, amount).is_some_and(|it| routes.push(it)) {
        edits.set_routes(routes);
    }
}

/// The lowest and the highest value to which its routes can take a control, if it has any.
pub fn swing(settings: &Settings, control: Control) -> Option<[f32; 2]> {
    let own = settings.routes.iter().filter(|it| it.control() == control);
    own.clone().next()?;
    let ends = own.fold([settings.get(control); 2], |[low, high], route| {
        let depth = settings.get(route.source().depth()) / 100.0;
        let turned = |value| [route.source().lowest(), 1.0].map(|it| route.turn(value, it * depth));
        let ([a, b], [c, d]) = (turned(low), turned(high));
        [a.min(b), c.max(d)]
    });
    Some(ends.map(|it| it.clamp(control.least_on(), *control.range().end())))
}

/// The lines of a knob's right-click menu: a click adds a source or takes it away.
pub fn menu(ui: &mut Ui, control: Control, edits: &mut Edits) {
    ui.spacing_mut().slider_width = ui.available_width();
    ui.visuals_mut().widgets.inactive.bg_fill = theme::BACKDROP;
    for &source in Source::ALL {
        let routes = edits.settings().routes;
        let mut places = routes.iter().enumerate();
        let found = places.find(|(_, it)| (it.source(), it.control()) == (source, control));
        let line = Button::selectable(found.is_some(), source.name());
        let line = line.shortcut_text(found.map(|it| amount_text(it.1)).unwrap_or_default());
        let line = ui.add_enabled(found.is_some() || routes.len() < Routes::MOST, line);
        let line = line.accessible_name(format!("Move with {}", source.name()));
        match (line.on_disabled_hover_text(FULL).clicked(), found) {
            (true, None) => add(source, control, edits),
            (true, Some((place, _))) => edits.set_routes(routes.with(place, None)),
            (false, Some((place, route))) => {
                let mut along = position(route);
                let slider = Slider::new(&mut along, -1.0..=1.0)
                    .show_value(false)
                    .smart_aim(false);
                if ui
                    .add(slider)
                    .accessible_name(format!("{} amount", source.name()))
                    .changed()
                {
                    set_amount(place, route, amount_at(control, along), edits);
                }
            }
            (false, None) => {}
        }
    }
}

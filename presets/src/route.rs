//! A route as text: `SOURCE,CONTROL,AMOUNT`, in flags, presets and saved state alike.

use crate::field::{nearest, spellings};
use crate::text::{self, quote};
use glottis_dsp::{Control, Field, Route, Routes, Source, Unit};

/// A route such as `lfo1,pitch,2`, or the reason why the text is not one.
pub fn route(line: &str) -> Result<Route, String> {
    // The amount may have a decimal comma.
    let parts: Vec<&str> = line.splitn(3, [',', ';']).map(str::trim).collect();
    let &[source, control, amount] = &parts[..] else {
        let line = quote(line);
        return Err(format!(
            "route must be SOURCE,CONTROL,AMOUNT, such as lfo1,pitch,2, not {line}"
        ));
    };
    let (source, control) = (self::source(source)?, self::control(control)?);
    let amounts = Route::amounts(control);
    let value = text::in_unit(control.unit(), amount).filter(|it| amounts.contains(it));
    let route = value.and_then(|it| Route::new(source, control, it));
    route.ok_or_else(|| {
        let (id, least, most) = (control.id(), *amounts.start(), *amounts.end());
        let limits = match control.unit() {
            Unit::Ratio => format!("a factor from {least:.2} to {most:.2}"),
            _ => format!("a number from {least} to {most}"),
        };
        format!(
            "route to {id}: the amount must be {limits}, not {}",
            quote(amount)
        )
    })
}

/// Adds the route in `line`, or says why it cannot.
pub fn add_route(routes: &mut Routes, line: &str) -> Result<(), String> {
    match routes.push(route(line)?) {
        true => Ok(()),
        false => Err(format!(
            "route {} is one too many; the most is {}",
            quote(line),
            Routes::MOST
        )),
    }
}

/// What [`route`] reads.
pub fn route_text(route: Route) -> String {
    let (source, control) = (route.source().id(), route.control().id());
    format!("{source},{control},{}", route.amount())
}

fn source(name: &str) -> Result<Source, String> {
    let sources = || Source::ALL.iter().copied();
    let found = sources().find(|it| text::is_same_name(it.id(), name));
    found.ok_or_else(|| {
        let nearest = nearest(name, sources().map(Source::id)).0;
        format!(
            "route: {} is no source; the nearest is '{nearest}'",
            quote(name)
        )
    })
}

fn control(name: &str) -> Result<Control, String> {
    let cause = match text::field(name) {
        Some(Field::Control(control)) if Route::can_reach(control) => return Ok(control),
        Some(_) => "cannot be routed, as only a sound's continuous controls can",
        None => "is no control",
    };
    let controls = Control::ALL.iter().filter(|&&it| Route::can_reach(it));
    let nearest = nearest(name, controls.flat_map(|&it| spellings(it.into()))).0;
    let nearest = text::field(nearest).map_or(nearest, Field::id);
    Err(format!(
        "route: {} {cause}; the nearest is '{nearest}'",
        quote(name)
    ))
}

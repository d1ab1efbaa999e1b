//! Morph and the routes, worked into the settings. This is the one place where they are summed.

use crate::{Control, Field, Route, Scope, Settings, Sources};

/// A place along any knob's travel at which it is neither off nor neutral.
const AT_WORK: f32 = 0.9;

impl Settings {
    /// What is heard when the sources have these values: these settings, morphed toward the `other`
    /// side, and turned by the routes. Each side's routes fade with its share of the morph.
    #[must_use]
    pub fn modulated(&self, sources: &Sources, other: Option<&Self>) -> Self {
        let is_morph = |route: &Route| route.control() == Control::Morph;
        let mut heard = *self;
        heard.turn(
            self.routes.iter().filter(is_morph).map(|it| (it, 1.0)),
            sources,
        );

        let other = other.filter(|_| heard.morph > 0.0);
        let share = other.map_or(0.0, |_| heard.morph / 100.0);
        if let Some(other) = other {
            heard.morph_toward(other, share);
        }
        let own = self.routes.iter().map(|route| (route, 1.0 - share));
        let others = other.iter().flat_map(|it| it.routes.iter());
        let routes = own.chain(others.map(|route| (route, share)));
        heard.turn(routes.filter(|it| !is_morph(&it.0)), sources);
        heard
    }

    /// Only the sum is held within the range, so the order of the routes does not matter.
    fn turn(&mut self, routes: impl Iterator<Item = (Route, f32)> + Clone, sources: &Sources) {
        // Centre's Off is no frequency to add to.
        let has_centre = self.centre > 0.0;
        let routes = routes.filter(|it| has_centre || it.0.control() != Control::Centre);
        for (route, share) in routes.clone() {
            let value = self.value_mut(route.control());
            *value = route.turn(*value, share * sources[route.source()]);
        }
        for control in routes.map(|it| it.0.control()) {
            self.set(control, self.get(control).max(control.least_on()));
        }
    }

    fn morph_toward(&mut self, other: &Self, share: f32) {
        for &field in Field::ROWS {
            let (from, to) = (field.get(self), field.get(other));
            if from == to || !is_morphed(field) {
                continue;
            }
            let number = match field {
                Field::Control(control) if share < 1.0 && from.min(to) >= control.least_on() => {
                    let [from, to] = [from, to].map(|it| control.position(it));
                    control.value_at(from + (to - from) * share)
                }
                _ if share < 0.5 => from,
                _ => to,
            };
            field.set(self, number);
        }
    }

    /// Puts to work every control that modulation may put to work, whatever the sources do.
    /// `self` is what [`modulated`](Self::modulated) made of `knobs`.
    pub(crate) fn reach(mut self, knobs: &Self, other: Option<&Self>) -> Self {
        let is_turned = |route: &Route| route.amount() != Route::no_amount(route.control());
        let own = knobs.routes.iter().filter(is_turned);
        let is_morph_routed = own.clone().any(|it| it.control() == Control::Morph);
        let other = other.filter(|_| is_morph_routed || self.morph > 0.0);
        let others = other
            .iter()
            .flat_map(|it| it.routes.iter().filter(is_turned));
        let apart = other.iter().filter(|_| is_morph_routed).flat_map(|other| {
            let controls = Control::ALL.iter().copied();
            controls.filter(|&it| knobs.get(it) != other.get(it))
        });
        for control in own.chain(others).map(Route::control).chain(apart) {
            self.set(control, control.value_at(AT_WORK));
        }
        self
    }
}

/// Seed stays, so that a morph does not draw its noise anew at the middle.
fn is_morphed(field: Field) -> bool {
    let stays = matches!(field, Field::Control(Control::Morph | Control::Seed));
    !stays && field.scope() != Scope::Project
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control::*;
    use crate::{Engine, Source};

    fn routed(mut settings: Settings, routes: &[(Source, Control, f32)]) -> Settings {
        let routes = routes.iter().flat_map(|it| Route::new(it.0, it.1, it.2));
        settings.routes = routes.collect();
        settings
    }

    fn wheel_at(value: f32) -> Sources {
        let mut sources = Sources::default();
        sources[Source::Wheel] = value;
        sources
    }

    #[test]
    fn routes_add_in_the_controls_unit_and_only_their_sum_is_held_in_range() {
        let routes = [(Pitch, 40.0), (Pitch, -30.0), (Oq, 1.44), (Mix, 50.0)];
        let routes = routes.map(|(control, amount)| (Source::Wheel, control, amount));
        let settings = routed(Settings::default().with(Pitch, 1.0), &routes);
        let heard = |wheel| settings.modulated(&wheel_at(wheel), None);
        assert_eq!([heard(1.0).pitch, heard(1.0).mix], [11.0, 100.0]);
        assert!((heard(0.5).oq - 1.2).abs() < 1e-6);
        assert_eq!(heard(0.0), settings);
    }

    #[test]
    fn a_route_turns_centre_neither_on_nor_off() {
        for (centre, amount, heard) in [(0.0, 300.0, 0.0), (110.0, -300.0, 55.0)] {
            let settings = Settings::default().with(Centre, centre);
            let settings = routed(settings, &[(Source::Wheel, Centre, amount)]);
            assert_eq!(settings.modulated(&wheel_at(1.0), None).centre, heard);
        }
    }

    #[test]
    fn morph_moves_knobs_along_their_travel_and_menus_at_the_middle() {
        let mut other = Settings::default().with(Oq, 2.0).with(Centre, 220.0);
        (other.pitch, other.engine, other.bypass) = (8.0, Engine::Dct, true);
        let heard = |morph| {
            let knobs = Settings::default().with(Morph, morph);
            knobs.modulated(&Sources::default(), Some(&other))
        };
        let (early, middle) = (heard(25.0), heard(50.0));
        assert!((early.pitch - 2.0).abs() < 1e-4 && (middle.oq - 2f32.sqrt()).abs() < 1e-5);
        assert_eq!((early.engine, early.centre), (Engine::LpPsola, 0.0));
        assert_eq!((middle.engine, middle.centre), (Engine::Dct, 220.0));
        (other.bypass, other.morph) = (false, 100.0);
        let knobs = Settings::default().with(Morph, 100.0);
        assert_eq!(knobs.modulated(&Sources::default(), Some(&other)), other);
    }

    #[test]
    fn morph_can_be_routed_and_fades_each_sides_routes() {
        let own = [(Source::Wheel, Morph, 25.0), (Source::Wheel, Pitch, 4.0)];
        let knobs = routed(Settings::default(), &own);
        let other = routed(Settings::default(), &[(Source::Wheel, Formant, 4.0)]);
        let heard = knobs.modulated(&wheel_at(1.0), Some(&other));
        assert_eq!([heard.pitch, heard.formant], [3.0, 1.0]);
    }
}

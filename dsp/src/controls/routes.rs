//! Routes, by which a source turns a continuous control.

use crate::{Control, Field, Scope, Unit};

macro_rules! sources {
    ($($(#[$doc:meta])* $source:ident = $id:literal, $name:literal, $depth:ident, $lowest:literal;)+) => {
        /// Something that moves by itself, and can turn controls.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Source {
            $($(#[$doc])* $source,)+
        }

        impl Source {
            /// Every source.
            pub const ALL: &'static [Self] = &[$(Self::$source),+];

            /// The stable ID used by flags, presets and saved state.
            pub fn id(self) -> &'static str {
                match self { $(Self::$source => $id,)+ }
            }

            /// The name that the editor shows.
            pub fn name(self) -> &'static str {
                match self { $(Self::$source => $name,)+ }
            }

            /// The control that scales it, and so all of its routes.
            pub fn depth(self) -> Control {
                match self { $(Self::$source => Control::$depth,)+ }
            }

            /// Its lowest value, 0 or -1. The highest is 1.
            pub fn lowest(self) -> f32 {
                match self { $(Self::$source => $lowest,)+ }
            }
        }
    };
}

sources! {
    /// How loud the singer is.
    Level = "level", "Level", LevelDepth, 0.0;
    /// The sung height, over an octave each side of the singer's centre.
    Pitch = "pitch", "Pitch", PitchDepth, -1.0;
    /// The time into the syllable or note.
    Note = "note", "Note", NoteDepth, 0.0;
    /// The first low-frequency oscillator.
    Lfo1 = "lfo1", "LFO 1", Lfo1Depth, -1.0;
    /// The second.
    Lfo2 = "lfo2", "LFO 2", Lfo2Depth, -1.0;
    /// A number that is drawn for each syllable.
    Random = "random", "Random", RandomDepth, -1.0;
    /// How hard the newest key was struck.
    Velocity = "velocity", "Velocity", VelocityDepth, 0.0;
    /// The newest key's aftertouch.
    Pressure = "pressure", "Pressure", PressureDepth, 0.0;
    /// The modulation wheel, controller 1.
    Wheel = "wheel", "Wheel", WheelDepth, 0.0;
    /// MPE's slide along the newest key, controller 74.
    Slide = "slide", "Slide", SlideDepth, 0.0;
}

/// The value of every source at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sources([f32; Source::ALL.len()]);

impl std::ops::Index<Source> for Sources {
    type Output = f32;

    fn index(&self, source: Source) -> &f32 {
        &self.0[source as usize]
    }
}

impl std::ops::IndexMut<Source> for Sources {
    fn index_mut(&mut self, source: Source) -> &mut f32 {
        &mut self.0[source as usize]
    }
}

/// A source that turns a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    source: Source,
    control: Control,
    amount: f32,
}

impl Route {
    /// `amount` is what the source adds at 1, in the control's unit; for a quotient it is a factor.
    /// It is brought within [`Route::amounts`], and NaN does nothing. A control that cannot be
    /// [reached](Route::can_reach) gives `None`.
    pub fn new(source: Source, control: Control, amount: f32) -> Option<Self> {
        let (least, most) = Self::amounts(control).into_inner();
        let amount = match amount.is_nan() {
            true => Self::no_amount(control),
            false => amount.clamp(least, most),
        };
        Self::can_reach(control).then_some(Self {
            source,
            control,
            amount,
        })
    }

    /// Seed names a draw and has no in-between, and what belongs to the project is no part of a sound.
    pub fn can_reach(control: Control) -> bool {
        control != Control::Seed && Field::from(control).scope() != Scope::Project
    }

    /// Enough to cross the control's whole range, either way.
    pub fn amounts(control: Control) -> std::ops::RangeInclusive<f32> {
        let (low, high) = control.range().into_inner();
        match control.unit() {
            Unit::Ratio => low / high..=high / low,
            _ => low - high..=high - low,
        }
    }

    /// The amount that does nothing.
    pub fn no_amount(control: Control) -> f32 {
        f32::from(control.unit() == Unit::Ratio)
    }

    /// What turns the control.
    pub fn source(self) -> Source {
        self.source
    }

    /// What is turned.
    pub fn control(self) -> Control {
        self.control
    }

    /// How far it is turned when the source is at 1.
    pub fn amount(self) -> f32 {
        self.amount
    }

    /// Where it takes a value when its source is at `share`. This may be outside the range.
    pub fn turn(self, value: f32, share: f32) -> f32 {
        match self.control.unit() {
            Unit::Ratio => value * self.amount.powf(share),
            _ => value + self.amount * share,
        }
    }
}

/// A list of routes. Those to one control add up.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Routes([Option<Route>; Self::MOST]);

impl Routes {
    /// How many it holds.
    pub const MOST: usize = 16;

    /// In the order that they were added.
    pub fn iter(&self) -> impl Iterator<Item = Route> + Clone {
        self.0.iter().map_while(|&slot| slot)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }

    /// Adds one at the end, and returns whether there was room.
    pub fn push(&mut self, route: Route) -> bool {
        let free = self.0.iter_mut().find(|slot| slot.is_none());
        free.map(|slot| *slot = Some(route)).is_some()
    }

    /// These routes with the one at `place` replaced, or taken out.
    #[must_use]
    pub fn with(&self, place: usize, route: Option<Route>) -> Self {
        let replace = |(index, old)| if index == place { route } else { Some(old) };
        self.iter().enumerate().filter_map(replace).collect()
    }
}

/// Keeps the first [`Routes::MOST`].
impl FromIterator<Route> for Routes {
    fn from_iter<I: IntoIterator<Item = Route>>(routes: I) -> Self {
        let mut routes = routes.into_iter().fuse();
        Self(std::array::from_fn(|_| routes.next()))
    }
}

impl std::fmt::Debug for Routes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

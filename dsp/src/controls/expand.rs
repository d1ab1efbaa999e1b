//! Turns the table into its three types, and into the lookups that go between them.

macro_rules! table {
    (
        fields { $($(#[$doc:meta])* $whole:ident: $whole_type:ty = $start:expr,)* }
        $(
            $(knob $control:ident $(($own:ident))? $({$($path:tt)+})? =
                $id:literal, $name:literal, $group:literal, $scope:ident,
                $unit:ident, $range:expr, $taper:ident $(($bend:expr))?, $default:expr, $help:tt)?
            $(choice $choice:ident $(($chosen:ident: $type:ty))? $({$($place:tt)+})? =
                $choice_id:literal, $choice_name:literal, $choice_group:literal,
                $choice_scope:ident, $choice_help:tt)?
            ;
        )+
    ) => {
        use super::control::{Knob, Taper, Unit};
        use super::field::{Kind, Row, Scope, Stepped, kind_of};

        /// The value of every control, in the units that users see. The default changes nothing.
        ///
        /// Any field may jump between calls: the shifter smooths it. A value outside its
        /// [range](Control::range) is clamped, and NaN counts as the default.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $(
                $($(
                    #[doc = concat!($help, ". In [`Unit::", stringify!($unit), "`].")]
                    pub $own: f32,
                )?)?
                $($(#[doc = concat!($choice_help, ".")] pub $chosen: $type,)?)?
            )+
            $($(#[$doc])* pub $whole: $whole_type,)*
        }

        /// A continuous field of [`Settings`], for code that treats them all alike.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Control {
            $($(#[doc = $name] $control,)?)+
        }

        /// Any control, continuous or not, as an ID and a number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Field {
            /// A continuous control.
            Control(Control),
            /// The switch of one pitch class in [`Field::Notes`], where C is 0.
            Note(u8),
            $($(#[doc = $choice_name] $choice,)?)+
        }

        impl Default for Settings {
            fn default() -> Self {
                let mut settings = Self {
                    $($($($own: $default,)?)? $($($chosen: <$type>::default(),)?)?)+
                    $($whole: $start,)*
                };
                $($($(settings.$($path)+ = $default;)?)?)+
                settings
            }
        }

        impl Settings {
            /// The value of a continuous control.
            pub fn get(&self, control: Control) -> f32 {
                match control { $($(Control::$control => self.$($own)? $($($path)+)?,)?)+ }
            }

            /// Sets a continuous control, clamped to its range. Steps are rounded to whole
            /// numbers, and NaN sets the default.
            pub fn set(&mut self, control: Control, value: f32) {
                *self.value_mut(control) = control.legal(value);
            }

            pub(super) fn value_mut(&mut self, control: Control) -> &mut f32 {
                match control { $($(Control::$control => &mut self.$($own)? $($($path)+)?,)?)+ }
            }

            /// Every value brought within its range. It runs once a block, so it has no loop.
            pub(crate) fn clamped(mut self) -> Self {
                $($(
                    let value = &mut self.$($own)? $($($path)+)?;
                    *value = Control::$control.legal(*value);
                )?)+
                self
            }
        }

        impl Control {
            /// Every continuous control.
            pub const ALL: &'static [Self] = &[$($(Self::$control,)?)+];

            #[inline]
            pub(super) fn knob(self) -> Knob {
                match self {
                    $($(Self::$control => Knob {
                        unit: Unit::$unit,
                        range: $range,
                        taper: Taper::$taper $(($bend))?,
                        default: $default,
                    },)?)+
                }
            }
        }

        impl Field {
            /// One for each row of the table, in its order.
            pub const ROWS: &'static [Self] =
                &[$($(Self::Control(Control::$control))? $(Self::$choice)?),+];

            pub(super) fn row(self) -> Row {
                match self {
                    Self::Note(note) => Row::of_note(note),
                    $(
                        $(Self::Control(Control::$control) => Row {
                            id: $id,
                            name: $name,
                            group: $group,
                            scope: Scope::$scope,
                            help: $help,
                            kind: Kind::Continuous(Control::$control),
                        },)?
                        $(Self::$choice => Row {
                            id: $choice_id,
                            name: $choice_name,
                            group: $choice_group,
                            scope: Scope::$choice_scope,
                            help: $choice_help,
                            kind: kind_of(|it| it.$($chosen)? $($($place)+)?),
                        },)?
                    )+
                }
            }

            /// Its number, as its [`Kind`] describes it.
            pub fn get(self, settings: &Settings) -> f32 {
                match self {
                    Self::Control(control) => settings.get(control),
                    Self::Note(note) => settings.notes.contains(note.into()).number(),
                    $($(Self::$choice => settings.$($chosen)? $($($place)+)?.number(),)?)+
                }
            }

            /// Any number is safe: controls clamp, and a place past a menu's end means the default.
            pub fn set(self, settings: &mut Settings, number: f32) {
                match self {
                    Self::Control(control) => settings.set(control, number),
                    Self::Note(note) => {
                        settings.notes = settings.notes.with(note.into(), bool::from_number(number));
                    }
                    $($(Self::$choice => settings.$($chosen)? $($($place)+)? = Stepped::from_number(number),)?)+
                }
            }
        }
    };
}

pub(super) use table;

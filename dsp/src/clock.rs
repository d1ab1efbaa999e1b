//! The four clocks. They are distinct types, so that an instant on one cannot pass for an instant
//! on another. The difference of two instants is a plain number.

use crate::signal::units::{Samples, floor};
use std::ops::{Add, Sub};

macro_rules! clocks {
    ($($(#[$doc:meta])* $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(pub f64);

        #[allow(dead_code, reason = "not every clock is rounded both ways")]
        impl $name {
            pub fn min(self, other: Self) -> Self { Self(self.0.min(other.0)) }
            pub fn max(self, other: Self) -> Self { Self(self.0.max(other.0)) }
            pub fn floor(self) -> Self { Self(floor(self.0)) }
            pub fn ceil(self) -> Self { Self(-floor(-self.0)) }
        }
        impl Add<f64> for $name {
            type Output = Self;
            fn add(self, length: f64) -> Self { Self(self.0 + length) }
        }
        impl Sub<f64> for $name {
            type Output = Self;
            fn sub(self, length: f64) -> Self { Self(self.0 - length) }
        }
        impl Sub for $name {
            type Output = f64;
            fn sub(self, earlier: Self) -> f64 { self.0 - earlier.0 }
        }
    )+};
}

clocks! {
    /// Samples of input since the reset.
    InputTime;
    /// Samples of output. It equals input time unless the duration is being changed.
    OutputTime;
    /// Samples of the copy of the input that Formant resamples. Without one, it is input time.
    TapeTime;
    /// Glottal cycles of the input since the reset. Whole numbers are analysis marks.
    CycleTime;
}

/// The stretch of output that is being made, and how its clock maps onto the input's.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: OutputTime,
    pub until: OutputTime,
    /// The output's length over the input's.
    pub duration: f64,
}

impl Hop {
    /// The hop of the same length that lies `samples` later.
    pub fn moved(self, samples: Samples) -> Self {
        let (from, until) = (self.from + samples, self.until + samples);
        Self {
            from,
            until,
            ..self
        }
    }

    pub fn next(self) -> Self {
        self.moved(self.until - self.from)
    }

    pub fn is_stretched(self) -> bool {
        self.duration != 1.0
    }

    pub fn input(self, time: OutputTime) -> InputTime {
        InputTime(time.0 / self.duration)
    }

    pub fn output(self, time: InputTime) -> OutputTime {
        OutputTime(time.0 * self.duration)
    }
}

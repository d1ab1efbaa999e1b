//! Quantities that are easy to mix up.

/// An instant or a length on a sample clock, with its fraction. After a month at 48 kHz it still
/// resolves a 60,000th of a sample.
pub type Samples = f64;

/// The whole number at or under an instant. On the oldest x86-64, `f64::floor` is a call.
#[inline]
pub fn floor(samples: Samples) -> Samples {
    let whole = samples as i64 as f64;
    match samples.abs() < 1e18 {
        true => whole - f64::from(whole > samples),
        false => samples,
    }
}

/// A sample rate in hertz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate(pub f64);

impl Rate {
    pub fn samples(self, seconds: f64) -> Samples {
        seconds * self.0
    }

    /// The nearest whole number of samples, and at least one.
    pub fn count(self, seconds: f64) -> usize {
        (self.samples(seconds).round() as usize).max(1)
    }

    pub fn seconds(self, samples: Samples) -> f64 {
        samples / self.0
    }

    pub fn period(self, hertz: f64) -> Samples {
        self.0 / hertz
    }

    pub fn hertz(self, period: Samples) -> f64 {
        self.0 / period
    }

    /// The rate of something that happens once in `samples`.
    pub fn every(self, samples: usize) -> Self {
        Self(self.0 / samples as f64)
    }

    /// The share of the way to its target that a one-pole smoother goes in each step.
    pub fn smoothing(self, seconds: f64) -> f32 {
        approach(1.0 / self.0, seconds) as f32
    }

    /// The pole of a one-pole filter with this corner.
    pub fn pole(self, hertz: f64) -> f64 {
        (-std::f64::consts::TAU * hertz / self.0).exp()
    }
}

/// The share of the way that a one-pole smoother with time constant `seconds` goes in `elapsed`.
pub fn approach(elapsed: f64, seconds: f64) -> f64 {
    if seconds > 0.0 {
        1.0 - (-elapsed / seconds).exp()
    } else {
        1.0
    }
}

/// A musical interval, or a note on MIDI's scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Semitones(pub f64);

impl Semitones {
    pub fn of_note(hertz: f64) -> Self {
        Self(69.0 + 12.0 * (hertz / 440.0).log2())
    }

    pub fn ratio(self) -> f64 {
        (self.0 / 12.0).exp2()
    }
}

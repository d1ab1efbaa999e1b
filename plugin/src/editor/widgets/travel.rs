//! How far a drag, a key or the wheel turns a knob.

use glottis_dsp::{Control, Unit};

/// Canvas units of drag for the whole travel: five to a semitone of Pitch.
pub const DRAG_LENGTH: f32 = 240.0;
/// How much slower a drag is with Shift held.
pub const FINE_DRAG: f32 = 0.1;

/// Where a knob's arc starts: at the neutral value, if it has one inside its range.
pub fn rest(control: Control) -> f32 {
    let neutral = match control {
        Control::Intonation | Control::Reference | Control::Consonants => control.default_value(),
        _ if control.unit() == Unit::Ratio => 1.0,
        _ => 0.0,
    };
    let has_neutral = control.range().contains(&neutral) && neutral < *control.range().end();
    if has_neutral {
        control.position(neutral)
    } else {
        0.0
    }
}

/// The round value that is `steps` from the one nearest to `value`.
pub fn stepped(control: Control, value: f32, steps: f32, fine: bool) -> f32 {
    let [coarse_step, fine_step] = match control.unit() {
        Unit::Hertz if control == Control::VibratoRate => [0.5, 0.1],
        Unit::Hertz if *control.range().end() < 100.0 => [0.1, 0.01],
        Unit::Hertz if control != Control::Reference => [10.0, 1.0],
        Unit::Semitones | Unit::Decibels | Unit::Hertz => [1.0, 0.1],
        _ if control.is_whole() => [1.0, 1.0],
        Unit::Cents if *control.range().start() < 0.0 => [1.0, 0.1],
        Unit::Number => [1.0, 1.0],
        Unit::Ratio => [0.05, 0.01],
        Unit::Milliseconds => [10.0, 1.0],
        _ => [5.0, 1.0],
    };
    let step = if fine { fine_step } else { coarse_step };
    let (low, high) = control.range().into_inner();
    let stepped = (((value / step).round() + steps) * step).clamp(low, high);
    // A step up from Off crosses the gap above it.
    match steps > 0.0 {
        true => stepped.max(control.least_on()),
        false => stepped,
    }
}

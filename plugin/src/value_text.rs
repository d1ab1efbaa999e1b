//! A control's value as people read and type it, in the editor and in a host's own fields.

use glottis_dsp::{Control, Unit};

pub fn show(control: Control, value: f32) -> String {
    match control.unit() {
        Unit::Semitones => format!("{} st", signed(value, 2)),
        Unit::Decibels => format!("{} dB", signed(value, 1)),
        Unit::Ratio => format!("×{value:.2}"),
        Unit::Milliseconds => format!("{value:.0} ms"),
        _ => format!("{value:.0}%"),
    }
}

/// With a sign, unless it rounds to zero.
fn signed(value: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    match digits.trim_matches(['0', '.']) {
        "" => digits,
        _ if value < 0.0 => format!("-{digits}"),
        _ => format!("+{digits}"),
    }
}

/// Takes a number with or without its unit, and with a decimal point or comma. It is clamped.
pub fn parse(control: Control, text: &str) -> Option<f32> {
    let units: &[&str] = match control.unit() {
        Unit::Semitones => &["st", "semitones"],
        Unit::Decibels => &["db"],
        Unit::Ratio => &["×", "x", "*"],
        Unit::Milliseconds => &["ms"],
        _ => &["%"],
    };
    let text = text.to_lowercase().replace(',', ".").replace('−', "-");
    let text = text.trim();
    let without = |unit: &&str| text.strip_suffix(unit).or(text.strip_prefix(unit));
    let number = units.iter().find_map(without).unwrap_or(text);
    let value: f32 = number.trim().parse().ok()?;
    let (low, high) = control.range().into_inner();
    value.is_finite().then(|| value.clamp(low, high))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shown_text_reads_back_as_the_same_text() {
        for &control in Control::ALL {
            let (low, high) = control.range().into_inner();
            for step in 0..=997 {
                let text = show(control, low + (high - low) * step as f32 / 997.0);
                assert_eq!(show(control, parse(control, &text).unwrap()), text);
            }
        }
        assert_eq!(show(Control::Pitch, -0.001), "0.00 st");
    }

    #[test]
    fn typing_is_forgiving_but_not_a_guess() {
        assert_eq!(parse(Control::Pitch, " −3,5 ST "), Some(-3.5));
        assert_eq!(parse(Control::Oq, "1.5x"), Some(1.5));
        assert_eq!(parse(Control::Mix, "250"), Some(100.0));
        for text in ["", "nan", "inf", "loud", "1.2.3", "5 ms"] {
            assert_eq!(parse(Control::Pitch, text), None, "{text}");
        }
    }
}

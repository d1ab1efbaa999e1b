//! A control's value as people read and type it, in the editor and in a host's own fields.

use glottis_dsp::{Choice, Control, Key, Unit};

pub fn show(control: Control, value: f32) -> String {
    let lowest = *control.range().start();
    match control.unit() {
        Unit::Decibels if control == Control::Threshold && value <= lowest => "Off".to_owned(),
        // Just above its lowest value it is on, and must not read back as off.
        Unit::Decibels if control == Control::Threshold => {
            format!("{:.1} dB", value.max(lowest + 0.1))
        }
        Unit::Decibels => format!("{} dB", signed(value, 1)),
        Unit::Semitones => format!("{} st", signed(value, 2)),
        Unit::Ratio => format!("×{value:.2}"),
        Unit::Milliseconds => format!("{value:.0} ms"),
        Unit::Hertz if value < control.least_on() => "Off".to_owned(),
        Unit::Hertz if control.least_on() < 1.0 => format!("{value:.2} Hz"),
        Unit::Hertz => format!("{value:.1} Hz"),
        Unit::Cents if lowest < 0.0 => format!("{} ct", signed(value, 1)),
        Unit::Cents => format!("{value:.0} ct"),
        Unit::Steps => signed(value.round(), 0),
        Unit::Channel if value.round() == 0.0 => "All".to_owned(),
        Unit::Channel | Unit::Number => format!("{value:.0}"),
        Unit::Key => {
            let key = value.round() as usize;
            format!("{}{}", Key::ALL[key % 12].name(), key as i32 / 12 - 1)
        }
        Unit::Pan => match value.round() {
            0.0 => "Centre".to_owned(),
            left @ ..0.0 => format!("L {}", -left),
            right => format!("R {right}"),
        },
        _ if lowest < 0.0 => format!("{}%", signed(value, 0)),
        _ => format!("{value:.0}%"),
    }
}

/// With a sign, unless it rounds to zero.
pub fn signed(value: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    match digits.trim_matches(['0', '.']) {
        "" => digits,
        _ if value < 0.0 => format!("-{digits}"),
        _ => format!("+{digits}"),
    }
}

/// What [`read`] finds, brought within the control's range.
pub fn parse(control: Control, text: &str) -> Option<f32> {
    let (low, high) = control.range().into_inner();
    read(control, text).map(|value| value.clamp(low, high))
}

/// Takes a number with a decimal point or comma, alone or in any unit that suits the control.
pub fn read(control: Control, text: &str) -> Option<f32> {
    let text = text.to_lowercase().replace(',', ".");
    let text = text.replace(['−', '–'], "-");
    if let Some(steps) = interval(&text).filter(|_| control.unit() == Unit::Steps) {
        return Some(steps as f32);
    }
    let is_numeral = |letter: char| letter.is_ascii_digit() || "+-.".contains(letter);
    let Some(start) = text.find(is_numeral) else {
        return named(control, text.trim());
    };
    let end = text.rfind(is_numeral)? + 1;
    let unit = match (text[..start].trim(), text[end..].trim()) {
        (unit, "") | ("", unit) => unit,
        _ => return None,
    };
    let value = converted(control, text[start..end].parse().ok()?, unit)?;
    (!value.is_nan()).then_some(value)
}

/// The steps of a seven-note scale in "3rd", "-6th" or "octave below".
pub fn interval(text: &str) -> Option<i32> {
    let text = text.trim().to_lowercase().replace(['−', '–'], "-");
    let (name, sign) = match text.split_once(' ').unwrap_or((&text, "up")) {
        (name, "up" | "above") => (name, 1),
        (name, "down" | "below") => (name, -1),
        _ => return None,
    };
    let (name, sign) = name.strip_prefix('-').map_or((name, sign), |it| (it, -1));
    let number: u8 = match name.trim_start_matches('+') {
        "unison" => 1,
        "octave" | "oct" => 8,
        name => {
            let mut endings = ["st", "nd", "rd", "th"].into_iter();
            let (digits, ending) = endings.find_map(|it| Some((name.strip_suffix(it)?, it)))?;
            // Other numbers before "st" are semitones.
            digits
                .parse()
                .ok()
                .filter(|it| ending != "st" || it % 10 == 1)?
        }
    };
    Some(sign * i32::from(number.checked_sub(1)?))
}

/// The value that a word stands for.
fn named(control: Control, word: &str) -> Option<f32> {
    match (control.unit(), word) {
        (_, "off") if matches!(control, Control::Threshold | Control::Centre) => {
            Some(*control.range().start())
        }
        (Unit::Channel, "all" | "any" | "omni") => Some(0.0),
        (Unit::Pan, "c" | "centre" | "center") => Some(0.0),
        (Unit::Pan, _) if !word.is_empty() => converted(control, 100.0, word),
        _ => None,
    }
}

/// A number in the unit that was typed, in the control's own.
fn converted(control: Control, number: f32, unit: &str) -> Option<f32> {
    let is_gain = matches!(
        control,
        Control::Lead
            | Control::Harmony
            | Control::Consonants
            | Control::V1Level
            | Control::V2Level
            | Control::V3Level
            | Control::V4Level
    );
    let semitones = match unit {
        "st" | "semi" | "semitone" | "semitones" => Some(number),
        "c" | "ct" | "cent" | "cents" => Some(number / 100.0),
        "oct" | "octave" | "octaves" => Some(12.0 * number),
        _ => None,
    };
    match (control.unit(), unit) {
        (_, "")
        | (Unit::Ratio, "×" | "x" | "*")
        | (Unit::Percent | Unit::Pan, "%")
        | (Unit::Milliseconds, "ms" | "msec")
        | (Unit::Decibels, "db" | "dbfs")
        | (Unit::Hertz, "hz")
        | (Unit::Steps, "step" | "steps")
        | (Unit::Pan, "r" | "right") => Some(number),
        (Unit::Pan, "l" | "left") => Some(-number),
        (Unit::Ratio, "%") => Some(number / 100.0),
        (Unit::Milliseconds, "s" | "sec" | "second" | "seconds") => Some(1000.0 * number),
        (Unit::Percent, "db") if is_gain => Some(100.0 * 10f32.powf(number / 20.0)),
        (Unit::Decibels, "%") => Some(20.0 * (number / 100.0).log10()),
        (Unit::Key, name) => Key::from_id(name).map(|it| it as u8 as f32 + 12.0 * (number + 1.0)),
        (Unit::Semitones, _) => semitones,
        (Unit::Cents, _) => semitones.map(|it| 100.0 * it),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shown_text_reads_back_as_the_same_text() {
        for &control in Control::ALL {
            let (low, high) = control.range().into_inner();
            for step in 0..=9973 {
                let text = show(control, low + (high - low) * step as f32 / 9973.0);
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
        for text in ["", "nan", "inf", "loud", "1.2.3", "5 ms", "x 5 st", "-"] {
            assert_eq!(parse(Control::Pitch, text), None, "{text}");
        }
    }

    #[test]
    fn a_value_may_be_typed_in_a_neighbouring_unit() {
        for (control, text, shown) in [
            (Control::Retune, "0.2 s", "200 ms"),
            (Control::Oq, "130%", "×1.30"),
            (Control::Pitch, "-1 oct", "-12.00 st"),
            (Control::Pitch, "35 cents", "+0.35 st"),
            (Control::Vibrato, "0.5 st", "50 ct"),
            (Control::Output, "50%", "-6.0 dB"),
            (Control::V2Level, "-6 dB", "50%"),
            (Control::Threshold, "-45 dBFS", "-45.0 dB"),
            (Control::Threshold, "off", "Off"),
            (Control::LowestKey, "Eb2", "D#2"),
            (Control::LowestKey, "60", "C4"),
            (Control::KeyChannel, "all", "All"),
            (Control::V1Pan, "30L", "L 30"),
            (Control::V1Pan, "right", "R 100"),
            (Control::V1Steps, "3rd", "+2"),
            (Control::V1Steps, "+3 steps", "+3"),
        ] {
            assert_eq!(show(control, parse(control, text).unwrap()), shown);
        }
        assert_eq!(parse(Control::Breath, "-6 dB"), None);
        assert_eq!(parse(Control::Output, "-5%"), None);
    }
}

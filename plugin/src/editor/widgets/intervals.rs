//! A harmony voice's Steps as musicians name them, which depends on the scale that they count.

use crate::model::value_text;
use glottis_dsp::{Control, Scale, Settings, Unit};

/// A control's value. In a scale of seven notes, two steps are a "3rd".
pub fn show(control: Control, settings: &Settings) -> String {
    let value = settings.get(control);
    if control.unit() != Unit::Steps || settings.step_notes().len() != 7 {
        return value_text::show(control, value);
    }
    let (sign, number) = (if value < 0.0 { "-" } else { "" }, value.abs() as u32 + 1);
    let ending = match (number, number % 10) {
        (1, _) => return "unison".to_owned(),
        (8, _) => return format!("{sign}octave"),
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{sign}{number}{ending}")
}

/// What is typed. In a scale of another size, a named interval is the steps that come nearest to it.
pub fn read(control: Control, text: &str, settings: &Settings) -> Option<f32> {
    let Some(degrees) = value_text::interval(text).filter(|_| control.unit() == Unit::Steps) else {
        return value_text::read(control, text);
    };
    Some(match settings.step_notes().len() {
        // The major and perfect intervals.
        12 => {
            let (octaves, degree) = (degrees.abs() / 7, degrees.unsigned_abs() as usize % 7);
            (degrees.signum() * (12 * octaves + Scale::Major.degrees()[degree])) as f32
        }
        size => (degrees as f32 * size as f32 / 7.0).round(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use Control::V1Steps;

    #[test]
    fn names_read_back_and_suit_the_scale() {
        let mut song = Settings::default();
        assert_eq!(
            ["3rd", "-5th", "+3"].map(|it| read(V1Steps, it, &song)),
            [4.0, -7.0, 3.0].map(Some)
        );
        song.scale = Scale::MinorPentatonic;
        assert_eq!(read(V1Steps, "octave below", &song), Some(-5.0));
        (song.scale, song.added[8]) = (Scale::Major, true);
        assert_eq!(show(V1Steps, &song), "3rd");
        for steps in (-24..=24).map(|it| it as f32) {
            let text = show(V1Steps, &song.with(V1Steps, steps));
            assert_eq!(read(V1Steps, &text, &song), Some(steps), "{text}");
        }
    }
}

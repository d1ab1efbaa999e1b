//! `--key=auto`: listens to a whole take for its key before it is rendered.

use crate::audio::Reader;
use crate::recipe::Recipe;
use crate::{listen, report};
use anyhow::Result;
use glottis_dsp::{Choice, Control, Field, KeyFinder, KeyGuess, Observer, Reading, Scale};
use glottis_presets::Tuning;
use std::borrow::Cow;
use std::path::Path;

/// The flags beside `--key=auto`, which the key must fit.
#[derive(Clone)]
pub struct Given {
    pub scale: Option<Scale>,
    pub reference: Option<f32>,
    /// It moves to the key that is found, but gives way to the fields that have flags of their own.
    pub tuning: Option<(Tuning, Vec<Field>)>,
}

/// How the search ended.
pub enum Verdict {
    Sure(String),
    Unsure(String),
}

impl Verdict {
    pub fn tell(&self, input: &str) {
        match self {
            Self::Sure(message) => report::line(&format!("{input}: {message}")),
            Self::Unsure(message) => report::warning(format!("{input}: {message}")),
        }
    }
}

/// Opens a take, and puts the recipe in its key if that was asked for.
pub fn open<'a>(
    path: &Path,
    recipe: &'a Recipe,
) -> Result<(Reader, Cow<'a, Recipe>, Option<Verdict>)> {
    let Some(given) = &recipe.auto_key else {
        return Ok((Reader::open(path)?, Cow::Borrowed(recipe), None));
    };
    let [first, second] = Reader::open_twice(path)?;
    let finder = hear(first, recipe)?;
    let found = finder.key_given(given.scale, given.reference);
    let mut settings = recipe.settings;
    if let Some(found) = found {
        (settings.key, settings.scale) = (found.key, found.scale);
        settings.reference = found.reference;
        if let Some((tuning, flagged)) = &given.tuning {
            tuning.apply(&mut settings);
            for field in flagged {
                field.set(&mut settings, field.get(&recipe.settings));
            }
        }
    }
    let (key, scale, reference) = (settings.key.id(), settings.scale.id(), settings.reference);
    let flags = format!("--key={key} --scale={scale} --reference={reference}");
    let verdict = if found.is_none() {
        let guesses = finder.guesses(given.scale, reference);
        let guesses = guesses.map(describe).unwrap_or_default();
        Verdict::Unsure(format!("not sure of the key, so kept {flags}{guesses}"))
    } else if given.reference.is_none() && reference != Control::Reference.default_value() {
        // A voice alone cannot tell a flat singer from a flat band.
        Verdict::Sure(format!(
            "chose {flags} (over a band, --reference=440 is right)"
        ))
    } else {
        Verdict::Sure(format!("chose {flags}"))
    };
    let mut recipe = recipe.clone();
    recipe.settings = settings;
    if let Some((other, found)) = recipe.other.as_mut().zip(found) {
        (other.key, other.scale, other.reference) = (found.key, found.scale, found.reference);
    }
    Ok((second, Cow::Owned(recipe), Some(verdict)))
}

fn describe(guesses: [KeyGuess; 3]) -> String {
    let one = |place: usize| {
        let guess = guesses[place];
        let twin = guesses[..place]
            .iter()
            .find(|it| it.shares_notes_with(&guess));
        let twin = twin.map(|it| format!(", the notes of {} {}", it.key.id(), it.scale.id()));
        let (key, scale, percent) = (guess.key.id(), guess.scale.id(), 100.0 * guess.probability);
        let twin = twin.unwrap_or_default();
        format!("--key={key} --scale={scale} ({percent:.0}%{twin})")
    };
    format!("; the best guesses are {}", [0, 1, 2].map(one).join(", "))
}

fn hear(mut reader: Reader, recipe: &Recipe) -> Result<KeyFinder> {
    let mut listener = Listener {
        recipe,
        rate: reader.format().rate,
        seconds: 0.0,
        finder: KeyFinder::default(),
    };
    // Threshold says what is shifted, and a quiet line is still in the key.
    let threshold = Control::Threshold.default_value();
    let settings = recipe.settings.with(Control::Threshold, threshold);
    listen::to_the_end(&mut reader, recipe.channel, &settings, &mut listener)?;
    // A take may be cut off in its last note.
    listener.finder.listen(None, Reading::INTERVAL);
    Ok(listener.finder)
}

struct Listener<'a> {
    recipe: &'a Recipe,
    rate: u32,
    seconds: f64,
    finder: KeyFinder,
}

impl Observer for Listener<'_> {
    /// Tune and the harmony come after Pitch, so the key is that of the shifted melody.
    fn reading(&mut self, reading: &Reading) {
        self.seconds += Reading::INTERVAL;
        let frame = (self.seconds * f64::from(self.rate)) as u64;
        let semitones = self
            .recipe
            .settings_at(frame, self.rate, self.recipe.settings)
            .0
            .pitch;
        let shifted = |hertz: f32| hertz * (semitones / 12.0).exp2();
        self.finder
            .listen(reading.input_pitch.map(shifted), Reading::INTERVAL);
    }
}
